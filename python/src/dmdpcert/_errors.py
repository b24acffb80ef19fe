"""The exceptions and the warning of the package."""
from __future__ import annotations

from typing import Any


class Error(Exception):
    """The base of all exceptions of dmdpcert."""

    __module__ = "dmdpcert"


class InputError(Error, ValueError):
    """A model, an answer or an option was refused."""

    __module__ = "dmdpcert"


class Stopped(Error):
    """A limit or the time-out stopped the work."""

    __module__ = "dmdpcert"
    partial: Any = None
    """The Solution or the Audit that was found by then, or None."""


class Notice(UserWarning):
    """Something to know about how an input was read, or how it was solved."""

    __module__ = "dmdpcert"
