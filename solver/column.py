"""The solver's entry: columns as arrays in, readings out."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
from numba import types
from numpy.typing import NDArray

from ..compiling.block import opener
from ..compiling.caching import announcing_compiler, cached
from ..compiling.kernels import OPTIONS, PLAIN_PYTHON
from ..compiling.plain import interpreted
from ..constitutive import contract
from ..inputs import limits
from ..inputs.arrays import Array, Mask
from ..inputs.errors import InputError
from .capacities import MAX_LAYERS, MAX_LOADS, MAX_PIECES, MAX_POINTS, MAX_PROBES
from .interrupts import stop_flag
from .passes.run import solve_run
from .problem.reading import read_column, read_points, read_request
from .records import PROFILE_COUNT, Detail, Extreme, Initial, Layer, Load, Outcome, Piece, Point, Probe, Site, Status
from .steps import Work

_USUAL_BUFFER = 1_000_000  # numbers, for the profiles. Each thread keeps this much, and takes more only for one solve
_INITIAL_COUNT = len(Initial)
_NO_PROFILES, _NO_CELLS = np.empty((PROFILE_COUNT, 0, 0)), np.empty((0, 0))
_CAPACITIES = {
    "layers": MAX_LAYERS,
    "changes of load": MAX_LOADS,
    "sides and strips in the loads' footprints and outlines": MAX_PIECES,
    "points in the loads' series": MAX_POINTS,
    "quantities to compute for the instruments": MAX_PROBES,
}

PROBLEMS = {
    Status.FULL_STRAIN: "the strain reaches 100 %; lower the load or the compressibility, or use a law that stiffens",
    Status.NO_VOIDS: "the void ratio falls to zero; check the law's constants, or, if this is at a surface with no "
    "stress on it, give the layer a pop or the ground a preload",
    Status.NO_STRESS: "the effective stress falls to zero, so the soil would float; remove less load, use heavier "
    "fill, or lower the head of the water below",
    Status.BAD_LAW: "a law raises an error, or gives no finite, positive compressibility or permeability; check its "
    "kernel and its constants",
    Status.STALLED: "the iteration does not converge, however short the step; check the layer's laws at this stress",
    Status.INACCURATE: "the finest grid does not meet the tolerance; loosen it, or ask for fewer output times",
    Status.TOO_LARGE: "the case needs more cells or steps than the solver holds; loosen the tolerance, or use fewer "
    "layers, footprints or output times",
    Status.TOO_MANY_VALUES: "the profiles would not fit in memory; ask for fewer output times, or merge some layers",
}


class Packed(NamedTuple):
    """One or more columns of ground with the same layers and loads. The first axis is the run."""

    sites: NDArray[np.void]
    layers: NDArray[np.void]
    loads: NDArray[np.void]
    pieces: NDArray[np.void]
    constants: Array
    points: NDArray[np.void]
    """Of the loads that are series. All runs share them, so they have no such axis."""

    def of_runs(self, chosen: Mask) -> "Packed":
        return self._replace(**{name: getattr(self, name)[chosen] for name in self._fields if name != "points"})


class Solution(NamedTuple):
    readings: Array
    """[run, time, probe]; NaN for a run that failed, unless it only missed the tolerance."""
    outcomes: NDArray[np.void]
    profiles: Array
    """[`Profile`, time, cell] of the last run, if they were asked for."""
    cells: Array
    """[`Initial`, cell] of the last run, if any detail was asked for."""
    extremes: Array
    """[`Extreme`, cell], if they were asked for."""


def solve(columns: Packed, times: Array, probes: NDArray[np.void], detail: Detail = Detail.NONE) -> Solution:
    """Solve every run at ascending `times`. Probe 0 must be the surface's displacement. Frees the GIL."""
    with _taking_space() as space:
        readings, outcomes, call = _prepare_call(space, columns, times, probes, detail)
        buffer = space.buffer
        if needed := call(buffer):
            try:
                buffer = np.empty(needed)
            except MemoryError:
                outcomes["status"] = Status.TOO_MANY_VALUES
            else:
                call(buffer)
        if not detail or math.isnan(readings[-1, 0, 0]) or int(outcomes["status"][-1]) == Status.TOO_MANY_VALUES:
            return Solution(readings, outcomes, _NO_PROFILES, _NO_CELLS, _NO_CELLS)
        if detail == Detail.EXTREMES:
            rows = space.copy_cells(int(outcomes["cells"][-1]))
            return Solution(readings, outcomes, _NO_PROFILES, rows[:_INITIAL_COUNT], rows[_INITIAL_COUNT:])
        cells = int(outcomes["depths"][-1])
        profiles = buffer[: PROFILE_COUNT * len(times) * cells].reshape(PROFILE_COUNT, len(times), cells)
        profiles = profiles.copy() if buffer is space.buffer else profiles
        return Solution(readings, outcomes, profiles, space.copy_cells(cells)[:_INITIAL_COUNT], _NO_CELLS)


