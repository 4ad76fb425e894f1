"""The state of the column, and the implicit stages that advance it in time."""

from ...compiling.records import Record
from ...constitutive.contract import PerCell
from ..capacities import IntPerCell
from ..grid import Grid
from ..loads import Loads
from ..problem import Problem
from ..resolution import Resolution
from ..soil import Soil


class State(Record):
    time: float
    """Day."""
    abrupt: bool
    """Whether something has changed at once since the last step."""
    stress: PerCell
    """kPa, effective."""
    pressure: PerCell
    """kPa, the excess pore pressure. The ghost cells hold that beyond the two faces."""
    strain: PerCell
    secondary: PerCell
    """The strain of secondary compression, which is not part of `strain` or of `settlement`."""
    strain_rate: PerCell
    """1/day, at the end of the last step."""
    trend: PerCell
    """kPa/day, of the stress over the last stage."""
    settlement: float
    """m."""
    rate: float
    """m/day: the outflow."""

    # In a step.
    target: PerCell
    """The strain that the stage would leave with no flow."""
    first_stage: PerCell
    """The change of strain in the first stage."""
    first_rate: float
    """m/day, in the first stage."""

    # Before the step, to go back to if it is refused.
    old_settlement: float
    old_rate: float
    old_outflow: float
    old_strain: PerCell
    old_stress: PerCell
    old_pressure: PerCell
    old_trend: PerCell

    # Where the permeability jumps at yield.
    yielded: PerCell
    """The share of this step that the cell spends past yield."""
    stood: PerCell
    """`Newton.standing` at the start of the step."""
    furthest_share: PerCell
    """The share of the way between the face's two nodes that has plastic strain."""
    standing_error: float
    """m: the error in the settlement that soil standing just at yield may have caused in this pass."""

    # In the end, under the loads that were in place when this was last found.
    ultimate_settlement: float
    """m."""
    ultimate_strain: PerCell
    ultimate_stress: PerCell
    """kPa."""
    uncarried: PerCell
    """kPa of the total stress that the soil does not carry then, for the next first guess."""

    # Checks on the pass.
    outflow: float
    """m of water, in all."""
    throughflow: float
    """m of water that has crossed the two faces, either way."""
    imbalance: float
    """m: the largest gap so far between `outflow` and the settlement."""
    peak_movement: float
    """m: the most so far of compression and swelling added together."""
    failure: int
    """The `Status` of a pass that has failed."""
    failed_cell: int
    unchecked: int
    """Cell steps since the last check for an interrupt."""


class Newton(Record):
    """The equations of one iteration."""

    stress_before: PerCell
    """kPa, at the start of the stage."""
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

    # The factors of the matrix.
    per_pivot: PerCell
    coupling: PerCell
    """The share of its inner neighbour's solution that a cell takes."""
    factored_weight: float
    """Days: the weight of the stage whose matrix is factored."""

    # Where the permeability jumps at yield. The first four are of a face.
    is_front: IntPerCell
    """1 where it may have a front near it."""
    may_stand: IntPerCell
    """1 where the water flows the way that could hold the soil just at yield."""
    ramp: PerCell
    """kPa below yield, over which the flow changes."""
    front_share: PerCell
    """The share of the way between its two nodes that is loaded past yield."""
    standing: PerCell
    """From 0 to 1: how far toward the virgin permeability a cell has come while it stands just at yield."""
    missed: PerCell
    """m of water that the drain should have taken in the step, and did not."""


class Model(Record):
    """All that a step needs, for the functions that would otherwise take most of these one by one."""

    problem: Problem
    grid: Grid
    soil: Soil
    loads: Loads
    resolution: Resolution
    state: State
    newton: Newton
