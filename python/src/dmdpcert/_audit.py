"""audit, and its result."""
from __future__ import annotations

import html
import json
import re
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _frames
from ._errors import Error, InputError
from ._inputs import is_one_number
from ._job import Job, Outcome
from ._options import FilePath, Number, Option, Progress, in_keywords
from ._pages import Paged
from ._problem import pose
from ._program import in_notebook
from ._stages import answer_file
from ._toolbox import unpack


def audit(
    model: object,
    discount: Number | None = None,
    *,
    policy: object = None,
    values: object = None,
    q: object = None,
    result: Number | None = None,
    gain: object = None,
    tolerance: Number | None = None,
    relative: bool = False,
    reachable: bool = False,
    partial: bool = False,
    average: bool | None = None,
    horizon: int | str | None = None,
    terminal: object = None,
    stage: str | None = None,
    minimize: bool = False,
    start: object = None,
    progress: Progress = None,
    **options: Option,
) -> Audit:
    """Judges another solver's answer in exact arithmetic. A failed audit is a result, not an exception.

    policy     an action for each state, or probabilities by state and action
    values     a value for each state; under the average a relative one, which counts up to a constant
    q          Q-values by state and action
    result     at discount 1 or with a horizon: the value of the start alone, as a model checker prints it; or a gain.
               For a property it is the answer, and True or False for a threshold
    gain       under the average: one number, or one for each state
    tolerance  the loss and the errors that still pass: 1e-6. With 0, only exact answers do
    relative   the tolerance is a share of each true number
    reachable  judge only the states that matter from the start
    partial    let a policy leave out states whose choice matters, and judge the rest
    options    any other option of `dmdpcert audit`, such as actions_from=1 or report="audit.html"

    Each answer is an array, a list, a mapping, a pandas object or a path. The rest is as in `solve`.
    With a horizon, the policy is by stage and state or one for all stages, and the values are by stage and
    state or those of stage 0. A FiniteHorizon or RelativeValueIteration object may stand for any part, and
    as the model it brings its own answer.
    """
    question = dict(discount=discount, average=average, minimize=minimize or None, start=start)
    problem, options = pose(model, dict(options, horizon=horizon, terminal=terminal, stage=stage, **question))
    answers = unpack(problem.model, {"policy": policy, "values": values, "q": q, "result": result, "gain": gain})
    options["result"] = answers.pop("result", None)
    if isinstance(result, (bool, np.bool_)):  # False would leave the flag out
        options["result"] = str(result)
    if "gain" in answers and is_one_number(answers["gain"]):
        options["gain"] = answers.pop("gain")
    inputs = {name: answer_file(name, answer) for name, answer in answers.items()}
    if problem.model is None:
        raise TypeError("audit() needs a model")
    if not inputs and options["result"] is None and "gain" not in options:
        raise InputError("there is nothing to audit: give `policy`, `values` or `q`")
    options.update(tolerance=tolerance, relative=relative, reachable=reachable, partial=partial)
    job = Job("audit", problem, inputs, options, progress)
    wanted = {"json_file": "result.json"}
    is_shown = in_notebook() and not job.is_source()  # the answer to a property may have no report
    if (job.is_small() or is_shown) and options.get("report") is None:
        wanted["report"] = "report.html"
    if job.is_small() and options.get("output") is None:
        wanted["output"] = "certificate.json"
    outcome = job.run(wanted)
    if outcome.stopped:
        if "json_file" in outcome.files:
            outcome.stopped.partial = Audit(job, outcome)
        raise outcome.stopped
    return Audit(job, outcome)


class Mistake(NamedTuple):
    """A suboptimal choice. States and actions are given by name."""

    state: str
    action: str
    better: str
    advantage_lost: float


class StagedMistake(NamedTuple):
    """A suboptimal choice at a stage, which is counted from 0."""

    stage: int
    state: str
    action: str
    better: str
    advantage_lost: float


class Loop(NamedTuple):
    """States that a policy never leaves, at a loss. Each move is the name of a state, and of its action."""

    moves: list[tuple[str, str]]
    lost: float


