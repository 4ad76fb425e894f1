"""What the solver is given and what it returns. Units are m, day and kPa; compression is positive.

A value that is not given is 0, unless its description says otherwise.
"""

from enum import IntEnum

from ..compiling.records import Record


class Status(IntEnum):
    SOLVED = 0
    FULL_STRAIN = 1
    NO_VOIDS = 2
    NO_STRESS = 3
    BAD_LAW = 4
    STALLED = 5
    INACCURATE = 6
    TOO_LARGE = 7
    TOO_MANY_VALUES = 8


class LoadKind(IntEnum):
    PRESSURE = 0
    FILL = 1
    PLACEMENT = 2  # a layer arrives, and its weight with it
    EXCAVATION = 3
    VACUUM = 4  # this and the next act through the water
    DRAWDOWN = 5


class Footprint(IntEnum):
    WIDE = 0
    EMBANKMENT = 1  # long, in pieces about its centre. A strip is one
    POLYGON = 2  # a rectangle is one, and an embankment with ends is five
    CIRCLE = 3
    OUTLINE = 4  # long, in pieces across the site, each with its own base


class Distribution(IntEnum):
    BOUSSINESQ = 0
    BUISMAN = 1
    WESTERGAARD = 2
    TWO_TO_ONE = 3


class Reading(IntEnum):
    DISPLACEMENT = 0
    PORE_PRESSURE = 1
    RATE = 2
    LAYER_TOP = 3  # the displacement of the top of the layer with the probe's index
    ULTIMATE = 4  # the settlement that the loads then in place would give in the end
    IMMEDIATE = 5  # the part of a `LAYER_TOP` that is immediate settlement


class Detail(IntEnum):
    """What is wanted of the cells."""

    NONE = 0
    EXTREMES = 1  # at no extra cost, from the last pass for the settlement
    PROFILES = 2  # at the output times, from finer passes of their own


class Profile(IntEnum):
    """The first axis of the profiles."""

    STRAIN = 0
    EXCESS_PORE_PRESSURE = 1
    EFFECTIVE_STRESS = 2
    DISPLACEMENT = 3
    VOID_RATIO = 4


PROFILE_COUNT = len(Profile)

DRAINS, TOP, EVERY_AQUIFER, BASE = -4, -3, -2, -1  # where a drawdown acts, other than in the layer with a given index


class Site(Record):
    """What holds for the whole column."""

    tolerance: float
    """Of the settlement, over the largest settlement."""
    finite: bool
    """Whether strain is finite."""
    submergence: bool
    """Whether what sinks below the water table becomes buoyant."""
    distribution: int
    """A `Distribution`."""
    top_drained: bool
    bottom_drained: bool
    preload: float
    """kPa on the surface, already in equilibrium."""
    water_depth: float
    """m; negative under open water."""
    water_weight: float
    """kN/m³."""
    drain_depth: float
    """m, of the drains' tips; 0 where there are no drains."""
    drain_start: float
    """Day."""
    drain_radius: float
    """m, of the cell that one drain serves."""
    drain_mu: float
    """Hansbo's μ for spacing and smear."""
    drain_well: float
    """day/m³. Well resistance adds `drain_well · z (drain_reach − z) kh` to μ."""
    drain_reach: float
    """m: twice the longest way along a drain."""
    drain_level_held: bool
    """Whether the water in the drains keeps its level when the water table moves."""
    column_depth: float
    """m, of the tips of stone or soil–cement columns; 0 where there are none."""
    column_share: float
    """Of the area."""
    column_stress_ratio: float
    """The stress that they gain, over the soil's effective one."""
    column_modulus: float
    """kPa, in place of that ratio."""
    column_intake: float
    """1/m²: `2/(re² μ)`, if they drain."""


class Layer(Record):
    thickness: float
    """m. A layer with none is left out, and so are the loads that name it."""
    unit_weight: float
    """kN/m³, saturated."""
    specific_gravity: float
    """In place of the unit weight."""
    moist_unit_weight: float
    """kN/m³, above the water. If not given, the soil weighs the same there."""
    wet_from: float
    """m: the depth from which the soil is under water. It may be above the layer, or below it."""
    head: float
    """m above the water table, at rest: `head + head_gradient · depth`, below `wet_from`."""
    head_gradient: float
    void_ratio: float
    """One that the layer starts at throughout."""
    placed_void_ratio: float
    """The layer starts at the stress at which its curve gives this."""
    ocr_top: float
    """1 if not given. The preconsolidation stress is `ocr σ′0 + pop`, or `preconsolidation` if that is more.

    Each is linear from the layer's top to its base. Where `ocr` is below 1, σ′0 is that share of the stress at rest.
    """
    ocr_base: float
    pop_top: float
    """kPa."""
    pop_base: float
    preconsolidation_top: float
    """kPa."""
    preconsolidation_base: float
    undrained_modulus_top: float
    """kPa."""
    undrained_modulus_base: float
    floor: float
    """kPa: where soil with no weight on it starts."""
    starts_at_floor: bool
    """Whether the soil's weight is added to that. If not, it is only the highest that a lower bound may be."""
    recompression: float
    """The slope of unloading per decade of stress, in what the curve gives; at 1 kPa, if it varies."""
    unloading_exponent: float
    """That slope goes as this power of the stress."""
    recompression_mv: float
    """1/kPa: the slope of unloading, in soil that unloads straight against the stress and not its logarithm."""
    recompression_cv_ratio: float
    """cv below the preconsolidation stress over that above it. If not given, k has no jump there."""
    primary_time: float
    """Days from the start of loading to that of secondary compression. If not given, `primary_degree` sets it."""
    primary_degree: float
    anisotropy: float
    """kh over kv."""
    onset: float
    """Days: the age of a load at which an ageing law has a kink."""
    placed: bool
    """Whether the layer arrives during the run."""
    free: bool
    """Whether it is free-draining."""
    on_void_ratio: bool
    """Whether the compression law gives a void ratio, and not a strain."""
    natural: bool
    """Whether the curve, the line of unloading and creep are in natural strain."""
    remembers: bool
    """Whether the soil remembers its largest stress, and has curves that need a stress above zero."""
    first_loading: bool
    """Whether the curve is a whole measured one, which the soil follows below the preconsolidation stress too."""
    proportional: bool
    """Whether strain is proportional to stress."""
    straight: bool
    """Whether the virgin curve is a straight line against ln σ′."""
    needs_storage: bool
    """Whether the flow law uses γw mv."""
    needs_stress: bool
    """Whether it gives cv against the stress."""
    fixed_permeability: bool
    compression: int
    """The address of the compression law's loop. So too for the next four, which are 0 where there is no such law."""
    flow: int
    ageing: int
    viscous: int
    secondary: int
    compression_at: int
    """Where among the run's constants the compression law's start. So too for the next two."""
    flow_at: int
    creep_at: int


