"""The tables that hold for the whole of a case: the analysis, the drainage and the ground."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from ...inputs.measures import Distance, Measure, Moment, UnitWeight
from ...inputs.model import AnyCase, Model, Rule
from ...inputs.units import WATER_UNIT_WEIGHT

Face = Annotated[Literal["drained", "sealed"], AnyCase]
Surcharge = Annotated[float, Measure("kPa", at_least=0, at_most=1e7)]
Tolerance = Annotated[float, Measure(at_least=1e-8, at_most=0.1)]
Distribution = Annotated[Literal["boussinesq", "buisman", "westergaard", "2:1"], AnyCase]


class Analysis(Model):
    """`end` gives evenly and logarithmically spread output times; `times` names them."""

    strain: Annotated[Literal["small", "finite"], AnyCase] = Field("small", description="Theory of strain")
    end: Moment | None = Field(None, description="End of the analysis")
    times: tuple[Moment, ...] | None = Field(None, description="Output times")
    tolerance: Tolerance = Field(1e-3, description="Error allowed, over the largest settlement")
    submergence: bool = Field(True, description="Fill and soil become buoyant as they sink")
    stress_distribution: Distribution = Field("boussinesq", description="Spread of stress with depth")
    spread_from: Annotated[Literal["ground", "lift"], AnyCase] = Field("ground", description="Each fill spreads from")

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("end", "times")) > 0, "end", 'is missing; add end = "10 year", or a list of times')
        yield Rule(self.times != (), "times", "is empty; list at least one time")


class Drainage(Model):
    top: Face = Field("drained", description="Top of the column")
    bottom: Face = Field("drained", description="Base of the column")


class Ground(Model):
    """`preload` is effective stress already in equilibrium. `water_depth` is negative under open water.

    `base_head` is the level of the water at a drained base, above the water table.
    """

    preload: Surcharge = Field(0.0, description="Stress already on the surface")
    water_depth: Distance = Field(0.0, description="Depth of the water table")
    water_unit_weight: UnitWeight = Field(WATER_UNIT_WEIGHT, description="Unit weight of water")
    base_head: Distance | None = Field(None, description="Head at the base, above the water table")
