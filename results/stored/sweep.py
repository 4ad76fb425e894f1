"""A sweep's file. docs/format.md describes it.

h5py lays the whole file out once. From then on chunks are written straight to their places, and HDF5's own structure
is never touched, so no interruption can damage it. A checksum tells a finished chunk from a torn one.
"""

import json
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

from ... import __version__
from ...cases.case_file import to_toml
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.files import PathLike, check_writable, replacing
from ...inputs.presentation.labelled import Contents, Variable
from ..data.contents import heading
from ..data.sweep import Members, Plan, SweepData
from . import checksums, netcdf
from .heaps import stamp_of

_Sweep = TypeVar("_Sweep", bound=SweepData)
_MEMBERS = {
    "member": (("member",), "1", "member", "<i8"),
    "parameter_value": (("member", "parameter"), "see parameter_units", "value of each parameter", "<f8"),
}
_RESULTS = {
    "settlement": (("member", "time"), "m", "settlement of the surface, positive downward", "<f8"),
    "error_estimate": (("member",), "1", "estimated error over the largest settlement", "<f8"),
    "reason": (("member",), "1", "index into reason_text; 0 if solved, -1 if not yet run", "<i4"),
    "failure_time": (("member",), "day", "when the solve failed", "<f8"),
    "failure_layer": (("member",), "1", "index of the layer in which the solve failed", "<i4"),
}
# What is fixed before any member runs. The results have a checksum for each chunk instead.
_SEALED = ("case", "design", "warnings", "time", "parameter", "parameter_units", "parameter_value", "reason_text")
_BLOCK = 1_000_000  # numbers written at once


