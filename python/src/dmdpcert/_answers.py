"""The answers to the properties of a model in the PRISM language or JANI."""
from __future__ import annotations

import json
from fractions import Fraction
from typing import Any, Mapping

from . import _numbers
from ._errors import InputError
from ._job import Job
from ._options import Option, Progress, in_keywords
from ._problem import pose


def answers(model: object, *, progress: Progress = None, **options: Option) -> list[Answer]:
    """Answers each property of a source model, with a proof, in the order of the files.

    model    the path of the model, a list of its path and those of its property files, or a Problem
    options  any option of `dmdpcert solve`, such as const={"K": 2}, property="c2" or proof="exact"

    A property that is not supported, or has a fault of its own, has that as its result and stops no other.
    Raises InputError for a refused model, and Stopped at a limit or a time-out.
    """
    problem, options = pose(model, options)
    if problem.model is None:
        raise TypeError("answers() needs a model")
    job = Job("solve", problem, {}, options, progress)
    job.options["json"] = True
    outcome = job.run({})
    document = json.loads(outcome.stdout or "{}")
    found = [Answer(head) for head in document.get("properties", [document]) if "property" in head]
    if outcome.stopped:
        outcome.stopped.partial = found or None
        raise outcome.stopped
    if not found:
        raise InputError("no property is asked: give a source model with its properties, or call solve()")
    return found


class Answered:
    """What a result says about its property. Each is None where it does not apply."""

    def _read_answer(self, members: Mapping[str, Any]) -> None:
        text = members.get("answer")
        self.answer: float | None = None if text is None else _numbers.nearest(text)
        """The nearest float to the proven answer, which may be infinite."""
        self.answer_error_bound: Fraction | None = _numbers.bound(members.get("answer_error_bound"))
        """The true answer, or each end of its range, is no further than this from the proven one."""
        is_exact = text is not None and not self.answer_error_bound
        self.exact_answer: Fraction | float | None = _numbers.extended(members["answer"]) if is_exact else None
        """The answer as a fraction or an infinite float, if it is known exactly."""
        ends = [_numbers.nearest(end) for end in members.get("answer_range", ())]
        self.answer_range: tuple[float, float] | None = (ends[0], ends[1]) if ends else None
        """In place of `answer`: the least and the greatest value, where the initial states differ."""
        self.holds: bool | None = members.get("holds")
        """In place of `answer`: whether a threshold is met. That is decided exactly."""


class Answer(Answered):
    """The result for one property."""

    __module__ = "dmdpcert"

    def __init__(self, members: Mapping[str, Any]) -> None:
        self._read_answer(members)
        self.name: str | None = members["property"].get("name")
        self.text: str = members["property"]["text"]
        """The property in the PRISM language."""
        self.unsupported: str | None = members.get("unsupported")
        """Why the property has no answer here."""
        self.error: str | None = in_keywords(members["error"]) if "error" in members else None
        """The fault of this property, such as a constant without a value."""

    def __repr__(self) -> str:
        results = ("answer", "answer_range", "holds", "unsupported", "error")
        known = "".join(f", {name}={getattr(self, name)!r}" for name in results if getattr(self, name) is not None)
        return f"Answer({self.name or self.text!r}{known})"
