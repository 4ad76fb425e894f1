"""What a user should be told once a case is solved: where a theory is stretched, or a default is not the textbook's.

Each warning gives the size of the matter and the key that changes it, and none is given where it makes no difference.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...constitutive.compression.swedish import Swedish
from ...constitutive.compression.table import TableCompression, follows_measured_curve
from ...constitutive.flow.constant_cv import ConstantCv
from ...constitutive.law import CompressionLaw
from ...inputs.arrays import Array, Mask
from ...inputs.errors import SolveError
from ...inputs.notices import Notice
from ...solver.column import Solution
from ...solver.records import Extreme, Initial
from ...solver.soil import INTERLAYER_COMPLIANCE
from ..geometry.strata import ends
from ..model.layer import Layer
from ..vertical import Vertical

if TYPE_CHECKING:
    from ..problem import Problem

SMALL_STRAIN = 0.2
REAL_SHARE = 0.05  # of the settlement: less makes no difference beside the uncertainty of the soil's constants
RECOMPRESSION_SHARE = 0.1  # of the ground's movement
RECOMPRESSION_SLOPE = 0.7  # of a table's steepest: a flatter part is taken to be recompression
CV_MARGIN = 1.25  # an effective cv within this factor of the given one gets no warning
NOTICED = 2e-3  # of the settlement: twice the usual tolerance
SOLIDS_MARGIN = 0.15  # of a law's own specific gravity, by which the unit weight may imply another
USUAL_SOLIDS = 2.7
POSSIBLE_SOLIDS = (1.05, 3.5)  # specific gravities, from fibrous peat to ore tailings
STIFF_OVER_ML = 2.0  # a Swedish modulus just after yield that is more than so many times ml gets a warning
SKIN_STRESS, SKIN_SHARE = 1.0, 0.05  # kPa, and of a layer: a skin whose strain says nothing of the layer


class _Cells(NamedTuple):
    """One layer's part of a solution."""

    initial: Array
    """[`Initial`, cell]."""
    extremes: Array
    """[`Extreme`, cell]."""
    settlement: float
    """The largest, of the whole column."""
    thickness: float

    def total(self, values: Array | Mask) -> float:
        return float(values @ self.initial[Initial.THICKNESS])


def run_warnings(problem: "Problem", time: Array, solution: Solution) -> Iterator[Notice]:
    """`solution` has the extremes of each cell."""
    vertical, settlement = problem.vertical, solution.readings[0, :, 0]
    largest = float(np.abs(settlement).max()) + 1e-9
    if solution.outcomes["status"][0]:
        yield missed_tolerance(vertical, solution.outcomes["error"][0])
    edges = np.searchsorted(solution.cells[Initial.DEPTH], np.array(vertical.depths)).tolist()
    for layer, thickness, first, last in zip(vertical.layers, vertical.thicknesses, edges, edges[1:], strict=False):
        if first < last and layer.compression:
            cells = _Cells(solution.cells[:, first:last], solution.extremes[:, first:last], largest, float(thickness))
            for warning in _in_layer(vertical, layer, layer.compression, cells):
                yield warning.about(f"layer '{layer.name}'")
    with suppress(SolveError):
        yield from _creep_without_load(problem, time, largest)
    for kind, loads in vertical.loads_by_kind().items():
        yield from kind.run_warnings(loads, problem, time, settlement)


def missed_tolerance(vertical: Vertical, error: float) -> Notice:
    return Notice(
        "settlement_misses_tolerance",
        "the settlement is less accurate than the {asked_percent:.2g} % that was asked: on the finest grid it may be "
        "off by {error_percent:.2g} % of its largest value",
        asked_percent=100 * vertical.analysis.tolerance,
        error_percent=100 * error,
    )


def profile_warnings(solution: Solution) -> Iterator[Notice]:
    """`solution` has profiles or pore pressures."""
    error, allowed = solution.outcomes["pressure_error"][0], solution.outcomes["pressure_tolerance"][0]
    if error > allowed:
        size = "may be off by {error_percent:.2g} % of the load" if np.isfinite(error) else "could not be checked"
        yield Notice(
            "profiles_miss_tolerance",
            "the pore pressures and the profiles are less accurate than the {asked_percent:.2g} % that was asked: on "
            "the finest grid they " + size,
            asked_percent=100 * allowed,
            error_percent=100 * error,
        )


