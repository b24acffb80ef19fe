"""Hands data to the program as files, without changing a number."""
from __future__ import annotations

import io
import json
import numbers
import os
import zipfile
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import IO, Any, Hashable, Mapping, Union

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[Any]


@dataclass(frozen=True)
class UserFile:
    """A file that the user named."""

    path: str

    def size(self) -> int:
        """Returns about how many bytes the file holds once it is decompressed."""
        packed = self.path.lower().endswith((".gz", ".xz", ".npz", ".umb", ".xlsx"))
        bytes_on_disk = os.path.getsize(self.path) if os.path.exists(self.path) else 0
        return bytes_on_disk * 20 if packed else bytes_on_disk

    def provide(self, folder: str) -> tuple[str, Hashable]:
        """Returns a path for the program, and a mark that changes if the content does."""
        try:
            status = os.stat(self.path)
        except OSError:
            return self.path, None  # the program says what is wrong
        return self.path, (status.st_ino, status.st_size, status.st_mtime_ns)


@dataclass(frozen=True)
class Content:
    """The bytes of a file. The stem of its name is what messages call it."""

    name: str
    data: bytes

    def size(self) -> int:
        return len(self.data)

    def provide(self, folder: str) -> tuple[str, Hashable]:
        path = os.path.join(folder, self.name)
        with open(path, "wb") as file:
            file.write(self.data)
        return path, None


@dataclass(frozen=True)
class Archive:
    """The user's own arrays, which are written from where they lie, uncompressed."""

    name: str
    arrays: Mapping[str, Array]

    def size(self) -> int:
        return sum(array.nbytes for array in self.arrays.values())

    def provide(self, folder: str) -> tuple[str, Hashable]:
        path = os.path.join(folder, self.name)
        with zipfile.ZipFile(path, "w") as archive:
            for name, array in self.arrays.items():
                with archive.open(name + ".npy", "w", force_zip64=True) as member:
                    _write_npy(member, array)
            return path, tuple(member.CRC for member in archive.infolist())


Input = Union[UserFile, Content, Archive]


def _write_npy(file: IO[bytes], array: Array) -> None:
    piece = 1 << 19  # stays in the cache from the checksum to the write
    if array.nbytes < piece or not array.flags.forc:
        np.save(file, array, allow_pickle=False)
        return
    header = np.lib.format.header_data_from_array_1_0(array)  # type: ignore[no-untyped-call]
    np.lib.format.write_array_header_1_0(file, header)  # type: ignore[no-untyped-call]
    data = array.ravel(order="K").view(np.uint8).data
    for start in range(0, len(data), piece):
        file.write(data[start:start + piece])


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_one_number(value: object) -> bool:
    return isinstance(value, numbers.Number) or getattr(value, "ndim", None) == 0


def is_frame(value: object) -> bool:
    return hasattr(value, "to_csv") and hasattr(value, "columns")


def is_labelled(value: object) -> bool:
    """Tells whether value is a pandas frame or series."""
    return hasattr(value, "axes") and hasattr(value, "iloc")


def is_sparse(value: object) -> bool:
    return hasattr(value, "tocsr") and hasattr(value, "nnz")


def as_array(value: object, what: str) -> Array:
    """Returns value as an array, without a copy if it is one."""
    if np.ma.is_masked(value):  # type: ignore[no-untyped-call]
        raise InputError(f"{what} has masked entries, which could mean several things: fill them")
    if hasattr(value, "detach"):  # a tensor, perhaps with gradients or on a GPU
        value = value.detach().cpu()
    try:
        return np.asarray(value)
    except ValueError as error:
        raise InputError(f"{what} is not an array: its rows differ in length") from error


def plain(value: Any) -> Any:
    """Returns value in built-in types, with each number that a float would round as text."""
    if value is None or type(value) in (int, float, bool, str):
        return value
    if isinstance(value, (Fraction, Decimal)):
        return str(value)
    if isinstance(value, np.floating):
        return float(str(value))  # a float32 keeps its own shortest decimal
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        if value.dtype == np.float64:
            return value.tolist()
        return [plain(item) for item in np.asarray(value)] if value.ndim else plain(value[()])
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    if is_labelled(value) and value.ndim == 1:
        return plain(by_label("a series", value))
    if isinstance(value, (list, tuple, range)):
        items = [plain(item) for item in value]
        return tuple(items) if isinstance(value, tuple) else items
    for kind in (int, float):  # such as Gymnasium's enumerations of actions
        if isinstance(value, kind):
            return kind(value)
    return str(value)


def by_label(what: str, entries: Any) -> dict[Any, Any]:
    """Returns a mapping or a pandas series as a dict, which would hide a label that comes twice."""
    if not is_labelled(entries):
        return dict(entries.items())
    repeated = entries.index[entries.index.duplicated()]
    if len(repeated):
        raise InputError(f'{what} has the label "{repeated[0]}" twice: keep one')
    return dict(zip(entries.index, entries.to_numpy() if entries.dtype == np.float32 else entries))


def literal(name: str, value: object) -> Content:
    """Returns a file with value as Python prints it, so that tuples may be keys."""
    return Content(name + ".txt", repr(plain(value)).encode())


def json_file(name: str, value: object) -> Content:
    return Content(name + ".json", json.dumps(plain(value)).encode())


def frame_file(name: str, frame: Any) -> Content:
    return Content(name + ".csv", frame.to_csv().encode())


def answer_file(name: str, answer: Any) -> Input:
    """Returns a policy, values or Q-values as a file for an audit."""
    if is_path(answer):
        return UserFile(os.fsdecode(answer))
    if is_frame(answer):
        return frame_file(name, answer)
    if hasattr(answer, "items"):  # a mapping, or a pandas series
        return literal(name, by_label(name, answer))
    if isinstance(answer, (list, tuple)):  # its rows may differ in length
        return literal(name, list(answer))
    array = as_array(answer.toarray() if is_sparse(answer) else answer, name)
    if array.ndim == 0:
        raise TypeError(f"{name} must be an array, a mapping or a path, not {type(answer).__name__}")
    if array.dtype.kind not in "biuf":
        return literal(name, array)
    data = io.BytesIO()
    np.save(data, array, allow_pickle=False)
    return Content(name + ".npy", data.getvalue())
