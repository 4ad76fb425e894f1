"""The plan of a load, and where it stands on the site."""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from ...inputs.arrays import per_run
from ...inputs.measures import Distance, Length, Measure
from ...inputs.model import AnyCase, Model, Rule
from ..geometry.footprints import area, coordinates, cross_section, crosses_itself
from .fields import Coordinate, Points

_Shape = Annotated[Literal["embankment", "strip", "rectangle", "circle", "polygon"], AnyCase]


class Footprint(Model):
    """The plan of a load, with its centre at `x` and `y` on the site. `width` is at the foot, and runs along x.

    A polygon's `corners` count from `x` and `y`. Without a site, the column stands `offset` across from the centre.
    """

    shape: _Shape = Field(description="Shape")
    width: Length | None = Field(None, description="Width at the foot")
    crest_width: Annotated[float, Measure("m", at_least=0)] | None = Field(None, description="Width of the crest")
    length: Length | None = Field(None, description="Length")
    diameter: Length | None = Field(None, description="Diameter")
    offset: Distance = Field(0.0, description="Column's offset across from the centre")
    offset_along: Distance = Field(0.0, description="Column's offset along from the centre")
    x: Coordinate = Field(0.0, description="Centre's x")
    y: Coordinate = Field(0.0, description="Centre's y")
    corners: Points | None = Field(None, description="Corners, as (x, y)")
    crest_offset: Distance | None = Field(None, description="Crest's offset from the middle of the foot")

    _SIZES: ClassVar[Mapping[str, list[str]]] = {
        "embankment": ["width", "crest_width"],
        "strip": ["width"],
        "rectangle": ["width", "length"],
        "circle": ["diameter"],
        "polygon": ["corners"],
    }

    def rules(self) -> Iterator[Rule]:
        needed = self._SIZES[self.shape]
        given = self.given("width", "crest_width", "length", "diameter", "corners")
        yield Rule(given == needed, "shape", f"'{self.shape}' takes {' and '.join(needed)}; give just that")
        if self.width is not None and self.crest_width is not None:
            narrower = self.crest_width <= self.width
            yield Rule(narrower, "crest_width", "must not be more than width, which is the foot's")
        if self.crest_offset is not None:
            yield Rule(self.shape == "embankment", "crest_offset", "goes only with an embankment; remove it")
            left, first, last, right = (x for x, _ in cross_section(self))
            over_foot = (left - 1e-6 <= first) & (last <= right + 1e-6)
            yield Rule(over_foot, "crest_offset", "puts the crest beyond the foot; make it smaller")
        for place, offset in (("x", "offset"), ("y", "offset_along")):
            yield Rule(not {place, offset} <= self.model_fields_set, offset, f"give it or {place}, not both")
        if self.corners is not None:
            x, y = coordinates(self.corners)
            yield Rule(per_run(~crosses_itself(x, y)), "corners", "two sides cross; list them in order, round it")
            yield Rule(per_run(np.abs(area(x, y)) > 1e-9), "corners", "enclose nothing; give three or more")
