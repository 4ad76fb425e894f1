"""What a user should be told once a case is solved: where a theory is stretched, or a default is not the textbook's.

Each warning gives the size of the matter and the key that changes it, and none is given where it makes no difference.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array
from ..inputs.errors import InputError, SolveError
from ..solver.column import Solution
from ..solver.records import Extreme, Seated
from ..solver.soil import FILM
from .case import Case
from .layer import Layer, ends
from .solving import creep_without_load, missed_tolerance, settlement_at

SMALL_STRAIN = 0.2
REAL_SHARE = 0.05  # of the settlement: less makes no difference beside the doubt in the soil
RECOMPRESSION_SHARE = 0.1  # of the ground's movement
NOTICED = 2e-3  # of the settlement: twice the usual tolerance
SOLIDS_MARGIN = 0.15  # of a law's own specific gravity, by which the unit weight may imply another
USUAL_SOLIDS = 2.7
POSSIBLE_SOLIDS = (1.05, 3.5)  # specific gravities, from fibrous peat to ore tailings
SLIVER_STRESS, SLIVER_SHARE = 1.0, 0.05  # kPa, and of a layer: a skin whose strain says nothing of the layer


class _Cells(NamedTuple):
    """One layer's part of a solution."""

    seated: Array
    """[`Seated`, cell]."""
    extremes: Array
    """[`Extreme`, cell]."""
    settlement: float
    """The largest, of the whole column."""
    thickness: float

    def total(self, values: Array) -> float:
        return float(values @ self.seated[Seated.THICKNESS])


def findings(case: Case, time: Array, solution: Solution) -> Iterator[str]:
    """`solution` has the extremes of each cell."""
    settlement = solution.readings[0, :, 0]
    largest = float(np.abs(settlement).max()) + 1e-9
    if solution.outcomes["status"][0]:
        yield missed_tolerance(case, solution.outcomes["error"][0])
    edges = np.searchsorted(solution.cells[Seated.DEPTH], case.depths).tolist()
    for layer, thickness, first, last in zip(case.layers, case._thicknesses, edges, edges[1:], strict=False):
        if first == last:
            continue
        cells = _Cells(solution.cells[:, first:last], solution.extremes[:, first:last], largest, thickness)
        yield from (f"layer '{layer.name}': {finding}" for finding in _in_layer(case, layer, cells))
    with suppress(SolveError):
        yield from _idle_creep(case, time, largest)
    yield from _unplaced_drawdowns(case, time, settlement)


def _in_layer(case: Case, layer: Layer, cells: _Cells) -> Iterator[str]:
    if not (law := layer.compression):
        return
    if case.analysis.strain == "small":
        yield from _large_strain(layer, cells)
    if layer.unit_weight and law.knows_void_ratio:
        yield from _contradicting_weight(case, layer, cells)
    if law.remembers:
        yield from _near_no_stress(cells)
        if layer.flow and layer.flow.uses == "storage" and not layer.free_draining:
            yield from _quick_recompression(layer, cells)
    depth, initial = cells.seated[Seated.DEPTH], cells.seated[Seated.INITIAL_STRESS]
    if layer.preconsolidation:
        given = np.interp(depth, depth[[0, -1]], ends(layer.preconsolidation))
        if (passed := initial > 1.001 * given).any():
            yield (
                f"the overburden passes the preconsolidation stress from about {depth[passed][0]:.3g} m down, where "
                "the soil is taken as normally consolidated"
            )
    if (valid := law.valid_stresses) != (0.0, np.inf):
        largest = cells.extremes[Extreme.MOST_STRESS]
        if cells.total((initial < 0.999 * valid[0]) | (largest > 1.001 * valid[1])) > 0.1 * cells.thickness:
            yield (
                f"stresses run from {initial[0]:.3g} to {largest.max():.4g} kPa, and the law '{law.name}' is "
                f"extrapolated outside {valid[0]:g} to {valid[1]:g} kPa"
            )


def _contradicting_weight(case: Case, layer: Layer, cells: _Cells) -> Iterator[str]:
    """Saturated soil weighs `(Gs + e) γw/(1 + e)`. A law may have a specific gravity of its own."""
    weight, water = layer.unit_weight or 0.0, case.ground.water_unit_weight
    volume = cells.total(cells.seated[Seated.INITIAL_VOLUME]) / cells.thickness
    implied, own = (weight / water - 1) * volume + 1, vars(layer.compression).get("specific_gravity")
    low, high = ((1 - SOLIDS_MARGIN) * own, (1 + SOLIDS_MARGIN) * own) if own else POSSIBLE_SOLIDS
    if not low <= implied <= high:
        solids = own or USUAL_SOLIDS
        yield (
            f"its unit_weight of {weight:.3g} kN/m3 and its law's void ratio of {volume - 1:.3g} imply a specific "
            f"gravity of {implied:.3g}, which no such soil has; with {solids:.3g} it would weigh "
            f"{((solids - 1) / volume + 1) * water:.3g} kN/m3, so check both, or give specific_gravity instead"
        )


def pressure_findings(solution: Solution) -> Iterator[str]:
    """`solution` has profiles or pore pressures."""
    error, allowed = solution.outcomes["pressure_error"][0], solution.outcomes["pressure_tolerance"][0]
    if error > allowed:
        size = f"may be off by {100 * error:.2g} % of the load" if np.isfinite(error) else "could not be checked"
        yield (
            f"the pore pressures and the profiles are less accurate than the {100 * allowed:.2g} % that was asked: on "
            f"the finest grid they {size}"
        )


