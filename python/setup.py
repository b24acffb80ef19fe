"""Builds the Go program into the package. GOOS and GOARCH ask for another platform's wheel."""
from __future__ import annotations

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parent

# The program is static, so one wheel serves both of Linux's C libraries.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def version() -> str:
    """Returns the program's version, which is the package's too."""
    source = REPOSITORY / "cmd" / "internal" / "cli" / "cli.go"
    found = source.exists() and re.search(r'const Version = "(.+)"', source.read_text("utf-8"))
    if not found:
        raise SystemExit("the Go source is missing: build python/ inside a whole clone of dmdpcert")
    return found[1]


def go(*arguments: str) -> str:
    if shutil.which("go") is None:
        raise SystemExit("building dmdpcert needs Go on the path: install Go, or install a wheel")
    environment = {**os.environ, "CGO_ENABLED": "0"}
    return subprocess.check_output(["go", *arguments], cwd=REPOSITORY, env=environment, text=True)


class BuildWithProgram(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        root = HERE / "src" if self.editable_mode else Path(self.build_lib).resolve()
        folder = root / "dmdpcert" / "bin"
        shutil.rmtree(folder, ignore_errors=True)  # it may hold another platform's program
        folder.mkdir(parents=True)
        go("build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", str(folder), "./cmd/dmdpcert")
        shutil.copy(REPOSITORY / "LICENSE", folder)


class PlatformWheel(bdist_wheel):  # type: ignore[misc]
    """A wheel for any Python 3, on the platform of its program."""

    def get_tag(self) -> tuple[str, str, str]:
        platform = "/".join(go("env", "GOOS", "GOARCH").split())
        native = re.sub(r"[-.]", "_", sysconfig.get_platform())
        return "py3", "none", PLATFORM_TAGS.get(platform, native)


setup(version=version(), cmdclass={"build_py": BuildWithProgram, "bdist_wheel": PlatformWheel})
