"""The solver's door: columns as arrays in, readings out."""

import math
import operator
import threading
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, cast

import numba
import numpy as np
from numba import types
from numpy.typing import NDArray

from ..compiling.block import opener
from ..compiling.caching import announcing, cached
from ..compiling.kernels import OPTIONS, compiled
from ..constitutive import contract
from ..inputs import limits
from ..inputs.arrays import Array
from .accuracy import solve_member
from .interrupts import stop_flag
from .records import PROFILE_COUNT, Detail, Extreme, Layer, Load, LoadKind, Outcome, Piece, Probe, Seated, Site, Status
from .work import MAX_LOADS, MAX_PIECES, MAX_PROBES, Work

_USUAL_ROOM = 1_000_000  # numbers, for the profiles. Each thread keeps this much, and takes more only for one solve
_SEATED_COUNT = len(Seated)
_NO_PROFILES, _NO_CELLS = np.empty((PROFILE_COUNT, 0, 0)), np.empty((0, 0))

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


class Columns(NamedTuple):
    """One or more columns of ground with the same layers and loads. The first axis is the member."""

    sites: NDArray[np.void]
    layers: NDArray[np.void]
    loads: NDArray[np.void]
    pieces: NDArray[np.void]
    constants: Array


class Solution(NamedTuple):
    readings: Array
    """[member, time, probe]; NaN for a member that failed, unless it only missed the tolerance."""
    outcomes: NDArray[np.void]
    profiles: Array
    """[`Profile`, time, cell] of the last member, if they were asked for."""
    cells: Array
    """[`Seated`, cell] of the last member, if any detail was asked for."""
    extremes: Array
    """[`Extreme`, cell], if they were asked for."""


def solve(columns: Columns, times: Array, probes: NDArray[np.void], detail: Detail = Detail.NONE) -> Solution:
    """Solve every member at ascending `times`. Probe 0 must be the surface's displacement. Frees the GIL."""
    readings, outcomes, call = _prepare_call(columns, times, probes, detail)
    space = _space
    room = space.room
    if needed := call(room):
        try:
            room = np.empty(needed)
        except MemoryError:
            outcomes["status"] = Status.TOO_MANY_VALUES
        else:
            call(room)
    if not detail or math.isnan(readings[-1, 0, 0]) or int(outcomes["status"][-1]) == Status.TOO_MANY_VALUES:
        return Solution(readings, outcomes, _NO_PROFILES, _NO_CELLS, _NO_CELLS)
    if detail == Detail.EXTREMES:
        cells = int(outcomes["cells"][-1])
        rows = space.copy_cells(cells)
        return Solution(readings, outcomes, _NO_PROFILES, rows[:_SEATED_COUNT], rows[_SEATED_COUNT:])
    cells = int(outcomes["depths"][-1])
    profiles = room[: PROFILE_COUNT * len(times) * cells].reshape(PROFILE_COUNT, len(times), cells)
    profiles = profiles.copy() if room is space.room else profiles
    return Solution(readings, outcomes, profiles, space.copy_cells(cells)[:_SEATED_COUNT], _NO_CELLS)


def profiles_fit(columns: Columns, times: Array) -> bool:
    """Whether one member's would, without solving for them."""
    _, outcomes, call = _prepare_call(columns, times, np.zeros(1, Probe.dtype()), Detail.PROFILES)
    try:
        np.empty(call(np.empty(0)))
    except MemoryError:
        return False
    return bool(outcomes["status"][0] != Status.TOO_MANY_VALUES)


def _prepare_call(
    columns: Columns, times: Array, probes: NDArray[np.void], detail: Detail
) -> tuple[Array, NDArray[np.void], Callable[[Array], int]]:
    """The readings and the outcomes, and the call that fills them, which takes the room for the profiles."""
    counts = columns.layers.shape[1], columns.loads.shape[1], columns.pieces.shape[1], len(probes)
    if any(map(operator.gt, counts, (limits.LAYERS, MAX_LOADS, MAX_PIECES, MAX_PROBES))):
        raise ValueError("more layers, loads, pieces or probes than the solver holds")
    readings = np.empty((len(columns.sites), len(times), len(probes)))
    outcomes = np.zeros(len(columns.sites), Outcome.dtype())
    given = (_space.address, stop_flag(), int(detail), *columns, np.array(times, float), probes)
    return readings, outcomes, partial(_entry(), *given, readings, outcomes)


