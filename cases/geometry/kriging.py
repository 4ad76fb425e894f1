"""Values between boreholes, by ordinary kriging with a linear variogram.

It is exact at the boreholes, and does not depend on their order. Along a line of them it is linear between them, and
constant beyond the ends.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ...inputs.arrays import Array, PerRun
from ...inputs.errors import InputError

if TYPE_CHECKING:
    from scipy.interpolate import RBFInterpolator

    from ..model.borehole import Borehole

_STRIPS = 24  # across the loads, where the ground curves
_NEAREST = 8  # boreholes, at each of which the ground may bend sharply

_Numbers = tuple[tuple[float, ...], ...]


def interpolated(
    boreholes: Sequence["Borehole"], fields: Sequence[Sequence[PerRun]], x: PerRun, y: PerRun
) -> list[PerRun]:
    """Each field at the points. A field has a value for each borehole, and that may be an array of runs."""
    fixed = np.array([[0.0 if np.ndim(value) else value for value in field] for field in fields], float).T
    # The result is linear in the values, so each borehole that varies is given a field that finds its weight.
    varied = sorted({index for field in fields for index, value in enumerate(field) if np.ndim(value)})
    values = np.column_stack([fixed, np.arange(len(boreholes))[:, None] == varied])
    found = _at_points(boreholes, values - values[0], x, y) + values[0]
    results = []
    for column, field in enumerate(fields):
        weighted = (found[..., at] * field[hole] for at, hole in enumerate(varied, len(fields)) if np.ndim(field[hole]))
        results.append(found[..., column][()] + sum(weighted))
    return results


def _at_points(boreholes: Sequence["Borehole"], values: Array, x: PerRun, y: PerRun) -> Array:
    """From [borehole, field] to [..., field]."""
    places, (x, y) = _places(boreholes), np.broadcast_arrays(x, y)
    if _is_cross_section(boreholes, places, y):
        order = np.argsort(places[:, 0])
        return np.stack([np.interp(x, places[order, 0], field[order]) for field in values.T], axis=-1)
    origin = places.min(axis=0)  # a map grid's large numbers would cost precision
    surface = _surface(tuple(map(tuple, (places - origin).tolist())), tuple(map(tuple, values.tolist())))
    points, which = np.unique(np.ravel(x + 1j * y), return_inverse=True)  # The runs of one line share most of theirs.
    return np.reshape(surface(np.column_stack([points.real, points.imag]) - origin)[which], (*np.shape(x), -1))


def _is_cross_section(boreholes: Sequence["Borehole"], places: Array, y: PerRun) -> bool:
    """Whether only x matters: on the line of the boreholes, or anywhere if none of them gives a y."""
    has_no_y = not any("y" in hole.model_fields_set for hole in boreholes)
    return has_no_y or len(places) == 1 or (not np.ptp(places[:, 1]) and bool(np.all(y == places[0, 1])))


@lru_cache(maxsize=8)
def _surface(places: _Numbers, values: _Numbers) -> "RBFInterpolator":
    from scipy.interpolate import RBFInterpolator

    return RBFInterpolator(places, values, kernel="linear", degree=0)


def bends(boreholes: Sequence["Borehole"], y: PerRun, left: PerRun, right: PerRun) -> list[PerRun]:
    """Values of x between which the ground is straight, or nearly so, along `y` from `left` to `right`."""
    places = _places(boreholes)
    if _is_cross_section(boreholes, places, y):
        return list(places[:, 0].tolist())
    east, north = places.T.reshape(2, -1, *[1] * max(map(np.ndim, (y, left, right))))
    distances = np.hypot(east - np.clip(east, left, right), north - y)
    east = np.broadcast_to(east, distances.shape)
    nearest = np.take_along_axis(east, np.lexsort([east, distances], axis=0)[:_NEAREST], axis=0)
    return [*nearest, *(left + share * (right - left) for share in np.linspace(0, 1, _STRIPS + 1))]


def _places(boreholes: Sequence["Borehole"]) -> Array:
    if any(isinstance(each, np.ndarray) for hole in boreholes for each in (hole.x, hole.y)):
        raise InputError("a borehole's place cannot be varied; vary section.at, or what was found there", "borehole")
    return np.array([(hole.x, hole.y) for hole in boreholes], float).reshape(-1, 2)
