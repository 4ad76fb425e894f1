"""The solver's work space: one record, which every compiled function is passed. Units are m, day and kPa.

Its fields are grouped by the file that owns, and so writes, them. Arrays have a fixed capacity; only the pages in use
are ever touched, and nothing is allocated inside a step. Cells are numbered from 1 at the top, and face `i` is the
upper one of cell `i`. A `_slope` is against effective stress unless it says otherwise.
"""

from typing import Annotated

from ..compiling.calling import call_loop
from ..compiling.kernels import inlined
from ..compiling.records import Record, Row
from ..constitutive.contract import CAPACITY, Cells, PerCell
from ..inputs import limits
from .records import Layer, Load, Outcome, Piece, Probe, Site

MAX_CELLS = CAPACITY - 24  # with room to spare for the ghosts
MAX_STEPS = 500_000
MAX_SHAPE_VALUES = 4_000_000
MAX_LOADS = 2 * limits.LOADS + limits.LAYERS  # a load's removal is one, and so is a placed layer
MAX_PIECES = 50_000
MAX_DEPTH_PROBES = 50
MAX_PROBES = limits.LAYERS + MAX_DEPTH_PROBES
MAX_SEGMENTS = 2 * limits.LAYERS + MAX_PROBES + 2 * MAX_LOADS + 2  # see `cut_segments`

FlagPerCell = Annotated[Row[int], CAPACITY]
PerLoad = Annotated[Row[float], MAX_LOADS]
IndexPerLoad = Annotated[Row[int], MAX_LOADS]
PerShape = PerLoad
PerProbe = Annotated[Row[float], MAX_PROBES]
PerLayer = Annotated[Row[float], limits.LAYERS + 1]
PerSegment = Annotated[Row[float], MAX_SEGMENTS + 1]


class Span(Record):
    """A layer's place in the grid, and its present state."""

    first: int
    """Its top cell."""
    last: int
    """The cell after its bottom one."""
    alike_last: int
    """`last` of the lowest layer that touches it through layers whose stress history is kept in the same way."""
    present: int
    """Its top cell that is in place now."""
    floor: float
    """kPa: the least initial stress."""
    top_stress: float
    """kPa: the weight on it at rest, or the floor if that is more. A placed layer has none."""
    aquifer: int
    """The top one of the free-draining layers that touch this one; −1 if it is not free-draining."""
    top: float
    """m, initial depth."""
    compression: float
    """m, drained, under all the loads: from the survey."""
    resistance: float
    """kPa day/m, to flow across it: from the survey."""
    contrast: float
    """|ln| of the ratio by which its permeability jumps at yield: from the survey."""
    skin: float
    """m, at its top, that may close far more than the rest and so govern the flow; or infinite: from the survey."""
    diffusivity: float
    """m²/day, its least cv: from the survey."""
    suction: float
    """kPa by which a free-draining layer's pore pressure was lowered at the last event."""
    suction_rate: float
    """kPa/day."""


class Segment(Record):
    """A layer, or its part between cuts."""

    layer: int
    top: float
    """m."""
    thickness: float
    """m."""
    first: int
    """Its top cell."""
    last: int
    """The cell after its bottom one."""
    upper_cells: int
    """Crowded toward its top, on the coarsest grid."""
    lower_cells: int
    """Crowded toward its base: as many, or none."""
    crowding: float
    """A cell's distance from the nearer face goes as this power of its number: a multiple of a half."""
    stretch: float
    """How much further they are crowded, for a short run."""
    secondary: float
    """m: its secondary compression at the end of the last step."""
    secondary_per_log: float
    """m more for each e-fold of its layer's age, in that step."""


class Clock(Record):
    """A layer's secondary compression. Ages are in days."""

    primary_age: float
    """The part of its age in which it did not creep."""
    secondary_age: float
    """The rest, less what further loads have taken back."""
    begun: float
    """kPa m: the stress over its thickness from the loads that have begun, at their full size."""
    compression: float
    """m, of primary consolidation, when it was last looked at."""
    rate: float
    """m/day, of that."""
    ultimate: float
    """m: what that would be in the end, under the loads then in place."""

    share: float
    """The mean `w`, at which its age grows. This and the fields below are of the last step."""
    decay: float
    """1/day: the rate at which new load takes back the secondary age."""
    creeps_from: float
    """Day."""
    creeps_until: float
    first_primary_age: float
    """On the first of those days."""
    first_secondary_age: float
    gained: float
    """The e-folds of age in which it crept."""


