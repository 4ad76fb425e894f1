"""What is read from the state: the probes at the output times, the profiles, and each cell's extremes."""

from typing import Annotated

from ...compiling.records import Record, Row
from ...constitutive.contract import PerCell
from ..capacities import MAX_PROBES, IntPerCell, PerLayer, PerProbe, PerSegment


class Output(Record):
    next_output: int
    """The index of the next output time."""
    probe_segment: Annotated[Row[int], MAX_PROBES]
    """The segment at whose top each probe lies."""
    rate: float
    """m/day, of the surface, at the last output time that a step landed on."""
    ultimate_found: float
    """The day on which the ultimate settlement was last recorded; negative if never."""
    ultimate: float
    """m."""
    layer_settled: PerLayer
    """m, at the end of the last pass."""

    # At the two ends of the last step: each probe's displacement in m, without secondary compression, and its m/day.
    earlier_time: float
    earlier_value: PerProbe
    earlier_rate: PerProbe
    later_time: float
    later_value: PerProbe
    later_rate: PerProbe
    moved_below: PerSegment
    """m: the compression of the segment and of all below it."""
    rate_below: PerSegment
    """m/day."""

    distortion_below: PerSegment
    """m/kPa: the immediate settlement of the segment's top under the load in hand."""

    # The profiles.
    depth_count: int
    profile_depth: PerCell
    """m, initial. This and the next two are numbered from 0."""
    node_above: IntPerCell
    way_down: PerCell
    """The share of the way from that node to the next."""
    profile_distortion: PerCell
    """m/kPa: as `distortion_below`."""
    shown_strain: PerCell
    shown_pressure: PerCell
    shown_displacement: PerCell
    shown_void_ratio: PerCell
    pressure_change: float
    """kPa: the most by which any pore pressure differs from the last pass's."""
    keeps_all: bool
    """Whether this pass may be the last. If not, only its pore pressures are kept, to compare with the next."""

    most_load: PerCell
    """kPa: the largest load or excess pore pressure that the cell has had, of either sign."""
    most_strain: PerCell
    """This and the next four are the `Extreme`s."""
    most_stress: PerCell
    lowest_stress: PerCell
    deepest_fall: PerCell
    last_stress: PerCell
