"""HDF5 files that are also netCDF-4: what every kind of result shares."""

import errno
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ... import __version__
from ...inputs.errors import InputError
from ...inputs.files import PathLike
from ...inputs.presentation.labelled import Variable
from .heaps import has_zeroed_heap

FORMAT_VERSION = 1
_DIMENSION_LINKS = ("DIMENSION_LIST", "REFERENCE_LIST")


def create(path: Path, kind: str, size: int, **attributes: object) -> h5py.File:
    """HDF5 does not recover well from a failed write, so `OSError` is raised first if `size` bytes will not fit."""
    if size > shutil.disk_usage(path.parent).free:
        raise OSError(errno.ENOSPC, "no space")
    with path.open("wb") as trial:
        trial.truncate(size)
    file = h5py.File(path, "w", track_order=True)
    header = {"format": f"softground {kind}", "format_version": FORMAT_VERSION, "softground_version": __version__}
    file.attrs.update({**header, **attributes})
    return file


def describe(variable: h5py.Dataset, dimensions: Sequence[str], units: str, meaning: str) -> None:
    """Make a dataset a variable, or a dimension if it is its own."""
    variable.attrs.update({"units": units, "long_name": meaning})
    if list(dimensions) == [name := variable.name.rpartition("/")[2]]:
        variable.make_scale(name)
    else:
        for axis, dimension in enumerate(dimensions):
            variable.dims[axis].attach_scale(variable.parent[dimension])


def add_all(file: h5py.File, variables: Mapping[str, Variable]) -> None:
    """Each dimension must come before the variables that lie along it."""
    for name, each in variables.items():
        is_text = isinstance(each.values, tuple | list)
        added = file.create_dataset(name, data=np.array(each.values, h5py.string_dtype()) if is_text else each.values)
        describe(added, each.dimensions, each.units, each.meaning)
        if each.comment:
            added.attrs["comment"] = each.comment


def attributes(owner: h5py.File | h5py.Dataset) -> dict[str, Any]:
    """As plain strings and numbers. netCDF libraries save them again as bytes, or as arrays of one item."""
    return {name: _plain(owner.attrs[name]) for name in owner.attrs if name not in _DIMENSION_LINKS}


def _plain(value: object) -> object:
    if isinstance(value, h5py.Empty):
        return ""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def kind_of(path: PathLike) -> str:
    """Such as `history` or `sweep`; empty for a file that cannot be read."""
    with suppress(InputError), reading(path) as file:
        return str(attributes(file).get("format")).removeprefix("softground ")
    return ""


def case_text(path: PathLike) -> str:
    with reading(path) as file:
        return str(attributes(file)["case"])


@contextmanager
def reading(path: PathLike) -> Iterator[h5py.File]:
    """Any HDF5 file, even one that a viewer holds open. Damage found inside the block is explained too."""
    try:
        if has_zeroed_heap(Path(path)):
            raise ValueError("some of its text is zeroed")
        with ExitStack() as stack:
            try:
                file = h5py.File(path, "r")
            except OSError:
                # Through a Python stream, HDF5 takes no lock, and shares nothing with this process's other handles.
                file = h5py.File(stack.enter_context(Path(path).open("rb")), "r")
            yield stack.enter_context(file)
    except InputError:
        raise
    except (PermissionError, BlockingIOError) as error:
        fix = "close any program that holds it open, and check that you may read it"
        raise InputError(f"cannot be read ({error.strerror}); {fix}", file=path) from None
    except (OSError, LookupError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        if "already open for write" in str(error):
            raise InputError("is being written by another program; close it there first", file=path) from None
        raise InputError(f"is truncated or damaged ({error}); copy it again, or run it again", file=path) from None


@contextmanager
def opened(path: PathLike, kind: str) -> Iterator[h5py.File]:
    """As `reading`, for a file of this kind and of a known version."""
    if not Path(path).is_file():
        raise InputError("does not exist; check the path", file=path)
    with suppress(OSError):  # `reading` says why it cannot be read
        if not h5py.is_hdf5(path):
            raise InputError(f"is not an HDF5 file; give a {kind} that softground wrote", file=path)
    with reading(path) as file:
        header = attributes(file)
        found = str(header.get("format", ""))
        if found != f"softground {kind}":
            ours = found.startswith("softground ")
            what = f"a {found}" if ours else "an HDF5 file of another program, or a damaged one"
            raise InputError(f"is {what}; give a softground {kind}", file=path)
        if (version := int(header["format_version"])) > FORMAT_VERSION:
            known = f"this softground reads up to {FORMAT_VERSION}"
            raise InputError(f"has format version {version}, and {known}; upgrade softground", file=path)
        yield file