class Increment(Record):
    """A load that ages, or several old ones together."""

    shape: int
    amount: float
    """kPa."""
    start: float
    """Day."""
    duration: float
    """Days."""


class Lift(Record):
    """A fill, with any like ones that lie on it."""

    load: int
    height: float
    """m, when it is complete."""


class _Member(Record):
    """column.py: the member that is being solved."""

    site: Site
    layers: Annotated[Row[Layer], limits.LAYERS]
    layer_count: int
    given_index: Annotated[Row[int], limits.LAYERS]
    """Each layer's index among those given, some of which may be absent."""
    loads: Annotated[Row[Load], MAX_LOADS]
    """In order of their start."""
    load_count: int
    pieces: Annotated[Row[Piece], MAX_PIECES]
    probes: Annotated[Row[Probe], MAX_PROBES]
    probe_count: int
    end: float
    """The last output time."""
    detail: int
    """A `Detail`."""
    constants: int
    """The address of the laws' constants."""


class _Interrupts(Record):
    """interrupts.py."""

    stop_flag: int
    """The address of a byte that another thread sets to stop this one."""
    unchecked: int
    """Cell steps since the last look for an interrupt."""


class _Accuracy(Record):
    """accuracy.py."""

    outcome: Outcome
    layer_settled: PerLayer
    """m, at the end of the last pass."""
    refinement: int
    """The cells of this pass to each of the coarsest."""
    fineness: float
    """By which the coarsest grid and its steps are finer than at the usual tolerance."""
    movement: float
    """m: the settlement that is expected, which sets both tolerances."""
    step_tolerance: float
    """m."""
    newton_tolerance: float
    """m."""
    rounding: float
    """m: a smaller movement is none."""


class _Grid(Record):
    """grid.py."""

    segments: Annotated[Row[Segment], MAX_SEGMENTS]
    segment_count: int
    has_fronts: bool
    """Whether any segment has a sharp front: of yielding, or between a slurry and the skin at its drained face."""
    spans: Annotated[Row[Span], limits.LAYERS]
    last: int
    """The ghost after the bottom cell."""
    depth: PerCell
    """m, initial, of the node."""
    thickness: PerCell
    """m, initial."""
    above: PerCell
    """m, from the node to its upper face."""
    below: PerCell
    """m, from the node to its lower face."""


class _Ground(Record):
    """ground.py: what is fixed before anything happens."""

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
    """kPa. Below it the soil swells no more, and water that still comes collects as a film."""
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
    free: PerCell
    """1 in a free-draining layer, else 0."""
    own_weight: PerCell
    """kPa: the effective weight of the node's own layer above it."""
    drain: PerCell
    """m²/kN. A cell's intake is `drain · J k/(μ + well · k)` for each kPa between it and the drain."""
    well: PerCell
    """day/m."""


class _Loading(Record):
    """loading.py. Loads that spread alike with depth share a shape."""

    events: Annotated[Row[float], 2 * MAX_LOADS + 2]
    """The days on which something starts or stops, ascending."""
    event_count: int
    shape_of: IndexPerLoad
    """−1 for a load that acts through the water."""
    shape_count: int
    shapes: Annotated[Row[float], MAX_SHAPE_VALUES]
    """The share of each shape's load that each cell feels; see `shape_start`."""
    shape_cover: PerShape
    """Its share just under the surface."""
    felt_from: PerLoad
    """m: the depth at which its stress may jump."""
    pile_of: IndexPerLoad
    """The first load with the same centre: such fills lie on each other."""
    linear: bool
    """Whether the whole problem is, so that a stage needs no iteration."""
    buoyant: bool
    """Whether any fill or soil can come to be under water."""
    sinking: bool
    """Whether that depends on the settlement."""
    load_scale: float
    """kPa: the size of all the loads together."""
    ageing: bool
    """Whether any layer's loads age."""
    needs_storage: bool
    """Whether any layer's flow law uses γw mv."""
    moves_water: bool
    """Whether any load acts through the water."""

    event_time: float
    """The day of the last event. The fields below hold from then until the next."""
    started: int
    """How many loads have begun."""
    open_loads: IndexPerLoad
    """Those of them that are still rising, or that act through the water."""
    open_count: int
    finished_total: PerCell
    """kPa: the stress at rest, and that from the other loads."""
    lifts: Annotated[Row[Lift], MAX_LOADS]
    lift_count: int
    draining: bool
    """Whether the drains work."""
    varying: bool
    """Whether any load changes."""
    loaded: bool
    """Whether `total` has been worked out."""
    event_total: PerCell
    """kPa: `total` at the event, before any load ages."""
    total_rate: PerCell
    """kPa/day."""

    total: PerCell
    """kPa: the stress at rest and the load, now."""
    load_factor: PerCell
    """The equivalent load over the real one, now."""


