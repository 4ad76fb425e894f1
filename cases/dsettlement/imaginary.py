"""D-Settlement's imaginary surface: the weight of the soil above it spreads in the soil below, as a load's does."""

import numpy as np

from ...inputs.arrays import Array
from .draft import Draft, Table, is_level, written
from .ground import bends, tapered

_ENDLESS = 1e4  # m: the ground goes on level for so far beyond its ends


def spread_weight(draft: Draft) -> list[Table]:
    """Loads at rest: one takes off the weight over each vertical, and the others put it back as strips that spread."""
    if not draft.options.is_on("Imaginary surface"):
        return []
    line, x = draft.options.labelled("Imaginary surface layer"), _corners(draft)
    faces = draft.geometry.faces(x)
    if not 0 < line.integer < len(faces):
        raise line.damaged("there is no such layer")
    above = len(faces) - 1 - line.integer
    buoyant = [layer._replace(wet=layer.wet - draft.water_weight) for layer in draft.layers(x)[:above]]
    weight = sum((layer.weight(draft.geometry.water_table(x)) for layer in buoyant), np.zeros_like(x))
    if is_level(weight):
        return []
    if not is_level(faces[above]):
        raise line.refusal("an imaginary surface that is not level", "switch it off, or draw the soil above as a load")
    draft.warn(
        "imaginary_surface",
        "the imaginary surface became loads at rest, which spread the weight of the soil above it; they stay as they "
        "are if that soil is changed, and their stresses were not compared with D-Settlement's",
    )
    loads, kept = [tapered(x, -weight, "pressure", "kPa")], bends(x, weight[None])
    x, weight = x[kept], weight[kept]
    edges = np.r_[x[0] - _ENDLESS, x, x[-1] + _ENDLESS]
    for left, peak, right, own in zip(edges, x, edges[2:], weight, strict=False):
        start, end = left if peak == x[0] else peak, right if peak == x[-1] else peak
        plan = {"shape": "embankment", "width": written(right - left), "crest_width": written(end - start)}
        plan |= {"crest_offset": written((start + end - left - right) / 2), "x": written((left + right) / 2)}
        if own:
            loads.append({"pressure": written(own, "kPa"), "footprint": plan})
    place: Table = {"at_rest": True, "level": written(faces[above, 0])}
    return [{"name": draft.name("load", "imaginary surface"), **place, **load} for load in loads]


def _corners(draft: Draft) -> Array:
    """The stations, and each x between them at which the water table crosses a face."""
    x, geometry = draft.stations, draft.geometry
    height = geometry.faces(x) - geometry.water_table(x)
    face, at = np.nonzero(height[:, :-1] * height[:, 1:] < 0)
    share = height[face, at] / (height[face, at] - height[face, at + 1])
    return np.unique([*x, *(x[at] + share * np.diff(x)[at])])
