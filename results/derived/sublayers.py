"""The ground at the end of a run, in as few sublayers as a hand calculation would have."""

import math
from contextlib import suppress
from typing import Annotated, NamedTuple

import numpy as np

from ...cases.problem import Problem
from ...cases.vertical import Vertical
from ...constitutive.compression.table import follows_measured_curve
from ...constitutive.law import SecondaryLaw, ViscousLaw
from ...inputs.arrays import Array, Indices
from ...inputs.errors import SolveError
from ...inputs.presentation.labelled import Along
from ...solver.records import Detail, Initial, Profile
from .stresses import Stresses, layer_cells

_ROWS = 14  # about, in the whole column


class Sublayers(NamedTuple):
    """The sublayers that are in place. Stresses and strains are at its middle, and NaN if they are not known."""

    top: Annotated[Array, Along("top", "m", "initial depth of the sublayer's top")]
    base: Annotated[Array, Along("top", "m", "initial depth of its base")]
    layer: Annotated[Indices, Along("top", "1", "index of its layer, from 0")]
    void_ratio: Annotated[Array, Along("top", "1", "initial void ratio at its middle")]
    initial: Annotated[Array, Along("top", "kPa", "initial effective stress")]
    preconsolidation: Annotated[Array, Along("top", "kPa", "initial preconsolidation stress")]
    added: Annotated[Array, Along("top", "kPa", "added stress: final + excess + buoyancy - initial")]
    buoyancy: Annotated[Array, Along("top", "kPa", "weight lost by sinking below the water table")]
    excess: Annotated[Array, Along("top", "kPa", "excess pore pressure at the end")]
    final: Annotated[Array, Along("top", "kPa", "effective stress at the end")]
    largest: Annotated[Array, Along("top", "kPa", "largest effective stress during the run")]
    strain: Annotated[Array, Along("top", "1", "strain at the end")]
    creep: Annotated[Array, Along("top", "1", "strain beyond that of the compression law")]
    settlement: Annotated[Array, Along("top", "m", "compression of the whole sublayer")]


def read_sublayers(vertical: Vertical, stresses: Stresses, layer_settlement: Array) -> Sublayers:
    """Without solving, so `added` is net of buoyancy, and `creep` is not known."""
    surface, parts = float(vertical.surface_depth(stresses.days[-1])), []
    for index, cells in enumerate(_cells_in_place(vertical, stresses.cells[Initial.DEPTH], surface)):
        if cells.start >= cells.stop:
            continue
        law = vertical.layers[index].compression
        top, base = max(float(vertical.depths[index]), surface), float(vertical.depths[index + 1])
        count = max(math.ceil(_ROWS * (base - top) / (vertical.base - surface) - 0.5), 1) if law else 1
        faces = np.linspace(top, base, count + 1)
        if count > 1 and top < vertical.columns_depth < base:  # the strain jumps at their tips
            faces[1 + abs(faces[1:-1] - vertical.columns_depth).argmin()] = vertical.columns_depth
        start, end = stresses.cells[:, cells], stresses.profiles[:, -1, cells]
        void_ratio = (1 + end[Profile.VOID_RATIO]) / (1 - end[Profile.STRAIN]) - 1
        middles, nodes, unknown = (faces[1:] + faces[:-1]) / 2, start[Initial.DEPTH], np.full(count, np.nan)
        at_start, at_end = _between(middles, nodes, start), _between(middles, nodes, end)
        initial, final = at_start[Initial.INITIAL_STRESS], at_end[Profile.EFFECTIVE_STRESS]
        parts.append(
            Sublayers(
                top=faces[:-1],
                base=faces[1:],
                layer=np.full(count, index),
                void_ratio=np.interp(middles, nodes, void_ratio),
                initial=initial,
                preconsolidation=at_start[Initial.PRECONSOLIDATION] if law and law._has_history else unknown,
                added=final + at_end[Profile.EXCESS_PORE_PRESSURE] - initial,
                buoyancy=np.zeros(count),
                excess=at_end[Profile.EXCESS_PORE_PRESSURE],
                final=final,
                largest=np.interp(middles, nodes, stresses.largest[-1, cells]),
                strain=at_end[Profile.STRAIN],
                creep=unknown,
                settlement=_shared_out(faces, start[Initial.THICKNESS], end[Profile.STRAIN], layer_settlement[index]),
            )
        )
    columns = zip(*parts, strict=True) if parts else [[np.empty(0, int)]] * len(Sublayers._fields)
    return Sublayers._make(map(np.concatenate, columns))


