"""A command with its inputs, which can be run again for a result that was not asked for at first."""
from __future__ import annotations

import contextlib
import gzip
import os
import re
import tempfile
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Hashable, Mapping

from . import _models, _program, _stages
from ._errors import Error, InputError, Stopped
from ._flags import OUTPUTS
from ._inputs import Input, UserFile
from ._options import FilePath, Option, Progress, flags, in_keywords
from ._problem import Problem, other_files, translate

# Up to this many bytes of input, all results are taken from the first run.
_SMALL = 1 << 20

_SOURCE_NAME = re.compile(r"\.(prism|nm|pm|sm|jani|props|pctl|csl)(\.gz|\.xz)?$", re.IGNORECASE)

# What the program says of the text in which it gets labelled arrays, which the user has never seen.
_ON_THE_TEXT = re.compile(r" were read by \[|does not name the (states|actions)|^floats=.* changes nothing")

# What it says of an output that it cannot fill, by keyword. That is news only if the user asked for the output.
_ON_AN_OUTPUT = {"output": "no certificate is written, since none holds", "table": "there are no shares of time"}

_TITLES = {
    "solve": "Policy for",
    "audit": "Audit of",
    "range": "How far the policy holds for",
    "map": "Map of policies for",
}

# The results of several properties, each with its own fault if it has one.
_LIST_OF_ANSWERS = re.compile(r'\{\s*"properties":.*\]\s*\}\s*', re.DOTALL)


@dataclass
class Outcome:
    """What a run left. `files` is by keyword, and lacks those that were not written."""

    stdout: str
    files: dict[str, bytes]
    notices: list[str]
    stopped: Stopped | None

    def warning(self, members: Mapping[str, Any]) -> str | None:
        """Returns the warning in the JSON of a verdict, and issues it as one more notice."""
        if not members.get("warning"):
            return None
        text = in_keywords(members["warning"])
        self.notices.append(text)
        _program.warn(text)
        return text


