"""Compares the JSON that a release printed with today's."""
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

# Members that must keep their type, but hold wording, a count of steps, a bound or a choice among ties.
FREE = frozenset("""
    notices diagnoses read reason rounds advisor_calls advice_refused fallbacks
    exact error_bound initial_error_bound loss_bound policy
""".split())

# An audit's figures are bounds that agree to 5 digits.
SHARE = Fraction(1, 10**4)
NEGLIGIBLE = Fraction(1, 10**9)


def differences(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    """Yields each member that is gone, or that says something else."""
    both_exact = old.get("exact") is True and new.get("exact") is True
    free = FREE | {"values", "initial_value"} if old.get("claim") == "within" else FREE
    for name, value in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif name not in free:
            yield from compare(name, value, new[name], both_exact)
        elif not isinstance(new[name], type(value)):
            yield f"{name} has another type"


def compare(place: str, old: Any, new: Any, exactly: bool) -> Iterator[str]:
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            yield from compare(f"{place}.{name}", value, new.get(name, "gone"), exactly)
    elif old != new and (exactly or not close(old, new)):
        yield f"{place} was {old!r:.80}, and is {new!r:.80}"


def close(old: object, new: object) -> bool:
    if not isinstance(old, str) or not isinstance(new, str):
        return False
    try:
        return abs(Fraction(old) - Fraction(new)) <= SHARE * abs(Fraction(old)) + NEGLIGIBLE
    except ValueError:
        return False