class _Ageing(Record):
    """ageing.py."""

    increments: Annotated[Row[Increment], MAX_LOADS]
    increment_count: int
    added_by_age: PerShape
    """kPa: the equivalent load less the real one, now, for the layer in hand."""


class _Surface(Record):
    """surface.py: how much of the column is in place."""

    top_layer: int
    """The highest that is in place."""
    first: int
    """Its top cell."""
    surface: float
    """m: the initial depth of that cell's top."""
    open: PerCell
    """1 where water crosses the face, else 0."""
    growing: int
    """The load that is a layer being placed at a steady rate; −1 if there is none."""
    cell_begun: float
    """The day on which the top cell began to grow."""
    cell_full: float
    """The day on which it will be full; infinite if it is not growing."""
    full_above: float
    """m: its `above` when it is full."""
    full_below: float
    """m."""


class _Water(Record):
    """water.py: the pore pressures that are held. Each is given at the last event, with its rate per day."""

    table_aquifer: int
    """The aquifer that holds the water table; −1 if none does."""
    table_base: float
    """m: that aquifer's base."""
    table_moves: bool
    table: float
    """m: the water table's depth now."""
    fall: float
    """m: how far it is asked to fall."""
    fall_rate: float
    vacuum: float
    """kPa."""
    vacuum_rate: float
    drain_suction: float
    """kPa, in the drains alone."""
    drain_suction_rate: float
    drain_fall: float
    """m, of the level in the drains."""
    drain_fall_rate: float
    base_suction: float
    """kPa."""
    base_suction_rate: float
    outlet: PerCell
    """kPa, now: the excess pore pressure in the drain, or in a free-draining cell itself."""
    wetted_to_table: float
    """kPa: `wetted` at the water table, or at the surface if that is deeper."""
    table_cell: int
    """Where the water was last found, to start the next search."""
    wetted: PerCell
    """kPa: `wetting` summed from the surface down to the node."""


class _Recompression(Record):
    """recompression.py: soil that has another cv below its preconsolidation stress."""

    two_cv: bool
    """Whether any layer has."""
    yield_strain: PerCell
    """Where k jumps."""
    yield_stress: PerCell
    """kPa: the stress that first brings the soil there, if it does not creep."""
    elastic_stiffness: PerCell
    """ln σ′ for each unit of strain, just before yield."""
    yielded: PerCell
    """The share of this step that the cell spends past yield."""
    stood: PerCell
    """`standing` at the start of the step."""
    missed: PerCell
    """m of water that the drain should have taken in the step, and did not."""
    past_yield: PerCell
    """kPa: the strain beyond `yield_strain`, as a stress: on the line of unloading, or on a creeping soil's tangent."""
    past_slope: PerCell
    over_yield: PerCell
    """kPa: the stress beyond `yield_stress`. In soil that creeps it is `past_yield`."""
    virgin_resistance: PerCell
    """The resistivity after yield, over `resistivity`."""
    elastic_resistance: PerCell
    """The same before yield."""


class _Fronts(Record):
    """fronts.py. The arrays but `standing` are of a face, and the shares are of the way between its two nodes."""

    is_front: FlagPerCell
    """1 where it may have a front near it."""
    may_stand: FlagPerCell
    """1 where the water flows the way that could hold the soil just at yield."""
    ramp: PerCell
    """kPa below yield, over which the flow changes."""
    front_share: PerCell
    """The share that is loaded past yield now."""
    furthest_share: PerCell
    """The share that has plastic strain."""
    standing: PerCell
    """From 0 to 1: how far toward the virgin permeability a cell has come while it stands just at yield."""
    standing_error: float
    """m: the error in the settlement that such soil may have caused in this pass."""


class _Ultimate(Record):
    """ultimate.py: the state in the end, under the loads that were in place when it was last found."""

    ultimate_settlement: float
    """m."""
    ultimate_strain: PerCell
    ultimate_stress: PerCell
    """kPa."""
    uncarried: PerCell
    """kPa of `total` that the soil does not carry then, for the next first guess."""


class _Strata(Record):
    """strata.py."""

    has_like_layers: bool
    likeness: PerLayer
    """To the layer above: 1 for the same soil, and 0 for another."""
    from_like_above: PerLayer


