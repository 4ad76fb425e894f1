"""What the parts of a translation share: the project, where it is looked at, and what the user must be told."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...inputs.arrays import Array
from ...inputs.model import keyword
from ...inputs.notices import Notice
from .blocks import Block
from .geometry import CLOSE, Body, Geometry

Table = dict[str, object]
"""A table of a case file."""


@dataclass
class Draft:
    project: Block
    geometry: Geometry
    verticals: Array
    """The x of each."""
    warnings: list[Notice] = field(default_factory=list)
    has_drawdowns: bool = False
    """Whether the water loads became drawdowns, under which the head in the clay follows from the flow."""
    _names: set[tuple[str, str]] = field(default_factory=set)

    @property
    def model(self) -> Block:
        return self.project.block("MODEL")

    @property
    def options(self) -> Block:
        return self.project.block("CALCULATION OPTIONS")

    @property
    def is_terzaghi(self) -> bool:
        return self.model.is_on("Calculation type")

    @property
    def is_abc(self) -> bool:
        return self.model.labelled("Model").choice(3) == 2

    @property
    def has_water_loads(self) -> bool:
        return any(line.integer for line in self.project.block("WATER LOADS").lines[:1])

    @property
    def water_weight(self) -> float:
        block = self.project.block("WATER")
        if (line := next(iter(block.lines), block.end)).value <= 0:
            raise line.damaged("water has no weight")
        return line.value

    @property
    def reference_time(self) -> float:
        """That of creep, which is one day, in the project's own unit of time. Cv and k are per real second and day."""
        if (line := self.options.labelled("Reference time")).value <= 0:
            raise line.damaged("the reference time must be above 0")
        return line.value

    @property
    def stations(self) -> Array:
        """Every x at which something bends or is asked for."""
        return np.unique([*self.geometry.bends, *self.verticals])

    @property
    def soils(self) -> list[Block]:
        """Of each layer, from the top down."""
        known = {each.lines[0].text: each for each in self.project.block("SOIL COLLECTION").all("SOIL") if each.lines}
        for name, _, _ in self.geometry.strata:
            if name.text not in known:
                raise name.damaged(f"the soil {name.text[:40]!r} is not in [SOIL COLLECTION]")
        return [known[each.soil.text] for each in self.geometry.strata]

    def layers(self, x: Array) -> list[Body]:
        """From the top down."""
        faces = pairwise(self.geometry.faces(x))
        return [Body(base, top, *unit_weights(soil)) for soil, (top, base) in zip(self.soils, faces, strict=True)]

    def warn(self, code: str, template: str, /, option: str = "", **quantities: object) -> None:
        """Record an assumption, once."""
        if (warning := Notice(code, template, subject="", option=option, **quantities)) not in self.warnings:
            self.warnings.append(warning)

    def name(self, kind: str, given: str) -> str:
        """A name that a parameter path can hold, and that no other layer or load has."""
        stem = " ".join(re.sub(r"[.*=,]", " ", given).split())
        stem = f"{kind} {stem}".strip() if keyword(stem) in ("", "top", "base", "drains") or stem.isdecimal() else stem
        name, count = stem, 1
        while (kind, keyword(name)) in self._names:
            count += 1
            name = f"{stem} {count}"
        self._names.add((kind, keyword(name)))
        return name


def unit_weights(soil: Block) -> tuple[float, float]:
    """Above and below the water table."""
    return soil.keyed("SoilGamDry").value, soil.keyed("SoilGamWet").value


def written(value: float, unit: str = "m") -> str:
    number = round(float(value), 7) + 0.0 if unit == "m" else value  # adding 0 turns -0 into 0
    return f"{number:.10g} {unit}"


def timing(time: float) -> Table:
    """A load from before day 0 is part of the initial stress."""
    if time < 0:
        return {"at_rest": True}
    return {"start": written(time, "day")} if time else {}


def is_level(values: Array) -> bool:
    """Whether they are the same at every x."""
    return bool(np.ptp(values, axis=-1).max() < CLOSE)
