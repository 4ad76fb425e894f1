"""The soil in each cell: its initial state, its stress history, and its response to a trial stress."""

from ...constitutive.contract import Cells, PerCell
from ..capacities import IntPerLayer, PerLayer

# m of water interlayer for each kPa below the least stress: so much that the stress stays near zero.
INTERLAYER_COMPLIANCE = 1000.0


class Soil(Cells):
    """It begins with the fields of `Cells`, so a law's loop takes the one for the other."""

    # The initial state.
    floor: PerLayer
    """kPa: the least initial stress."""
    top_stress: PerLayer
    """kPa: the weight on the layer at rest, or the floor if that is more. A placed layer has none."""
    layer_weight: PerLayer
    """kPa, effective."""
    alike_last: IntPerLayer
    """The cell after the lowest layer that touches it through layers whose stress history is kept in the same way."""
    origin: PerCell
    """Strain on the virgin line is `(curve − origin) · scale`."""
    scale: PerCell
    rest_stress: PerCell
    """kPa: the effective stress with no load and no excess pore pressure."""
    shortfall: float
    """kPa: the most by which any soil starts short of that, with an `ocr` below 1."""
    floor_gap: PerCell
    """kPa by which the lower bound has raised it."""
    least_stress: PerCell
    """kPa. Below it the soil swells no more, and water that still comes collects as an interlayer."""
    artesian: PerCell
    """kPa: the pore pressure at rest, less the hydrostatic one."""
    resting: PerCell
    """kPa: the stress from loads that are part of the ground at rest."""
    preconsolidation: PerCell
    """kPa, initial."""
    first_yield_strain: PerCell
    """On the virgin curve at that stress, in the law's own strain."""
    initial_swelling: PerCell
    """Strain for each e-fold of stress, below the preconsolidation stress."""
    initial_virgin: PerCell
    """The same just above it."""
    weight: PerCell
    """kN/m³, effective."""
    wetting: PerCell
    """kN/m³: the saturated unit weight less the moist one."""
    own_weight: PerCell
    """kPa: the effective weight of the node's own layer above it."""
    free: PerCell
    """1 in a free-draining layer, else 0."""

    # The stress history, and its copy from before the step.
    peak: PerCell
    """kPa. The line of unloading is `ε = peak_strain + swelling · ln(σ′/peak)`, unless unloading.py bends it.

    Viscous creep adds to its strain.
    """
    peak_strain: PerCell
    swelling: PerCell
    peak_virgin: PerCell
    """Strain for each e-fold of stress on the virgin curve, at `peak`. These three are in the law's own strain.

    In a layer with a `recompression_mv`, this slope, `swelling` and their initial values are for each kPa.
    """
    measured_strain: PerCell
    """In creeping soil on a measured curve: the curve's strain at `peak`, which rises no further than σp."""
    old_measured_strain: PerCell
    old_peak: PerCell
    old_peak_strain: PerCell
    old_swelling: PerCell
    old_peak_virgin: PerCell
    old_excess: PerCell

    # The response to the last trial.
    stress: PerCell
    """kPa: the effective stress that was tried."""
    trial_stress: PerCell
    """kPa: the same, kept above the least stress."""
    yield_mv: PerCell
    """1/kPa: the virgin slope at the present preconsolidation stress."""
    virgin_slope: PerCell
    """1/kPa: the slope on the virgin curve."""
    trial_measured_strain: PerCell
    """What `measured_strain` becomes if this stress is kept."""
    excess_slope: PerCell
    """1/kPa."""
    peak_slope: PerCell
    """1/kPa: −d ln `yield_mv`/dσ′. Taking that mv to go as 1/σp is close enough for Newton's method, except in a
    layer with an `unloading_exponent`, where it may be constant.
    """
    kept_curve: PerCell
    """`curve` and `curve_slope`, while the curve is evaluated nearby."""
    kept_curve_slope: PerCell
    unloading: PerCell
    """The strain on the line of unloading at `curve_stress`, while σp is looked for."""
    log_step: PerCell
    """From there to σp, in ln σ′."""
    lowest: PerCell
    """kPa: the least stress at which the tangent is trusted."""
    highest: PerCell
    """kPa: the greatest."""
    unloads_at: PerCell
    """kPa: the stress below which soil that is on its virgin curve leaves it. Otherwise −∞."""
    resistivity: PerCell
    """kPa day/m²: γw J/k."""
    resistivity_slope: PerCell
    """1/kPa, of its logarithm."""
    sink: PerCell
    """m/(day kPa): the drain's intake."""
    sink_slope: PerCell
    """1/kPa, of its logarithm."""

    stiffening: PerCell
    """Between columns: the fall of pore pressure for each kPa that the stress gains."""

    # Soil that has another cv below its preconsolidation stress.
    yield_strain: PerCell
    """Where k jumps."""
    yield_stress: PerCell
    """kPa: the stress that first brings the soil there, if it does not creep."""
    elastic_stiffness: PerCell
    """ln σ′ for each unit of strain, just before yield."""
    past_yield: PerCell
    """kPa: the strain beyond `yield_strain`, as a stress: on the line of unloading, or on a creeping soil's tangent."""
    past_slope: PerCell
    over_yield: PerCell
    """kPa: the stress beyond `yield_stress`. In soil that creeps it is `past_yield`."""
    virgin_resistance: PerCell
    """The resistivity after yield, over `resistivity`."""
    elastic_resistance: PerCell
    """The same before yield."""
