"""Terminal values, and answers by stage."""
from __future__ import annotations

import os
import weakref
from typing import Any, NamedTuple

import numpy as np

from . import _inputs
from ._errors import InputError
from ._inputs import Archive, Array, Input, UserFile

# The arrays of stage by state that solve() has returned, by identity. A square one does not show its axes.
_RESULTS: weakref.WeakValueDictionary[int, Array] = weakref.WeakValueDictionary()


class ByStage(NamedTuple):
    """An array that is known to have a row for each stage."""

    rows: Array


def remember(*results: Array) -> None:
    _RESULTS.update({id(array): array for array in results})


def answer_file(name: str, answer: Any) -> Input:
    """Returns a part of an answer as a file, which names its axes if they are known."""
    if _RESULTS.get(id(answer)) is answer:
        answer = ByStage(answer)
    if not isinstance(answer, ByStage):
        return _inputs.answer_file(name, _as_table(name, answer))
    return Archive(name + ".npz", {name: np.asarray(answer.rows), "axes": np.array(["stage", "state"])})


def _as_table(name: str, answer: Any) -> Any:
    """Returns a series whose index has the levels stage and state as a frame, and anything else as it is."""
    is_series = _inputs.is_labelled(answer) and answer.ndim == 1
    if is_series and set(answer.index.names) == {"stage", "state"}:
        return answer.to_frame(name)
    return answer


def terminal_file(terminal: Any) -> Input:
    """Returns terminal values as a file: a mapping or a series by label, and an array in the model's order."""
    if _inputs.is_path(terminal):
        return UserFile(os.fsdecode(terminal))
    if _inputs.is_frame(terminal):
        return _inputs.frame_file("terminal", terminal)
    if hasattr(terminal, "items"):
        values = _inputs.by_label("terminal", terminal)
        return _inputs.json_file("terminal", {str(_inputs.plain(state)): value for state, value in values.items()})
    array = _inputs.as_array(terminal, "terminal")
    if array.ndim == 0:
        raise InputError("`terminal` needs a value for each state: give an array, a dict or a series")
    if array.dtype.kind in "biuf":
        return _inputs.answer_file("terminal", array)
    return _inputs.json_file("terminal", array)
