"""A case's loads against time, the top panel of several plots."""

import numpy as np
from matplotlib.axes import Axes

from ...cases.case import Case
from ...cases.load_rows import total_load
from ...inputs.presentation.units import LENGTH, STRESS
from .figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, measure


def time_label(case: Case) -> str:
    return f"Days since {case.start_date}" if case.start_date else "Time (days)"


def where(case: Case) -> str:
    """Which vertical of a site this is, to follow a title; empty for a single column."""
    if not (case.section or case.boreholes):
        return ""
    x, y = case._position
    return f" at x = {LENGTH.text(x, 'z.10g')}" + f", y = {LENGTH.text(y, 'z.10g')}" * bool(y)


def draw_loads(axes: Axes, case: Case, end: float, origin: float = 0.0) -> None:
    """The loads as they are applied, before any weight is lost under water. The axis starts at the day `origin`."""
    events = np.array([day for day in case.events if day <= end])
    days = np.sort(np.concatenate([np.nextafter(events, -np.inf), events, [end]]))
    kinds = {"Surface load": ("pressure", "fill"), "Vacuum": ("vacuum",), "Drawdown": ("drawdown",)}
    for (label, members), colour in zip(kinds.items(), (GREY, GREEN, PURPLE), strict=True):
        if any(("fill" if load.outline else load.kind) in members for load in case.loads):
            total = total_load(case, members, days)
            axes.fill_between(days - origin, total, color=colour, alpha=0.15, linewidth=0)
            axes.plot(days - origin, total, color=colour, label=label)
    arrivals = [case._arrival(layer) for layer in case.layers if layer.is_placed]
    digs = [case._changes(load)[0] for load in case.loads if load.excavation]
    for label, changes, colour in (("Layer placed", arrivals, ORANGE), ("Excavation", digs, RED)):
        for count, (start, duration, _) in enumerate(changes):
            axes.axvline(start - origin, color=colour, label="" if count else label)
            axes.axvspan(start - origin, start + duration - origin, color=colour, alpha=0.15, linewidth=0)
    if case.drains and case._drains_depth:
        axes.axvline(case.day(case.drains.start) - origin, color=BLUE, linestyle=":", label="Drains")
    measure(axes.yaxis, "Load", STRESS)
    axes.set(xlim=(-0.01 * end - origin, end - origin), title=f"Loading{where(case)}")
    if all(load.excavation for load in case.loads):
        axes.set(yticks=[], ylabel="")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", ncols=4)
