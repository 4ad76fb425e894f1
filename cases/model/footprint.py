"""The plan of a load, and where it stands on the site."""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from ...inputs.arrays import per_run
from ...inputs.measures import Distance, Length, Measure
from ...inputs.model import AnyCase, Model, Rule
from ..geometry.footprints import area, coordinates, cross_section, crosses_itself, long_section
from .fields import Coordinate, Points

_Shape = Annotated[Literal["embankment", "strip", "rectangle", "circle", "polygon"], AnyCase]
_Crest = Annotated[float, Measure("m", at_least=0)]


class Footprint(Model):
    """The plan of a load, with its centre at `x` and `y` on the site. `width` is at the foot, and runs along x.

    An embankment runs along y without end, unless it has `length` and `crest_length`.
    A polygon's `corners` count from `x` and `y`. Without a site, the column stands `offset` across from the centre.
    """

    shape: _Shape = Field(description="Shape")
    width: Length | None = Field(None, description="Width at the foot")
    crest_width: _Crest | None = Field(None, description="Width of the crest")
    length: Length | None = Field(None, description="Length")
    diameter: Length | None = Field(None, description="Diameter")
    offset: Distance = Field(0.0, description="Column's offset across from the centre")
    offset_along: Distance = Field(0.0, description="Column's offset along from the centre")
    x: Coordinate = Field(0.0, description="Centre's x")
    y: Coordinate = Field(0.0, description="Centre's y")
    corners: Points | None = Field(None, description="Corners, as (x, y)")
    crest_offset: Distance | None = Field(None, description="Crest's offset from the middle of the foot")
    crest_length: _Crest | None = Field(None, description="Length of the crest")
    crest_offset_along: Distance | None = Field(None, description="Crest's offset along from the middle of the foot")

    _SIZES: ClassVar[Mapping[str, list[str]]] = {
        "embankment": ["width", "crest_width"],
        "strip": ["width"],
        "rectangle": ["width", "length"],
        "circle": ["diameter"],
        "polygon": ["corners"],
    }

    def rules(self) -> Iterator[Rule]:
        needed = self._SIZES[self.shape]
        given = self.given("width", "crest_width", "length", "crest_length", "diameter", "corners")
        if self.shape == "embankment" and self.given("length", "crest_length"):
            for key in ("length", "crest_length"):
                fix = "is missing; an embankment with ends takes length and crest_length, which are equal if upright"
                yield Rule(key in given, key, fix)
            given = [key for key in given if key not in ("length", "crest_length")]
        yield Rule(given == needed, "shape", f"'{self.shape}' takes {' and '.join(needed)}; give just that")
        yield from self._crest_rules()
        for place, offset in (("x", "offset"), ("y", "offset_along")):
            yield Rule(not {place, offset} <= self.model_fields_set, offset, f"give it or {place}, not both")
        if self.corners is not None:
            x, y = coordinates(self.corners)
            yield Rule(per_run(~crosses_itself(x, y)), "corners", "two sides cross; list them in order, round it")
            yield Rule(per_run(np.abs(area(x, y)) > 1e-9), "corners", "enclose nothing; give three or more")

    def _crest_rules(self) -> Iterator[Rule]:
        ways = (
            ("width", "crest_offset", cross_section, ""),
            ("length", "crest_offset_along", long_section, " with ends"),
        )
        for size, offset, section, kind in ways:
            if (crest := getattr(self, f"crest_{size}")) is not None:
                fix = f"must not be more than {size}, which is the foot's"
                yield Rule(crest <= getattr(self, size), f"crest_{size}", fix)
            if self.given(offset):
                yield Rule(crest is not None, offset, f"goes only with an embankment{kind}; remove it")
                left, first, last, right = (x for x, _ in section(self))
                over_foot = (left - 1e-6 <= first) & (last <= right + 1e-6)
                yield Rule(over_foot, offset, "puts the crest beyond the foot; make it smaller")
