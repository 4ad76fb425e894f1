"""The conditions on boreholes. They hold for numbers and for an ensemble's arrays alike."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...inputs.errors import suggestion
from ...inputs.model import Rule, keyword

if TYPE_CHECKING:
    from ..case import Case

_OVERRULED = "is given in every borehole, so this one has no effect; remove it, and change theirs"


def borehole_rules(case: "Case") -> Iterator[Rule]:
    layers = [keyword(layer.name) for layer in case.layers]
    labels = [f"borehole.{each.name or index}" for index, each in enumerate(case.boreholes)]
    places: dict[tuple[float, float], str] = {}
    for index, (key, borehole) in enumerate(zip(labels, case.boreholes, strict=True)):
        yield Rule(keyword(key) not in map(keyword, labels[:index]), f"{key}.name", "is used twice; rename one")
        if not (np.ndim(borehole.x) or np.ndim(borehole.y)):
            other = places.setdefault((round(borehole.x, 3), round(borehole.y, 3)), key)
            yield Rule(other == key, f"{key}.x", f"is at the same place as {other}; move one, or merge them")
        for table in ("thickness", "top_head", "bottom_head"):
            for name in getattr(borehole, table).names:
                if keyword(name) not in layers:
                    yield Rule(False, f"{key}.{table}.{name}", f"is no layer; {suggestion(keyword(name), layers)}")
    for layer in case.layers:
        heads = {
            f"{key}.{table}": getattr(each, table).of(layer.name) is not None
            for key, each in zip(labels, case.boreholes, strict=True)
            for table in ("top_head", "bottom_head")
        }
        if any(heads.values()):
            for key, is_given in heads.items():
                yield Rule(is_given, key, f"lacks '{layer.name}'; give both its heads in every borehole")
            fix = "the boreholes give this layer's heads; remove one or the other"
            yield Rule(layer.head is None, f"layer.{layer.name}.head", fix)
            yield Rule(not layer.is_placed, f"layer.{layer.name}.placed", "a placed layer has no head; remove it")
        lacking = [
            key for key, each in zip(labels, case.boreholes, strict=True) if each.thickness.of(layer.name) is None
        ]
        key = f"layer.{layer.name}.thickness"
        if layer.thickness is not None:
            yield Rule(bool(lacking) or not case.boreholes, key, _OVERRULED)
        elif len(lacking) == len(labels):
            where = ", here or in each borehole" if labels else ""
            yield Rule(False, key, f"is missing; add it with a unit such as m{where}")
        elif lacking:
            yield Rule(False, f"{lacking[0]}.thickness", f"lacks '{layer.name}'; give \"0 m\" where a layer is absent")
    if case.boreholes and all(each.water_depth is not None for each in case.boreholes):
        yield Rule("water_depth" not in case.ground.model_fields_set, "ground.water_depth", _OVERRULED)
