"""The pore pressure at rest: hydrostatic in each aquifer, and linear between them."""

from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...inputs.arrays import PerRun, or_else
from .strata import THINNEST, ends

if TYPE_CHECKING:
    from ..vertical import Vertical


class Water(NamedTuple):
    """In one layer. Below `wet_from`, the level is `head + head_gradient · depth` above the water table."""

    wet_from: PerRun
    head: PerRun = 0.0
    head_gradient: PerRun = 0.0


def water_in_layers(vertical: "Vertical") -> list[Water]:
    table, layers = vertical.water_depth, vertical.layers
    found = [Water(table)] * len(layers)
    if not vertical.has_heads:
        return found
    at_rest = [index for index, layer in enumerate(layers) if not layer.is_placed]
    for known, group in groupby(
        at_rest, lambda index: layers[index].free_draining or vertical.heads[index] is not None
    ):
        indices = list(group)
        for index in indices:
            found[index] = (
                _given(vertical, index) if known else _between_aquifers(vertical, indices[0], indices[-1] + 1)
            )
    return found


def _given(vertical: "Vertical", index: int) -> Water:
    """In a layer with its own heads. Pressures here are in metres of water, and none is below zero."""
    table, head, (top, base) = vertical.water_depth, vertical.heads[index], vertical.depths[index : index + 2]
    if not isinstance(head, tuple):
        return Water(table - or_else(head), or_else(head))
    at_top, at_base = top - table + head[0], base - table + head[1]
    at_base = np.where(at_top > THINNEST, np.maximum(at_base, 0), at_base)
    gradient = (at_base - at_top) / np.maximum(base - top, THINNEST) - 1
    crossing = top - (base - top) * at_top / np.maximum(at_base - at_top, THINNEST)
    dry_to = np.where(np.minimum(at_top, at_base) < -THINNEST, np.maximum(base, table), table)
    wet_from = np.select([at_top > THINNEST, at_base > THINNEST], [np.minimum(top, table), crossing], dry_to)
    return Water(wet_from[()], head[0] - gradient * top, gradient)


def _between_aquifers(vertical: "Vertical", first: int, last: int) -> Water:
    """In the layers from `first` up to `last`. Pressures here are in metres of water."""
    table, top, base = vertical.water_depth, vertical.depths[first], vertical.depths[last]
    at_top = np.maximum(top - table + (ends(vertical.heads[first - 1])[1] if first else 0.0), 0)
    start = np.where((at_top == 0) & (top < table) & (table < base), table, top)
    head = at_top - (start - table)
    if last == len(vertical.layers) and vertical.drainage.bottom == "sealed":
        at_base = np.where((at_top == 0) & (table >= base), 0.0, at_top + base - start)
    else:
        below = ends(vertical.heads[last])[0] if last < len(vertical.layers) else vertical.ground.base_head
        at_base = np.maximum(base - table + or_else(below), 0)
    gradient = (at_base - (base - table) - head) / np.maximum(base - start, THINNEST)
    is_dry = (at_top == 0) & (at_base == 0) & (table >= base)
    return Water(np.where(is_dry, table, start)[()], (head - gradient * start)[()], gradient[()])


def pressure_at_rest(vertical: "Vertical", depth: float) -> float:
    """In kPa."""
    index = min(int(np.searchsorted(np.array(vertical.depths), depth, "right")) - 1, len(vertical.layers) - 1)
    water = water_in_layers(vertical)[index]
    level = depth - vertical.water_depth + water.head + water.head_gradient * depth
    return float(vertical.ground.water_unit_weight * level) if depth >= water.wet_from else 0.0
