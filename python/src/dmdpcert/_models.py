"""Recognises the forms of a model by their attributes, with no import of their libraries."""
from __future__ import annotations

import os
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Mapping

import numpy as np

from . import _environments, _inputs, _labels
from ._errors import InputError
from ._flags import QUESTION
from ._inputs import Archive, Array, Input, UserFile, as_array, is_frame, is_path, is_sparse
from ._options import Option
from ._toolbox import has_horizon, seeks_average

Options = Mapping[str, Option]

# The keywords that choose what is optimised. The rest of a question only qualifies that.
_CRITERIA = QUESTION - {"minimize", "avoid", "start"}

# The program reads a start distribution under these names from an .npz file, and not from JSON.
_START_NAMES = ("initial", "initial_distribution", "d_0", "d0")


@dataclass
class Model:
    """The files of a model, and what its object says that they do not."""

    files: list[Input]
    options: dict[str, Option] = field(default_factory=dict)
    start: object = None
    notices: list[str] = field(default_factory=list)
    states: list[str] = field(default_factory=list)
    """The labels of its frames, if the files have them as names."""
    actions: list[str] = field(default_factory=list)
    literal: Model | None = None
    """The same object without its labels, or with its rows as written. A certificate may be about that."""
    terminal: object = None

    def state(self, state: Any) -> Any:
        """Returns a state as the files call it. Among labels, a number that is none of them is a position."""
        is_position = isinstance(state, (int, np.integer)) and 0 <= state < len(self.states)
        return self.states[state] if is_position and str(state) not in self.states else state

    def goal(self, goal: Any) -> Any:
        """Returns a goal, which may be a list of states, as the files call it."""
        return self.state(goal) if np.ndim(goal) == 0 else [self.state(state) for state in goal]


def recognise(model: Any, options: Options) -> Model:
    """Returns the files for any form of model. `options` are the user's keywords."""
    if model is None or isinstance(model, Model):
        return model or Model([])
    if is_path(model) or is_frame(model):
        return _tables([model])
    if _has(model, "R", "Q", "beta"):
        return _quantecon(model, options)
    if _has(model, "P", "R", "S", "A"):
        return _toolbox(model, options)
    if _environments.is_environment(model):
        table, start = _environments.table_and_start(model)
        return _outcomes(table, options, start, _environments.omissions(model, options))
    if _environments.is_outcome_table(model):
        return _outcomes(model, options, None, [])
    if isinstance(model, Mapping) and isinstance(model.get("states"), Mapping):
        return Model([_inputs.json_file("model", model)])
    if isinstance(model, Mapping):
        return _parts(model, options)
    if isinstance(model, (list, tuple)) and model and all(is_path(x) or is_frame(x) for x in model):
        return _tables(list(model))
    if isinstance(model, (list, tuple)) and len(model) == 2:
        return _parts({"P": model[0], "R": model[1]}, options)
    raise TypeError(
        f"a {type(model).__name__} is not a model: give (P, R), a DiscreteDP, a pymdptoolbox solver, "
        "a Gymnasium environment or its table, a data frame, or paths"
    )


def _has(model: object, *attributes: str) -> bool:
    return all(hasattr(model, attribute) for attribute in attributes)


def _tables(parts: list[Any]) -> Model:
    files: list[Input] = []
    for number, part in enumerate(parts):
        if is_path(part):
            files.append(UserFile(os.fsdecode(part)))
        else:
            files.append(_inputs.frame_file("model" if len(parts) == 1 else f"model[{number}]", part))
    return Model(files)


def _quantecon(problem: Any, asked: Options) -> Model:
    arrays = {"Q": problem.Q, "R": problem.R}
    options: dict[str, Option] = {"discount": problem.beta}
    if getattr(problem, "s_indices", None) is None:
        options.update(axes="sat", reward_axes="sa")
    else:
        arrays.update(s_indices=problem.s_indices, a_indices=problem.a_indices)
    model = Model([_arrays(arrays, None)], options)
    if problem.beta == 1 and not _asks_a_question(asked):
        model.notices.append(
            "QuantEcon uses beta = 1 only for a finite horizon, and this result is for the total reward "
            "without one: give horizon=N, or discount=1 if that is meant"
        )
    return model


def _asks_a_question(options: Options) -> bool:
    return any(options.get(keyword, False) is not False for keyword in _CRITERIA)


def _toolbox(solver: Any, asked: Options) -> Model:
    if hasattr(solver, "N") and not has_horizon(solver):
        raise InputError("the solver has a finite horizon, but not the arrays of a FiniteHorizon: "
                         "give (P, R) with horizon=N and terminal=h")
    # Its discount of 1 is no question of total reward, whether it is taken from the solver or repeated.
    asks_another = _asks_a_question(asked) and asked.get("discount") not in (1, "1")
    options: dict[str, Option] = {"axes": "ast"}
    if not seeks_average(solver):
        options["discount"] = getattr(solver, "discount", None)
    elif not asks_another:
        options["average"] = True
    rewards = solver.R
    if isinstance(rewards, tuple) and np.ndim(rewards[0]) == 1:  # a vector for each action
        rewards = np.column_stack(rewards)
    if getattr(rewards, "ndim", None) == 2:
        options["reward_axes"] = "sa"
    if has_horizon(solver):
        options["horizon"] = solver.N
        terminal = solver.V[:, -1]  # where it keeps h
        options["terminal"] = terminal if terminal.any() else None
    return Model([_arrays({"P": solver.P, "R": rewards}, None)], options)