class _Space(threading.local):
    """Each thread's own memory, kept from one solve to the next."""

    def __init__(self) -> None:
        self.work, self.room = Work.aligned(index=1), np.empty(_USUAL_ROOM)
        self.address = self.work.ctypes.data
        fields: Any = self.work.dtype.fields
        self._numbers = self.work.view(float)
        self._first_cells = np.array([[fields[each.name.lower()][1] // 8 + 1] for each in (*Seated, *Extreme)])

    def copy_cells(self, cells: int) -> Array:
        """[each `Seated` and then each `Extreme`, cell]."""
        rows: Array = self._numbers.take(self._first_cells + np.arange(cells))
        return rows


_space = _Space()
_compiling = threading.Lock()


def _entry() -> Callable[..., int]:
    with _compiling:
        return _compiled_entry()


@cache
def _compiled_entry() -> Callable[..., int]:
    records = Site, Layer, Load, Piece, Probe, Outcome
    site, layer, load, piece, probe, outcome = (numba.from_dtype(each.dtype()) for each in records)
    address, real = types.int64, types.float64
    columns = site[::1], layer[:, ::1], load[:, ::1], piece[:, ::1], real[:, ::1]
    signature = types.int64(
        address, address, types.int64, *columns, real[::1], probe[::1], real[:, :, ::1], outcome[::1], real[::1]
    )
    compiler = partial(numba.njit, signature, nogil=True, no_cfunc_wrapper=True, **OPTIONS)
    sources = [Path(contract.__file__), Path(limits.__file__), *sorted(Path(__file__).parent.glob("*.py"))]
    with announcing(_solve_members, "Compiling the solver. This is done once, and takes about half a minute."):
        return cast(Callable[..., int], cached(compiler, _solve_members, "solver", sources))


def _solve_members(
    work_address: int,
    stop_address: int,
    detail: int,
    sites: NDArray[Any],
    layers: NDArray[Any],
    loads: NDArray[Any],
    pieces: NDArray[Any],
    constants: Array,
    times: Array,
    probes: NDArray[Any],
    readings: Array,
    outcomes: NDArray[Any],
    room: Array,
) -> int:
    """Returns 0, or else how much `room` the profiles need.

    It returns no array: numba would call Python to do that, and a signal that is handled there is a crash.
    """
    work = _open_work(work_address)
    work.stop_flag, work.detail = stop_address, detail
    work.probe_count, work.end = len(probes), times[len(times) - 1]
    passes = np.zeros((2, len(times), len(probes)))
    for member in range(len(sites)):
        work.site, work.constants = sites[member], constants[member].ctypes.data
        work.layer_count = work.load_count = 0
        for index in range(layers.shape[1]):
            if layers[member, index].thickness > 0.0:
                work.layers[work.layer_count], work.given_index[work.layer_count] = layers[member, index], index
                work.layer_count += 1
        for j in range(loads.shape[1]):
            _insert_load(work, loads[member, j])
        for j in range(pieces.shape[1]):
            work.pieces[j] = pieces[member, j]
        for j in range(len(probes)):
            work.probes[j] = probes[j]
            work.probes[j].layer = _present_from(work, probes[j].layer)
        if work.layer_count:
            needed = solve_member(work, times, readings[member], passes, room)
            if needed:
                return needed
            work.outcome.layer = work.given_index[work.outcome.layer]
            outcomes[member] = work.outcome
        if outcomes[member].status not in (Status.SOLVED.value, Status.INACCURATE.value) or not work.layer_count:
            for output in range(len(times)):
                for j in range(len(probes)):
                    readings[member, output, j] = np.nan if work.layer_count else 0.0
    return 0


_open_work = opener(Work)


@compiled
def _present_from(work: Work, given: int) -> int:
    """The first layer that is present, from the one given with this index down."""
    index = 0
    while index < work.layer_count and work.given_index[index] < given:
        index += 1
    return index


@compiled
def _insert_load(work: Work, load: Load) -> None:
    """Keep the loads in order of their start. The caller lists placements first, from the bottom up."""
    layer, at = load.layer, work.load_count
    if (load.kind == LoadKind.PLACEMENT or load.kind == LoadKind.DRAWDOWN) and layer >= 0:
        layer = _present_from(work, load.layer)
        if layer == work.layer_count or work.given_index[layer] != load.layer:
            return
    while at > 0 and work.loads[at - 1].start > load.start:
        work.loads[at] = work.loads[at - 1]
        at -= 1
    work.loads[at] = load
    work.loads[at].layer = layer
    work.load_count += 1