def _large_strain(layer: Layer, cells: _Cells) -> Iterator[str]:
    strain = cells.extremes[Extreme.MOST_STRAIN]
    if strain.max() <= SMALL_STRAIN:
        return
    skin = cells.seated[Seated.INITIAL_STRESS] < SLIVER_STRESS
    if layer.compression and layer.compression.remembers and cells.total(skin) < SLIVER_SHARE * cells.thickness:
        strain = strain[~skin]
    if strain.max() > SMALL_STRAIN:
        yield (
            f"the strain reaches {100 * strain.max():.0f} %, and small-strain theory holds to about "
            f'{100 * SMALL_STRAIN:.0f} %; consider strain = "finite"'
        )


def _near_no_stress(cells: _Cells) -> Iterator[str]:
    """Where a logarithmic law meets no stress."""
    if cells.seated[Seated.INITIAL_STRESS, 0] < SLIVER_STRESS:
        yield from _sliver(cells)
    film = FILM * np.maximum(cells.seated[Seated.LEAST_STRESS] - cells.extremes[Extreme.LOWEST_STRESS], 0).sum()
    if film > 1e-3 * cells.settlement:
        yield (
            f"water collects faster than it can leave, as a film up to {film:.2g} m thick; in the field it would "
            "break out, and settlement would be quicker"
        )


def _sliver(cells: _Cells) -> Iterator[str]:
    strain, volume = cells.extremes[Extreme.MOST_STRAIN], cells.seated[Seated.INITIAL_VOLUME]
    beyond = strain - np.where(volume == 1, 1, 1 - 1 / volume)
    if (added := cells.total(np.maximum(beyond, 0))) > 0.5 * NOTICED * cells.settlement:
        yield (
            f"its law runs out of voids in the top {float(f'{1e3 * cells.total(beyond > 0):.2g}'):g} mm, which starts "
            f"with almost no stress, and that adds {100 * added / cells.settlement:.1f} % to the settlement; a pop or "
            "a preload would be more real"
        )
    initial, gap = cells.seated[Seated.INITIAL_STRESS], cells.seated[Seated.FLOOR_GAP]
    raised = (gap > 0) & (gap < initial) & (strain > 0)
    is_virgin = cells.seated[Seated.PRECONSOLIDATION] < SLIVER_STRESS
    slope = np.where(is_virgin, cells.seated[Seated.INITIAL_VIRGIN], cells.seated[Seated.INITIAL_SWELLING])
    lost = cells.total(slope * np.log(initial / np.where(raised, initial - gap, initial)))
    if lost > NOTICED * cells.settlement:
        yield (
            f"its top starts at {initial[0]:.2g} kPa, since with less it would run out of voids, and that takes up to "
            f"{100 * lost / cells.settlement:.1f} % off the settlement; a pop or a preload would be more real"
        )


def _quick_recompression(layer: Layer, cells: _Cells) -> Iterator[str]:
    """Without `cv_recompression`, k has no jump at yield, so stiff soil below it consolidates faster than `cv`."""
    if layer._gives("flow", "cv_recompression") or not layer._gives("flow", "cv"):
        return
    seated, extremes = cells.seated, cells.extremes
    initial, largest = seated[Seated.INITIAL_STRESS], extremes[Extreme.MOST_STRESS]
    fallen = np.maximum(largest - extremes[Extreme.DEEPEST_FALL], seated[Seated.LEAST_STRESS])
    first_peak = seated[Seated.PRECONSOLIDATION]
    peak = np.maximum(largest, first_peak)
    # Up to the first yield, down by the deepest fall, and up again.
    lows = np.array([initial, fallen, fallen])
    highs = np.array([np.minimum(largest, first_peak), largest, np.maximum(extremes[Extreme.LAST_STRESS], fallen)])
    recompression = cells.total(seated[Seated.INITIAL_SWELLING] * np.log(highs / lows).sum(axis=0))
    if recompression > RECOMPRESSION_SHARE * cells.settlement + 1e-6:
        # The pace is cv times the virgin slope over the swelling one, times σ′/σp. This is its mean by strain.
        quickened = ((highs - lows) / np.array([first_peak, peak, peak])).sum(axis=0)
        speed = cells.total(seated[Seated.INITIAL_VIRGIN] * quickened) / recompression
        if abs(np.log(speed)) > np.log(1.25):
            yield (
                f"{recompression:.2g} m of its movement is recompression or swelling, which runs about {speed:.2g} "
                "times as fast as its cv means; give its flow a cv_recompression (equal to cv for one cv throughout)"
            )


def _idle_creep(case: Case, time: Array, largest: float) -> Iterator[str]:
    if (idle := creep_without_load(case, time)) is not None and idle[-1] > REAL_SHARE * largest:
        yield (
            f"{idle[-1]:.2g} m of the {largest:.3g} m is creep that would come by day {time[-1]:g} with no load at "
            "all; raise ocr or pop if the site is not sinking now, or use the creep law 'secondary' for the textbook's"
        )


def _unplaced_drawdowns(case: Case, time: Array, settlement: Array) -> Iterator[str]:
    """A drawdown with no `at` acts in every buried aquifer at once."""
    unplaced = [index for index, load in enumerate(case.loads) if load.drawdown and load.at is None]
    if not unplaced or len(case.aquifers) < 2:
        return
    others = []
    for name in case.aquifers:
        with suppress(SolveError, InputError):
            other = settlement_at(case.with_values({f"load.{index}.at": name for index in unplaced}), time)
            at = np.abs(other - settlement).argmax()
            if abs(other[at] - settlement[at]) > 0.01 * np.abs(settlement).max():
                others.append(f'{other[at]:.3g} m for {settlement[at]:.3g} m on day {time[at]:g} with at = "{name}"')
    if others:
        yield (
            f"{case._label(unplaced[0])}: a drawdown with no `at` lowers the head at a drained base and in every "
            f"buried aquifer, but not in sand at the surface; the settlement would be {', or '.join(others[:3])}"
        )
