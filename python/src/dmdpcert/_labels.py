"""Puts the pandas objects among a model's arrays in one order, by their labels.

An axis that counts 0, 1, … has no labels, like an array's. Such a part is matched by position,
which has one reading only while the labelled parts agree on the order.
"""
from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any, Mapping

import numpy as np

from ._errors import InputError
from ._inputs import is_frame, is_labelled, plain

Labels = list[str]

_REWARD_NAME = re.compile(r"(r|rew|rewards?|c|costs?)($|[\W_\d])", re.IGNORECASE)
_BY_POSITION = "To match by position, give .to_numpy()"


@dataclass
class Aligned:
    """Arrays in one order. `states` and `actions` are empty where the labels are only positions."""

    arrays: dict[str, Any] = field(default_factory=dict)
    states: Labels = field(default_factory=list)
    actions: Labels = field(default_factory=list)
    axes: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def any_labelled(given: Mapping[str, Any]) -> bool:
    """Tells whether a pandas object in a model has labels, or a dict names its action."""
    for name, part in given.items():
        axes = [axis for piece in _pieces(name, part).values() if is_labelled(piece) for axis in piece.axes]
        names_actions = bool(axes) and isinstance(part, Mapping)
        if names_actions or not all(_counts(_labels(axis)) for axis in axes):
            return True
    return False


def align(given: Mapping[str, Any], reward_axes: object) -> Aligned:
    """Returns named parts as arrays. A part is an array, a pandas object, or a list or dict of those by action."""
    aligner = _Aligner(given, rewards_by_action=str(reward_axes).lower() == "as")
    for name, part in given.items():
        aligner.add(name, part)
    return aligner.finish()


class _Aligner:
    def __init__(self, given: Mapping[str, Any], rewards_by_action: bool) -> None:
        self.result = Aligned()
        self.rewards_by_action = rewards_by_action
        self.transitions = {name: part for name, part in given.items() if _holds_transitions(name, part)}
        self.states = self._find_states()
        dicts = [part for part in self.transitions.values() if isinstance(part, Mapping)]
        self.actions: Labels = _labels(dicts[0]) if dicts else []
        self.result.states = _names(self.states)
        self.result.actions = _names(self.actions)
        if _counts(_sorted(self.actions)):
            self.actions = _sorted(self.actions)
        self.rows_are_pairs = "s_indices" in given
        self.unlabelled: list[tuple[str, Labels]] = []  # each array, and each axis that only counts
        self.reordered: list[str] = []

    def _find_states(self) -> Labels:
        """Returns the labels of the first matrix of transitions that has any."""
        for name, part in self.transitions.items():
            for what, matrix in _pieces(name, part).items():
                labelled = [axis for axis in map(_labels, matrix.axes) if not _counts(axis)] if is_frame(matrix) else []
                if not labelled:
                    continue
                if matrix.shape[0] != matrix.shape[1]:
                    raise InputError(
                        f"{what} has labels, but not a row and a column for each state: give such a frame "
                        f"for each action, or the transitions and the rewards as two frames. {_BY_POSITION}"
                    )
                return _sorted(labelled[0])
        return []

    def add(self, name: str, part: Any) -> None:
        if not _is_by_action(part):
            self.result.arrays[name] = self._array(name, part, is_table=bool(_REWARD_NAME.match(name)))
            return
        if any(np.ndim(piece) == 0 for piece in _pieces(name, part).values()):
            raise InputError(f"{name} must hold a matrix or a vector for each action: else give a frame or a series")
        arrays = [self._array(what, piece, is_table=False) for what, piece in _pieces(name, part).items()]
        if isinstance(part, Mapping):
            arrays = [arrays[position] for position in self._action_order(name, _labels(part))]
        self.result.arrays[name] = arrays
        if name in self.transitions:
            self.result.axes["axes"] = "ast"

    def _array(self, what: str, piece: Any, is_table: bool) -> Any:
        """`is_table` says that a frame is by state and action."""
        if not is_labelled(piece):
            if np.ndim(piece) > 0:
                self.unlabelled.append((what, []))
            return piece
        axes = [_labels(axis) for axis in piece.axes]
        action_axis = self._action_axis(*axes) if is_table and is_frame(piece) else None
        orders = [
            self._action_order(what, labels) if axis == action_axis else self._state_order(what, labels)
            for axis, labels in enumerate(axes)
        ]
        return piece.to_numpy()[np.ix_(*orders)]

    def _action_axis(self, rows: Labels, columns: Labels) -> int:
        states_above = _same(columns, self.states) and not _same(rows, self.states)
        actions_beside = _same(rows, self.actions) and not _same(columns, self.actions)
        by_action = states_above or actions_beside or self.rewards_by_action
        self.result.axes["reward_axes"] = "as" if by_action else "sa"
        return 0 if by_action else 1

    def _state_order(self, what: str, labels: Labels) -> list[int]:
        if _counts(labels) and not _same(labels, self.states):
            self.unlabelled.append((what, labels))
            return list(range(len(labels)))
        if not self.states:
            self.states = labels if self.rows_are_pairs else _sorted(labels)
        if labels != self.states:
            self.reordered.append(what)
        return _order(what, "state", labels, self.states)

    def _action_order(self, what: str, labels: Labels) -> list[int]:
        if _counts(labels) and not _same(labels, self.actions):
            return list(range(len(labels)))
        if not self.actions:
            self._adopt_actions(what, labels)
        return _order(what, "action", labels, self.actions)

    def _adopt_actions(self, what: str, labels: Labels) -> None:
        """Takes the order of the actions from the rewards, since the transitions do not name them."""
        self.actions = _sorted(labels)
        if are_numbers(labels):
            return
        if len(self.transitions) > 1:
            raise InputError(
                f"{what} names the actions, which cannot be matched with separate arrays: "
                "give the transitions as one dict from actions to matrices"
            )
        self.result.actions = labels if self.result.states else []
        self.result.notices.append(
            f"the transitions do not name their actions, so they were taken in the order of {what}: "
            f"{_some(labels)}. A dict from actions to matrices names them"
        )

    def finish(self) -> Aligned:
        by_position = [what for what, labels in self.unlabelled if not _same(labels, self.states)]
        if not by_position or not self.states:
            return self.result
        order = f"the order {_some(self.states)}"
        if self.reordered:
            raise InputError(
                f"{by_position[0]} has no labels for the states, and {self.reordered[0]} does not list them in "
                f"{order}, so there are two readings: label every part, or put all in that order. {_BY_POSITION}"
            )
        if not self.rows_are_pairs:
            self.result.notices.append(f"{by_position[0]} has no labels for the states, so they were taken in {order}")
        return self.result