class Load(Record):
    """One increment. It rises steadily over its duration, unless it is a series."""

    kind: int
    """A `LoadKind`."""
    start: float
    """Day."""
    duration: float
    """Days."""
    amount: float
    """kPa. The solver works out a placed layer's, and an excavation's unless that is an outline."""
    resting: float
    """kPa: the effective weight of a load that the ground already carries at rest."""
    layer: int
    """The layer that is placed, or where a drawdown acts. A vacuum may be in the `DRAINS` alone."""
    group: int
    """Drawdowns that share a number above 0 are one load at several places, which acts once in each aquifer."""
    first_point: int
    point_count: int
    """Of a series. Its first point is at its start, with a share of 0, and its last is at its end."""
    scatter: float
    """Of a series' amount: it may fall and rise by this share through the scatter of its readings alone."""
    depth: float
    """m: the level that it spreads from; an excavation's bottom."""
    raised: float
    """m: how far above that it really stands."""
    height: float
    """m, of fill; or of the soil that an excavation takes."""
    digs: bool
    """Whether an excavation takes soil from this column, and is not just beside it."""
    relief: float
    """kN/m³: the weight that fill loses under water."""
    freeboard: float
    """m, of an outline's base above the water at rest, on average."""
    freeboard_here: float
    """m, the same over the column."""
    footprint: int
    """A `Footprint`."""
    width: float
    """m, at the foot; a circle's diameter."""
    length: float
    """m."""
    first_piece: int
    piece_count: int
    offset: float
    """m, of the column across from the load's centre."""
    offset_along: float
    """m."""


class Point(Record):
    """Of a load that is a series."""

    time: float
    """Day."""
    share: float
    """Of the load's amount, from −1 to 1."""
    largest_share: float
    """So far."""


class Piece(Record):
    """A straight part of a footprint, from end 0 to end 1: a polygon's side, anticlockwise, or a long load's strip."""

    x0: float
    """m."""
    x1: float
    y0: float
    """m, of a side."""
    y1: float
    share0: float
    """Of the load's amount, on a strip. Over a polygon it is `share0 + slope_x · x + slope_y · y`."""
    share1: float
    slope_x: float
    """1/m."""
    slope_y: float
    base0: float
    """m, of an outline's strip, above where its load stands."""
    base1: float
    centre: float
    """m, of the unbroken stretch of an outline that the strip is in."""
    extent: float
    """m, that stretch's width."""


class Initial(IntEnum):
    """The first axis of what is known of each cell before anything happens."""

    DEPTH = 0  # m
    THICKNESS = 1  # m
    INITIAL_STRESS = 2  # kPa
    PRECONSOLIDATION = 3  # kPa
    INITIAL_SWELLING = (
        4  # strain for each e-fold of stress below the preconsolidation stress; or kPa, if it is straight
    )
    INITIAL_VIRGIN = 5  # the same, just above it
    LEAST_STRESS = 6  # kPa, below which water collects as an interlayer
    FLOOR_GAP = 7  # kPa by which the lower bound has raised the stress
    INITIAL_VOLUME = 8  # 1 + e0; just 1 in a layer that has no void ratio


class Extreme(IntEnum):
    """The first axis of what each cell has gone through. The stresses are effective, in kPa."""

    MOST_STRAIN = 0
    MOST_STRESS = 1
    LOWEST_STRESS = 2
    DEEPEST_FALL = 3  # from the largest stress until then
    LAST_STRESS = 4


class Probe(Record):
    """One number to read at each output time."""

    reading: int
    """A `Reading`."""
    layer: int
    depth: float
    """m, initial."""


class Outcome(Record):
    status: int
    """A `Status`."""
    layer: int
    """Where it failed."""
    time: float
    """The day on which it failed."""
    cells: int
    """In the finest pass."""
    steps: int
    """In the finest pass."""
    depths: int
    """Of the profiles."""
    error: float
    """The estimate, over the largest settlement."""
    pressure_error: float
    """The estimate for the pore pressures, over the load; 0 if none were asked for."""
    pressure_tolerance: float
    """What that should have been within."""
    rate: float
    """m/day, of the surface at the last output time; NaN in linear ground."""
    water_balance: float
    """The largest gap between the water that left and the volume lost, over the larger of them."""
