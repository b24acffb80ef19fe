"""Runs the program once, and turns what it says into progress, warnings and exceptions."""
from __future__ import annotations

import contextlib
import inspect
import os
import subprocess
import sys
import warnings
from dataclasses import dataclass, field
from typing import IO, Callable, Iterator

from ._errors import Error, Notice
from ._options import Progress

_PACKAGE = os.path.dirname(os.path.abspath(__file__))


def executable() -> str:
    """Returns the program that came with the package, unless DMDPCERT_PROGRAM names another."""
    bundled = os.path.join(_PACKAGE, "bin", "dmdpcert.exe" if os.name == "nt" else "dmdpcert")
    path = os.environ.get("DMDPCERT_PROGRAM") or bundled
    if not os.path.isfile(path):
        raise Error(f"the program {path} is missing: install the package with pip, which builds it")
    return path


def in_notebook() -> bool:
    return "ipykernel" in sys.modules


def warn(text: str) -> None:
    """Issues a notice at the line that called the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == _PACKAGE:
        frame = frame.f_back
        level += 1
    warnings.warn(text, Notice, stacklevel=level)


@dataclass
class Exit:
    """How the program ended."""

    code: int = 0
    notices: list[str] = field(default_factory=list)
    complaints: list[str] = field(default_factory=list)


def run(arguments: list[str], stdout: IO[bytes], progress: Progress, gently: bool) -> Exit:
    """Runs the program to its end. On Ctrl-C it is killed, or if `gently`, first asked to clean up."""
    ending = Exit()
    with _progress_line(progress) as show, subprocess.Popen(
        [executable(), "--progress", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            for line in process.stderr or ():
                kind, _, text = line.rstrip("\n").partition(": ")
                if kind == "progress":
                    show(text)
                elif kind == "notice":
                    ending.notices.append(text)
                else:
                    ending.complaints.append(text if kind == "dmdpcert" else line.rstrip("\n"))
            ending.code = process.wait()
        finally:
            _stop(process, gently)
    return ending


def _stop(process: subprocess.Popen[str], gently: bool) -> None:
    try:
        # A terminal sends Ctrl-C to the program too, and a second signal would kill it.
        if gently and not _ends_within(process, 0.5):
            process.terminate()
            _ends_within(process, 3)
    finally:
        process.kill()
        process.wait()


def _ends_within(process: subprocess.Popen[str], seconds: float) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


@contextlib.contextmanager
def _progress_line(progress: Progress) -> Iterator[Callable[[str], None]]:
    """Gives a function that shows progress, and clears its line at the end."""
    if callable(progress):
        yield progress
        return
    if progress is None:
        progress = in_notebook() or sys.stderr is not None and sys.stderr.isatty()
    width = 0

    def show(text: str) -> None:
        nonlocal width
        if progress:
            line = f"dmdpcert: {text}"[:79]
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            width = len(line)

    try:
        yield show
    finally:
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)
