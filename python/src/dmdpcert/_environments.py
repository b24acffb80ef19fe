"""Gymnasium's environments and tables of outcomes."""
from __future__ import annotations

from fractions import Fraction
from typing import Any, Iterator, Mapping

import numpy as np

from ._errors import InputError

# The wrappers that change neither rewards nor moves. TimeLimit has a notice of its own.
_OBSERVERS = frozenset("""
    HumanRendering Monitor OrderEnforcing PassiveEnvChecker RecordEpisodeStatistics RecordVideo
    RenderCollection TimeLimit
""".split())


def is_environment(model: Any) -> bool:
    return hasattr(model, "unwrapped") or is_outcome_table(getattr(model, "P", None))


def is_outcome_table(table: Any) -> bool:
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


def table_and_start(environment: Any) -> tuple[Any, Any]:
    core = getattr(environment, "unwrapped", environment)
    if getattr(core, "P", None) is None:
        raise InputError(
            f"{type(core).__name__} has no table P of its transitions, as FrozenLake and Taxi have: "
            "build the model as (P, R)"
        )
    return core.P, getattr(core, "initial_state_distrib", getattr(core, "isd", None))


def _rows(table: Any) -> Iterator[Any]:
    return (row for actions in _items(table) for row in _items(actions))


def has_four_fields(table: Any) -> bool:
    return all(len(_items(outcome)) == 4 for row in _rows(table) for outcome in _items(row))


def has_rounded_rows(table: Any) -> bool:
    """Tells whether some row misses 1, and none by more than the rounding of float64 explains."""
    try:
        rows = {tuple(str(outcome[0]) for outcome in row) for row in _rows(table)}
        gaps = [abs(float(sum(map(Fraction, row)) - 1)) for row in rows if row]
    except (LookupError, TypeError, ValueError, ZeroDivisionError):
        return False  # the program says what is wrong, and where
    return 0 < max(gaps, default=0) < 1e-14


def _limit(environment: Any) -> int | None:
    limits = [vars(wrapper).get("_max_episode_steps") for wrapper in _wrappers(environment)]
    return min(filter(None, limits), default=None)


def horizon(environment: Any) -> int:
    """Returns the number of steps after which an environment cuts an episode off."""
    limit = _limit(environment) or getattr(getattr(environment, "spec", None), "max_episode_steps", None)
    if not limit:
        kind = "this environment has none" if is_environment(environment) else "this model is no environment"
        raise InputError(f'horizon="env" takes the limit of a Gymnasium environment, and {kind}: give a number')
    return int(limit)


def omissions(environment: Any, question: Mapping[str, Any]) -> list[str]:
    """Returns a notice for each rule of an environment that its table and the question leave out."""
    notices = []
    wrappers = list(_wrappers(environment))
    limit = _limit(environment)
    if limit and _outlasts(question.get("discount"), limit) and not _ends_within(question.get("horizon"), limit):
        notices.append(
            f"the environment's limit of {limit} steps was dropped: the values count what is earned after it too, "
            "so real episodes may earn less, and another policy may do better in them; "
            'horizon="env" keeps the limit'
        )
    others = [type(wrapper).__name__ for wrapper in wrappers if type(wrapper).__name__ not in _OBSERVERS]
    for name in others:
        notices.append(f"the environment's table leaves out what its wrapper {name} does, and so does this model")
    if getattr(getattr(environment, "unwrapped", environment), "fickle_passenger", False):
        notices.append("the environment's table leaves out the fickle passenger, and so does this model")
    return notices


def _wrappers(environment: Any) -> Iterator[Any]:
    core = getattr(environment, "unwrapped", environment)
    while environment is not core and hasattr(environment, "env"):
        yield environment
        environment = environment.env


def _ends_within(horizon: object, steps: int) -> bool:
    try:
        return Fraction(str(horizon)) <= steps
    except (ValueError, ZeroDivisionError):
        return horizon is not None  # "env", or what the program refuses


def _outlasts(discount: object, steps: int) -> bool:
    """Tells whether a reward after so many steps keeps 1% of its weight, or may: a goal implies discount 1."""
    try:
        return min(float(Fraction(str(discount))), 1) ** steps >= 0.01
    except (ValueError, ZeroDivisionError):
        return True
