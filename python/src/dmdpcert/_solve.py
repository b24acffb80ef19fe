"""solve, and its result."""
from __future__ import annotations

import contextlib
import html
import io
import json
import re
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _frames, _numbers, _stages
from ._answers import Answered
from ._errors import Error
from ._job import Job, Outcome
from ._options import Number, Option, Progress, in_keywords
from ._pages import Paged
from ._problem import pose
from ._program import in_notebook


def solve(
    model: object,
    discount: Number | None = None,
    *,
    average: bool | None = None,
    horizon: int | str | None = None,
    terminal: object = None,
    stage: str | None = None,
    minimize: bool = False,
    start: object = None,
    proof: str | None = None,
    q: bool = False,
    progress: Progress = None,
    **options: Option,
) -> Solution:
    """Finds an optimal policy, and proves it.

    model     (P, R), dense or sparse; a QuantEcon DiscreteDP; a pymdptoolbox solver; a Gymnasium
              environment or its table; a pandas frame; the paths of a model's files; or a Problem
    discount  a number, or text such as "50/51". A float stands for its shortest decimal
    average   seek the long-run average, in place of a discount. `values` are then gains
    horizon   the number of decisions, or "env" for a Gymnasium environment's own limit
    terminal  the values after the last stage: an array, a dict, a series or a path
    stage     the column of a frame or a table, such as an age, whose sorted values are the stages
    minimize  the rewards are costs
    start     a state, a mapping from states to probabilities, or a vector of them
    proof     "exact", "margin" or "auto"
    q         get the Q-values now. A large model is otherwise solved again when they are first used
    progress  True, False, or a function that takes each line. By default a terminal or a notebook shows it
    state_names, action_names  for arrays: a name for each state, and for each action
    options   any other option of `dmdpcert solve`, such as rates=True, timeout=60 or output="c.json".
              A source model takes const={"K": 2}, and property= with a name, a position or a text

    Raises InputError for a refused input, and Stopped at a limit or a time-out.
    """
    question = dict(discount=discount, average=average, minimize=minimize or None, start=start)
    stages = dict(horizon=horizon, terminal=terminal, stage=stage)
    problem, options = pose(model, dict(options, proof=proof, **question, **stages))
    if problem.model is None:
        raise TypeError("solve() needs a model")
    job = Job("solve", problem, {}, options, progress)
    wanted = {"table": "table.npz"}
    has_few_q = job.is_small() and "horizon" not in job.options
    if q or has_few_q and options.get("epsilon") is None:
        wanted["q_table"] = "q.npz"
    if job.is_small() and options.get("output") is None:
        wanted["output"] = "certificate.json"
    if in_notebook() and options.get("report") is None:
        wanted["report"] = "report.html"
    outcome = job.run(wanted)
    if outcome.stopped:
        if "table" in outcome.files:
            outcome.stopped.partial = Solution(job, outcome)
        raise outcome.stopped
    return Solution(job, outcome)


class Pairs(NamedTuple):
    """Q-values with an entry for each action that exists, as in QuantEcon's list of pairs."""

    s_indices: NDArray[np.int64]
    a_indices: NDArray[np.int64]
    q: NDArray[np.float64]
    optimal: NDArray[np.bool_]