class Audit(Paged):
    """The findings of an audit. It is true if the audit passed.

    A figure is a proven upper bound, or None if the answer lacked that part.
    """

    __module__ = "dmdpcert"

    def __init__(self, job: Job, outcome: Outcome) -> None:
        self._job = job
        self._files = outcome.files
        text = re.sub(r": --json gives (all|the worst \d+)", " in `mistakes`", outcome.stdout)
        self._text = in_keywords(text).rstrip()

        self.details: dict[str, Any] = json.loads(self._files.pop("json_file"))
        """All that `dmdpcert audit --json` prints."""
        self.passed: bool = self.details["passed"]
        self.policy_optimal: bool | None = self.details.get("policy_optimal")
        """The policy is exactly optimal, whatever the tolerance."""
        self.policy_incomplete: bool = self.details.get("policy_incomplete", False)
        """The policy leaves out a state whose choice matters, and so the audit failed."""
        self.max_loss = self._figure("max_loss")
        self.initial_loss = self._figure("initial_loss")
        self.max_value_error = self._figure("max_value_error")
        self.max_q_error = self._figure("max_q_error")
        self.result_error = self._figure("result_error")
        self.max_gain_error = self._figure("max_gain_error")
        self.max_relative_loss = self._figure("max_relative_loss")
        self.max_relative_value_error = self._figure("max_relative_value_error")
        self.max_relative_q_error = self._figure("max_relative_q_error")
        self.relative_result_error = self._figure("relative_result_error")
        self.values_greedy_loss = self._figure("max_loss", within="values_greedy")
        self.q_greedy_loss = self._figure("max_loss", within="q_greedy")
        self.diagnoses: list[str] = [in_keywords(found["text"]) for found in self.details.get("diagnoses", [])]
        self.warning: str | None = outcome.warning(self.details)
        """Says that the gaps in rows that miss 1, or their repair, could change this result."""
        self.notices: list[str] = outcome.notices

    def _figure(self, member: str, within: str | None = None) -> float | None:
        members = self.details.get(within, {}) if within else self.details
        return float(members[member]) if member in members else None

    @cached_property
    def mistakes(self) -> list[Mistake] | list[StagedMistake]:
        """One for each suboptimal state, the worst first. With a horizon, one for each stage too, up to 10,000."""
        found = self.details.get("mistakes", [])
        mistakes = [Mistake(x["state"], x["action"], x["better"], float(x["advantage_lost"])) for x in found]
        if "horizon" not in self.details:
            return mistakes
        return [StagedMistake(x["stage"], *mistake) for x, mistake in zip(found, mistakes)]

    @cached_property
    def loops(self) -> list[Loop]:
        """At discount 1: the loops in which the policy loses, the worst first."""
        return [
            Loop([(move["state"], move["action"]) for move in found["moves"]], float(found["lost"]))
            for found in self.details.get("loops", [])
        ]

    @cached_property
    def states(self) -> list[str]:
        """The names of the model's states, in order. With `reachable`, only of those that can be reached."""
        return list(self.details.get("optimal_values", {}))

    @cached_property
    def optimal_values(self) -> NDArray[np.float64]:
        """The true value of each of `states`. With a horizon that is at stage 0, and under the average its gain."""
        return np.array([float(text) for text in self.details.get("optimal_values", {}).values()])

    def save_certificate(self, path: FilePath) -> None:
        """Writes a proof of these findings, for `verify`."""
        if self.details.get("unbounded_states"):
            raise Error("this audit has no certificate, since none can hold a maximum that is infinite")
        if self.details.get("criterion") == "average":
            raise Error("an audit of the long-run average has no certificate; that of solve() proves the optimum")
        super().save_certificate(path)

    def to_frame(self) -> Any:
        """Returns `mistakes` as a pandas frame."""
        columns = StagedMistake._fields if "horizon" in self.details else Mistake._fields
        return _frames.pandas().DataFrame(self.mistakes, columns=columns)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        has_page = "diagnoses" in self.details  # not if only the answer to a property was judged
        return super()._repr_html_() if has_page else f"<pre>{html.escape(self._text)}</pre>"
