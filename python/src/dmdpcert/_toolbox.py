"""The answers in pymdptoolbox's objects FiniteHorizon and RelativeValueIteration."""
from __future__ import annotations

from typing import Any, Mapping

from ._errors import InputError
from ._stages import ByStage

# The attribute that holds each part of an answer.
_ATTRIBUTES = {"policy": "policy", "values": "V", "result": "average_reward", "gain": "average_reward"}

_NOT_RUN = "this solver has no answer yet: call its run() first"


def seeks_average(solver: object) -> bool:
    return all(hasattr(solver, attribute) for attribute in ("P", "R", "average_reward"))


def has_horizon(solver: object) -> bool:
    return all(hasattr(solver, attribute) for attribute in ("P", "R", "N", "V", "policy"))


def unpack(model: Any, answers: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the parts that are given, with each solver replaced by its own part.

    If none is given, a solver that stands as the model gives its whole answer.
    """
    given = {part: answer for part, answer in answers.items() if answer is not None}
    if not given and seeks_average(model):
        given = {"policy": model, "values": model, "result": model}
    if not given and has_horizon(model):
        given = {"policy": model, "values": model}
    return {part: _unpacked(model, answer, part) for part, answer in given.items()}


def _unpacked(model: Any, answer: Any, part: str) -> Any:
    if seeks_average(answer):
        return _part(answer, part)
    if has_horizon(answer):
        return _by_stage(answer, part)
    is_models_own = has_horizon(model) and answer is {"policy": model.policy, "values": model.V}.get(part)
    return _by_stage(model, part) if is_models_own else answer


def _part(solver: Any, part: str) -> Any:
    if solver.average_reward is None:
        raise InputError(_NOT_RUN)
    if part not in _ATTRIBUTES:
        raise InputError(f"this solver has no `{part}`: give it as `policy`, `values` or `result`")
    return getattr(solver, _ATTRIBUTES[part])


def _by_stage(solver: Any, part: str) -> ByStage:
    """The solver's own arrays have a row for each state."""
    if getattr(solver, "time", 0) is None:
        raise InputError(_NOT_RUN)
    if part not in ("policy", "values"):
        raise InputError(f"this solver has no `{part}`: give it as `policy` or `values`")
    return ByStage(getattr(solver, _ATTRIBUTES[part]).T)
