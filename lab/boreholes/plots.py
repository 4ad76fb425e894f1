"""The plot of an AGS file's oedometer specimens."""

from typing import TYPE_CHECKING

from matplotlib import colormaps
from matplotlib.figure import Figure

from ...inputs.errors import InputError
from ...results.plots.figures import downward, log_axis, new_figure, plain, styled
from .increments import is_possible
from .void_ratios import VOID_RATIOS

if TYPE_CHECKING:
    from .specimens import Specimen

_MOST_NAMED = 30
_CURVES, _RATIO, _CV = "Effective stress (kPa)", "cc / (1 + e0)", "cv (m²/year)"
"""The panels, by the labels of their x axes."""


@styled()
def draw_specimens(specimens: list["Specimen"]) -> Figure:
    """A panel for each thing that some specimen gives."""
    points = [_points(specimen) for specimen in specimens]
    shown = [kind for kind in (_CURVES, _RATIO, _CV) if any(kind in each for each in points)]
    if not shown:
        raise InputError("has no oedometer increments to plot; leave out --plot")
    figure = new_figure(5 + 2 * len(shown), 5.5, "Oedometer specimens")
    widths = [2 if kind == _CURVES else 1 for kind in shown]
    panels = dict(zip(shown, figure.subplots(1, len(shown), width_ratios=widths, squeeze=False)[0], strict=True))
    named = []
    for index, (specimen, own) in enumerate(zip(specimens, points, strict=True)):
        colour, marker = colormaps["tab10"](index % 10), "os^"[index // 10 % 3]
        label = plain(f"{specimen} *" if specimen.flags else str(specimen))
        lines = [panels[kind].plot(*own[kind], marker=marker, color=colour, lw=1, label=label)[0] for kind in own]
        named += lines[:1]
    for kind, axes in panels.items():
        axes.set_xlabel(kind)
        downward(axes, "Strain (%)" if kind == _CURVES else "Depth (m)")
        if kind != _CURVES:
            axes.set_ylim(1.05 * max(specimen.depth for specimen in specimens) or 1, 0)
        if kind == _RATIO:
            axes.set_xlim(left=0)
        else:
            log_axis(axes)
    if len(named) <= _MOST_NAMED:
        title = "* has an impossible value" if any(specimen.flags for specimen in specimens) else None
        figure.legend(handles=named, loc="outside right center", title=title, title_fontsize=8)
    return figure


def _points(specimen: "Specimen") -> dict[str, tuple[list[float], list[float]]]:
    """Its x and y in each panel. Strain, not void ratio, so that peat and stiff clay share the axes."""
    found = {}
    steps = [step for step in specimen.increments if step.stress > 0 and is_possible(step)]
    if steps and (e0 := specimen.e0) and VOID_RATIOS[0] <= e0 <= VOID_RATIOS[1]:
        strains = [100 * (e0 - step.void_ratio) / (1 + e0) for step in steps]
        found[_CURVES] = [step.stress for step in steps], strains
        if specimen.cc:
            found[_RATIO] = [specimen.cc / (1 + e0)], [specimen.depth]
    if specimen.cv:
        found[_CV] = [specimen.cv], [specimen.depth]
    return found
