"""Water loads that move the water table in clay, or set the head inside it.

D-Settlement takes the piezometric lines as the steady state, and consolidates what is in excess of them. So a fall of
the steady pore pressure acts as an equal rise of the total stress does, and becomes pressures at many levels.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...inputs.arrays import Array
from .blocks import Line
from .draft import Draft, Table, written
from .geometry import CLOSE, WaterLines
from .ground import tapered
from .loads import drawn_loads

_SLICES = 24  # of the ground's whole depth, besides those that the layers and the water tables make
_NEAR_SURFACE = np.geomspace(1e-3, 0.3, 26)  # of that depth: more, where the stress is least and a step matters most
_POINTS = (np.arange(8) + 0.5) / 8  # in each slice
_LEAST_STEP = 1e-3  # kPa
_LEAST_LEFT = 0.1  # of the true effective stress at a slice's top, which its mean change might take below zero


def equivalent_pressures(draft: Draft, before: WaterLines, after: WaterLines, name: Line) -> Iterator[Table]:
    """Each acts below its own level, so together they give each slice its mean change of effective stress."""
    geometry, x = draft.geometry, draft.stations
    faces, tables = geometry.faces(x), np.array([geometry.water_table(x, waters) for waters in (before, after)])
    fall = tables[0] - tables[1]
    if drawn_loads(draft) and ((tables.max(axis=0) > faces[0] + CLOSE) & (abs(fall) > CLOSE)).any():
        fix = "leave it out, and add a drawdown to the case that `new --from` writes"
        raise name.refusal(f"the water load '{name.text}', which moves the water in both the fill and the clay,", fix)
    draft.warn(
        "water_load_as_pressure",
        "the water loads move the water table in clay or set the head inside it, so they became pressures with the "
        "same effect on the effective stress; the pore pressures shown leave out the change of the steady head",
    )
    middle = np.searchsorted(x, draft.verticals[len(draft.verticals) // 2])
    edges = np.r_[np.linspace(faces.min(), faces.max(), _SLICES + 1), faces[:, middle], tables[:, middle]]
    edges = np.r_[edges, faces[0, middle] - np.ptp(faces) * _NEAR_SURFACE]
    edges = np.unique(np.clip(edges, faces.min(), faces.max()).round(3))[::-1]
    above = np.zeros(len(x))
    for top, base in pairwise(edges):
        levels = np.clip(np.c_[top + np.r_[0, _POINTS] * (base - top)], faces[-1] + CLOSE, faces[0] - CLOSE)
        old, new = (_effective_stress(draft, waters, levels) for waters in (before, after))
        least = np.where(top < faces[0] - CLOSE, np.minimum(_LEAST_LEFT * new[0] - old[0], 0), 0)
        change = np.maximum((new - old)[1:].mean(axis=0), least)
        if abs(step := change - above).max() > _LEAST_STEP:
            yield tapered(x, step, "pressure", "kPa") | {"level": written(top)}
            above = change
    if draft.model.is_on("Vertical drains") and abs(fall).max() > CLOSE:
        # The drains keep their own level, which is now higher against the steady head.
        yield tapered(x, -fall, "drawdown", "m") | {"at": "drains"}
        draft.warn(
            "water_load_with_drains",
            "'{load}' moves the water table in clay that has drains; unless the water in them stands at the new table, "
            "their pressure near and above the two tables is out by up to {error:.3g kPa}, so check what settles there",
            load=name.text,
            error=float(draft.water_weight * abs(fall).max()),
        )


def _effective_stress(draft: Draft, waters: WaterLines, levels: Array) -> Array:
    """From the ground's own weight in the steady state, at levels that are [point, x]."""
    geometry, x = draft.geometry, draft.stations
    table, layers = geometry.water_table(x, waters), draft.layers(x)
    stress = np.zeros_like(levels) + draft.water_weight * np.maximum(table - layers[0].top, 0)
    for layer, (top_head, base_head) in zip(layers, geometry.heads(waters, x), strict=True):
        stress += layer._replace(base=np.clip(levels, layer.base, layer.top)).weight(table)
        head = top_head + (base_head - top_head) * (layer.top - levels) / np.maximum(layer.top - layer.base, CLOSE)
        is_wet = (layer.base <= levels) & (levels < layer.top) & (levels < table)
        stress -= np.where(is_wet, draft.water_weight * np.maximum(head - levels, 0), 0)
    return stress
