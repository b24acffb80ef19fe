"""verify, and its result."""
from __future__ import annotations

import json
import os
from fractions import Fraction
from typing import Any

from . import _numbers
from ._answers import Answered
from ._inputs import UserFile
from ._job import Job
from ._options import FilePath, Option, Progress
from ._problem import Problem, pose
from ._program import warn


def verify(
    certificate: FilePath,
    model: object = None,
    *,
    claim: str | None = None,
    start: object = None,
    progress: Progress = None,
    terminal: object = None,
    **options: Option,
) -> Verification:
    """Checks a certificate in exact arithmetic. A rejection is a result, not an exception.

    model    if given, the certificate must be about this model, in any form that `solve` takes
    claim    if given, the certificate must claim this or more: "optimal", "within" or "audit"
    options  any other option of `dmdpcert verify`, such as discount=0.9 or horizon=52 for the model
    """
    inputs = {"certificate": UserFile(os.fsdecode(certificate))}
    problem, options = pose(model, dict(options, start=start, terminal=terminal, claim=claim))
    job = Job("verify", problem, inputs, options, progress)
    verdict = _verdict(job)
    if not verdict and job.model.literal:
        question = {**problem.question, "horizon": job.options.get("horizon")}  # "env" is a number by now
        literal = _verdict(Job("verify", Problem(job.model.literal, **question), inputs, options, progress))
        if literal:
            warn("the certificate is about this model with its states numbered and its rows as written")
            return literal
    return verdict


def _verdict(job: Job) -> Verification:
    job.options["json"] = True
    outcome = job.run({})
    if outcome.stopped and not outcome.stdout:
        raise outcome.stopped
    return Verification(json.loads(outcome.stdout))


class Verification(Answered):
    """The verdict on a certificate. It is true if the certificate is verified."""

    __module__ = "dmdpcert"

    def __init__(self, details: dict[str, Any]) -> None:
        self.details = details
        """All that `dmdpcert verify --json` prints."""
        self._read_answer(details)
        self.verified: bool = details["verified"]
        self.claim: str | None = details.get("claim")
        """What is proven: "optimal", "within", "answer", "range" or "audit". A verified audit may be a failed one."""
        self.error_bound: Fraction | None = _numbers.bound(details.get("error_bound"))
        self.loss_bound: Fraction | None = _numbers.bound(details.get("loss_bound"))
        self.gain: float | None = _numbers.nearest(details["gain"]) if "gain" in details else None
        """Under the average: the gain, if all states have the same."""
        self.horizon: int | None = details.get("horizon")
        self.digest: str | None = details.get("digest")
        self.reason: str | None = details.get("reason")
        """Why the certificate is rejected."""

    def __bool__(self) -> bool:
        return self.verified

    def __repr__(self) -> str:
        details = self.details
        if not self.verified:
            place = "".join(f"{part} {details[part]!r}: " for part in ("state", "action") if part in details)
            return f"rejected: {place}{self.reason}"
        if self.claim == "audit":
            finding = "the answer passed" if details["audit"]["passed"] else "the answer failed"
        elif self.claim == "answer":
            finding = f"the answer is {details.get('answer', self.answer_range or self.holds)}"
        elif self.claim == "range":
            low, high = details["ranges"][0]["low"]["inner"], details["ranges"][-1]["high"]["inner"]
            finding = f"each policy is exactly optimal on its range, from {low} to {high} in all"
        elif self.claim == "within":
            finding = f"the policy loses at most {details['loss_bound']}"
        else:
            finding = "the policy is exactly optimal"
        question = "long-run average" if details.get("criterion") == "average" else f"discount {details['discount']}"
        if "horizon" in details:
            question = f"horizon {details['horizon']}, {question}"
        return f"verified {self.claim}: {finding} ({details['objective']}, {question})"