def _holds_transitions(name: str, part: Any) -> bool:
    if _REWARD_NAME.match(name):
        return False
    return _is_by_action(part) or np.ndim(part) > 1


def _is_by_action(part: Any) -> bool:
    return isinstance(part, Mapping) or isinstance(part, (list, tuple)) and any(map(is_labelled, part))


def _pieces(name: str, part: Any) -> dict[str, Any]:
    """Returns the piece for each action, or the part alone, under what messages call it."""
    if not _is_by_action(part):
        return {name: part}
    entries = part.items() if isinstance(part, Mapping) else enumerate(part)
    return {f"{name}[{key!r}]": piece for key, piece in entries}


def _labels(axis: Any) -> Labels:
    """Returns labels as text, since read_csv makes numbers of an index and leaves the same headings as text."""
    return [re.sub(r"^(-?\d+)\.0$", r"\1", str(plain(label))) for label in axis]


def are_numbers(labels: Labels) -> bool:
    return all(re.fullmatch(r"-?\d+", label) for label in labels)


def _counts(labels: Labels) -> bool:
    return labels == [str(position) for position in range(len(labels))]


def _sorted(labels: Labels) -> Labels:
    """Returns labels in the order of the results: numbers increase, and other names stay as they come."""
    return sorted(labels, key=int) if are_numbers(labels) else labels


def _names(labels: Labels) -> Labels:
    return [] if _counts(_sorted(labels)) else labels


def _same(labels: Labels, others: Labels) -> bool:
    return set(labels) == set(others)


def _some(labels: Labels) -> str:
    return ", ".join([f'"{label}"' for label in labels[:4]] + ["…"] * (len(labels) > 4))


def _order(what: str, kind: str, labels: Labels, wanted: Labels) -> list[int]:
    """Returns the position among `labels` of each of `wanted`."""
    positions = {label: position for position, label in enumerate(labels)}
    repeated = [label for position, label in enumerate(labels) if positions[label] != position]
    if repeated:
        raise InputError(f'{what} has the {kind} "{repeated[0]}" twice: keep one')
    known = set(wanted)
    unknown = [label for label in labels if label not in known]
    if unknown:
        raise InputError(
            f'{what} has the label "{unknown[0]}", and the {kind}s are {_some(wanted)}: '
            f"use the same labels throughout. {_BY_POSITION}"
        )
    missing = [label for label in wanted if label not in positions]
    if missing:
        raise InputError(f'{what} lacks the {kind} "{missing[0]}": add it, as .reindex() does')
    return [positions[label] for label in wanted]
