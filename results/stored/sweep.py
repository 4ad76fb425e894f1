"""A sweep's file. docs/format.md describes it.

h5py lays the whole file out once. From then on chunks are written straight to their places, and HDF5's own structure
is never touched, so no interruption can damage it. A checksum tells a finished chunk from one that is half written.
"""

import errno
import json
import os
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
from numpy.typing import ArrayLike

from ... import __version__
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.files import PathLike
from ...inputs.outputs import check_place, holds_unfinished_sweep, partial_of, renamed_into_place
from ...inputs.presentation.labelled import Contents, Variable
from ..exporting import heading
from ..runs import Index, Indexable, Numbers, Runs, SweepPlan
from . import checksums, netcdf
from .heaps import Stamp, stamp_of
from .notices import decode, encode


class _Layout(NamedTuple):
    """Of a variable with a row for each run. The file's name for that dimension is `member`."""

    dimensions: tuple[str, ...]
    units: str
    meaning: str
    dtype: str


_INPUTS = {
    "member": _Layout(("member",), "1", "number of the run", "<i8"),
    "parameter_value": _Layout(("member", "parameter"), "see parameter_units", "value of each parameter", "<f8"),
}
_RESULTS = {
    "settlement": _Layout(("member", "time"), "m", "settlement of the surface, positive downward", "<f8"),
    "error_estimate": _Layout(("member",), "1", "estimated error over the largest settlement", "<f8"),
    "reason": _Layout(("member",), "1", "index into reason_text; 0 if solved, -1 if not yet run", "<i4"),
    "failure_time": _Layout(("member",), "day", "when the solve failed", "<f8"),
    "failure_layer": _Layout(("member",), "1", "index of the layer in which the solve failed", "<i4"),
}
# What is fixed before any run is solved. The results have a checksum for each chunk instead.
_FIXED_ATTRIBUTES = ("case", "design", "warnings", "notices")
_FIXED_VARIABLES = ("time", "parameter", "parameter_units", "parameter_value", "reason_text")
_NUMBERS_AT_ONCE = 1_000_000