def _in_layer(vertical: Vertical, layer: Layer, law: CompressionLaw, cells: _Cells) -> Iterator[Notice]:
    if vertical.analysis.strain == "small":
        yield from _large_strain(law, cells)
    if layer.unit_weight and law.knows_void_ratio:
        yield from _contradicting_weight(layer.unit_weight, vertical.ground.water_unit_weight, law, cells)
    if law.remembers:
        if cells.initial[Initial.INITIAL_STRESS, 0] < SKIN_STRESS:
            yield from _skin_without_voids(cells)
            yield from _skin_at_least_stress(law, cells)
        yield from _water_interlayer(vertical, cells)
    has_one_cv = isinstance(layer.flow, ConstantCv) and layer.flow.cv_recompression is None
    if law._has_history and has_one_cv and not layer.free_draining and not follows_measured_curve(law):
        yield from _quick_recompression(law, cells)
    if law._unloading_exponent and law.recompression is not None:
        yield from _soft_recompression(law, cells)
    if isinstance(law, TableCompression) and not law.first_loading:
        yield from _discarded_points(law, cells)
    if isinstance(law, Swedish):
        yield from _passed_limit_stress(law, cells)
    if layer.preconsolidation:
        yield from _passed_preconsolidation(layer, cells)
    yield from _extrapolated_law(law, cells)


def _large_strain(law: CompressionLaw, cells: _Cells) -> Iterator[Notice]:
    strain = cells.extremes[Extreme.MOST_STRAIN]
    if strain.max() <= SMALL_STRAIN:
        return
    skin = cells.initial[Initial.INITIAL_STRESS] < SKIN_STRESS
    if law.remembers and cells.total(skin) < SKIN_SHARE * cells.thickness:
        strain = strain[~skin]
    if strain.max() > SMALL_STRAIN:
        yield Notice(
            "large_strain",
            "the strain reaches {strain_percent:.0f} %, and small-strain theory holds to about {limit_percent:.0f} %; "
            'consider strain = "finite"',
            strain_percent=100 * strain.max(),
            limit_percent=100 * SMALL_STRAIN,
        )


def _contradicting_weight(weight: float, water: float, law: CompressionLaw, cells: _Cells) -> Iterator[Notice]:
    """Saturated soil weighs `(Gs + e) γw/(1 + e)`. A law may have a specific gravity of its own."""
    volume = cells.total(cells.initial[Initial.INITIAL_VOLUME]) / cells.thickness
    implied, own = (weight / water - 1) * volume + 1, vars(law).get("specific_gravity")
    low, high = ((1 - SOLIDS_MARGIN) * own, (1 + SOLIDS_MARGIN) * own) if own else POSSIBLE_SOLIDS
    if not low <= implied <= high:
        solids = own or USUAL_SOLIDS
        yield Notice(
            "weight_contradicts_void_ratio",
            "its unit_weight of {weight:.3g kN/m3} and its law's void ratio of {void_ratio:.3g} imply a specific "
            "gravity of {implied:.3g}, which no such soil has; with {solids:.3g} it would weigh {expected:.3g kN/m3}, "
            "so check both, or give specific_gravity instead",
            weight=weight,
            void_ratio=volume - 1,
            implied=implied,
            solids=solids,
            expected=((solids - 1) / volume + 1) * water,
        )


def _skin_without_voids(cells: _Cells) -> Iterator[Notice]:
    """A logarithmic law gives any strain at all in soil that starts with no stress."""
    strain, volume = cells.extremes[Extreme.MOST_STRAIN], cells.initial[Initial.INITIAL_VOLUME]
    beyond = strain - np.where(volume == 1, 1, 1 - 1 / volume)
    if (added := cells.total(np.maximum(beyond, 0))) > 0.5 * NOTICED * cells.settlement:
        yield Notice(
            "top_runs_out_of_voids",
            "its law runs out of voids in the top {thickness:g mm}, which starts with almost no stress, and that adds "
            "{percent:.1f} % to the settlement; a pop or a preload would be more realistic",
            thickness=float(f"{1e3 * cells.total(beyond > 0):.2g}"),
            percent=100 * added / cells.settlement,
        )


