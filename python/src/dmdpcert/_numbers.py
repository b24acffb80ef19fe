"""Reads the exact numbers that the program writes."""
from __future__ import annotations

from fractions import Fraction


def fraction(text: str) -> Fraction:
    """Reads a decimal, or a fraction whose parts may be hexadecimal."""
    if "x" not in text:
        return Fraction(text)
    numerator, _, denominator = text.partition("/")
    return Fraction(int(numerator, 0), int(denominator or "1", 0))


def extended(text: str) -> Fraction | float:
    """Reads a value, which is infinite at a doomed state."""
    return float(text) if text.endswith("inf") else fraction(text)


def bound(text: str | None) -> Fraction | None:
    return None if text is None else fraction(text)


def nearest(text: str) -> float:
    """Reads a value as the nearest float."""
    if "/" not in text and "x" not in text:
        return float(text)
    value = fraction(text)
    try:
        return float(value)
    except OverflowError:
        return float("inf") if value > 0 else float("-inf")
