"""A project's geometry as layers and, where the ground varies, boreholes."""

from collections import defaultdict

import numpy as np

from ...inputs.arrays import Array
from ...inputs.units import WATER_UNIT_WEIGHT
from .draft import Draft, Table, is_level, written
from .geometry import CLOSE
from .soils import layer_table


def ground_tables(draft: Draft, names: list[str], preload: float, loads_at_rest: bool) -> tuple[list[Table], Table]:
    """The layers, and the tables `ground`, `layer` and `borehole`."""
    geometry, x = draft.geometry, draft.stations
    faces, table = geometry.faces(x), geometry.water_table(x)
    thicknesses, heads = np.maximum(faces[:-1] - faces[1:], 0), _heads(draft, x) - table
    ground: Table = {"preload": written(preload, "kPa")} if preload else {}
    if draft.water_weight != WATER_UNIT_WEIGHT:
        ground["water_unit_weight"] = written(draft.water_weight, "kN/m3")
    # What the boreholes give, by their key; and then by their key and the layer's name.
    of_ground, of_layers = {"level": faces[0]}, defaultdict[str, dict[str, Array]](dict)
    if is_level(depth := faces[0] - table):
        ground["water_depth"] = written(depth[0])
    else:
        of_ground["water_depth"] = depth
    layers = []
    for index, (name, thickness, head) in enumerate(zip(names, thicknesses, heads, strict=True)):
        layer: Table = {"name": name}
        if is_level(thickness) and thickness[0] > CLOSE:
            layer["thickness"] = written(thickness[0])
        else:
            of_layers["thickness"][name] = thickness
        if not is_level(head):
            of_layers["top_head"][name], of_layers["bottom_head"][name] = head
        elif abs(heads).max() > CLOSE:
            layer["head"] = [written(each) for each in head[:, 0]]
        stress = preload + _stress_at_middle(draft, index)
        layers.append(layer | layer_table(draft, index, stress, not loads_at_rest))

    def at(index: int, lines: dict[str, Array]) -> Table:
        return {key: written(values[index]) for key, values in lines.items()}

    lines = [*of_ground.values(), *(values for by_name in of_layers.values() for values in by_name.values())]
    if len(lines) > 1 or not is_level(faces[0]):
        boreholes = [
            at(index, {"x": x, **of_ground}) | {key: at(index, by_name) for key, by_name in of_layers.items()}
            for index in bends(x, np.array(lines))
        ]
    else:
        boreholes = [at(0, of_ground)] if faces[0, 0] else []
    return layers, {"ground": ground, "layer": layers, "borehole": boreholes}


def _heads(draft: Draft, x: Array) -> Array:
    """In a project, a layer above the phreatic line has no pore pressure, whatever its piezometric lines."""
    geometry = draft.geometry
    faces, table = geometry.faces(x), geometry.water_table(x)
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


def tapered(x: Array, amounts: Array, key: str, unit: str) -> Table:
    """A load's `key`, with a taper if its amount differs from one x to another."""
    most = amounts[abs(amounts).argmax()]
    taper = [[written(x[index]), round(float(amounts[index] / most), 7)] for index in bends(x, amounts[None])]
    return {key: written(most, unit)} | ({} if is_level(amounts) else {"taper": taper})


def _stress_at_middle(draft: Draft, index: int) -> Array:
    """The effective stress from the soil's own weight, at each vertical that has the layer."""
    geometry, x = draft.geometry, draft.verticals
    faces, table = geometry.faces(x), geometry.water_table(x)
    is_there, middle = faces[index] - faces[index + 1] > CLOSE, (faces[index] + faces[index + 1]) / 2
    head = _heads(draft, x)[index].mean(axis=0)
    stress = draft.water_weight * (np.maximum(table - faces[0], 0) - np.maximum(head - middle, 0))
    for layer in draft.layers(x)[: index + 1]:
        stress += layer._replace(base=np.maximum(layer.base, middle)).weight(table)
    return np.asarray(stress[is_there] if is_there.any() else stress[:1])
