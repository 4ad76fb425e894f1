"""Boreholes, and the verticals of a section."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field

from ...inputs import limits
from ...inputs.errors import InputError, located
from ...inputs.measures import Distance, Measure
from ...inputs.model import Model, Named, Rule
from ...inputs.units import tidy
from .fields import Coordinate, Name


class ByLayer(Measure):
    """A table of numbers by the layers' names."""

    @property
    def accepts(self) -> str:
        return f"a table by layer name, each {super().accepts}"

    def _validate(self, table: object) -> Named[float]:
        table = dict(table.items()) if isinstance(table, Named) else table
        if not isinstance(table, Mapping):
            raise InputError('must be a table by layer name, like { sand = "2 m", clay = "9 m" }')
        values = []
        for name, value in table.items():
            with located(place=str(name)):
                values.append(self._number(value))
        return Named(values, [tidy(str(name)) for name in table])


_Thicknesses = Annotated[Named[float], ByLayer("m", at_least=0, at_most=1e5)]
_Heads = Annotated[Named[float], ByLayer("m", at_least=-1e5, at_most=1e5)]


class Borehole(Model):
    """The ground at one point of the site. `level` is the surface's, and `water_depth` is below that."""

    name: Name | None = Field(None, description="Name")
    x: Coordinate = Field(0.0, description="Position, x")
    y: Coordinate = Field(0.0, description="Position, y")
    level: Distance = Field(0.0, description="Ground level")
    water_depth: Distance | None = Field(None, description="Depth of the water table")
    thickness: _Thicknesses = Field(Named((), ()), description="Thickness of each layer")
    top_head: _Heads = Field(Named((), ()), description="Head at each layer's top")
    bottom_head: _Heads = Field(Named((), ()), description="Head at each layer's base")

    def rules(self) -> Iterator[Rule]:
        if self.name is not None:
            yield Rule(self.name != "" and not self.name.isdecimal(), "name", "must not be a bare number; try 'BH1'")


class Section(Model):
    """The verticals `x` of a cross-section along `y`. `at` is the one vertical that is run, swept or fitted."""

    x: tuple[Coordinate, ...] | None = Field(None, description="Verticals, x")
    y: Coordinate = Field(0.0, description="Line of the section, y")
    at: Coordinate | None = Field(None, description="Vertical that is run, x")

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.x != (), "x", "is empty; list at least one vertical")
        yield Rule(len(self.x or ()) <= limits.OUTPUT_TIMES, "x", f"the limit is {limits.OUTPUT_TIMES}; list fewer")
