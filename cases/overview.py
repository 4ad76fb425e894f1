"""A case's vertical as it is drawn: its loads against time, and the works and the water against depth."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array
from .vertical import Vertical

LAYER_PLACED = "Layer placed"


class LoadCurve(NamedTuple):
    """The sum of the loads of one kind in kPa, as they are applied, before any weight is lost under water."""

    label: str
    kind: str
    stress: Array


class Period(NamedTuple):
    """The days of something that has no one stress, such as the placing of a layer."""

    label: str
    start: float
    end: float


class Loading(NamedTuple):
    time: Array
    curves: list[LoadCurve]
    periods: list[Period]


class Earthwork(NamedTuple):
    """What one load adds or takes away, between two depths in m. Fill above the ground has negative ones."""

    name: str
    top: float
    base: float
    is_removal: bool
    comes_off: bool


class Profile(NamedTuple):
    """Depths are in m, and are 0 for drains or columns that the vertical lacks."""

    water_depth: float
    drains_depth: float
    columns_depth: float
    earthworks: list[Earthwork]
    """In the order of building."""
    place: tuple[float, float] | None
    """The vertical's x and y; None if the loads are wide, and there are no boreholes or zones to differ by."""


def loading_of(vertical: Vertical, end: float) -> Loading:
    """At enough times to draw a ramp on a logarithmic axis too."""
    events = np.array([day for day in vertical.events if day <= end])
    points = [load.series.days[load.series.days <= end] for load in vertical.loads if load.series]
    days = np.sort(np.concatenate([np.nextafter(events, -np.inf), events, *points, vertical.spread_times(end)]))
    groups = defaultdict(list)
    for load in (load for load in vertical.loads if load.has_stress):
        groups[load.label_in_plot(vertical)].append(load)
    changes = [(LAYER_PLACED, vertical.arrival(layer)) for layer in vertical.layers if layer.is_placed]
    changes += [(load.plotted_as, load.changes[0]) for load in vertical.loads if not load.has_stress]
    return Loading(
        days,
        [LoadCurve(label, loads[0].plotted_as, vertical.total_load(loads, days)) for label, loads in groups.items()],
        [Period(label, float(change.start), float(change.start + change.duration)) for label, change in changes],
    )


def profile_of(vertical: Vertical) -> Profile:
    earthworks = []
    for load in sorted(vertical.loads, key=lambda load: float(load.start)):
        if levels := load.body(vertical, np.array([vertical.x]), np.array([vertical.y])):
            before, after = (float(np.ravel(vertical.level - level)[0]) for level in levels)
            name = load.given.name or f"Load {load.index}"
            top, base = sorted((before, after))
            earthworks.append(Earthwork(name, top, base, is_removal=after > before, comes_off=load.until is not None))
    zones = [each for each in (vertical.drains, vertical.columns) if each]
    varies = any(len(load.edges()) for load in vertical.loads) or len(vertical.boreholes) > 1
    varies = varies or any(zone.given("from_x", "to_x", "from_y", "to_y") for zone in zones)
    return Profile(
        water_depth=float(vertical.water_depth),
        drains_depth=float(vertical.drains_depth),
        columns_depth=float(vertical.columns_depth),
        earthworks=[each for each in earthworks if each.base > each.top],
        place=(float(vertical.x), float(vertical.y)) if varies else None,
    )
