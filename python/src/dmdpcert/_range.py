"""range, and its result."""
from __future__ import annotations

import json
from fractions import Fraction
from typing import Any, Mapping, NamedTuple, Sequence

from . import _frames, _numbers
from ._job import Job, Outcome
from ._options import Number, Option, Progress
from ._pages import Paged
from ._problem import pose
from ._program import in_notebook


def range(
    model: object,
    discount: Number | None = None,
    *,
    vary: str | None = None,
    towards: object = None,
    between: Sequence[Number] | str | None = None,
    map: bool = False,
    minimize: bool = False,
    start: object = None,
    terminal: object = None,
    progress: Progress = None,
    **options: Option,
) -> Range:
    """Proves the widest range of one parameter, around the given model, on which its policy stays exactly optimal.

    vary     "discount"; "action=NAME", an amount added to the reward of that action; or "reward=NAME",
             the weight of that term of `reward`, which may be a sum such as "50000*QALY - Cost"
    towards  in place of `vary`: a second model in the form of the first. The parameter is the share of the way to it
    between  the two limits of the search
    map      find every policy in turn between the limits
    options  any other option of `dmdpcert range`, such as horizon=40 or output="c.json"

    The rest is as in `solve`.
    """
    question = dict(discount=discount, minimize=minimize or None, start=start, terminal=terminal)
    problem, options = pose(model, dict(options, vary=vary, towards=towards, between=between, map=map, **question))
    if problem.model is None:
        raise TypeError("range() needs a model")
    job = Job("range", problem, {}, options, progress)
    wanted = {"json_file": "result.json"}
    if in_notebook() and options.get("report") is None:
        wanted["report"] = "report.html"
    if job.is_small() and options.get("output") is None:
        wanted["output"] = "certificate.json"
    outcome = job.run(wanted)
    if outcome.stopped:
        raise outcome.stopped
    return Range(job, outcome)


class Change(NamedTuple):
    """What is better beyond an end. An action is None where a policy has no value."""

    state: str
    action: str | None
    better: str | None
    stage: int | None


class End:
    """One end of a range."""

    __module__ = "dmdpcert"

    def __init__(self, members: Mapping[str, Any]) -> None:
        self.inner: Fraction = _numbers.fraction(members["inner"])
        """The policy is proven optimal up to here."""
        self.outer: Fraction | None = _numbers.bound(members["outer"])
        """It is proven not to be optimal here, a hair beyond. It is None unless the status is "changes"."""
        self.status: str = members["status"]
        """It is "changes", "limit" at a limit of the search, or "open" if what lies beyond was shown neither way."""
        found = members["change"]
        self.change: Change | None = found and Change(found["state"], found["from"], found["to"], found.get("stage"))

    def __repr__(self) -> str:
        outer = None if self.outer is None else float(self.outer)
        return f"End(inner={float(self.inner)}, outer={outer}, status={self.status!r}, change={self.change})"


class Span(NamedTuple):
    """A policy, as the name of an action for each state that has one, and the ends between which it is optimal."""

    policy: dict[str, str]
    low: End
    high: End


class Range(Paged):
    """How far a policy holds, or with `map` every policy in turn. With a horizon, a policy is that of stage 0."""

    __module__ = "dmdpcert"

    def __init__(self, job: Job, outcome: Outcome) -> None:
        self._job = job
        self._files = outcome.files
        self._text = outcome.stdout.rstrip()

        self.details: dict[str, Any] = json.loads(self._files.pop("json_file"))
        """All that `dmdpcert range --json` prints."""
        self.given: Fraction = _numbers.fraction(self.details["given"])
        """The parameter's value in the given model."""
        found = self.details.get("policies", [self.details])
        self.policies: list[Span] = [Span(x.get("policy", {}), End(x["low"]), End(x["high"])) for x in found]
        """The one policy of a range, or those of a map by increasing parameter."""
        self.policy: dict[str, str] | None = self.details.get("policy")
        """The policy of a range. A map has None."""
        self.low: End = self.policies[0].low
        self.high: End = self.policies[-1].high
        self.warning: str | None = outcome.warning(self.details)
        self.notices: list[str] = outcome.notices

    def to_frame(self) -> Any:
        """Returns a pandas frame with a row for each policy, under its inner ends, and a column for each state."""
        pd = _frames.pandas()
        ends = [(float(span.low.inner), float(span.high.inner)) for span in self.policies]
        index = pd.MultiIndex.from_tuples(ends, names=["low", "high"])
        return pd.DataFrame([span.policy for span in self.policies], index).rename_axis(columns="state")

    def __repr__(self) -> str:
        return self._text
