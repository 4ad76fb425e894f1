"""The strata at any point of a site, interpolated between its boreholes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...inputs.arrays import PerRun, only_where, or_else
from .kriging import interpolated

if TYPE_CHECKING:
    from ..model.borehole import Borehole
    from ..model.layer import Layer

THINNEST = 1e-6  # m: less fill, cut or soil than this is none

Graded = PerRun | tuple[PerRun, PerRun]
"""One value for a whole layer, or two: at its top and at its base."""


def ends(value: Graded | None, default: float = 0.0) -> tuple[PerRun, PerRun]:
    """The value at a layer's top and at its base."""
    value = default if value is None else value
    return value if isinstance(value, tuple) else (value, value)


class Strata(NamedTuple):
    """The ground at some points of the site, in m."""

    level: PerRun
    water_depth: PerRun
    thicknesses: list[PerRun]


def strata_at(
    layers: Sequence["Layer"], water_depth: float, boreholes: Sequence["Borehole"], x: PerRun, y: PerRun
) -> Strata:
    """The layers' own thicknesses and the case's `water_depth` stand in where a borehole gives none."""
    if not boreholes:
        return Strata(0.0, water_depth, [or_else(layer.thickness) for layer in layers])
    fields: list[list[PerRun]] = [
        [hole.level for hole in boreholes],
        [or_else(hole.water_depth, water_depth) for hole in boreholes],
    ]
    for layer in layers:
        fields.append([or_else(hole.thickness.of(layer.name), or_else(layer.thickness)) for hole in boreholes])
    level, water, *thicknesses = interpolated(boreholes, fields, x, y)
    return Strata(level, water, [only_where(thickness > THINNEST, thickness) for thickness in thicknesses])
