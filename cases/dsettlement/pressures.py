"""A project's other loads, as pressures. They are not buoyed, and outlines do not lie on them."""

from collections.abc import Iterator

import numpy as np

from .blocks import Block
from .draft import Draft, Table, is_level, timing, written
from .geometry import CLOSE

_TRAPEZIUM, _CIRCLE, _RECTANGLE, _UNIFORM, _TANK = range(5)
_EDGES = np.linspace(0, 1, 7)  # of the bands that stand for an uneven contact pressure, from the centre outward
_Part = tuple[float, Table]  # a pressure and its footprint


def pressures(draft: Draft) -> tuple[float, list[Table]]:
    """The wide pressure that is on the surface from the first, and the other loads."""
    block, preload, loads = draft.project.block("OTHER LOADS"), 0.0, list[Table]()
    surface = draft.geometry.faces(draft.stations)[0]
    for _ in block.entries():
        name, kind = block.take_name().text, block.take()
        if kind.choice(5) == _TANK:
            raise kind.refusal(f"the tank load '{name}'", "give it as circular loads")
        time, level, parts = _read(draft, block, kind.integer, name)
        is_on_top = level >= surface.max() - CLOSE
        for pressure, footprint in parts:
            if time < 0 and is_on_top and not footprint and preload + pressure >= 0:
                preload += pressure
                continue
            load = {"name": draft.name("load", name), **timing(time), "pressure": written(pressure, "kPa")}
            if not is_on_top or (footprint and not is_level(np.append(surface, level))):
                load["level"] = written(level)
            loads.append(load | ({"footprint": footprint} if footprint else {}))
    return preload, loads


def _read(draft: Draft, block: Block, kind: int, name: str) -> tuple[float, float, list[_Part]]:
    """A load's time, level and parts."""
    head = block.take()
    if kind == _UNIFORM:
        time, weight, height, level = head.numbers(4)
        return time, level, [(weight * height, {})]
    if kind == _TRAPEZIUM:
        (time, weight, height), (left, crest, right, x, level) = head.numbers(3), block.take().numbers(5)
        width = left + crest + right
        plan: Table = {"shape": "embankment", "width": written(width), "crest_width": written(crest)}
        plan |= {"crest_offset": written((left - right) / 2)} if left != right else {}
        return time, level, [(weight * height, plan | {"x": written(x + width / 2)})]
    (time, pressure, alpha), line = head.numbers(3), block.take()
    x, level, y, *sizes = line.numbers(4 if kind == _CIRCLE else 5)
    if min(sizes) <= 0:
        raise line.damaged(f"the load '{name}' has no size")
    if alpha != 1:
        draft.warn(
            "shape_factor",
            "the load '{load}' has a shape factor of {factor:g}, and its pressure is taken as a parabola with that "
            "share of the mean at the centre, in {steps} steps; check that this is what was meant",
            load=name,
            factor=alpha,
            steps=len(_EDGES) - 1,
        )
    shares = _circle(sizes[0], alpha) if kind == _CIRCLE else _rectangle(sizes[0], sizes[1], alpha)
    centre: Table = {"x": written(x), "y": written(y)}
    return time, level, [(round(pressure * share, 6), plan | centre) for share, plan in shares if share]


def _circle(radius: float, alpha: float) -> Iterator[_Part]:
    """Shares of the mean pressure, which is `alpha + 2 (1 − alpha) (r/R)²`."""
    bands = alpha + (1 - alpha) * (_EDGES[1:] ** 2 + _EDGES[:-1] ** 2)
    for edge, step in zip(_EDGES[1:], -np.diff(bands, append=0), strict=True):
        yield step, {"shape": "circle", "diameter": written(2 * radius * edge)}


def _rectangle(width: float, length: float, alpha: float) -> Iterator[_Part]:
    """The same, with a parabola each way, weighted by that side's length."""
    bands = (1 - alpha) * np.diff(_EDGES**3) / np.diff(_EDGES)
    yield alpha + bands[-1], {"shape": "rectangle", "width": written(width), "length": written(length)}
    for edge, step in zip(_EDGES[1:-1], -np.diff(bands) / (width + length), strict=True):
        yield step * width, {"shape": "rectangle", "width": written(width * edge), "length": written(length)}
        yield step * length, {"shape": "rectangle", "width": written(width), "length": written(length * edge)}