def profiles_fit(columns: Packed, times: Array) -> bool:
    """Whether one run's would, without solving for them."""
    with _taking_space() as space:
        _, outcomes, call = _prepare_call(space, columns, times, np.zeros(1, Probe.dtype()), Detail.PROFILES)
        try:
            np.empty(call(np.empty(0)))
        except MemoryError:
            return False
    return bool(outcomes["status"][0] != Status.TOO_MANY_VALUES)


class _Space:
    """The memory for one solve at a time."""

    def __init__(self) -> None:
        self._work, self.buffer = Work.aligned(index=1), np.empty(_USUAL_BUFFER)
        self.address, self._numbers = self._work.ctypes.data, self._work.view(float)
        records = [self._work[name] for name in ("grid", "soil", "output")]
        rows = {name: record[name] for record in records for name in record.dtype.names or ()}
        starts = [rows[each.name.lower()].ctypes.data - self.address for each in (*Initial, *Extreme)]
        self._first_cells = np.array([[start // self._numbers.itemsize + 1] for start in starts])

    def copy_cells(self, cells: int) -> Array:
        """[each `Initial` and then each `Extreme`, cell]."""
        rows: Array = self._numbers.take(self._first_cells + np.arange(cells))
        return rows


_thread = threading.local()


@contextmanager
def _taking_space() -> Iterator[_Space]:
    """Each thread keeps its own for later. It needs a second if a signal handler starts a solve during another."""
    spare: list[_Space] = vars(_thread).setdefault("spare", [])
    space = spare.pop() if spare else _Space()
    try:
        yield space
    finally:
        spare.append(space)


_compiling = threading.RLock()  # a signal handler may come to it while its own thread holds it


def _prepare_call(
    space: _Space, columns: Packed, times: Array, probes: NDArray[np.void], detail: Detail
) -> tuple[Array, NDArray[np.void], Callable[[Array], int]]:
    """The readings and the outcomes, and the call that fills them, which takes the buffer for the profiles."""
    counts = columns.layers.shape[1], columns.loads.shape[1], columns.pieces.shape[1], len(columns.points), len(probes)
    for count, (things, most) in zip(counts, _CAPACITIES.items(), strict=True):
        if count > most:
            raise InputError(f"there are {count:,} {things}, and the solver holds {most:,}; use fewer")
    readings = np.empty((len(columns.sites), len(times), len(probes)))
    outcomes = np.zeros(len(columns.sites), Outcome.dtype())
    given = (space.address, stop_flag(), int(detail), *columns, np.array(times, float), probes)
    with _compiling:
        return readings, outcomes, partial(_entry(), *given, readings, outcomes)


@cache
def _entry() -> Callable[..., int]:
    if PLAIN_PYTHON:
        return interpreted(_solve_runs)
    records = Site, Layer, Load, Piece, Point, Probe, Outcome
    site, layer, load, piece, point, probe, outcome = (numba.from_dtype(each.dtype()) for each in records)
    address, real = types.int64, types.float64
    columns = site[::1], layer[:, ::1], load[:, ::1], piece[:, ::1], real[:, ::1], point[::1]
    signature = types.int64(
        address, address, types.int64, *columns, real[::1], probe[::1], real[:, :, ::1], outcome[::1], real[::1]
    )
    announcing = partial(announcing_compiler, "Compiling the solver. This is done once, and takes about half a minute.")
    compiler = partial(numba.njit, signature, nogil=True, no_cfunc_wrapper=True, pipeline_class=announcing, **OPTIONS)
    sources = [Path(contract.__file__), Path(limits.__file__), *sorted(Path(__file__).parent.rglob("*.py"))]
    entry: Callable[..., int] = cached(compiler, _solve_runs, "solver", sources)
    return entry


_open_work = opener(Work)


def _solve_runs(
    work_address: int,
    stop_address: int,
    detail: int,
    sites: Sequence[Site],
    layers: Sequence[Sequence[Layer]],
    loads: Sequence[Sequence[Load]],
    pieces: Sequence[Sequence[Piece]],
    constants: Array,
    points: Sequence[Point],
    times: Array,
    probes: Sequence[Probe],
    readings: Array,
    outcomes: Sequence[Outcome],
    buffer: Array,
) -> int:
    """Returns 0, or else the size of the `buffer` that the profiles need.

    It returns no array: numba would call Python to do that, and a signal that is handled there is a crash.
    """
    work = _open_work(work_address)
    problem, passes = work.problem, np.zeros((2, len(times), len(probes)))
    read_points(problem, points)
    for run in range(len(sites)):
        read_column(problem, sites[run], layers[run], loads[run], pieces[run], constants[run].ctypes.data)
        read_request(problem, probes, times[len(times) - 1], detail, stop_address)
        needed = solve_run(outcomes[run], work, times, readings[run], passes, buffer) if problem.layer_count else 0
        if needed:
            return needed
        if outcomes[run].status not in (Status.SOLVED.value, Status.INACCURATE.value) or not problem.layer_count:
            for output in range(len(times)):
                for j in range(len(probes)):
                    readings[run, output, j] = np.nan if problem.layer_count else 0.0
    return 0
