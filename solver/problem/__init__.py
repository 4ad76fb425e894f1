"""What is given for one run, and what follows from that alone. None of it changes while the run is solved."""

from typing import Annotated

from ...compiling.calling import call_loop
from ...compiling.kernels import inlined
from ...compiling.records import Record, Row
from ...constitutive.contract import Ages
from ..capacities import MAX_LAYERS, MAX_LOADS, MAX_PIECES, MAX_POINTS, MAX_PROBES, IntPerLayer, PerLayer
from ..records import Detail, Layer, Load, LoadKind, Piece, Point, Probe, Reading, Site


class Problem(Record):
    site: Site
    layers: Annotated[Row[Layer], MAX_LAYERS]
    layer_count: int
    given_index: IntPerLayer
    """Each layer's index among those given, some of which may be absent."""
    top: PerLayer
    """m: each layer's initial depth, and then that of the column's base."""
    loads: Annotated[Row[Load], MAX_LOADS]
    """In order of their start."""
    load_count: int
    pieces: Annotated[Row[Piece], MAX_PIECES]
    points: Annotated[Row[Point], MAX_POINTS]
    """The same in every run."""
    constants: int
    """The address of the laws' constants."""

    probes: Annotated[Row[Probe], MAX_PROBES]
    probe_count: int
    wants_ultimate: bool
    """Whether any probe reads the ultimate settlement."""
    wants_pressures: bool
    """Whether any is read from the passes for the pore pressures."""
    end: float
    """The last output time."""
    detail: int
    """A `Detail`."""
    stop_flag: int
    """The address of a float that another thread sets to stop this one."""

    aquifer: IntPerLayer
    """The top one of the free-draining layers that touch this one; −1 if it is not free-draining."""
    table_aquifer: int
    """The aquifer that holds the water table; −1 if none does."""
    table_base: float
    """m: that aquifer's base."""
    table_moves: bool

    load_scale: float
    """kPa: the size of all the loads together."""
    linear: bool
    """Whether the whole problem is, so that a stage needs no iteration."""
    buoyant: bool
    """Whether any fill or soil can come to be under water."""
    sinking: bool
    """Whether that depends on the settlement."""
    moves_water: bool
    """Whether any load acts through the water."""
    ageing: bool
    """Whether any layer's loads age."""
    needs_storage: bool
    """Whether any layer's flow law uses γw mv."""
    two_cv: bool
    """Whether any layer has another cv below its preconsolidation stress."""
    has_secondary: bool
    has_moduli: bool
    """Whether any layer has an `unloading_exponent`."""
    has_immediate: bool
    """Whether any layer has an undrained modulus, or any probe reads the immediate settlement."""
    radial_depth: float
    """m: how deep water flows radially, to drains or to columns."""


@inlined
def has_two_cv(layer: Layer) -> bool:
    return layer.recompression_cv_ratio > 0.0 and has_history(layer) and not layer.free


@inlined
def has_history(layer: Layer) -> bool:
    """Whether the soil is stiffer below the largest stress that it has had."""
    return layer.remembers or layer.recompression_mv > 0.0


@inlined
def acts_through_water(load: Load) -> bool:
    return load.kind == LoadKind.VACUUM or load.kind == LoadKind.DRAWDOWN


@inlined
def is_read_with_pressures(problem: Problem, j: int) -> bool:
    """Whether a probe is read from the passes for the pore pressures. With profiles, all are."""
    reading = problem.probes[j].reading
    return reading == Reading.RATE or reading == Reading.PORE_PRESSURE or problem.detail == Detail.PROFILES


@inlined
def call_law(cells: Ages, problem: Problem, address: int, constants_at: int, first: int, last: int) -> None:
    """The law writes its results in `cells`."""
    call_loop(address, cells, first, last, problem.constants + 8 * constants_at)
