"""Runs the commands of a release's test scripts with its programs and with today's, and compares the two.

usage: replay.py RELEASE TODAY    the release's tree with its programs in bin/, and the folder of today's

Today's program gets the files that the release wrote before it. It must give the same exit code, write the
same files and print the same JSON members. It may change its wording, and may read what the release refused.
"""
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from string import Template

import results

HERE = Path(__file__).resolve().parent
COMMAND = re.compile(r"(?:exec |exits (?P<code>\d) )?(?P<words>dmdp(?:cert|check)\b.*)")
REFUSED = 2

# They are about links, pipes and signals, which need a shell.
NOT_REPLAYED = {"places.txtar", "stops.txtar"}

Run = subprocess.CompletedProcess[bytes]


class Script:
    """A testscript, of which only the commands and the lines that prepare them are run."""

    def __init__(self, path: Path, release: Path, today: Path, folder: Path) -> None:
        self.programs = release / "bin", today
        self.work = folder / "release"
        self.copy = folder / "today"
        self.directory = Path()
        self.variables = {"TESTDATA": str(release / "testdata")}
        self.stdin = b""
        self.stdout = b""
        text, *files = re.split(rb"(?m)^-- (.*) --\n", path.read_bytes())
        self.lines = text.decode().splitlines()
        self.work.mkdir()
        for name, content in zip(files[::2], files[1::2]):
            (self.work / name.decode()).parent.mkdir(parents=True, exist_ok=True)
            (self.work / name.decode()).write_bytes(content)

    def replay(self) -> Iterator[tuple[str, list[str]]]:
        """Yields each command, with what today's program does differently."""
        for line in self.lines:
            command = COMMAND.fullmatch(line)
            if command:
                yield command["words"], self.compare(command["words"], int(command["code"] or 0))
            elif line.startswith(("cd ", "cp ", "env ", "mkdir ", "stdin ")):
                self.prepare(*self.words(line, self.work))

    def words(self, line: str, work: Path) -> list[str]:
        return [Template(word).safe_substitute(self.variables, WORK=work) for word in shlex.split(line)]

    def prepare(self, verb: str, first: str, second: str = "") -> None:
        here = self.work / self.directory
        if verb == "cd":
            self.directory /= first
        elif verb == "env":
            name, _, value = first.partition("=")
            self.variables[name] = value
        elif verb == "mkdir":
            (here / first).mkdir()
        elif verb == "stdin":
            self.stdin = self.read(first)
        else:
            (here / second).write_bytes(self.read(first))

    def read(self, name: str) -> bytes:
        return self.stdout if name == "stdout" else (self.work / self.directory / name).read_bytes()

    def compare(self, command: str, expected: int) -> list[str]:
        found: list[str] = []
        if expected in (0, 1) and can_print_json(command):
            found += self.differences(command + " --json", expected)
        found += self.differences(command, expected)
        self.stdin = b""
        return list(dict.fromkeys(found))

    def differences(self, command: str, expected: int) -> Iterator[str]:
        shutil.rmtree(self.copy, ignore_errors=True)
        shutil.copytree(self.work, self.copy)
        old = self.run(self.programs[0], command, self.work)
        new = self.run(self.programs[1], command, self.copy)
        self.stdout = old.stdout
        if old.returncode != expected:
            sys.exit(f"{command}: the release itself exits with {old.returncode}, so its script was misread")
        if old.returncode == REFUSED and new.returncode in (0, 1):
            return
        if old.returncode != new.returncode:
            yield f"the exit code was {old.returncode}, and is {new.returncode}: {new.stderr.decode():.300}"
            return
        for path in self.work.rglob("*"):
            if not (self.copy / path.relative_to(self.work)).exists():
                yield f"{path.name} is not written"
        if "--json" in command.split() and old.stdout:
            yield from results.differences(json.loads(old.stdout), json.loads(new.stdout or "{}"))

    def run(self, programs: Path, command: str, work: Path) -> Run:
        program, *arguments = self.words(command, work)
        return subprocess.run(
            [programs / program, *arguments], cwd=work / self.directory, input=self.stdin, capture_output=True
        )


def can_print_json(command: str) -> bool:
    """Tells whether --json can be added, to see the results that the script checks only as text."""
    takes_the_flag = re.match(r"dmdpcert (solve|audit|verify) ", command)
    uses_stdout = re.search(r" (--json|--help|(-o|--[a-z-]+) -)( |$)", command)
    return bool(takes_the_flag and not uses_stdout)


def flag_differences(release: Path, today: Path) -> Iterator[tuple[str, list[str]]]:
    """Yields each flag in the release's help. It must still be known, and take a value just if it did."""
    def say(programs: Path, *words: str) -> str:
        run = subprocess.run([programs / words[0], *words[1:]], input="", capture_output=True, text=True)
        return run.stdout + run.stderr

    commands = re.findall(r"(?m)^  ([a-z]+)  +[A-Z]", say(release / "bin", "dmdpcert", "--help"))
    for command in commands:
        usage = say(release / "bin", "dmdpcert", command, "--help")
        for flags in re.findall(r"(?m)^ +((?:-\w, )?--[a-z-]+)", usage):
            for flag in flags.split(", "):
                old, new = (
                    re.findall(r"unknown \w+|needs an argument", say(programs, "dmdpcert", command, flag))
                    for programs in (release / "bin", today)
                )
                yield f"dmdpcert {command} {flag}", [] if old == new else [f"it gave {old}, and gives {new}"]


def main() -> None:
    release, today = (Path(argument).resolve() for argument in sys.argv[1:])
    outcomes = [(f"--help {command}", found) for command, found in flag_differences(release, today)]
    for path in sorted([*release.glob("cmd/dmdpcert/testdata/script/*.txtar"), *HERE.glob(f"{release.name}.txtar")]):
        if path.name not in NOT_REPLAYED:
            with tempfile.TemporaryDirectory() as folder:
                script = Script(path, release, today, Path(folder))
                outcomes += [(f"{path.name} {command}", found) for command, found in script.replay()]

    listed = re.findall(rf"(?m)^{release.name} (?!pytest )(.*)", (HERE / "corrected.txt").read_text("utf-8"))
    changed = {command: found for command, found in outcomes if found}
    faults = ["\n    ".join([command, *found[:5]]) for command, found in changed.items() if command not in listed]
    faults += [f"{command}\n    is in corrected.txt, but has not changed" for command in set(listed) - set(changed)]
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(outcomes) - len(changed)} commands hold, and {len(changed)} have a corrected result")


if __name__ == "__main__":
    main()