def _skin_at_least_stress(law: CompressionLaw, cells: _Cells) -> Iterator[Notice]:
    stress, gap = cells.initial[Initial.INITIAL_STRESS], cells.initial[Initial.FLOOR_GAP]
    raised = (gap > 0) & (gap < stress) & (cells.extremes[Extreme.MOST_STRAIN] > 0)
    is_virgin = cells.initial[Initial.PRECONSOLIDATION] < SKIN_STRESS
    slope = np.where(is_virgin, cells.initial[Initial.INITIAL_VIRGIN], cells.initial[Initial.INITIAL_SWELLING])
    span = law._unloading_span(np.where(raised, stress - gap, stress), stress, cells.initial[Initial.PRECONSOLIDATION])
    lost = cells.total(slope * span)
    if lost > NOTICED * cells.settlement:
        yield Notice(
            "top_starts_at_minimum_stress",
            "its top starts at {stress:.2g kPa}, since with less it would run out of voids, and that takes up to "
            "{percent:.1f} % off the settlement; a pop or a preload would be more realistic",
            stress=stress[0],
            percent=100 * lost / cells.settlement,
        )


def _water_interlayer(vertical: Vertical, cells: _Cells) -> Iterator[Notice]:
    shortfall = np.maximum(cells.initial[Initial.LEAST_STRESS] - cells.extremes[Extreme.LOWEST_STRESS], 0)
    has_modulus = vertical.columns is not None and vertical.columns.modulus is not None
    is_treated = has_modulus & (cells.initial[Initial.DEPTH] < vertical.columns_depth)
    if (gap := INTERLAYER_COMPLIANCE * shortfall[is_treated].sum()) > 0.5 * NOTICED * cells.settlement:
        yield Notice(
            "columns_unload_soil",
            "the columns come to carry all the load, and the soil between them none; they are then taken to rebound "
            "freely, by up to {gap:.2g m}, which real soil would partly hold back",
            gap=gap,
        )
    if (thickness := INTERLAYER_COMPLIANCE * shortfall[~is_treated].sum()) > 0.5 * NOTICED * cells.settlement:
        yield Notice(
            "water_interlayer",
            "water collects faster than it can leave, as an interlayer up to {thickness:.2g m} thick; in the field it "
            "would break out, and settlement would be quicker",
            thickness=thickness,
        )


def _quick_recompression(law: CompressionLaw, cells: _Cells) -> Iterator[Notice]:
    """Without `cv_recompression`, k has no jump at yield, so stiff soil below it consolidates faster than `cv`."""
    initial, extremes = cells.initial, cells.extremes
    largest, first_peak = extremes[Extreme.MOST_STRESS], initial[Initial.PRECONSOLIDATION]
    fallen = np.maximum(largest - extremes[Extreme.DEEPEST_FALL], initial[Initial.LEAST_STRESS])
    peak = np.maximum(largest, first_peak)
    # Up to the first yield, down by the deepest fall, and up again.
    lows = np.array([initial[Initial.INITIAL_STRESS], fallen, fallen])
    highs = np.array([np.minimum(largest, first_peak), largest, np.maximum(extremes[Extreme.LAST_STRESS], fallen)])
    spans = law._unloading_span(lows, highs, first_peak) if law.remembers else highs - lows
    recompression = cells.total(initial[Initial.INITIAL_SWELLING] * spans.sum(axis=0))
    if recompression > RECOMPRESSION_SHARE * cells.settlement + 1e-6:
        # The effective cv is the given one times the virgin mv at σp, over the present mv. This is the mean of that
        # ratio by strain.
        virgin_mv = initial[Initial.INITIAL_VIRGIN] / (np.array([first_peak, peak, peak]) if law.remembers else 1.0)
        if law._unloading_exponent:
            virgin_mv = law.curve([first_peak, peak, peak])[1]
        ratio = cells.total((virgin_mv * (highs - lows)).sum(axis=0)) / recompression
        if abs(np.log(ratio)) > np.log(CV_MARGIN):
            yield Notice(
                "recompression_cv_differs",
                "{movement:.2g m} of its movement is recompression or swelling, whose effective cv is about "
                "{ratio:.2g} times the given one; give its flow a cv_recompression (equal to cv for one cv throughout)",
                movement=recompression,
                ratio=ratio,
            )


def _soft_recompression(law: CompressionLaw, cells: _Cells) -> Iterator[Notice]:
    """A virgin modulus that grows with the stress may pass a constant one for recompression."""
    first_peak = cells.initial[Initial.PRECONSOLIDATION]
    peak = np.maximum(cells.extremes[Extreme.MOST_STRESS], first_peak)
    elastic_mv = cells.initial[Initial.INITIAL_SWELLING] * (peak / first_peak) ** law._unloading_exponent / peak
    is_softer = elastic_mv > law.curve(peak)[1]
    if cells.total(is_softer) > SKIN_SHARE * cells.thickness:
        yield Notice(
            "recompression_softer_than_virgin",
            "at stresses of {stress:.3g kPa} and more, its modulus in recompression is below the virgin one, which no "
            "soil's is; raise it, or split the layer and give the deeper part its own",
            stress=peak[is_softer].min(),
        )


