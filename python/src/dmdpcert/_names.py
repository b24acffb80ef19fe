"""Gives names to the states and the actions that arrays only number."""
from __future__ import annotations

import json
from dataclasses import replace
from typing import Any, Mapping

import numpy as np

from . import _inputs
from ._errors import InputError
from ._inputs import Archive, Content
from ._labels import Labels, are_numbers
from ._models import Model

_KEYS = {"state_names": "states", "action_names": "actions"}


def apply(model: Model, question: Mapping[str, Any]) -> tuple[Model, dict[str, Any]]:
    """Returns a model with the lists of names in a question, and the rest of that. A text is the name of an array."""
    lists = {keyword: _as_texts(keyword, names) for keyword, names in question.items()
             if keyword in _KEYS and not isinstance(names, str)}
    rest = {keyword: value for keyword, value in question.items() if keyword not in lists}
    if not lists:
        return model, rest
    file = model.files[0] if len(model.files) == 1 else None
    by_key = {_KEYS[keyword]: names for keyword, names in lists.items()}
    if isinstance(file, Archive):
        file = Archive(file.name, {**file.arrays, **{keyword: np.array(names) for keyword, names in lists.items()}})
        rest.update({keyword: keyword for keyword in lists})
    elif isinstance(file, Content) and file.name == "model.json" and _lacks(file, by_key):
        file = Content(file.name, json.dumps({**json.loads(file.data), **by_key}).encode())
    else:
        raise InputError(f"`{next(iter(lists))}` is for arrays that have no names, and this model is not such: "
                         "leave it out, or change the names in the model")
    states, actions = by_key.get("states", model.states), by_key.get("actions", model.actions)
    return replace(model, files=[file], states=states, actions=actions, literal=model.literal or model), rest


def _lacks(file: Content, keys: Mapping[str, Labels]) -> bool:
    """Tells whether arrays of fractions, which an archive cannot hold, have no such names yet."""
    members = json.loads(file.data)
    return not isinstance(members.get("states"), dict) and members.keys().isdisjoint(keys)


def _as_texts(keyword: str, names: Any) -> Labels:
    if isinstance(names, (set, frozenset, Mapping)) or not hasattr(names, "__iter__"):
        raise TypeError(f"`{keyword}` must be a list of names in the order of the arrays, not {type(names).__name__}")
    texts = [str(_inputs.plain(name)) for name in names]
    if not texts or are_numbers(texts) and texts != sorted(texts, key=int):
        raise InputError(f"`{keyword}` is empty, or has whole numbers that do not increase, as the results would: "
                         "reorder the arrays, or add a word to the names")
    return texts