class _Secondary(Record):
    """secondary.py. The `layer_` sums include the like layers that touch each one."""

    has_secondary: bool
    clocks: Annotated[Row[Clock], limits.LAYERS]
    counted: int
    """How many loads are in the clocks' `begun`."""
    looked_at: float
    """The day to which the clocks have been brought."""
    loading_changed: bool
    """Whether the ultimate state was then found anew."""
    loaded_strain: PerCell
    """The ultimate strain, as it was then."""
    loaded_stress: PerCell
    """kPa."""
    reach: PerCell
    """`w` as it was then, before it is held between 0 and 1."""
    creep_share: PerCell
    """The mean `w` in the last step."""
    layer_thickness: PerLayer
    """m."""
    layer_compression: PerLayer
    """m."""
    layer_rate: PerLayer
    """m/day."""
    layer_ultimate: PerLayer
    """m."""
    layer_share: PerLayer
    """m: the thickness times `w`."""
    layer_rise: PerLayer
    """m that the last step's load has added to the ultimate compression."""
    layer_begun: PerLayer
    """kPa m."""
    layer_full_load: PerLayer
    """kPa m: the load from which `w` is 1."""
    layer_slope: PerLayer
    """m of creep for each e-fold of age, where `w` is 1."""
    secondary_below: PerSegment
    """m, in the segment and in all below it, at an output time."""


class _Sinking(Record):
    """sinking.py. Slopes are against the settlement."""

    relief: PerCell
    """kPa of `total` that is lost under water."""
    relief_slope: PerCell
    """kPa/m."""
    near_relief: PerShape
    """kPa, lost by fill that lies as it does over the column."""
    near_slope: PerShape
    """kPa/m."""
    afar_relief: PerShape
    """kPa, lost by fill at its full thickness."""
    afar_slope: PerShape
    """kPa/m."""
    pile_height: PerLoad
    """m."""


class _Soil(Record):
    """soil.py: what the soil remembers, and how it answers a trial stress."""

    peak: PerCell
    """kPa. The line of unloading is `ε = peak_strain + swelling · ln(σ′/peak)`. Viscous creep moves only its strain."""
    peak_strain: PerCell
    swelling: PerCell
    peak_virgin: PerCell
    """Strain for each e-fold of stress on the virgin curve, at `peak`. These three are in the law's own strain."""
    trial_stress: PerCell
    """kPa: the stress that the soil last answered, kept above zero."""
    yield_mv: PerCell
    """1/kPa: the virgin slope at the present preconsolidation stress."""
    virgin_slope: PerCell
    """1/kPa: the slope on the virgin curve."""
    excess_slope: PerCell
    """1/kPa."""
    peak_slope: PerCell
    """1/kPa: −d ln `yield_mv`/dσ′. Taking that mv to go as 1/σp is close enough for Newton's method."""
    unloading: PerCell
    """The strain on the line of unloading at `curve_stress`, while σp is looked for."""
    log_step: PerCell
    """From there to σp, in ln σ′."""
    lowest: PerCell
    """kPa: the least stress at which the tangent is trusted."""
    unloads_at: PerCell
    """kPa: the stress below which soil that is on its virgin curve leaves it. Otherwise −∞."""
    highest: PerCell
    """kPa: the greatest."""


class _Permeability(Record):
    """permeability.py."""

    resistivity: PerCell
    """kPa day/m²: γw J/k."""
    resistivity_slope: PerCell
    """1/kPa, of its logarithm."""
    sink: PerCell
    """m/(day kPa): the drain's intake."""
    sink_slope: PerCell
    """1/kPa, of its logarithm."""


class _Newton(Record):
    """newton.py: one implicit stage."""

    stress: PerCell
    """kPa, effective."""
    pressure: PerCell
    """kPa, the excess pore pressure. The ghosts hold that beyond the two faces."""
    stress_before: PerCell
    """kPa, at the start of the stage."""
    trend: PerCell
    """kPa/day, over the last stage."""
    conductance: PerCell
    """m/(day kPa), of the face."""
    flux: PerCell
    """m/day, down through the face."""
    from_above: PerCell
    """m/(day kPa): the flux's slope against the pore pressure above the face."""
    from_below: PerCell
    """m/(day kPa): less its slope against the pore pressure below."""
    diagonal: PerCell
    """m/(day kPa): the cell's own storage and intake."""
    residual: PerCell
    """m/day: by how much the cell's compression outruns its outflow."""
    change: PerCell
    """kPa: the correction to the pore pressure."""
    residual_per_sinking: PerCell
    """1/day: the residual's slope against the settlement."""
    change_per_sinking: PerCell
    """kPa/m."""
    factored_weight: float
    """Days: the weight of the stage whose matrix is factored."""
    settlement: float
    """m."""
    rate: float
    """m/day: the outflow."""
    throughflow: float
    """m of water that has crossed the two faces, either way."""