class Job:
    def __init__(
        self,
        command: str,
        problem: Problem,
        inputs: Mapping[str, Input],
        options: Mapping[str, Option],
        progress: Progress,
    ) -> None:
        """`inputs` are the files besides the model, by keyword. The problem's model may be None."""
        for keyword in ("json", "json_file", "help"):
            if keyword in options:
                raise TypeError(f"{command}() got an unexpected keyword argument {keyword!r}")
        found = translate(problem)
        self.command = command
        self.model = found
        self.inputs = dict(inputs)
        self.options = {**found.options, **{key: value for key, value in options.items() if value is not None}}
        self.progress = progress
        self.towards = other_files(problem, found, self.options.pop("towards", None))
        if found.start is not None:
            self.inputs["start_file"] = _models.start_file(found.start, found)
        if found.terminal is not None:
            self.inputs["terminal"] = _stages.terminal_file(found.terminal)
        self._marks: list[Hashable] | None = None

    def _files(self) -> list[Input]:
        return [*self.model.files, *self.towards, *self.inputs.values()]

    def is_source(self) -> bool:
        """Tells whether the model is in the PRISM language or JANI, where a few lines may have any number of states."""
        paths = [file.path for file in self.model.files if isinstance(file, UserFile)]
        has_source_option = "const" in self.options or "property" in self.options
        is_declared = self.options.get("format") in ("prism-language", "jani")
        return has_source_option or is_declared or any(_SOURCE_NAME.search(path) for path in paths)

    def is_small(self) -> bool:
        return not self.is_source() and sum(file.size() for file in self._files()) <= _SMALL

    def run(self, wanted: Mapping[str, str]) -> Outcome:
        """Runs for the first time. `wanted` gives a file's name for each output to bring back."""
        outcome = self._run(self.options, wanted)
        if self.model.states or self.model.actions:
            outcome.notices = [notice for notice in outcome.notices if not _ON_THE_TEXT.search(notice)]
        unasked = tuple(opening for keyword, opening in _ON_AN_OUTPUT.items() if keyword not in self.options)
        outcome.notices = [notice for notice in outcome.notices if not notice.startswith(unasked)]
        outcome.notices[:0] = self.model.notices
        for notice in outcome.notices:
            _program.warn(notice)
        return outcome

    def run_again(self, wanted: Mapping[str, str], **more: Option) -> Outcome:
        """Runs on the same inputs, without the first run's outputs and notices."""
        options = {key: value for key, value in self.options.items() if key not in OUTPUTS}
        outcome = self._run({**options, **more}, wanted)
        if outcome.stopped:
            raise outcome.stopped
        return outcome

    def _run(self, options: Mapping[str, Option], wanted: Mapping[str, str]) -> Outcome:
        if "output" not in options and "output" not in wanted:
            options = {**options, "detach": None}  # it waits for a certificate
        has_page = "report" in options or "report" in wanted
        options = {**options, "title": options.get("title", self._title()) if has_page else None}
        with tempfile.TemporaryDirectory(prefix="dmdpcert-") as folder:
            paths = {keyword: Path(folder, name) for keyword, name in wanted.items()}
            arguments = [self.command, *flags(options), *flags(paths), *self._provide(folder)]
            has_outputs = not OUTPUTS.isdisjoint(options)
            with open(os.path.join(folder, "stdout"), "w+b") as stdout:
                ending = _program.run(arguments, stdout, self.progress, gently=has_outputs)
                stdout.seek(0)
                printed = stdout.read().decode("utf-8")
            files = {keyword: path.read_bytes() for keyword, path in paths.items() if path.exists()}
        message = self._reword("\n".join(ending.complaints), folder)
        lists_its_faults = ending.code == 2 and _LIST_OF_ANSWERS.fullmatch(printed)
        if ending.code not in (0, 1, 3) and not lists_its_faults:
            raise self._failure(ending.code, message)
        notices = [self._reword(notice, folder) for notice in ending.notices]
        return Outcome(printed, files, notices, Stopped(message) if ending.code == 3 else None)

    def _title(self) -> str | None:
        """Names a page whose inputs are not all the user's files, since the program would name it after ours."""
        if all(isinstance(file, UserFile) for file in self._files()):
            return None
        names = [os.path.basename(file.path) for file in self.model.files if isinstance(file, UserFile)]
        opening = _TITLES["map" if self.options.get("map") else self.command]
        return f"{opening} {', '.join(names) or 'a model'}"

    def _provide(self, folder: str) -> list[str]:
        """Writes the inputs, and returns the arguments that name them."""
        model = [file.provide(folder) for file in self.model.files]
        inputs = {keyword: file.provide(folder) for keyword, file in self.inputs.items()}
        towards = [file.provide(folder) for file in self.towards]
        marks = [mark for _, mark in [*model, *towards, *inputs.values()]]
        if self._marks not in (None, marks):
            raise Error(
                f"this needs the inputs of {self.command}() again, and they have changed or moved: "
                "call it anew, or ask for the result in the call, as with q=True or output=PATH"
            )
        self._marks = marks
        named = {keyword: path for keyword, (path, _) in inputs.items()}
        paths = [path for path, _ in model]
        if self.command == "verify":  # the model's first file is a flag, and the rest follow the certificate
            if paths:
                named["model"] = paths.pop(0)
            paths.insert(0, named.pop("certificate"))
        return [*flags(named), *(f"--towards={path}" for path, _ in towards), "--", *paths]

    def _reword(self, message: str, folder: str) -> str:
        """Returns a message with keywords in place of flags and of temporary files."""
        message = re.sub(re.escape(folder + os.sep) + r"([\w\[\]]+)(\.\w+)?", r"\1", message)
        if not any(isinstance(file, UserFile) for file in self._files()):
            message = re.sub(r"\bline 1: |at line 1, ", "", message)  # a dict or a list is all on one line
        if not self.options.get("json"):  # the output is the package's own
            message = message.replace(", and an output file is about one: ", ": call answers(), or ")
        message = re.sub(r"; see dmdpcert \w+ --help", "", message)
        message = re.sub(r'^invalid argument (".*") for "(?:-\w, )?(--[\w-]+)" flag', r"\2 \1", message)
        return in_keywords(message)

    def _failure(self, code: int, message: str) -> Exception:
        unknown = re.match(r"unknown flag: \W?(\w+)", message)
        if unknown:
            return TypeError(f"{self.command}() got an unexpected keyword argument {unknown[1]!r}")
        if code == 2 and "\ngoroutine " not in message:  # Go's own crashes exit with 2 as well
            return InputError(message)
        return Error(f"the program ended with the code {code}, perhaps for lack of memory. {message}".strip())

    def save(self, path: FilePath, data: bytes) -> None:
        """Writes a result whole or not at all, gzipped if its name says so, and never over an input."""
        target = os.path.realpath(path)
        for file in self._files():
            with contextlib.suppress(OSError):
                if isinstance(file, UserFile) and os.path.samefile(file.path, target):
                    raise InputError(f"{os.fspath(path)}: the output would replace an input: choose another name")
        if os.fspath(path).lower().endswith(".gz"):
            data = gzip.compress(data, compresslevel=1)
        if os.path.exists(target) and not os.path.isfile(target):  # a device or a pipe
            Path(path).write_bytes(data)
            return
        temporary = Path(target).with_name(f".dmdpcert-{uuid.uuid4().hex}.tmp")
        try:
            temporary.write_bytes(data)
            _copy_access(target, temporary)
            temporary.replace(target)
        except OSError as error:
            raise InputError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from error
        finally:
            temporary.unlink(missing_ok=True)


def _copy_access(old: str, new: Path) -> None:
    with contextlib.suppress(OSError):  # there may be no old file, or no right to give one away
        status = os.stat(old)
        new.chmod(status.st_mode)
        if hasattr(os, "chown"):
            os.chown(new, status.st_uid, status.st_gid)
