"""Results as pandas frames. pandas is imported only when one is asked for."""
from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from ._errors import Error
from ._inputs import Array


def pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise Error("to_frame() needs pandas: install it, as with pip install pandas") from error
    return pandas


def by_state(states: Array, stages: Array | None, columns: Mapping[str, Array | None]) -> Any:
    """Returns a row for each state, or for each stage and state. A column that is None is left out."""
    pd = pandas()
    if stages is None:
        index = pd.Index(states, name="state")
    else:
        index = pd.MultiIndex.from_product([stages, states], names=["stage", "state"])
    return pd.DataFrame({name: column.ravel() for name, column in columns.items() if column is not None}, index)


def actions(names: Array) -> Array:
    """Returns the names of actions, with None where a state has none."""
    column = names.astype(object)
    column[names == ""] = None
    return np.asarray(column)