class Solution(Paged, Answered):
    """An optimal policy with its values. Arrays are by state, in the order of `states`.

    With a finite horizon, each array has one more axis in front, for the stage.
    An action is its own number if the model numbers its actions, and else its position in its state.
    """

    __module__ = "dmdpcert"

    def __init__(self, job: Job, outcome: Outcome) -> None:
        self._job = job
        self._files = outcome.files
        self._finished = outcome.stopped is None
        self._text = re.sub(r"(?m)(?<= shown): --json and .*", "", outcome.stdout).rstrip()
        self._text = re.sub(r"(?m)^warning: .*", lambda line: in_keywords(line[0]), self._text)
        self._table = _load(self._files.pop("table"))
        self._summary = json.loads(self._table["summary"][0])
        self._read_answer(self._summary)

        self.claim: str = self._summary["claim"]
        """What is proven: "optimal", "within" after `epsilon` or a stop, or else "none"."""
        self.states: NDArray[Any] = self._table["states"]
        """The name of each state."""
        self.policy: NDArray[np.int64] = self._numbered(self._table["policy"], self._table["policy_names"])
        """An optimal action for each state, or -1 where it is terminal or doomed."""
        self.policy_names: NDArray[np.str_] = self._table["policy_names"]
        """The names of those actions."""
        self.values: NDArray[np.float64] = self._table["values"]
        """The nearest floats to the proven values. With a horizon N, the terminal ones are row N."""
        self.horizon: int | None = self._summary.get("horizon")
        self.stages: NDArray[Any] | None = self._table.get("stages")
        """With a horizon: the name of each stage."""
        if self.horizon is not None:
            _stages.remember(self.policy, self.policy_names, self.values)
        self.error_bound: Fraction | None = _numbers.bound(self._summary["error_bound"])
        """No proven value is further than this from the optimum. It is 0 for exact values."""
        self.loss_bound: Fraction | None = _numbers.bound(self._summary["loss_bound"])
        """The policy loses at most this. It is 0 for an optimal one."""
        self.bias: NDArray[np.float64] | None = self._table.get("bias")
        """Under the average: the relative value of each state."""
        self.bias_error_bound: Fraction | None = _numbers.bound(self._summary.get("bias_error_bound"))
        """No proven bias is further than this from a solution of the optimality equations."""
        self.shares: NDArray[np.float64] | None = self._table.get("shares")
        """Under the average: the share of time in each state, if the policy has one recurrent class."""
        self.shares_proven: bool = self._summary.get("shares_proven", False)
        self.warning: str | None = outcome.warning(self._summary)
        """Says that the gaps in rows that miss 1, or their repair, could change this result."""
        self.notices: list[str] = outcome.notices

    @cached_property
    def exact_values(self) -> list[Any] | None:
        """The values as fractions, or None after a margin proof. A doomed state has an infinite float."""
        return self._fractions("") if self._summary["exact"] else None

    @cached_property
    def exact_bias(self) -> list[Fraction | float] | None:
        """The bias as fractions, or None if it is not known exactly."""
        return self._fractions("bias_") if self._summary.get("bias_exact") else None

    def _fractions(self, prefix: str) -> list[Any]:
        distinct = [_numbers.extended(text.decode()) for text in self._table[prefix + "fractions"]]
        return list(np.array(distinct, dtype=object)[self._table[prefix + "fraction_of_state"]].tolist())

    @property
    def gain(self) -> float | None:
        """Under the average: the gain, if all states have the same. `values` has that of each."""
        return float(self.values[0]) if "gain" in self._summary else None

    @property
    def exact_gain(self) -> Fraction | float | None:
        """That gain as a fraction, or None if it is not known exactly."""
        return self.exact_values[0] if self.exact_values and "gain" in self._summary else None

    @property
    def start_value(self) -> float | None:
        """The expected value at the start, or None if the model has no start."""
        text = self._summary.get("initial_value")
        return None if text is None else _numbers.nearest(text)

    @property
    def exact_start_value(self) -> Fraction | float | None:
        """That value as a fraction, or None if it is not known exactly."""
        known = self._summary.get("initial_error_bound") == "0"
        return _numbers.extended(self._summary["initial_value"]) if known else None

    @cached_property
    def q(self) -> NDArray[np.float64]:
        """The Q-values by state and action. A missing action has -inf, or inf among costs."""
        return self._by_state_and_action(self.pairs.q, np.inf if self._summary["objective"] == "min" else -np.inf)

    @cached_property
    def optimal_actions(self) -> NDArray[np.bool_]:
        """By state and action, whether it is optimal. That is decided exactly, not from `q`."""
        return self._by_state_and_action(self.pairs.optimal, False)

    @cached_property
    def action_names(self) -> NDArray[np.str_]:
        """By state and action, its name. A missing action has an empty one."""
        return self._by_state_and_action(self._q_table["action_names"][self._q_table["name_of_pair"]], "")

    @property
    def pairs(self) -> Pairs:
        """The Q-values without the padding of `q`, for models whose states have few of many actions."""
        table = self._q_table
        actions = self._numbered(table["a_indices"], table["action_names"], table["name_of_pair"])
        return Pairs(table["s_indices"], actions, table["q"], table["optimal"])

    @property
    def pair_stages(self) -> NDArray[np.int64] | None:
        """With a horizon: the stage of each entry of `pairs`."""
        return self._q_table.get("stage_indices")

    def _numbered(self, numbers: NDArray[np.int64], names: NDArray[np.str_], which: Any = ...) -> NDArray[np.int64]:
        """Among arrays, an action with a name keeps the position of its matrix, also where a state lacks another."""
        actions = self._job.model.actions
        if all(name.isdecimal() for name in actions):
            return numbers
        positions = {name: position for position, name in enumerate(actions)}
        found = np.array([positions.get(name, -1) for name in names.flat], dtype=np.int64)
        return np.asarray(found.reshape(names.shape)[which])

    @cached_property
    def _q_table(self) -> dict[str, NDArray[Any]]:
        if "q_table" not in self._files:
            self._files.update(self._again({"q_table": "q.npz"}).files)
        return _load(self._files.pop("q_table"))

    def _by_state_and_action(self, entries: NDArray[Any], missing: object) -> NDArray[Any]:
        pairs = self.pairs
        places = [index for index in (self.pair_stages, pairs.s_indices, pairs.a_indices) if index is not None]
        table = np.full((*self.policy.shape, pairs.a_indices.max(initial=-1) + 1), missing, dtype=entries.dtype)
        table[tuple(places)] = entries
        return table

    def to_frame(self) -> Any:
        """Returns a pandas frame with the action and the value of each state, and of each stage if there are any.

        Under the average, the value is called gain, and the bias and the share of time follow.
        """
        values = self.values if self.horizon is None else self.values[:-1]
        columns = {"action": _frames.actions(self.policy_names), "value" if self.bias is None else "gain": values}
        return _frames.by_state(self.states, self.stages, {**columns, "bias": self.bias, "share": self.shares})

    def summary(self) -> str:
        """Returns the policy as runs of states or as a map, with the ties and the closest decision."""
        return str(self.summary_details["text"]).rstrip()

    @cached_property
    def summary_details(self) -> dict[str, Any]:
        """The member "summary" of `dmdpcert solve --summary --json`."""
        head = self._summary
        if "summary" not in head:
            head = json.loads(_load(self._again({"table": "table.npz"}, summary=True).files["table"])["summary"][0])
        return dict(head["summary"])

    def _again(self, wanted: dict[str, str], **more: Option) -> Outcome:
        if not self._finished:
            raise Error("the solve did not finish, so this is not known: give it more time")
        if self._job.options.get("proof", "auto") == "auto" and self.claim == "optimal":
            # "auto" chooses by the clock, and might choose otherwise now.
            is_exact = self._summary["exact"] and self._summary.get("bias_exact", True)
            more["proof"] = "exact" if is_exact else "margin"
        return self._job.run_again(wanted, **more)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        with contextlib.suppress(Error):  # the solve may have been stopped, or its arrays changed
            return super()._repr_html_()
        headline, _, rest = self._text.partition("\n\n")
        return f"<p><strong>{html.escape(headline)}</strong></p><pre>{html.escape(rest)}</pre>"


def _load(archive: bytes) -> dict[str, NDArray[Any]]:
    with np.load(io.BytesIO(archive)) as members:
        return dict(members)