class _Factors(Record):
    """tridiagonal.py."""

    per_pivot: PerCell
    coupling: PerCell
    """The share of its inner neighbour's solution that a cell takes."""


class _Stepping(Record):
    """stepping.py and step_sizes.py."""

    time: float
    """Day."""
    abrupt: bool
    """Whether something has changed at once since the last step."""
    step_size: float
    """Days: the next to try."""
    step_ends: Annotated[Row[float], MAX_STEPS]
    """The days that the coarsest pass chose."""
    step_count: int
    parts_done: int
    """Of the step that a finer pass is splitting."""
    jumps: bool
    """Whether any layer compresses at once under a load."""
    lands: bool
    """Whether steps land on the output times."""
    closely: bool
    """Whether they are also short enough for the profiles and the rate."""
    strain_rate: PerCell
    """1/day, at the end of the last step."""
    first_rate: float
    """m/day, in the step's first stage."""
    target: PerCell
    """The strain that the stage would leave with no flow."""
    first_stage: PerCell
    """The change of strain in the step's first stage."""
    outflow: float
    """m of water, in all."""
    imbalance: float
    """m: the largest gap so far between `outflow` and the settlement."""
    peak_movement: float
    """m: the most so far of compression and swelling added together."""


class _Recording(Record):
    """recording.py."""

    output: int
    """The index of the next output time."""
    recorded_rate: float
    """m/day, of the surface, at the last output time that a step landed on."""
    probe_segment: Annotated[Row[int], MAX_PROBES]
    """The segment at whose top each probe lies."""
    ultimate_found: float
    """The day on which the ultimate settlement was last recorded; negative if never."""
    recorded_ultimate: float
    """m."""


class _Profiles(Record):
    """profiles.py."""

    profile_fineness: float
    profile_days: float
    profile_refinement: int
    """These three set the profiles' grid."""
    profile_depth: PerCell
    """m, initial. This and the next two are numbered from 0."""
    node_above: Annotated[Row[int], CAPACITY]
    way_down: PerCell
    """The share of the way from that node to the next."""
    shown_strain: PerCell
    shown_pressure: PerCell
    shown_displacement: PerCell
    shown_void_ratio: PerCell
    pressure_change: float
    """kPa: the most by which any pore pressure differs from the last pass's."""
    may_be_last: bool
    """Whether this pass may be the last. If not, only its pore pressures are kept, to compare with the next."""
    most_load: PerCell
    """kPa: the largest load or excess pore pressure that the cell has had, of either sign."""
    most_strain: PerCell
    """This and the next four are the `Extreme`s."""
    most_stress: PerCell
    lowest_stress: PerCell
    deepest_fall: PerCell
    last_stress: PerCell


class _Marks(Record):
    """interpolation.py: each probe's displacement in m, without secondary compression, and its rate in m/day."""

    marked_time: float
    marked_value: PerProbe
    marked_rate: PerProbe
    earlier_time: float
    earlier_value: PerProbe
    earlier_rate: PerProbe
    moved_below: PerSegment
    """m: the compression of the segment and of all below it."""
    rate_below: PerSegment
    """m/day."""


class _Saved(Record):
    """saving.py: the state before the step, to go back to if it is refused."""

    old_settlement: float
    old_rate: float
    old_outflow: float
    old_strain: PerCell
    old_stress: PerCell
    old_pressure: PerCell
    old_trend: PerCell
    old_peak: PerCell
    old_peak_strain: PerCell
    old_swelling: PerCell
    old_peak_virgin: PerCell
    old_excess: PerCell


class Work(
    Cells, _Member, _Interrupts, _Accuracy, _Grid, _Ground, _Loading, _Ageing, _Surface, _Water, _Sinking, _Soil,
    _Permeability, _Recompression, _Fronts, _Newton, _Factors, _Stepping, _Recording, _Profiles, _Marks, _Saved,
    _Ultimate, _Strata, _Secondary,
):  # fmt: skip
    """It begins with the fields of `Cells`, so a law's loop takes the one for the other."""


@inlined
def call_law(work: Work, address: int, constants_at: int, first: int, last: int) -> None:
    call_loop(address, work, first, last, work.constants + 8 * constants_at)