class SweepFile:
    """A sweep's reserved file, open for writing. `pending` has the first run of each chunk still to be solved."""

    def __init__(
        self, path: PathLike, plan: SweepPlan, values: Callable[[int, int], Array], fingerprint: str, resume: bool
    ) -> None:
        self._chunk, self.target = plan.chunk, Path(path)
        partial = partial_of(path)
        check_place(partial)
        self.path = partial if partial.exists() else self.target
        if resume and self.path.exists():
            _check_resumable(self.path, fingerprint)
        else:
            _check_replaceable(self.path)
            self.path = partial if self.target.exists() else self.target
            with renamed_into_place(self.path, like=self.target) as temporary:
                _lay_out(temporary, plan, values, fingerprint)
        with netcdf.opened(self.path, "sweep") as file:
            self.pending = _bad_chunks(file)
        with self._explained():
            self._raw = _RawVariables(self.path)

    def put(self, rows: slice, runs: Runs) -> None:
        results = runs.as_variables()
        with self._explained():
            for name, values in results.items():
                self._raw.write(name, rows.start, values)
            self._raw.write("checksum", rows.start // self._chunk, [_checksum(results, np.s_[:])])

    def close(self) -> None:
        with self._explained():
            self._raw.close()

    def move_into_place(self) -> None:
        if not self._raw.is_still_at(self.path):
            raise InputError("was replaced or deleted while the sweep ran; run the sweep again", file=self.path)
        try:
            self.path.replace(self.target.resolve() if self.path != self.target else self.target)
        except OSError as error:
            fix = f"the sweep is complete in {self.path.name}, so close any program that holds this, and add --resume"
            raise InputError(f"cannot be replaced ({error.strerror}); {fix}", file=self.target) from None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            fix = "free some space" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "check the disk"
            fix = f"the finished chunks are kept, so {fix} and add --resume"
            raise InputError(f"cannot be written ({error.strerror}); {fix}", file=self.path) from None


class _RawVariables:
    """The rows of a file's contiguous variables, reached by their byte offsets."""

    def __init__(self, path: Path) -> None:
        with netcdf.reading(path) as file:
            numeric = {name: file[name] for name in ("checksum", *_INPUTS, *_RESULTS)}
            self._places = {
                name: (each.id.get_offset(), each.nbytes // len(each), each.dtype) for name, each in numeric.items()
            }
        self._file = path.open("r+b")
        self._status = os.fstat(self._file.fileno())

    def is_still_at(self, path: Path) -> bool:
        return path.exists() and os.path.samestat(self._status, path.stat())

    def write(self, name: str, start: int, values: ArrayLike) -> None:
        offset, row, dtype = self._places[name]
        self._file.seek(offset + start * row)
        self._file.write(np.asarray(values, dtype).tobytes())
        self._file.flush()

    def close(self) -> None:
        with self._file:
            os.fsync(self._file.fileno())


def _planned(plan: SweepPlan) -> dict[str, Variable]:
    return {
        "time": Variable(("time",), "day", "time since the start", plan.time),
        "parameter": Variable(("parameter",), "", "path of each varied parameter", list(plan.paths)),
        "parameter_units": Variable(("parameter",), "", "unit of each parameter", list(plan.units)),
        "reason_text": Variable(("reason_text",), "", "why a run is invalid or failed", list(plan.reasons)),
    }


def sweep_contents(plan: SweepPlan, arrays: Mapping[str, Indexable]) -> Contents:
    """What the file holds, without its chunks' checksums, and with each parameter as a coordinate of `member`."""
    variables = _planned(plan)
    for name, (dimensions, units, meaning, _) in (_INPUTS | _RESULTS).items():
        values = np.arange(plan.count) if name == "member" else arrays[name][:]
        variables[name] = Variable(dimensions, units, meaning, values)
    columns = variables["parameter_value"].values.T
    for path, unit, column in zip(plan.paths, plan.units, columns, strict=True):
        variables[path] = Variable(("member",), unit or "1", path, column)
    return Contents(variables, ("member", "time"), *heading(plan.case, plan.warnings), labels=tuple(plan.paths))


def _lay_out(path: Path, plan: SweepPlan, values: Callable[[int, int], Array], fingerprint: str) -> None:
    """Every byte is written now, so that a disk too small for the sweep shows before any run is solved."""
    attributes = {
        **heading(plan.case, plan.warnings)[0],
        "case": plan.case_text,
        "design": json.dumps(plan.design),
        "fingerprint": fingerprint,
        "notices": encode([*plan.warnings, *plan.reasons]),
    }
    starts = np.arange(0, plan.count, plan.chunk)
    chunks = {
        "chunk": Variable(("chunk",), "1", "first run of each chunk", starts),
        "checksum": Variable(("chunk",), "1", "CRC-32 of a finished chunk, or -1", np.full(len(starts), -1, "<i8")),
    }
    size = plan.count * (8 * (len(plan.time) + len(plan.paths)) + 32) + 16 * len(starts) + 8 * len(plan.time)
    size += 100_000 + 4 * sum(map(len, attributes.values())) + 300 * len(plan.reasons)
    with netcdf.create(path, "sweep", size, **attributes) as file:
        netcdf.add_all(file, _planned(plan) | chunks)
        for name, (dimensions, units, meaning, dtype) in (_INPUTS | _RESULTS).items():
            early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
            early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
            shape = [plan.count, *(len(file[each]) for each in dimensions[1:])]
            netcdf.describe(file.create_dataset(name, shape, dtype, dcpl=early), dimensions, units, meaning)
    rows = max(_NUMBERS_AT_ONCE // (len(plan.time) + len(plan.paths)), 1)
    with closing(_RawVariables(path)) as raw:
        for start in range(0, plan.count, rows):
            stop = min(start + rows, plan.count)
            blank = Runs.empty(stop - start, (len(plan.time), 1))
            blank.reason[:] = -1
            raw.write("member", start, np.arange(start, stop))
            raw.write("parameter_value", start, values(start, stop))
            for name, column in blank.as_variables().items():
                raw.write(name, start, column)
    with h5py.File(path, "r+") as file:
        checksums.seal(file, _FIXED_ATTRIBUTES + _FIXED_VARIABLES)


def _check_resumable(path: Path, fingerprint: str) -> None:
    with netcdf.opened(path, "sweep") as file:
        header = netcdf.attributes(file)
        _check_version(header, path)
        if header["fingerprint"] != fingerprint:
            problem = "is from a different sweep (case, values, seed, times, or a law's code and all that it uses)"
            raise InputError(f"{problem}; repeat the first command exactly, or choose another output", file=path)
        checksums.verify(file, path)
        types = {"checksum": "<i8"} | {name: each.dtype for name, each in _RESULTS.items()}
        if any(file[name].id.get_offset() is None or file[name].dtype != dtype for name, dtype in types.items()):
            problem = "was saved again by another program, in a layout that cannot be resumed"
            raise InputError(f"{problem}; resume the original, or choose another output", file=path)


def _check_version(header: Mapping[str, object], path: Path) -> None:
    if (version := header["softground_version"]) != __version__:
        problem = f"was begun by softground {version}, and this is version {__version__}, whose numbers may differ"
        fix = f"the file is kept, so finish it with {version} and --resume, or choose another output"
        raise InputError(f"{problem}; {fix}", file=path)


def _check_replaceable(path: Path) -> None:
    """Anything may be replaced but an unfinished sweep, of whichever version."""
    if holds_unfinished_sweep(path):
        with netcdf.reading(path) as file:
            _check_version(netcdf.attributes(file), path)
        raise InputError("holds an unfinished sweep; finish it with --resume, or delete it", file=path)


def _chunk_size(file: h5py.File) -> int:
    return int(file["chunk"][1]) if len(file["chunk"]) > 1 else len(file["member"])


def _checksum(results: Mapping[str, Indexable], rows: slice) -> int:
    """Of a chunk's rows, as they lie in the file."""
    parts = (np.asarray(results[name][rows], each.dtype).tobytes() for name, each in _RESULTS.items())
    return zlib.crc32(b"".join(parts))


def _bad_chunks(file: h5py.File) -> list[int]:
    """The first run of each chunk that is not yet solved, half written or damaged. One is in memory at a time."""
    results, size = {name: file[name] for name in _RESULTS}, _chunk_size(file)
    chunks = zip(range(0, len(file["member"]), size), file["checksum"][()], strict=True)
    return [
        start for start, stored in chunks if stored < 0 or stored != _checksum(results, np.s_[start : start + size])
    ]


def _check_whole(file: h5py.File, path: PathLike) -> None:
    sums = file["checksum"][()]
    if (sums < 0).any():
        done = f"{(sums >= 0).sum()} of {len(sums)} chunks"
        raise InputError(f"holds an unfinished sweep ({done}); repeat its command with --resume", file=path)
    checksums.verify(file, path)
    if bad := _bad_chunks(file):
        problem = f"the checksum fails in {len(bad)} of {len(sums)} chunks, first in that from run {bad[0]}"
        fix = "copy it again, or repeat its command with --resume, which runs only those again"
        raise InputError(f"is damaged, or was edited: {problem}; {fix}", file=path)


@dataclass(frozen=True)
class _OnDisk:
    """A variable that is read when it is indexed. The file is not held open, so it is checked again if it changes."""

    name: str
    path: Path
    fingerprint: str
    checked: set[Stamp]
    """The states of the file that were found whole. All of its variables share this."""

    def __getitem__(self, index: Index) -> Numbers:
        with netcdf.opened(self.path, "sweep") as file:
            if netcdf.attributes(file)["fingerprint"] != self.fingerprint:
                raise InputError("now holds another sweep; load it again", file=self.path)
            if (stamp := stamp_of(self.path)) not in self.checked:
                _check_whole(file, self.path)
                self.checked.add(stamp)
            return np.asarray(file[self.name][index])


def read_sweep(path: PathLike) -> tuple[SweepPlan, Mapping[str, Indexable]]:
    """The plan and the variables of the file's finished sweep, which is checked for damage."""
    with netcdf.opened(path, "sweep") as file:
        header, resolved = netcdf.attributes(file), Path(path).resolve()
        checked = {stamp_of(resolved)}
        _check_whole(file, path)
        paths, units, reasons = (
            file[name].asstr()[()].tolist() for name in ("parameter", "parameter_units", "reason_text")
        )
        plan = SweepPlan(
            case=header["case"],
            time=file["time"][()],
            paths=paths,
            units=units,
            design=json.loads(header["design"]),
            count=len(file["member"]),
            chunk=_chunk_size(file),
            reasons=decode(reasons, header.get("notices")),
            warnings=decode(header["warnings"].splitlines(), header.get("notices")),
        )
        names = ("parameter_value", *_RESULTS)
        return plan, {name: _OnDisk(name, resolved, header["fingerprint"], checked) for name in names}
