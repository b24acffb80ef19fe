"""A model with its question."""
from __future__ import annotations

import copy
import os
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, Iterator, Mapping

import numpy as np

from . import _environments, _models, _names
from ._errors import InputError
from ._flags import GOALS, QUESTION, READING
from ._inputs import Input, UserFile, is_labelled
from ._options import Option, flags

_KEYWORDS = QUESTION | READING


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Problem:
    """A model and what is asked of it, for `solve`, `audit`, `verify` and `assert_optimal`.

    model     any form that `solve` takes, which is not copied; or a Problem, to add to its question
    question  such as discount=0.9, minimize=True, horizon=52, reach="goal" or start=0, and the options
              for reading the model, such as axes="sat". None leaves one out

    A keyword that comes twice is a TypeError, since either value could be the one that is meant.
    """

    __module__ = "dmdpcert"

    model: object
    _question: dict[str, Any]

    def __init__(self, model: object, **question: object) -> None:
        asked: dict[str, Any] = {}
        if isinstance(model, Problem):
            asked.update(model.question)
            model = model.model
        for keyword, value in question.items():
            if keyword not in _KEYWORDS:
                raise TypeError(f"Problem() got an unexpected keyword argument {keyword!r}")
            if value is None:
                continue
            if keyword in asked:
                raise TypeError(f"the problem already has `{keyword}`: leave it out, or make a new Problem")
            asked[keyword] = _detached(value)
        object.__setattr__(self, "model", model)
        object.__setattr__(self, "_question", asked)

    @property
    def question(self) -> Mapping[str, Any]:
        """The keywords that were given."""
        return MappingProxyType(self._question)

    def __repr__(self) -> str:
        keywords = "".join(f", {keyword}={value!r}" for keyword, value in self.question.items())
        return f"Problem(<{type(self.model).__name__}>{keywords})"


def _detached(value: object) -> object:
    """Returns a value that can be read again, and that its giver cannot change."""
    if isinstance(value, Iterator):
        return list(value)
    return copy.copy(value) if isinstance(value, (list, set, dict, np.ndarray)) or is_labelled(value) else value


def pose(model: object, keywords: Mapping[str, Any]) -> tuple[Problem, dict[str, Option]]:
    """Parts the arguments of a call into the problem and the other options."""
    question = {keyword: value for keyword, value in keywords.items() if keyword in _KEYWORDS}
    options = {keyword: value for keyword, value in keywords.items() if keyword not in _KEYWORDS}
    return Problem(model, **question), options


def translate(problem: Problem) -> _models.Model:
    """Returns a problem's files, options and start. The question overrides what the model's object says."""
    found = _models.recognise(problem.model, problem.question)
    if problem.question.get("average"):
        found = _without_discount(found)
    found, question = _names.apply(found, problem.question)
    options = {**found.options, **question}
    if found.options.get("average"):  # the solver's own discount of 1 may have been repeated
        options.pop("discount", None)
    for goal in options.keys() & GOALS:
        options[goal] = found.goal(options[goal])
    if isinstance(problem.question.get("const"), Mapping):
        options["const"] = _definitions(problem.question["const"])
    start = options.pop("start", None if "start_file" in options else found.start)
    if isinstance(options.get("horizon"), str) and options["horizon"] == "env":
        options["horizon"] = _environments.horizon(problem.model)
    terminal = options.pop("terminal", None)
    return replace(found, options=options, start=start, terminal=terminal)


def other_files(problem: Problem, model: _models.Model, towards: object) -> list[Input]:
    """Returns the files of a range's second model, which the program reads with the options of the first."""
    if towards is None:
        return []
    other = translate(Problem(towards, **problem.question))
    if flags(other.options) != flags(model.options):
        raise InputError("`towards` would be read with other options than the model: "
                         "give both in the same form, with the same discount")
    # The results call it by the name of its first file.
    return [
        file if isinstance(file, UserFile) else replace(file, name="the other " + os.path.splitext(file.name)[0])
        for file in other.files
    ]


def _definitions(constants: Mapping[str, object]) -> str | None:
    """Spells constants as K=2,p=1/3. The program takes True and False as Python spells them."""
    return ",".join(f"{name}={value!s}" for name, value in constants.items()) or None


def _without_discount(model: _models.Model) -> _models.Model:
    """Sets aside the discount of a model's object, as the program does that of a file."""
    options = dict(model.options)
    discount = options.pop("discount", None)
    notices = list(model.notices)
    if discount not in (None, 1):
        notices.append(f"the model's discount {discount} is set aside: the long-run average has none")
    return replace(model, options=options, notices=notices)
