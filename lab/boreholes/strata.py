"""A borehole's strata, and the water in it."""

from dataclasses import dataclass, replace
from itertools import pairwise

from ...inputs.errors import InputError
from .ags_file import AgsFile
from .descriptions import INCOMPRESSIBLE, Kind, read_description


@dataclass(frozen=True)
class Stratum:
    """From `top` to `base`, in m. `recognised` is false where the log names no known soil, or fine and coarse."""

    top: float
    base: float
    kind: Kind
    description: str
    recognised: bool = True

    def distance(self, depth: float) -> float:
        return max(self.top - depth, depth - self.base, 0.0)


def read_strata(file: AgsFile, borehole: str) -> list[Stratum]:
    """From the surface down, without gaps. An unknown soil continues the one above, or is soft clay at the top."""
    strata: list[Stratum] = []
    for row in sorted(file.rows("GEOL", borehole), key=lambda row: row.numbers["GEOL_TOP"]):
        top, base = row.numbers["GEOL_TOP"], row.numbers["GEOL_BASE"]
        reached = strata[-1].base if strata else 0.0
        if base <= max(top, reached):
            text = "is no deeper than its top or the stratum above, so the row is left out"
            row.warn("empty_stratum", text, "GEOL_BASE")
            continue
        if top < reached:
            text = "overlaps what lies above, so the stratum is taken to start at {depth:g m}"
            row.warn("overlapping_strata", text, "GEOL_TOP", depth=reached)
        above: Kind = strata[-1].kind if strata else "soft clay"
        if top > reached:
            strata.append(Stratum(reached, top, above, "not logged", recognised=False))
        description = row.text("GEOL_DESC")
        kind, recognised = read_description(description)
        strata.append(Stratum(max(top, reached), base, kind or above, description, recognised))
    return strata


def above_rock(strata: list[Stratum]) -> list[Stratum]:
    """The strata down to the last one that can compress, and the one under it, which says how the base drains."""
    soils = [index for index, stratum in enumerate(strata) if stratum.kind not in INCOMPRESSIBLE]
    if not soils:
        raise InputError("its log has no clay, silt or peat, so nothing consolidates; choose another borehole")
    return strata[: soils[-1] + 2]


def split(stratum: Stratum, depths: list[float]) -> list[Stratum]:
    """One part for each of the rising depths, meeting halfway between them."""
    edges = [stratum.top, *((upper + lower) / 2 for upper, lower in pairwise(depths)), stratum.base]
    return [replace(stratum, top=top, base=base) for top, base in pairwise(edges)]


def water_levels(file: AgsFile, borehole: str) -> list[float]:
    """The depths at which water was struck, and to which it rose."""
    headings = (("WSTG", "WSTG_DPTH"), ("WSTD", "WSTD_POST"))
    levels = (row.numbers.get(heading) for group, heading in headings for row in file.rows(group, borehole))
    return [level for level in levels if level is not None]


def open_water(file: AgsFile, borehole: str) -> float | None:
    """The depth of the sea, lake or river over the borehole. Some files give it as a level, below zero."""
    depths = (row.numbers.get("LOCA_WDEP") for row in file.rows("LOCA", borehole))
    return next((abs(depth) for depth in depths if depth), None)
