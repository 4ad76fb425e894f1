"""A case's loads against time, the top panel of several plots."""

from itertools import cycle

from matplotlib.axes import Axes

from ...cases.case import Case
from ...cases.loads.kinds import KINDS
from ...cases.overview import LAYER_PLACED
from ...cases.vertical import Vertical, vertical_of
from ...inputs.presentation.units import STRESS, at_place
from .figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, measure, plain


def time_label(case: Case) -> str:
    return f"Days since {case.start_date}" if case.start_date else "Time (days)"


def where(vertical: Vertical) -> str:
    """Which vertical of a site this is, to follow a title; empty for a single column."""
    return at_place(float(vertical.x), float(vertical.y)) if vertical.section or vertical.boreholes else ""


def draw_loads(axes: Axes, case: Case, end: float, origin: float = 0.0) -> None:
    """The loads as they are applied, before any weight is lost under water. The axis starts at the day `origin`."""
    vertical, loading = vertical_of(case), case.loading(end)
    labels = dict.fromkeys(kind.plotted_as for kind in KINDS.values())
    colours = {LAYER_PLACED: ORANGE, **dict(zip(labels, cycle((GREY, GREEN, PURPLE, RED)), strict=False))}
    days, lines = loading.time - origin, {label: cycle(("-", "--", "-.", ":")) for label in labels}
    for label, kind, total in loading.curves:
        axes.fill_between(days, total, color=colours[kind], alpha=0.15, linewidth=0)
        axes.plot(days, total, color=colours[kind], linestyle=next(lines[kind]), label=plain(label))
    named = set()
    for label, start, stop in loading.periods:
        first, last = start - origin, stop - origin
        axes.axvline(first, color=colours[label], label="" if label in named else label)
        axes.axvspan(first, last, color=colours[label], alpha=0.15, linewidth=0)
        named.add(label)
    if vertical.drains and vertical.drains_depth:
        axes.axvline(vertical.day(vertical.drains.start) - origin, color=BLUE, linestyle=":", label="Drains")
    measure(axes.yaxis, "Load", STRESS)
    axes.set(xlim=(-0.01 * end - origin, end - origin), title=f"Loading{where(vertical)}")
    if not any(load.has_stress for load in vertical.loads):
        axes.set(yticks=[], ylabel="")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", ncols=4)
