"""Three constructions for the preconsolidation stress, on the points of first loading (kPa)."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, CubicSpline, make_lsq_spline

from ...inputs.arrays import Array
from ...inputs.notices import Notice
from .line import Line

CLEAR_BREAK = 0.6  # of cc: a curve that starts steeper than this shows no yield
_BEND_REACH = 4.0  # in stress: how far below the end of the stiff part the bend may lie
_CLOSE_STEP = 1.35  # in stress: points that are mostly closer than this are a logger's, and are smoothed
_KNOT_EVERY = 3  # of a logger's points, which is a little under a doubling of stress


class Yield(NamedTuple):
    """Two lines that cross at the preconsolidation `stress`, with the points in the method's own axes."""

    stress: float
    before: Line
    after: Line
    x: Array
    y: Array
    bend: float | None = None
    """The x of the sharpest bend, in Casagrande's method."""

    def __repr__(self) -> str:
        return f"<Yield: {self.stress:.4g} kPa>"


def slopes(stress: Array, void_ratio: Array) -> Array:
    """The fall in void ratio for each decade of stress, in each increment."""
    return -np.diff(void_ratio) / np.diff(np.log10(stress))


def find_yields(
    stress: Array, void_ratio: Array, virgin: slice, in_situ: float | None
) -> tuple[dict[str, Yield], list[Notice]]:
    """The constructions that give a stress, by their names, and the warnings."""
    slope, warnings = slopes(stress, void_ratio), []
    cc = slope[virgin.start : virgin.stop - 1].mean()
    if virgin.start == len(stress) - 2:
        text = "the curve is still steepening at the last load, so cc and any preconsolidation stress may be too low"
        warnings.append(Notice("still_steepening", text))
    if virgin.start == 0 or (flattest := slope[: virgin.start].min()) > CLEAR_BREAK * cc:
        text = "no preconsolidation stress: the curve has no clear break from {low:g [kPa]} to {high:g kPa}"
        return {}, [*warnings, Notice("no_clear_yield", text, low=stress[0], high=stress[-1])]
    # The stiff part ends where the slope has gone a third of the way to cc, or at the in-situ stress if that is less.
    end = int(np.flatnonzero(slope[: virgin.start] <= flattest + (cc - flattest) / 3)[-1]) + 2
    softens = float(stress[end - 1])
    if in_situ is not None and (below := int((stress <= in_situ).sum())) >= 2:
        end = min(end, below)
    # A line that is straight in e bends in work and in ln f, so these two take only its first two doublings.
    near_end = int(np.clip((stress <= 4.2 * stress[virgin.start]).sum(), virgin.start + 2, virgin.stop))
    stiff, near = slice(end), slice(virgin.start, near_end)
    found = {
        "casagrande": _casagrande(stress, void_ratio, virgin, softens),
        "becker": _becker(stress, void_ratio, stiff, near),
        "butterfield": _butterfield(stress, void_ratio, stiff, near),
    }
    for name in [name for name, each in found.items() if not stress[0] < each.stress < stress[virgin.stop - 1]]:
        text = "no preconsolidation stress by {method}'s method: its lines cross outside the bend"
        warnings.append(Notice("lines_miss_bend", text, method=name.title()))
        del found[name]
    if values := [each.stress for each in found.values()]:
        if max(values) > 1.3 * min(values):
            text = "the preconsolidation stress is poorly defined: the methods give {low:.0f [kPa]} to {high:.0f kPa}; "
            text += "a rounded curve may mean a disturbed specimen"
            warnings.append(Notice("methods_disagree", text, low=min(values), high=max(values)))
        above = int(np.searchsorted(stress, np.median(values)))
        if stress[above] > 2.6 * stress[above - 1]:
            text = "the preconsolidation stress falls in one wide step, from {low:g [kPa]} to {high:g kPa}, "
            text += "and may be a quarter too high"
            warnings.append(Notice("yield_in_wide_step", text, low=stress[above - 1], high=stress[above]))
    return found, warnings


def _casagrande(stress: Array, void_ratio: Array, virgin: slice, softens: float) -> Yield:
    """The bisector at the sharpest bend, drawn to the scale at which the virgin line falls at 45°.

    The stiff part ends at the stress `softens`. A kink far below that is the seating's, and is not the bend.
    """
    x = np.log10(stress)
    after = Line.through(x[virgin], void_ratio[virgin])
    cc = -after.slope
    spline = _drawn_curve(x, void_ratio / cc)
    fine = np.linspace(max(x[0], np.log10(softens / _BEND_REACH)), x[virgin.start], 500)
    bend = float(fine[np.argmax(-spline(fine, 2) / (1 + spline(fine, 1) ** 2) ** 1.5)])
    slope = cc * float(np.tan(np.arctan(min(float(spline(bend, 1)), 0.0)) / 2))
    bisector = Line(slope, cc * float(spline(bend)) - slope * bend)
    return Yield(10 ** bisector.meets(after), bisector, after, x, void_ratio, bend)


def _drawn_curve(x: Array, y: Array) -> CubicSpline | BSpline:
    """A spline through the load steps, or among a logger's close points, whose scatter would pass for curvature."""
    if np.median(np.diff(x)) > np.log10(_CLOSE_STEP) or len(x) < 3 * _KNOT_EVERY:
        return CubicSpline(x, y, bc_type="natural")
    inner = x[_KNOT_EVERY:-_KNOT_EVERY:_KNOT_EVERY]
    return make_lsq_spline(x, y, np.r_[[x[0]] * 4, inner, [x[-1]] * 4])


def _becker(stress: Array, void_ratio: Array, stiff: slice, virgin: slice) -> Yield:
    """Becker, Crooks, Been and Jefferies: the work done on a unit volume (kJ/m³) against stress."""
    increments = (stress[1:] + stress[:-1]) / 2 * -np.diff(np.log1p(void_ratio))
    work = np.concatenate([[0.0], np.cumsum(increments)])
    before, after = (Line.through(stress[part], work[part]) for part in (stiff, virgin))
    return Yield(before.meets(after), before, after, stress, work)


def _butterfield(stress: Array, void_ratio: Array, stiff: slice, virgin: slice) -> Yield:
    """Butterfield: `ln(1 + e)` against the logarithm of stress."""
    x, y = np.log10(stress), np.log1p(void_ratio)
    before, after = (Line.through(x[part], y[part]) for part in (stiff, virgin))
    return Yield(10 ** float(np.clip(before.meets(after), -9, 9)), before, after, x, y)
