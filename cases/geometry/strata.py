"""The strata at any point of a site, interpolated between its boreholes."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...inputs.arrays import Array, Indices, PerRun, only_where, or_else
from ...inputs.errors import InputError

if TYPE_CHECKING:
    from scipy.spatial import Delaunay

    from ..model.borehole import Borehole
    from ..model.layer import Layer

THINNEST = 1e-6  # m: less fill, cut or soil than this is none
_IN_LINE = 1e-6  # of the site's length: boreholes that stray less from one line are on it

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
    shares = weights(boreholes, x, y)

    def between(values: list[PerRun]) -> PerRun:
        return values[0] + sum(share * (value - values[0]) for share, value in zip(shares, values, strict=True))

    thicknesses = [
        between([or_else(hole.thickness.of(layer.name), or_else(layer.thickness)) for hole in boreholes])
        for layer in layers
    ]
    return Strata(
        between([hole.level for hole in boreholes]),
        between([or_else(hole.water_depth, water_depth) for hole in boreholes]),
        [only_where(thickness > THINNEST, thickness) for thickness in thicknesses],
    )


def weights(boreholes: Sequence["Borehole"], x: PerRun, y: PerRun) -> Array:
    """Each borehole's weight, as [borehole, ...]: linear by triangles in plan, and constant beyond the outermost."""
    places, points = _places(boreholes), np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float)
    corners, points = np.array(places) - places[0], points - places[0]
    if (mesh := _triangles(places)) is None:
        direction = corners[np.hypot(*corners.T).argmax()]
        order = np.argsort(stations := corners @ direction)
        return np.array([np.interp(points @ direction, stations[order], order == own) for own in range(len(places))])
    flat = points.reshape(-1, 2)
    found, triangle = _on_hull(corners, mesh.convex_hull, flat), mesh.find_simplex(flat)
    inside = np.flatnonzero(triangle >= 0)
    transform = mesh.transform[triangle[inside]]
    two = np.einsum("pij,pj->pi", transform[:, :2], flat[inside] - transform[:, 2])
    found[:, inside] = 0.0
    found[mesh.simplices[triangle[inside]], inside[:, None]] = np.column_stack([two, 1 - two.sum(axis=1)])
    return found.reshape(len(places), *points.shape[:-1])


def bends(boreholes: Sequence["Borehole"], y: PerRun) -> list[PerRun]:
    """The values of x at which the ground may change its slope, along `y`."""
    places = _places(boreholes)
    found: list[PerRun] = [x for x, _ in places]
    if (mesh := _triangles(places)) is None:
        across, along = max(((x - places[0][0], far - places[0][1]) for x, far in places), key=lambda to: np.hypot(*to))
        return [x + (own - y) * along / across for x, own in places] if across and along else found
    for one, other in {tuple(sorted(pair)) for a, b, c in mesh.simplices for pair in ((a, b), (b, c), (c, a))}:
        (x0, y0), (x1, y1) = places[one], places[other]
        if y0 != y1:
            found.append(x0 + (x1 - x0) * np.clip((y - y0) / (y1 - y0), 0, 1))
    for one, other in mesh.convex_hull:  # beyond the outermost, the nearest point passes from a side to a corner
        (x0, y0), (x1, y1) = places[one], places[other]
        if x0 != x1:
            found += [x + (own - y) * (y1 - y0) / (x1 - x0) for x, own in (places[one], places[other])]
    return found


def _places(boreholes: Sequence["Borehole"]) -> tuple[tuple[float, float], ...]:
    if any(np.ndim(each.x) or np.ndim(each.y) for each in boreholes):
        raise InputError("a borehole's place cannot be varied; vary section.at, or what was found there", "borehole")
    return tuple((float(each.x), float(each.y)) for each in boreholes)


@lru_cache(maxsize=8)
def _triangles(places: tuple[tuple[float, float], ...]) -> "Delaunay | None":
    """Delaunay's, from the first place; None where the places are in one line."""
    corners = np.array(places) - places[0]
    if len(places) < 3 or np.linalg.matrix_rank(corners, rtol=_IN_LINE) < 2:
        return None
    from scipy.spatial import Delaunay

    return Delaunay(corners)


def _on_hull(corners: Array, sides: Indices, points: Array) -> Array:
    """The weights at the nearest point of the outermost sides."""
    start, run = corners[sides[:, 0]], corners[sides[:, 1]] - corners[sides[:, 0]]
    to_point = points[:, None] - start
    along = np.clip((to_point * run).sum(axis=2) / (run * run).sum(axis=1), 0, 1)
    nearest = ((to_point - along[..., None] * run) ** 2).sum(axis=2).argmin(axis=1)
    found, each = np.zeros((len(corners), len(points))), np.arange(len(points))
    found[sides[nearest, 0], each], found[sides[nearest, 1], each] = 1 - along[each, nearest], along[each, nearest]
    return found
