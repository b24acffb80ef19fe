"""Turns keywords into the program's flags, and the flags in its messages back into keywords."""
from __future__ import annotations

import datetime
import os
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable, Iterable, Mapping, Union

import numpy as np

from ._flags import CHOICES, SWITCHES

Number = Union[int, float, Fraction, Decimal, str, "np.number[Any]"]
FilePath = Union[str, "os.PathLike[str]"]
Option = Union[None, bool, Number, FilePath, datetime.timedelta, Iterable[object]]
Progress = Union[None, bool, Callable[[str], None]]


def flags(options: Mapping[str, Option]) -> list[str]:
    """Returns the flags for some keywords. None and False leave a flag out."""
    result = []
    for keyword, value in options.items():
        flag = "--" + keyword.replace("_", "-")
        if value is True or value is np.True_:
            result.append(flag if keyword in SWITCHES else flag + "=true")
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
    | (?<![\w/-]) (?P<flag> --[a-z][a-z-]*[a-z] | --q\b | -o\b ) (?P<rest> [ ] (?!-[-o]) (?:
        "(?:[^"\\\n]|\\.)*"
        | [a-z]+ (?:,[ ][a-z]+)* [ ] or [ ] [a-z]+ \b
        | [\w.,/=%-]*[\w%]
    ))?
    """,
    re.VERBOSE,
)

_AS_IN_PYTHON = re.compile(r'".*"|[A-Z]+|-?[\d.]+(e-?\d+)?')  # text in quotes, a placeholder or a number
_NO_WORD = re.compile(r"\S*[\d.,/=_]\S*")  # such as FILE.csv, state,-,next or 30s


def in_keywords(text: str) -> str:
    """Returns a message of the program with `--rows snap` written as `rows="snap"`."""
    return _MENTION.sub(_as_keyword, text)


def _as_keyword(mention: re.Match[str]) -> str:
    if mention["flag"] is None:
        return mention[0]
    keyword = "output" if mention["flag"] == "-o" else mention["flag"][2:].replace("-", "_")
    rest = mention["rest"] or ""
    if keyword in SWITCHES:
        return f"{keyword}=True{rest}"
    value = rest[1:]
    if _AS_IN_PYTHON.fullmatch(value):
        return f"{keyword}={value}"
    if _NO_WORD.fullmatch(value):
        return f'{keyword}="{value}"'
    choices = CHOICES.get(keyword, [])  # any other bare word goes on with the sentence
    words = re.split(r"(,? )", value)  # such as "rescale, snap or strict"
    if words[0] in choices:
        return keyword + "=" + "".join(f'"{word}"' if word in choices else word for word in words)
    return f"`{keyword}`{rest}"
