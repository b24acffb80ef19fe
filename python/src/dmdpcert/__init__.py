"""Solve Markov decision processes exactly, with a certificate, and audit other solvers.

This is a thin layer over the program dmdpcert, which does all the reading, solving and
checking. docs/python.md is the manual.
"""
from . import testing
from ._answers import Answer, answers
from ._audit import Audit, Loop, Mistake, StagedMistake, audit
from ._errors import Error, InputError, Notice, Stopped
from ._problem import Problem
from ._range import Change, End, Range, Span
from ._range import range as range  # noqa: F401. It is not in __all__, lest `import *` hide the built-in one
from ._solve import Pairs, Solution, solve
from ._verify import Verification, verify

__all__ = [
    "Problem",
    "solve", "Solution", "Pairs",
    "answers", "Answer",
    "audit", "Audit", "Mistake", "StagedMistake", "Loop",
    "Range", "Span", "End", "Change",
    "verify", "Verification",
    "Error", "InputError", "Stopped", "Notice",
    "testing",
]
