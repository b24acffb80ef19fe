"""The answer in a RelativeValueIteration object of pymdptoolbox."""
from __future__ import annotations

from typing import Any, Mapping

from ._errors import InputError

# The attribute that holds each part of an answer.
_ATTRIBUTES = {"policy": "policy", "values": "V", "result": "average_reward", "gain": "average_reward"}


def seeks_average(solver: object) -> bool:
    return all(hasattr(solver, attribute) for attribute in ("P", "R", "average_reward"))


def unpack(model: object, answers: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the parts that are given, with each solver replaced by its own part.

    If none is given, a solver that stands as the model gives its whole answer.
    """
    given = {part: answer for part, answer in answers.items() if answer is not None}
    if not given and seeks_average(model):
        given = {"policy": model, "values": model, "result": model}
    return {part: _part(answer, part) if seeks_average(answer) else answer for part, answer in given.items()}


def _part(solver: Any, part: str) -> Any:
    if solver.average_reward is None:
        raise InputError("this solver has no answer yet: call its run() first")
    if part not in _ATTRIBUTES:
        raise InputError(f"this solver has no `{part}`: give it as `policy`, `values` or `result`")
    return getattr(solver, _ATTRIBUTES[part])
