"""Secondary compression, which drives out no water, and so follows the primary consolidation without changing it.

A cell creeps by `w Cα/(1 + e0)` for each tenfold of its layer's age, while the layer's degree of consolidation is at
least `primary_degree`. `w` is the share of the creep that the cell's load is large enough to cause, and the age grows
at the layer's mean `w`. A further load takes back the age that was spent creeping, by Bjerrum's rule. docs/laws.md
gives the rule in full. Nothing in it jumps with the size or the day of a load.
"""

from typing import Annotated

from ...compiling.records import Record, Row
from ...constitutive.contract import PerCell
from ..capacities import MAX_LAYERS, PerLayer, PerLoad, PerSegment


class Clock(Record):
    """A layer's secondary compression. Ages are in days."""

    primary_age: float
    """The part of its age in which it did not creep."""
    secondary_age: float
    """The rest, less what further loads have taken back."""
    begun: float
    """kPa m: the stress over its thickness from the loads that have begun, at their full size."""
    compression: float
    """m, of primary consolidation, at the last update."""
    rate: float
    """m/day, of that."""
    ultimate: float
    """m: what that would be in the end, under the loads then in place."""

    # In the last step.
    share: float
    """The mean `w`, at which its age grows."""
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


class Secondary(Record):
    clocks: Annotated[Row[Clock], MAX_LAYERS]
    counted: int
    """How many loads are in the clocks' `begun`."""
    counted_share: PerLoad
    """How much of each series is."""
    updated: float
    """The day to which the clocks have been brought."""
    loading_changed: bool
    """Whether the ultimate state was then found anew."""
    loaded_strain: PerCell
    """The ultimate strain, as it was then."""
    loaded_stress: PerCell
    """kPa."""
    load_ratio: PerCell
    """`w` as it was then, before it is held between 0 and 1."""
    creep_share: PerCell
    """The mean `w` in the last step."""
    restraint: PerCell
    """Between columns: the share of the soil's own creep that they let it have."""
    crept: PerSegment
    """m, at the end of the last step."""
    creep_per_log: PerSegment
    """m more for each e-fold of its layer's age, in that step."""
    crept_below: PerSegment
    """m, in the segment and in all below it, at an output time."""

    # Sums over each layer and the like layers that touch it.
    has_like_layers: bool
    likeness: PerLayer
    """To the layer above: 1 for the same soil, and 0 for another."""
    from_like_above: PerLayer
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