class SweepFile:
    """A sweep's file, open for writing."""

    def __init__(
        self, path: PathLike, plan: Plan, values: Callable[[int, int], Array], fingerprint: str, resume: bool
    ) -> None:
        check_writable(path)
        self.plan, self.target = plan, Path(path)
        partial = self.target.with_name(f"{self.target.name}.partial")
        self.path = partial if partial.exists() else self.target
        if resume and self.path.exists():
            _check_resumable(self.path, fingerprint)
        else:
            _check_replaceable(self.path)
            self.path = partial if self.target.exists() else self.target
            with replacing(self.path) as temporary:
                _lay_out(temporary, plan, values, fingerprint)
        with self._explained():
            self._raw = _RawVariables(self.path)

    def pending(self) -> list[int]:
        """The first member of each chunk that is still to run."""
        with netcdf.opened(self.path, "sweep") as file:
            return _unsound_chunks(file)

    def _checksum(self, start: int) -> int:
        count = min(self.plan.chunk, self.plan.count - start)
        return zlib.crc32(b"".join(self._raw.read(name, start, count) for name in _RESULTS))

    def write(self, start: int, members: Members) -> None:
        with self._explained():
            for name, values in members.as_variables().items():
                self._raw.write(name, start, values)
            self._raw.write("checksum", start // self.plan.chunk, [self._checksum(start)])

    def close(self) -> None:
        with self._explained():
            self._raw.close()

    def finish(self, kind: type[_Sweep]) -> _Sweep:
        try:
            self.path.replace(self.target)
        except OSError as error:
            mend = f"the sweep is complete in {self.path.name}, so close any program that holds this, and add --resume"
            raise InputError(f"cannot be replaced ({error.strerror}); {mend}", file=self.target) from None
        return read_sweep(self.target, kind)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            mend = "the finished chunks are kept, so free some space and add --resume"
            raise InputError(f"cannot be written ({error.strerror}); {mend}", file=self.path) from None


class _RawVariables:
    """The rows of a file's contiguous variables, reached by their byte offsets."""

    def __init__(self, path: Path) -> None:
        with netcdf.reading(path) as file:
            numeric = {name: file[name] for name in ("checksum", "member", "parameter_value", *_RESULTS)}
            self._places = {
                name: (each.id.get_offset(), each.nbytes // len(each), each.dtype) for name, each in numeric.items()
            }
        self._file = path.open("r+b")

    def read(self, name: str, start: int, count: int) -> bytes:
        offset, row, _ = self._places[name]
        self._file.seek(offset + start * row)
        return self._file.read(count * row)

    def write(self, name: str, start: int, values: Any) -> None:
        offset, row, dtype = self._places[name]
        self._file.seek(offset + start * row)
        self._file.write(np.asarray(values, dtype).tobytes())
        self._file.flush()

    def close(self) -> None:
        with self._file:
            os.fsync(self._file.fileno())


def _planned(plan: Plan) -> dict[str, Variable]:
    return {
        "time": Variable(("time",), "day", "time since the start", plan.time),
        "parameter": Variable(("parameter",), "", "path of each varied parameter", list(plan.paths)),
        "parameter_units": Variable(("parameter",), "", "unit of each parameter", list(plan.units)),
        "reason_text": Variable(("reason_text",), "", "why a member is invalid or failed", list(plan.reasons)),
    }


def sweep_contents(sweep: SweepData) -> Contents:
    """What the file holds, without its chunks' checksums, and with each parameter as a coordinate of `member`."""
    plan, arrays = sweep._plan, {**sweep._variables, "member": np.arange(len(sweep))}
    variables = _planned(plan)
    for name, (dimensions, units, meaning, _) in (_MEMBERS | _RESULTS).items():
        variables[name] = Variable(dimensions, units, meaning, arrays[name][:])
    for (path, values), unit in zip(sweep.parameters.items(), plan.units, strict=True):
        variables[path] = Variable(("member",), unit or "1", path, values)
    return Contents(variables, ("member", "time"), *heading(plan.case, plan.warnings), labels=tuple(plan.paths))


def _lay_out(path: Path, plan: Plan, values: Callable[[int, int], Array], fingerprint: str) -> None:
    """Every byte is written now, so that a disk too small for the sweep shows before any member runs."""
    attributes = {"case": to_toml(plan.case.as_table()), "design": json.dumps(plan.design), "fingerprint": fingerprint}
    attributes |= {"warnings": "\n".join(plan.warnings), "title": plan.case.title}
    starts = np.arange(0, plan.count, plan.chunk)
    size = plan.count * (8 * (len(plan.time) + len(plan.paths)) + 32) + 16 * len(starts) + 8 * len(plan.time)
    size += 100_000 + 4 * len(attributes["case"]) + 300 * len(plan.reasons)
    with netcdf.create(path, "sweep", size, **attributes) as file:

        def unwritten(name: str, dimensions: Any, units: str, meaning: str, dtype: str) -> None:
            early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
            early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
            shape = [plan.count, *(len(file[each]) for each in dimensions[1:])]
            netcdf.add(file, name, dimensions, units, meaning, shape=shape, dtype=dtype, dcpl=early)

        netcdf.add_all(file, _planned(plan))
        netcdf.add(file, "chunk", ["chunk"], "1", "first member of each chunk", data=starts)
        netcdf.add(
            file, "checksum", ["chunk"], "1", "CRC-32 of a finished chunk, or -1", data=np.full(len(starts), -1, "<i8")
        )
        for name, described in (_MEMBERS | _RESULTS).items():
            unwritten(name, *described)
    raw, rows = _RawVariables(path), max(_BLOCK // (len(plan.time) + len(plan.paths)), 1)
    try:
        for start in range(0, plan.count, rows):
            stop = min(start + rows, plan.count)
            blank = Members.empty(stop - start, (len(plan.time), 1))
            blank.reason[:] = -1
            columns = {"member": np.arange(start, stop), "parameter_value": values(start, stop), **blank.as_variables()}
            for name, column in columns.items():
                raw.write(name, start, column)
    finally:
        raw.close()
    with h5py.File(path, "r+") as file:
        checksums.seal(file, _SEALED)


def _check_resumable(path: Path, fingerprint: str) -> None:
    with netcdf.opened(path, "sweep") as file:
        header = netcdf.attributes(file)
        _check_version(header, path)
        if header["fingerprint"] != fingerprint:
            problem = "is from a different sweep (case, values, seed, times, or a law's code and all that it uses)"
            raise InputError(f"{problem}; repeat the first command exactly, or choose another output", file=path)
        checksums.verify(file, path)
        types = {"checksum": "<i8"} | {name: dtype for name, (*_, dtype) in _RESULTS.items()}
        if any(file[name].id.get_offset() is None or file[name].dtype != dtype for name, dtype in types.items()):
            problem = "was saved again by another program, in a layout that cannot be resumed"
            raise InputError(f"{problem}; resume the original, or choose another output", file=path)


def _check_version(header: dict[str, Any], path: Path) -> None:
    if (version := header["softground_version"]) != __version__:
        problem = f"was begun by softground {version}, and this is version {__version__}, whose numbers may differ"
        mend = f"the file is kept, so finish it with {version} and --resume, or choose another output"
        raise InputError(f"{problem}; {mend}", file=path)


def _check_replaceable(path: Path) -> None:
    """Anything may be replaced but an unfinished sweep, of whichever version."""
    try:
        with netcdf.reading(path) as file:
            header = netcdf.attributes(file)
            unfinished = header.get("format") == "softground sweep" and (file["checksum"][()] < 0).any()
    except InputError:
        return
    if unfinished:
        _check_version(header, path)
        raise InputError("holds an unfinished sweep; finish it with --resume, or delete it", file=path)


def _chunk_size(file: h5py.File) -> int:
    return int(file["chunk"][1]) if len(file["chunk"]) > 1 else len(file["member"])


def _unsound_chunks(file: h5py.File) -> list[int]:
    """The first member of each chunk that is not yet run, torn or damaged. One chunk is in memory at a time."""
    variables = [(file[name], dtype) for name, (*_, dtype) in _RESULTS.items()]
    size = _chunk_size(file)

    def checksum(start: int) -> int:
        rows = (np.asarray(variable[start : start + size], dtype) for variable, dtype in variables)
        return zlib.crc32(b"".join(each.tobytes() for each in rows))

    chunks = zip(range(0, len(file["member"]), size), file["checksum"][()], strict=True)
    return [start for start, stored in chunks if stored < 0 or stored != checksum(start)]


def _check_whole(file: h5py.File, path: PathLike) -> None:
    sums = file["checksum"][()]
    if (sums < 0).any():
        done = f"{(sums >= 0).sum()} of {len(sums)} chunks"
        raise InputError(f"holds an unfinished sweep ({done}); repeat its command with --resume", file=path)
    checksums.verify(file, path)
    if unsound := _unsound_chunks(file):
        problem = f"the checksum fails in {len(unsound)} of {len(sums)} chunks, first in that from member {unsound[0]}"
        mend = "copy it again, or repeat its command with --resume, which runs only those again"
        raise InputError(f"is damaged, or was edited: {problem}; {mend}", file=path)


class _Source:
    """A loaded sweep's file. It is never held open, so it is checked again if it has been written to since."""

    def __init__(self, path: PathLike, fingerprint: str) -> None:
        self._path, self._fingerprint = Path(path).resolve(), fingerprint
        self._checked = stamp_of(self._path)

    def read(self, name: str, index: Any) -> Any:
        with netcdf.opened(self._path, "sweep") as file:
            if netcdf.attributes(file)["fingerprint"] != self._fingerprint:
                raise InputError("now holds another sweep; load it again", file=self._path)
            if (stamp := stamp_of(self._path)) != self._checked:
                _check_whole(file, self._path)
                self._checked = stamp
            return file[name][index]


class _OnDisk:
    """A variable that is read when it is indexed."""

    def __init__(self, source: _Source, name: str) -> None:
        self._source, self._name = source, name

    def __getitem__(self, index: Any) -> Any:
        return self._source.read(self._name, index)


def read_sweep(path: PathLike, kind: type[_Sweep]) -> _Sweep:
    """The file's finished sweep, checked for damage, as an instance of `kind`."""
    with netcdf.opened(path, "sweep") as file:
        header = netcdf.attributes(file)
        source = _Source(path, header["fingerprint"])
        _check_whole(file, path)
        paths, units, reasons = (
            file[name].asstr()[()].tolist() for name in ("parameter", "parameter_units", "reason_text")
        )
        plan = Plan(
            header["case"],
            file["time"][()],
            paths,
            units,
            json.loads(header["design"]),
            len(file["member"]),
            _chunk_size(file),
            reasons,
            tuple(header["warnings"].splitlines()),
        )
        return kind(plan, {name: _OnDisk(source, name) for name in ("parameter_value", *_RESULTS)})
