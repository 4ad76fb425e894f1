"""A borehole's strata, sorted into the few kinds that matter for settlement."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from ...inputs.errors import InputError
from .ags_file import AgsFile

Kind = Literal["peat", "soft clay", "stiff clay", "coarse soil", "rock"]
INCOMPRESSIBLE = ("coarse soil", "rock")

# A log names the main soil by a noun, and the others by adjectives: "sandy CLAY". Not every log has the capitals.
_NOUNS: dict[Kind, str] = {
    "peat": r"peat|泥炭|腐植土|ピート",
    "soft clay": r"clay|silt|topsoil|mud|粘土|粘性土|シルト",
    "coarse soil": r"sand|gravel|cobbles|boulders?|concrete|bitmac|macadam|tarmac|asphalt|hardcore|brick|砂|礫",
    "rock": r"(?:mud|silt|sand|lime|clay)stone|(?:bed)?rock|basalt|granite|shale|chalk|greywacke|岩",
}
_PATTERNS = {
    kind: re.compile(rf"(?<![a-z])(?:{nouns})(?![a-z]|質|混|[- ](?:bound|laminated|parting|lens))")
    for kind, nouns in _NOUNS.items()
}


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


def _main_nouns(description: str) -> list[tuple[int, Kind]]:
    """Those in capitals in the first sentence; or else the first outside brackets. Each with its place."""
    text = re.sub(r"\([^)]*\)", lambda aside: " " * len(aside[0]), description).lower()
    found = [(match, kind) for kind, pattern in _PATTERNS.items() for match in pattern.finditer(text)]
    found = found or [(match, kind) for kind, each in _PATTERNS.items() for match in each.finditer(description.lower())]
    sentence = description.split(". ")[0]
    capitals = [(match.start(), kind) for match, kind in found if sentence[match.start() : match.end()].isupper()]
    if capitals and not sentence.isupper():
        return sorted(capitals)
    return sorted((match.start(), kind) for match, kind in found)[: 2 if "interbedded" in text else 1]


def kind_of(description: str) -> Kind | None:
    """By the main noun, or the softest of several. Silt counts as clay, and firm as soft.

    >>> kind_of("Very stiff sandy CLAY. Sand is fine."), kind_of("Dense clayey SAND")
    ('stiff clay', 'coarse soil')
    """
    text = description.lower()
    if not (found := _main_nouns(description)):
        return None
    start, kind = min(found, key=lambda noun: list(_NOUNS).index(noun[1]))
    stiff = re.search(r"\b(stiff|hard)\b", text[:start]) and not re.search(r"\bsoft\b", text[:start])
    return "stiff clay" if kind == "soft clay" and stiff else kind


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
        recognised = len({kind in INCOMPRESSIBLE for _, kind in _main_nouns(description)}) == 1
        strata.append(Stratum(max(top, reached), base, kind_of(description) or above, description, recognised))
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
