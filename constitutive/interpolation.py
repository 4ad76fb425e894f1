"""A monotone curve through measured points, for the table laws.

It is Fritsch and Butland's cubic, with the end chords as end slopes so that no slope is zero, and straight beyond them.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..compiling.kernels import inlined
from ..inputs import limits
from ..inputs.arrays import PerRun
from ..inputs.model import Rule
from .contract import Constants


def point_rules(x_key: str, x: Sequence[PerRun], y_key: str, y: Sequence[PerRun]) -> Iterator[Rule]:
    """The points may come in either order of `x`."""
    yield Rule(2 <= len(x) <= limits.TABLE_POINTS, x_key, f"give 2 to {limits.TABLE_POINTS} points")
    yield Rule(len(x) == len(y), y_key, f"give one value for each {x_key}")
    for i in range(1, len(x)):
        yield Rule((x[i] - x[i - 1]) * (x[-1] - x[0]) > 0, f"{x_key}.{i}", "is out of order; sort the points")


def table_rules(x_key: str, x: Sequence[PerRun], y_key: str, y: Sequence[PerRun], rising: bool) -> Iterator[Rule]:
    """Those, and that `y` must rise, or fall, all the way."""
    yield from point_rules(x_key, x, y_key, y)
    for i in range(1, len(x)):
        trend = (y[i] - y[i - 1]) * (x[i] - x[i - 1])
        way = "rise" if rising else "fall"
        yield Rule(trend > 0 if rising else trend < 0, f"{y_key}.{i}", f"must {way} as {x_key} rises; drop the point")


def knots(x: Sequence[PerRun], y: Sequence[PerRun]) -> list[PerRun]:
    """The constants for `interpolate`: the count, then x, y and slope at each point."""
    widths = [b - a for a, b in pairwise(x)]
    chords = [(b - a) / width for (a, b), width in zip(pairwise(y), widths, strict=True)]
    inner = [
        3 * (left + right) / ((2 * right + left) / before + (right + 2 * left) / after)
        for (left, right), (before, after) in zip(pairwise(widths), pairwise(chords), strict=True)
    ]
    return [len(x), *(value for knot in zip(x, y, [chords[0], *inner, chords[-1]], strict=True) for value in knot)]


@inlined
def interpolate(x: float, c: Constants) -> tuple[float, float]:
    """The curve's value and slope at x."""
    low, high = 0, int(c[0]) - 1
    ascending = c[4] > c[1]
    while high - low > 1:
        middle = (low + high) // 2
        if (c[1 + 3 * middle] <= x) == ascending:
            low = middle
        else:
            high = middle
    x0, y0, slope0 = c[1 + 3 * low], c[2 + 3 * low], c[3 + 3 * low]
    x1, y1, slope1 = c[1 + 3 * high], c[2 + 3 * high], c[3 + 3 * high]
    width = x1 - x0
    t = min(max((x - x0) / width, 0.0), 1.0)
    chord = (y1 - y0) / width
    square, cube = 3.0 * chord - 2.0 * slope0 - slope1, slope0 + slope1 - 2.0 * chord
    slope = slope0 + t * (2.0 * square + 3.0 * t * cube)
    return y0 + width * t * (slope0 + t * (square + t * cube)) + slope * (x - x0 - t * width), slope
