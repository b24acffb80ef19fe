"""Assertions for a solver's own test suite."""
from __future__ import annotations

import re
from typing import Any

from ._audit import Audit, audit
from ._options import Number

__all__ = ["assert_optimal"]


def assert_optimal(
    model: object,
    discount: Number | None = None,
    *,
    policy: object = ...,
    values: object = ...,
    q: object = ...,
    tolerance: Number | None = None,
    **options: Any,
) -> Audit:
    """Raises AssertionError, with the audit's findings, unless the answer is right.

    With no tolerance, a policy must be exactly optimal, and values and Q-values within 1e-6.
    With one, the policy may lose that much too. A policy must cover every state that matters,
    unless `reachable` or `partial` asks for less.
    The arguments are those of `dmdpcert.audit`, except that an answer of None fails: leave out what you lack.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    answers = {"policy": policy, "values": values, "q": q}
    answers.update({part: options.pop(part, ...) for part in ("result", "gain")})
    for part, answer in answers.items():
        if answer is None:
            raise AssertionError(f"`{part}` is None, as from an unfinished function: give one, or leave it out")
        if answer is not ...:
            options[part] = answer
    result = audit(model, discount, tolerance=tolerance, **options)
    if not result.passed:
        raise AssertionError(str(result))
    findings = re.sub(r"^PASSED", "judged", str(result))
    if tolerance is None and result.policy_optimal is False:
        raise AssertionError(f"the policy is not exactly optimal; a tolerance would allow a small loss\n\n{findings}")
    return result
