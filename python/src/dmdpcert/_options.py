"""Turns keywords into the program's flags, and the flags in its messages back into keywords."""
from __future__ import annotations

import datetime
import os
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable, Iterable, Mapping, Union

import numpy as np

Number = Union[int, float, Fraction, Decimal, str, "np.number[Any]"]
FilePath = Union[str, "os.PathLike[str]"]
Option = Union[None, bool, Number, FilePath, datetime.timedelta, Iterable[object]]
Progress = Union[None, bool, Callable[[str], None]]

# The flags that take no value.
SWITCHES = frozenset("detach help ignore-terminated json minimize partial progress reachable relative".split())

# The options that name a file to write.
OUTPUTS = frozenset("output table q_table trace report".split())


def flags(options: Mapping[str, Option]) -> list[str]:
    """Returns the flags for some keywords. None and False leave a flag out."""
    result = []
    for keyword, value in options.items():
        flag = "--" + keyword.replace("_", "-")
        if value is True or value is np.True_:
            result.append(flag if flag[2:] in SWITCHES else flag + "=true")
        elif value is not None and value is not False and value is not np.False_:
            result.append(f"{flag}={_spell(value)}")
    return result


def _spell(value: object) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return str(value)
    if isinstance(value, Iterable):
        return ",".join(map(str, value))
    return str(value)  # for a float, the shortest decimal that reads back as it


# A message names a flag, and perhaps a value for it. Text in quotes, and Storm's commands, stay as they are.
_MENTION = re.compile(
    r"""
    "(?:[^"\\\n]|\\.)*"
    | \b storm [ ] -- [^;\n]*
    | (?<![\w/-]) (?P<flag> --[a-z][a-z-]*[a-z] | --q\b | -o\b )
      (?: [ ] (?P<value> "(?:[^"\\\n]|\\.)*" | [\w.,/=%-]*[\w%] ) )?
    """,
    re.VERBOSE,
)

# Words that go on with the sentence, and so are not the value of the flag before them.
_PROSE = frozenset("""
    a also and are as asks at because but can cannot decides does flag for gives has have if in instead
    is it leaves lists may must name names needs of on one only or out picks raises reads says
    sets so takes tells that the then to unless when which with without would writes
""".split())

# The other choices in a list such as "--rows rescale, snap or strict".
_MORE_CHOICES = re.compile(r'(?<==)"[a-z]+"(?:, [a-z]+)+ or [a-z]+\b')


def in_keywords(text: str) -> str:
    """Returns a message of the program with `--rows snap` written as `rows="snap"`."""
    text = _MENTION.sub(_as_keyword, text)
    return _MORE_CHOICES.sub(lambda found: re.sub(r" (?!or )([a-z]+)", r' "\1"', found[0]), text)


def _as_keyword(mention: re.Match[str]) -> str:
    if mention["flag"] is None:
        return mention[0]
    flag = "output" if mention["flag"] == "-o" else mention["flag"][2:]
    keyword = flag.replace("-", "_")
    value = mention["value"] or ""
    rest = mention[0][len(mention["flag"]):]
    if flag in SWITCHES:
        return f"{keyword}=True{rest}"
    if not value or value.startswith("--") or value in _PROSE and (flag, value) != ("reward-axes", "as"):
        return f"`{keyword}`{_MENTION.sub(_as_keyword, rest)}"
    if value.startswith('"') or re.fullmatch(r"[A-Z]{2,}|-?[\d.]+(e-?\d+)?", value):
        return f"{keyword}={value}"
    return f'{keyword}="{value}"'