def _outcomes(table: Any, asked: Options, start: object, notices: list[str]) -> Model:
    """Gymnasium computes its probabilities, so that a third is 0.33333333333333337 and ties are lost."""
    # Only with all four fields is the order of an outcome known to be Gymnasium's.
    options: dict[str, Option] = {"format": "gym"} if _environments.has_four_fields(table) else {}
    as_written = Model([_inputs.literal("model", table)], options, start, notices)
    if asked.get("rows") is not None or not _environments.has_rounded_rows(table):
        return as_written
    return Model(as_written.files, {**options, "rows": "snap"}, start, notices, literal=as_written)


def _parts(given: Mapping[str, Any], asked: Options) -> Model:
    """Returns a model of named arrays, among which pandas objects are matched by their labels."""
    if not _labels.any_labelled(given):
        return Model([_arrays(given, asked.get("axes"))])
    aligned = _labels.align(given, asked.get("reward_axes"))
    numbered = Model([_arrays(aligned.arrays, asked.get("axes"))], dict(aligned.axes), notices=aligned.notices)
    names = {key: labels for key, labels in [("states", aligned.states), ("actions", aligned.actions)] if labels}
    if not names or any(map(_is_sparse_list, aligned.arrays.values())):
        return numbered
    # An .npz file has no place for names.
    floats = asked.get("floats")
    arrays: dict[str, object] = {name: _as_written(name, part, floats) for name, part in aligned.arrays.items()}
    starts = [arrays.pop(name) for name in given if name.lower() in _START_NAMES]
    start = starts[0] if starts else None
    files: list[Input] = [_inputs.json_file("model", {**arrays, **names})]
    return Model(files, numbered.options, start, aligned.notices, aligned.states, aligned.actions, numbered)


def _as_written(name: str, part: Any, floats: Option) -> Array:
    """Returns an array whose text is the number that `floats` asks for."""
    array = as_array(part.toarray() if is_sparse(part) else part, name)
    if floats != "binary" or array.dtype.kind != "f":
        return array
    exact = [Fraction(*x.as_integer_ratio()) if np.isfinite(x) else x for x in array.flat]
    return np.array(exact, dtype=object).reshape(array.shape)


def _arrays(given: Mapping[str, Any], axes: Option) -> Input:
    """Returns named arrays, sparse matrices and lists of sparse matrices as one file."""
    arrays: dict[str, Array] = {}
    for name, value in given.items():
        if isinstance(value, (list, tuple)) and any(map(_is_sparse_list, value)):
            raise InputError(f"{name} has sparse matrices for each stage: make it dense, or a frame with `stage`")
        if not _is_sparse_list(value):
            arrays.update(_members(name, value))
        elif axes is not None and not str(axes).lower().startswith("a"):
            raise InputError(f'{name} is a list of matrices, one for each action: give axes="ast" or "ats"')
        elif len(value) == 1:
            arrays.update(_members(name, value[0]))
        else:
            for action, matrix in enumerate(value):
                arrays.update(_members(f"{name}{action}", matrix))
    if all(array.dtype != object for array in arrays.values()):
        return Archive("model.npz", arrays)
    if any(name.endswith("_format") for name in arrays):
        raise InputError("fractions cannot stand beside sparse matrices: make all the arrays dense, or floats")
    return _inputs.json_file("model", arrays)


def _is_sparse_list(value: Any) -> bool:
    is_list = isinstance(value, (list, tuple)) or _is_object_vector(value)
    return is_list and any(is_sparse(item) for item in value)


def _is_object_vector(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1


def _members(name: str, value: Any) -> dict[str, Array]:
    """Returns an array, or the parts of a sparse matrix under SciPy's names."""
    if not is_sparse(value):
        return {name: as_array(list(value) if _is_object_vector(value) else value, name)}
    if len(value.shape) != 2:
        raise InputError(f"{name} is sparse with {len(value.shape)} axes: give a list of matrices, one for each action")
    layout = getattr(value, "format", None)
    if layout == "coo" and hasattr(value, "row"):  # a conversion would add repeated entries as floats
        parts = {"data": value.data, "row": value.row, "col": value.col}
    else:
        if layout not in ("csr", "csc"):
            value = value.tocsr()
            layout = "csr"
        used = value.indptr[-1]
        parts = {"data": value.data[:used], "indices": value.indices[:used], "indptr": value.indptr}
    parts.update(shape=value.shape, format=layout)
    return {f"{name}_{part}": np.asarray(array) for part, array in parts.items()}


def start_file(start: Any, model: Model) -> Input:
    """Returns a start as a file: one state, a mapping from states to probabilities, or a vector."""
    if hasattr(start, "items"):
        chances = {model.state(state): chance for state, chance in _inputs.by_label("start", start).items()}
    elif isinstance(start, list) or not isinstance(start, tuple) and np.ndim(start) > 0:
        names = dict(enumerate(model.states))
        chances = {names.get(state, state): chance for state, chance in enumerate(start) if chance != 0}
    else:
        chances = {model.state(_inputs.plain(start)): 1}
    return _inputs.json_file("start", {str(_inputs.plain(state)): p for state, p in chances.items()})
