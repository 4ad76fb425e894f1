"""A project's geometry as layers and, where the ground varies, boreholes."""

import numpy as np

from ...inputs.arrays import Array
from .draft import Draft, Table, is_level, written
from .geometry import CLOSE
from .soils import layer_table


def ground_tables(draft: Draft, names: list[str], preload: float, loads_at_rest: bool) -> Table:
    """The tables `ground`, `layer` and `borehole`."""
    geometry, x = draft.geometry, draft.stations
    faces, table = geometry.faces(x), geometry.table(geometry.waters, x)
    thicknesses, heads = np.maximum(faces[:-1] - faces[1:], 0), _heads(draft, x) - table
    ground: Table = {"preload": written(preload, "kPa")} if preload else {}
    if draft.water_weight != 9.81:
        ground["water_unit_weight"] = written(draft.water_weight, "kN/m3")
    holes: list[Table] = [{"x": written(each)} for each in x]
    varying = [faces[0]]
    for hole, level in zip(holes, faces[0], strict=True):
        hole["level"] = written(level)
    if is_level(depth := faces[0] - table):
        ground["water_depth"] = written(depth[0])
    else:
        varying.append(depth)
        for hole, each in zip(holes, depth, strict=True):
            hole["water_depth"] = written(each)

    def by_borehole(key: str, name: str, values: Array) -> None:
        varying.append(values)
        for hole, value in zip(holes, values, strict=True):
            hole.setdefault(key, {})[name] = written(value)

    layers = []
    for index, (name, thickness, head) in enumerate(zip(names, thicknesses, heads, strict=True)):
        layer: Table = {"name": name}
        if is_level(thickness) and thickness[0] > CLOSE:
            layer["thickness"] = written(thickness[0])
        else:
            by_borehole("thickness", name, thickness)
        if not is_level(head):
            by_borehole("top_head", name, head[0])
            by_borehole("bottom_head", name, head[1])
        elif abs(heads).max() > CLOSE:
            layer["head"] = [written(each) for each in head[:, 0]]
        stress = preload + _stress_at_middle(draft, index)
        layers.append(layer | layer_table(draft, index, stress, not loads_at_rest))
    tables = {"ground": ground, "layer": layers}
    if len(varying) > 1 or not is_level(faces[0]):
        return tables | {"borehole": [holes[index] for index in bends(x, np.array(varying))]}
    return tables | ({"borehole": [{"level": holes[0]["level"]}]} if faces[0, 0] else {})


def _heads(draft: Draft, x: Array) -> Array:
    """In a project, a layer above the phreatic line has no pore pressure, whatever its piezometric lines."""
    geometry = draft.geometry
    faces, table = geometry.faces(x), geometry.table(geometry.waters, x)
    heads = geometry.heads(geometry.waters, x, from_table=not draft.has_water_loads)
    has_pressure = (heads[:, 0] > faces[:-1] + CLOSE) | (heads[:, 1] > faces[1:] + CLOSE)
    is_perched = has_pressure & (faces[1:] > table + CLOSE)
    for index in np.flatnonzero((is_perched & (faces[:-1] - faces[1:] > CLOSE)).any(axis=1)):
        draft.warn(
            "perched_water",
            "'{soil}' lies above the phreatic line, so it is taken as dry, although its piezometric line is higher; "
            "for perched water, give the layer a head",
            soil=geometry.strata[index].soil.text,
        )
    return np.where(is_perched[:, None], table, heads)


def bends(x: Array, lines: Array) -> list[int]:
    """The indices of the two ends, and of each x at which one of the lines bends."""
    kept = [0]
    for index in range(1, len(x) - 1):
        share = (x[index] - x[kept[-1]]) / (x[index + 1] - x[kept[-1]])
        straight = (1 - share) * lines[:, kept[-1]] + share * lines[:, index + 1]
        if abs(lines[:, index] - straight).max() > CLOSE / 100 and x[index] - x[kept[-1]] > 10 * CLOSE:
            kept.append(index)
    return [*kept, len(x) - 1] if len(x) > 1 else kept


def _stress_at_middle(draft: Draft, index: int) -> Array:
    """Effective, from the soil's own weight, at each vertical that has the layer."""
    geometry, x = draft.geometry, draft.verticals
    faces, table = geometry.faces(x), geometry.table(geometry.waters, x)
    is_there, middle = faces[index] - faces[index + 1] > CLOSE, (faces[index] + faces[index + 1]) / 2
    head = _heads(draft, x)[index].mean(axis=0)
    stress = draft.water_weight * (np.maximum(table - faces[0], 0) - np.maximum(head - middle, 0))
    for soil, top, base in zip(draft.soils, faces, np.maximum(faces[1 : index + 2], middle), strict=False):
        water = np.clip(table, base, top)
        stress += soil.keyed("SoilGamDry").value * (top - water) + soil.keyed("SoilGamWet").value * (water - base)
    return np.asarray(stress[is_there] if is_there.any() else stress[:1])
