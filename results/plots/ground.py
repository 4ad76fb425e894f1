"""The ground along a section: layers, water, drains, boreholes and loads."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes

from ...cases import layout
from ...cases.case import Case
from ...cases.geometry.footprints import share_at
from ...cases.loads.applied import AppliedLoad
from ...cases.model.installation import Installation
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.presentation.units import LENGTH, STRESS
from .figures import BLUE, GREEN, GREY, PURPLE, RED, measure, plain

BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.005, 1), "frameon": False, "borderaxespad": 0}
HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]
_SOILS = ("#cfd8c4", "#b9a58e", "#c5d0da", "#ddd2c0", "#a9b8b0", "#d5c8d2")
_SAND = "#f3e7b3"
_MOST_DRAINS = 80  # lines that can be told apart
_MOST_NAMED = 8  # loads in the legend
_NAME_ROWS = 2  # of boreholes' names, that fit in the margin under the ground
_LETTER = 0.0085  # of the axes' width: about that of a letter in a name
_BAND = 0.12  # of the ground's depth: how tall a pressure is drawn


def load_name(load: AppliedLoad) -> str:
    return plain((load.given.name or f"Load {load.index}")[:24])


class Line(NamedTuple):
    """The points of the site that are drawn, and the axis that they run along."""

    x: Array
    y: Array
    along: str

    @property
    def places(self) -> Array:
        return self.x if self.along == "x" else self.y


def draw_ground(axes: Axes, case: Case, line: Line, settlement: Array, end: float) -> None:
    places, ground = line.places, vertical_of(case).strata_at(line.x, line.y)
    level = ground.level + np.zeros_like(places)
    faces = level - np.cumsum([0 * places, *(each + 0 * places for each in ground.thicknesses)], axis=0)
    _draw_layers(axes, case, line, faces)
    if case.columns:
        _draw_installation(axes, case.columns, line, faces, "Columns", color=GREY, linewidth=2.2, alpha=0.6)
    if case.drains:
        _draw_installation(axes, case.drains, line, faces, "Drains", color=GREEN, linewidth=0.6)
    _draw_earthworks(axes, case, line)
    _draw_pressures(axes, case, line, level, _BAND * np.ptp(faces))
    axes.plot(places, level, color="black", linewidth=0.8)
    axes.plot(places, level - ground.water_depth, color=BLUE, linestyle="--", linewidth=1.1, label="Water table")
    settled = layout.built_level(case, line.x, line.y, end) - settlement
    axes.plot(places, settled, color=RED, linewidth=1.3, label=f"Surface at day {end:g}")
    _draw_boreholes(axes, case, line, faces)
    axes.margins(y=0.16)
    measure(axes.yaxis, "Level", LENGTH)
    axes.grid(visible=False)
    axes.legend(**BESIDE)


def _draw_boreholes(axes: Axes, case: Case, line: Line, faces: Array) -> None:
    """A name goes in the first row beneath that has space for it. If none has, the borehole is drawn without."""
    x, free_from = line.places, [-np.inf] * _NAME_ROWS
    for index, hole in sorted(enumerate(case.boreholes), key=lambda each: getattr(each[1], line.along)):
        at, aside = (hole.x, hole.y - line.y[0]) if line.along == "x" else (hole.y, hole.x - line.x[0])
        if not (x[0] <= at <= x[-1] and abs(aside) <= np.ptp(faces)):
            continue
        top, base = (np.interp(at, x, face) for face in (faces[0], faces[-1]))
        axes.plot([at] * 2, [top, base], color="black", linewidth=1.2)
        name = (hole.name or f"BH {index}")[:24]
        width = _LETTER * (len(name) + 1) * np.ptp(x)
        left = np.clip(at - width / 2, x[0], x[-1] - width)
        if (row := next((row for row, free in enumerate(free_from) if free <= left), None)) is not None:
            free_from[row] = left + width
            place, below = (left + width / 2, faces[-1].min()), (0, -3 - 9 * row)
            axes.annotate(plain(name), place, below, textcoords="offset points", ha="center", va="top", fontsize=8)


def _draw_layers(axes: Axes, case: Case, line: Line, faces: Array) -> None:
    x, holes = line.places, [getattr(hole, line.along) for hole in case.boreholes]
    for index, layer in enumerate(case.layers):
        top, base = faces[index], faces[index + 1]
        colour = _SAND if layer.free_draining else _SOILS[index % len(_SOILS)]
        axes.fill_between(x, base, top, color=colour, linewidth=0)
        axes.plot(x, base, color=GREY, linewidth=0.5)
        # The name goes where the layer is thickest, and of such places the nearest to a side, clear of the boreholes.
        spots = np.array([0.06, 0.94, 0.13, 0.87, 0.2, 0.8, 0.35, 0.65, 0.5]) * len(x)
        clear = [at for at in spots.astype(int) if all(abs(x[at] - hole) > 0.035 * np.ptp(x) for hole in holes)]
        spot = max(clear or spots.astype(int), key=lambda at: round(4 * (top - base)[at] / ((top - base).max() or 1)))
        if top[spot] - base[spot] > 0.04 * np.ptp(faces):
            middle = (top[spot] + base[spot]) / 2
            name = layer.name[:24]
            half = _LETTER * (len(name) + 1) * np.ptp(x) / 2
            within = float(np.clip(x[spot], x[0] + half, x[-1] - half))
            axes.text(within, middle, plain(name), ha="center", va="center", fontsize=8, path_effects=HALO)


def _draw_installation(axes: Axes, given: Installation, line: Line, faces: Array, name: str, **look: Any) -> None:
    """Drains or columns, where the line crosses their zone."""
    x, level, thickness = line.places, faces[0], faces[0] - faces[-1]
    if not len(inside := x[np.broadcast_to(given._covers(line.x, line.y), x.shape)]):
        return
    tips = level - np.minimum(given._depth_at(line.x, line.y, level, thickness), thickness)
    count = int(np.ptp(inside) / max(given.spacing, np.ptp(x) / _MOST_DRAINS)) + 1
    places = np.linspace(inside[0], inside[-1], count)
    ends = np.interp(places, x, tips), np.interp(places, x, level)
    axes.vlines(places, *ends, label=f"{name} at {LENGTH.text(given.spacing, '.3g')}", **look)


def _draw_earthworks(axes: Axes, case: Case, line: Line) -> None:
    bodies = [body for body in layout.bodies(case, line.x, line.y) if (body.top != body.base).any()]
    for body, colour in zip(bodies, colormaps["YlOrBr"](np.linspace(0.42, 0.15, len(bodies))), strict=True):
        load = body.load
        days = f"day {load.start:g}" + (f" to {load.until:g}" if load.until is not None else "")
        label = f"{load_name(load)}, {days}" if len(bodies) <= _MOST_NAMED else ""
        for where, style in (
            (body.top > body.base, {"facecolor": colour, "hatch": "" if load.until is None else "...."}),
            (body.top < body.base, {"facecolor": "#ffffffaa", "hatch": "////"}),
        ):
            if where.any():
                look: dict[str, Any] = {"edgecolor": GREY, "linewidth": 0.5, "label": label, **style}
                axes.fill_between(line.places, body.base, body.top, where=where.tolist(), **look)
                label = ""


def _draw_pressures(axes: Axes, case: Case, line: Line, level: Array, height: float) -> None:
    """Each load that is not fill as a band, whose height is not to scale."""
    x, stack, vertical = line.places, np.zeros(len(line.x)), vertical_of(case)
    for load in vertical.surface_loads:
        depth, share = load.given.depth, share_at(load.given.footprint, line.x, line.y) + np.zeros_like(x)
        if load.places_fill or load.given.taper or not share.any():
            continue
        surface = layout.built_level(case, line.x, line.y, float(load.complete))
        base = level - depth if depth else surface + stack
        top, under = base + height * share, np.flatnonzero(share)
        look: dict[str, Any] = {"facecolor": "#7a5aa622", "edgecolor": PURPLE, "linewidth": 0.6}
        axes.fill_between(x, base, top, where=(share > 0).tolist(), **look)
        middle = under[len(under) // 2]
        text = f"{load_name(load)}, {STRESS.text(float(load.nominal_stress(vertical) or 0))}"
        axes.text(x[middle], (base + top)[middle] / 2, text, ha="center", va="center", fontsize=7, path_effects=HALO)
        stack += 0.0 if depth else height * share