def _passed_limit_stress(law: Swedish, cells: _Cells) -> Iterator[Notice]:
    """In a test σL lies above σp. But a layer has one σL, and its σp grows with depth."""
    peak = cells.initial[Initial.PRECONSOLIDATION]
    after_yield = 1 / law.curve(peak)[1].min()
    if (peak > law.limit_stress).all():
        yield Notice(
            "limit_stress_below_preconsolidation",
            "its limit_stress is below the preconsolidation stress throughout, so the modulus is never ml; check both",
        )
    elif after_yield > STIFF_OVER_ML * law.ml:
        yield Notice(
            "limit_stress_below_preconsolidation",
            "its preconsolidation stress reaches {stress:.3g kPa}, which is so far above limit_stress that the modulus "
            "after yield is {modulus:.3g kPa} there, and not ml; split the layer, and give each part its own constants",
            stress=peak.max(),
            modulus=after_yield,
        )


def _discarded_points(law: TableCompression, cells: _Cells) -> Iterator[Notice]:
    """A table that is much flatter below the preconsolidation stress than above it is no virgin curve there."""
    start, yielding = cells.initial[Initial.INITIAL_STRESS], cells.initial[Initial.PRECONSOLIDATION]
    reached = np.clip(cells.extremes[Extreme.MOST_STRESS], start, yielding)
    (first, last), slopes = law.curve(np.array([start, reached]))[0], law.curve(law.stress)[1] * law.stress
    is_flat = abs(last - first) < RECOMPRESSION_SLOPE * abs(slopes).max() * np.log(reached / start)
    measured = abs(last - first) / (1 + first if law.on_void_ratio else 1)
    missed = cells.total(is_flat * (measured - cells.initial[Initial.INITIAL_SWELLING] * np.log(reached / start)))
    if min(law.stress) < yielding.max() and abs(missed) > REAL_SHARE * cells.settlement:
        yield Notice(
            "measured_points_discarded",
            "its table is taken as the virgin curve, so below the preconsolidation stress the soil follows cr and not "
            "the points, which differ by {difference:.2g m}; if they are the whole measured curve, add "
            "first_loading = true",
            difference=abs(missed),
        )


def _passed_preconsolidation(layer: Layer, cells: _Cells) -> Iterator[Notice]:
    depth = cells.initial[Initial.DEPTH]
    given = np.interp(depth, depth[[0, -1]], np.array(ends(layer.preconsolidation)))
    if (passed := cells.initial[Initial.INITIAL_STRESS] > 1.001 * given).any():
        yield Notice(
            "overburden_passes_preconsolidation",
            "the overburden passes the preconsolidation stress from about {depth:.3g m} down, where the soil is taken "
            "as normally consolidated",
            depth=depth[passed][0],
        )


def _extrapolated_law(law: CompressionLaw, cells: _Cells) -> Iterator[Notice]:
    if (valid := law.valid_stresses) == (0.0, np.inf):
        return
    initial, largest = cells.initial[Initial.INITIAL_STRESS], cells.extremes[Extreme.MOST_STRESS]
    if cells.total((initial < 0.999 * valid[0]) | (largest > 1.001 * valid[1])) > 0.1 * cells.thickness:
        yield Notice(
            "law_extrapolated",
            "stresses run from {least:.3g [kPa]} to {most:.4g kPa}, and the law '{law}' is extrapolated outside "
            "{low:g [kPa]} to {high:g kPa}",
            least=initial[0],
            most=largest.max(),
            law=law.name,
            low=valid[0],
            high=valid[1],
        )


def _creep_without_load(problem: "Problem", time: Array, largest: float) -> Iterator[Notice]:
    if (creep := problem.creep_without_load(time)) is not None and creep[-1] > REAL_SHARE * largest:
        yield Notice(
            "creep_without_load",
            "{creep:.2g m} of the {settlement:.3g m} is creep that would come by day {day:g} with no load at all; "
            "raise ocr or pop if the site is not sinking now, or use the creep law 'secondary' for the textbook's",
            creep=creep[-1],
            settlement=largest,
            day=time[-1],
        )
