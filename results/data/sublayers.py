"""The ground at the end of a run, in as few sublayers as a hand calculation would have."""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...cases.layer import Layer
from ...cases.packing import probes
from ...cases.solving import solve_case
from ...constitutive.law import SecondaryLaw, ViscousLaw
from ...inputs.arrays import Array
from ...inputs.errors import SolveError
from ...solver.records import Detail, Profile, Seated
from .history import HistoryData
from .stresses import layer_cells

_ROWS = 14  # about, in the whole column


class Sublayers(NamedTuple):
    """One layer's. Stresses are in kPa; they and `strain` are those at each sublayer's middle."""

    layer: Layer
    faces: Array
    """Initial depths, one more than there are sublayers."""
    void_ratio: Array
    """At the start; NaN if it is not known."""
    initial: Array
    preconsolidation: Array
    """NaN under a law with no stress history."""
    added: Array
    """`final + excess + buoyancy − initial`."""
    buoyancy: Array
    """The weight lost by sinking below the water table."""
    excess: Array
    final: Array
    largest: Array
    strain: Array
    creep: Array
    """The part of `strain` that the compression law does not give from these stresses. NaN without such creep."""
    settlement: Array
    """Of each whole sublayer. They sum to the history's for the layer."""


def sublayers(history: HistoryData) -> Iterator[Sublayers]:
    """Of each layer that is in place."""
    case, found = history.case, history._stresses
    end, depth = found.days[-1], found.cells[Seated.DEPTH]
    surface, dry = float(case._surface(end)), _without_sinking(history)
    for index, (layer, cells) in enumerate(zip(case.layers, layer_cells(case, depth), strict=True)):
        cells = slice(max(cells.start, int(np.searchsorted(depth, surface))), cells.stop)
        if cells.start >= cells.stop:
            continue
        top, base = max(case.depths[index], surface), case.depths[index + 1]
        count = max(math.ceil(_ROWS * (base - top) / (case.depths[-1] - surface) - 0.5), 1) if layer.compression else 1
        faces = np.linspace(top, base, count + 1)
        middles, nodes = (faces[1:] + faces[:-1]) / 2, depth[cells]
        seated, profiles = (_between(middles, nodes, each[:, cells]) for each in (found.cells, found.profiles[:, -1]))
        initial, strain = seated[Seated.INITIAL_STRESS], profiles[Profile.STRAIN]
        final, excess = profiles[Profile.EFFECTIVE_STRESS], profiles[Profile.EXCESS_PORE_PRESSURE]
        largest = np.interp(middles, nodes, found.largest[-1, cells])
        carried = final + excess - initial
        added = carried
        if dry is not None:
            own = layer_cells(case, dry[0])[index]
            kept = dry[:, own][:, dry[0, own] > surface]
            added = np.interp(middles, *kept) if kept.size else carried
        creeps = isinstance(layer.creep, ViscousLaw | SecondaryLaw)
        remembers = layer.compression is not None and layer.compression.remembers
        unknown, thickness = np.full(count, np.nan), found.cells[Seated.THICKNESS, cells]
        whole = history.layer_settlement[-1, index]
        yield Sublayers(
            layer,
            faces,
            np.interp(middles, nodes, _initial_void_ratio(found.profiles[:, -1, cells])),
            initial,
            seated[Seated.PRECONSOLIDATION] if remembers else unknown,
            added,
            added - carried,
            excess,
            final,
            largest,
            strain,
            strain - _strain_by_law(layer, seated, largest, final) if creeps else unknown,
            _shared_out(faces, thickness, found.profiles[Profile.STRAIN, -1, cells], whole),
        )


def _between(middles: Array, nodes: Array, rows: Array) -> Array:
    return np.array([np.interp(middles, nodes, row) for row in rows])


def _initial_void_ratio(profiles: Array) -> Array:
    return np.asarray((1 + profiles[Profile.VOID_RATIO]) / (1 - profiles[Profile.STRAIN]) - 1)


def _without_sinking(history: HistoryData) -> Array | None:
    """Depths, and the stress that would be added there if nothing became buoyant. None if that is not known apart."""
    if history.case.analysis.submergence:
        with suppress(SolveError):
            dry = history.case.with_values({"analysis.submergence": False})
            solution = solve_case(dry, history.time[-1:], probes(), Detail.PROFILES)
            carried = solution.profiles[[Profile.EFFECTIVE_STRESS, Profile.EXCESS_PORE_PRESSURE], 0].sum(axis=0)
            return np.array([solution.cells[Seated.DEPTH], carried - solution.cells[Seated.INITIAL_STRESS]])
    return None


def _shared_out(faces: Array, thickness: Array, strain: Array, whole: float) -> Array:
    """The cells' compression between the faces. The little by which the extrapolated `whole` differs is shared too."""
    from scipy.interpolate import PchipInterpolator

    edges = faces[-1] - np.append(np.cumsum(thickness[::-1])[::-1], 0)
    parts: Array = np.diff(PchipInterpolator(edges, np.append(0, np.cumsum(thickness * strain)))(faces))
    return np.asarray(parts + (whole - parts.sum()) * abs(parts) / (abs(parts).sum() or 1.0))


def _strain_by_law(layer: Layer, seated: Array, largest: Array, final: Array) -> Array:
    """With no creep: recompression, then the virgin curve up to the largest stress, then swelling."""
    assert layer.compression is not None
    law, initial = layer.compression.with_specific_gravity(layer.solids), seated[Seated.INITIAL_STRESS]
    natural = any("natural" in each._solver_fields() for each in layer.laws)
    start = seated[Seated.PRECONSOLIDATION] if law.remembers else initial
    with warnings.catch_warnings(action="ignore"):  # the run has given the law's cautions
        if not law.remembers:
            return law.strain(final, initial)
        (before, slope), (after, _) = law.curve(start, initial), law.curve(np.maximum(largest, start), initial)
    if natural and law.on_void_ratio:
        before, after, slope = np.log1p(before), np.log1p(after), slope / (1 + before)
    virgin = (after - before) / (slope * start) * seated[Seated.INITIAL_VIRGIN]
    elastic = np.log(start / initial * np.maximum(final, seated[Seated.LEAST_STRESS]) / np.maximum(largest, start))
    strain: Array = virgin + seated[Seated.INITIAL_SWELLING] * elastic
    return -np.expm1(-strain) if natural else strain
