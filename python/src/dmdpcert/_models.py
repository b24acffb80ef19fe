"""Recognises the forms of a model by their attributes, with no import of their libraries."""
from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any, Mapping

import numpy as np

from . import _inputs
from ._errors import InputError
from ._inputs import Archive, Array, Input, UserFile, as_array, is_frame, is_path, is_sparse
from ._options import Option
from ._program import warn


@dataclass
class Model:
    """The files of a model, and what its object says that they do not."""

    files: list[Input]
    options: dict[str, Option] = field(default_factory=dict)
    start: object = None


def recognise(model: Any, axes: Option) -> Model:
    """Returns the files for any form of model. `axes` is the user's keyword."""
    if is_path(model) or is_frame(model):
        return _tables([model])
    if _has(model, "R", "Q", "beta"):
        return _quantecon(model)
    if _has(model, "P", "R", "S", "A"):
        return _toolbox(model)
    if hasattr(model, "unwrapped") or _is_outcome_table(getattr(model, "P", None)):
        return _environment(getattr(model, "unwrapped", model))
    if _is_outcome_table(model):
        return Model([_inputs.literal("model", model)], {"format": "gym"})
    if isinstance(model, Mapping) and isinstance(model.get("states"), Mapping):
        return Model([_inputs.json_file("model", model)])
    if isinstance(model, Mapping):
        return Model([_arrays(model, axes)])
    if isinstance(model, (list, tuple)) and model and all(is_path(x) or is_frame(x) for x in model):
        return _tables(list(model))
    if isinstance(model, (list, tuple)) and len(model) == 2:
        return Model([_arrays({"P": model[0], "R": model[1]}, axes)])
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


def _quantecon(problem: Any) -> Model:
    arrays = {"Q": problem.Q, "R": problem.R}
    options: dict[str, Option] = {"discount": problem.beta}
    if getattr(problem, "s_indices", None) is None:
        options.update(axes="sat", reward_axes="sa")
    else:
        arrays.update(s_indices=problem.s_indices, a_indices=problem.a_indices)
    return Model([_arrays(arrays, None)], options)


def _toolbox(solver: Any) -> Model:
    if hasattr(solver, "N"):
        raise InputError(
            "this solver has a finite horizon, and dmdpcert solves infinite ones: "
            "to drop the horizon, give (P, R) and a discount"
        )
    options: dict[str, Option] = {"discount": getattr(solver, "discount", None), "axes": "ast"}
    rewards = solver.R
    if isinstance(rewards, tuple) and np.ndim(rewards[0]) == 1:  # a vector for each action
        rewards = np.column_stack(rewards)
    if getattr(rewards, "ndim", None) == 2:
        options["reward_axes"] = "sa"
    return Model([_arrays({"P": solver.P, "R": rewards}, None)], options)


def _environment(environment: Any) -> Model:
    table = getattr(environment, "P", None)
    if table is None:
        raise InputError(
            f"{type(environment).__name__} has no table P of its transitions, as FrozenLake and Taxi have: "
            "build the model as (P, R)"
        )
    if getattr(environment, "fickle_passenger", False):
        warn("the environment's table leaves out the fickle passenger, and so does this model")
    start = getattr(environment, "initial_state_distrib", getattr(environment, "isd", None))
    return Model([_inputs.literal("model", table)], {"format": "gym"}, start)


def _is_outcome_table(table: Any) -> bool:
    """Tells Gymnasium's P[state][action] = [(probability, successor, reward, terminated), …] from arrays."""
    if not isinstance(table, (Mapping, list, tuple)) or hasattr(table, "files"):  # NumPy's open archive
        return False
    for actions in _items(table):
        for outcomes in _items(actions):
            if not isinstance(outcomes, (list, tuple)):
                return False
            for outcome in outcomes:
                if not isinstance(outcome, (list, tuple)):
                    return False
                flagged = len(outcome) == 4 and isinstance(outcome[3], (bool, np.bool_))
                return flagged or isinstance(actions, Mapping)
    return False


def _items(container: Any) -> Any:
    if isinstance(container, Mapping):
        return container.values()
    return container if isinstance(container, (list, tuple)) else ()


def _arrays(given: Mapping[str, Any], axes: Option) -> Input:
    """Returns named arrays, sparse matrices and lists of sparse matrices as one file."""
    arrays: dict[str, Array] = {}
    for name, value in given.items():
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


def start_file(start: Any) -> Input:
    """Returns a start as a file: one state, a mapping from states to probabilities, or a vector."""
    if hasattr(start, "items"):
        chances = dict(start.items())
    elif isinstance(start, list) or not isinstance(start, tuple) and np.ndim(start) > 0:
        chances = {state: chance for state, chance in enumerate(start) if chance != 0}
    else:
        chances = {_inputs.plain(start): 1}
    return _inputs.json_file("start", {str(_inputs.plain(state)): p for state, p in chances.items()})
