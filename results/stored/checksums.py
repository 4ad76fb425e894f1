"""Checksums of a stored file's content. HDF5 has none for plain data, and damaged numbers still read as numbers.

They are of the values, not of the bytes on disk, so they hold after another program has saved the file again.
"""

import json
import math
import zlib
from collections.abc import Iterable

import h5py
import numpy as np

from ...inputs.errors import InputError
from ...inputs.files import PathLike
from . import netcdf

_NUMBERS_AT_ONCE = 1_000_000


def seal(file: h5py.File, names: Iterable[str]) -> None:
    """Store the checksums of these variables and attributes, which must not change afterwards."""
    file.attrs["checksums"] = json.dumps({name: _checksum(file, name) for name in names})


def verify(file: h5py.File, path: PathLike) -> None:
    """Refuse a file in which anything sealed has changed. Version 0.1.0 sealed nothing."""
    sealed = json.loads(netcdf.attributes(file).get("checksums", "{}"))
    if changed := [name for name, stored in sealed.items() if _checksum(file, name) != stored]:
        problem = f"is damaged, or was edited: it fails the checksum of {', '.join(changed)}"
        raise InputError(f"{problem}; copy it again, or run it again", file=path)


def _checksum(file: h5py.File, name: str) -> int | None:
    if name not in file:
        value = netcdf.attributes(file).get(name)
        return None if value is None else _of_text(value)
    variable = file[name]
    if h5py.check_string_dtype(variable.dtype):
        return _of_text(variable.asstr()[()].tolist())
    checksum, rows = 0, max(_NUMBERS_AT_ONCE // max(math.prod(variable.shape[1:]), 1), 1)
    for start in range(0, len(variable), rows):
        block = np.asarray(variable[start : start + rows], "<f8")
        block[np.isnan(block)] = np.nan  # NaN has many bit patterns
        checksum = zlib.crc32(block.tobytes(), checksum)
    return checksum


def _of_text(value: object) -> int:
    return zlib.crc32(json.dumps(value).encode())