def solve_sublayers(problem: Problem, stresses: Stresses, layer_settlement: Array) -> Sublayers:
    """With the buoyancy and the creep set apart."""
    vertical, end = problem.vertical, stresses.days[-1:]
    found, surface = read_sublayers(vertical, stresses, layer_settlement), float(vertical.surface_depth(end[0]))
    middles, added, creep = (found.top + found.base) / 2, found.added.copy(), found.creep.copy()
    depth, unsunk = _added_without_sinking(problem, end)
    for index, cells in enumerate(_cells_in_place(vertical, depth, surface)):
        if cells.start < cells.stop:
            added[found.layer == index] = np.interp(middles[found.layer == index], depth[cells], unsunk[cells])
    for index, cells in enumerate(_cells_in_place(vertical, stresses.cells[Initial.DEPTH], surface)):
        if (own := found.layer == index).any() and isinstance(vertical.layers[index].creep, ViscousLaw | SecondaryLaw):
            start = _between(middles[own], stresses.cells[Initial.DEPTH, cells], stresses.cells[:, cells])
            creep[own] = found.strain[own] - _strain_by_law(problem, index, start, found.largest[own], found.final[own])
    return found._replace(added=added, buoyancy=added - found.added, creep=creep)


def _cells_in_place(vertical: Vertical, depth: Array, surface: float) -> list[slice]:
    first = int(np.searchsorted(depth, surface))
    return [slice(max(cells.start, first), cells.stop) for cells in layer_cells(vertical, depth)]


def _between(middles: Array, nodes: Array, rows: Array) -> Array:
    return np.array([np.interp(middles, nodes, row) for row in rows])


def _added_without_sinking(problem: Problem, end: Array) -> tuple[Array, Array]:
    """Depths, and the stress that would be added there if nothing became buoyant. Empty if that is not known apart."""
    if problem.vertical.analysis.submergence:
        with suppress(SolveError):
            solution = problem.without_submergence().solve(end, detail=Detail.PROFILES)
            carried = solution.profiles[[Profile.EFFECTIVE_STRESS, Profile.EXCESS_PORE_PRESSURE], 0].sum(axis=0)
            return solution.cells[Initial.DEPTH], carried - solution.cells[Initial.INITIAL_STRESS]
    return np.empty(0), np.empty(0)


def _shared_out(faces: Array, thickness: Array, strain: Array, whole: float) -> Array:
    """The cells' compression between the faces. The little by which the extrapolated `whole` differs is shared too."""
    edges = faces[-1] - np.append(np.cumsum(thickness[::-1])[::-1], 0)
    cell = np.clip(np.searchsorted(edges, faces) - 1, 0, len(strain) - 1)
    slope = np.gradient(strain, edges[:-1] + thickness / 2) if len(strain) > 1 else 0 * strain
    into = faces - edges[cell]  # the strain is taken as linear within the cell that a face cuts
    within = into * (strain[cell] + slope[cell] * (into - thickness[cell]) / 2)
    parts = np.diff(np.append(0, np.cumsum(thickness * strain))[cell] + within)
    return np.asarray(parts + (whole - parts.sum()) * abs(parts) / (abs(parts).sum() or 1.0))


def _strain_by_law(problem: Problem, layer: int, start: Array, largest: Array, final: Array) -> Array:
    """With no creep: recompression, then the virgin curve up to the largest stress, then swelling."""
    law, initial = problem.vertical.layers[layer].compression, start[Initial.INITIAL_STRESS]
    assert law is not None
    if law._recompression_mv is not None:
        yielding, peak = start[Initial.PRECONSOLIDATION], np.maximum(largest, start[Initial.PRECONSOLIDATION])
        before, after = (problem.virgin_curve(layer, stress, initial)[0] for stress in (yielding, peak))
        return np.asarray(after - before + start[Initial.INITIAL_SWELLING] * (yielding - initial + final - peak))
    if not law.remembers:
        before, after = (problem.virgin_curve(layer, stress, initial)[0] for stress in (initial, final))
        return (before - after) / start[Initial.INITIAL_VOLUME] if law.on_void_ratio else after - before
    yielding, peak = start[Initial.PRECONSOLIDATION], np.maximum(largest, start[Initial.PRECONSOLIDATION])
    (before, slope), (after, _) = (problem.virgin_curve(layer, stress, initial) for stress in (yielding, peak))
    if problem.is_natural(layer) and law.on_void_ratio:
        before, after, slope = np.log1p(before), np.log1p(after), slope / (1 + before)
    scale = start[Initial.INITIAL_VIRGIN] / (slope * yielding)
    swelled = law._unloading_span(np.maximum(final, start[Initial.LEAST_STRESS]), peak, yielding)
    elastic = law._unloading_span(initial, yielding, yielding) - swelled
    strain: Array = (after - before) * scale + start[Initial.INITIAL_SWELLING] * elastic
    if follows_measured_curve(law):
        reached = np.clip(largest, initial, yielding)
        first, last = (problem.virgin_curve(layer, stress, initial)[0] for stress in (initial, reached))
        strain += (last - first) * scale - start[Initial.INITIAL_SWELLING] * np.log(reached / initial)
    return -np.expm1(-strain) if problem.is_natural(layer) else strain
