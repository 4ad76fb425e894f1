"""The vertical stress in a half-space, under loads of simple plans. Distances are from the vertical; `z` is a depth.

A point load P gives `n P cosⁿθ/(2πr²)`. The order `n` is 3 for Boussinesq and 4 for Buisman. Westergaard's has order 1,
at a depth that the caller scales.
"""

import math

from ...compiling.kernels import compiled

NARROWEST_STRIP = 1e-7  # of the distance: a narrower strip is lost in rounding, and is taken as uniform
RIM_POINTS = 96  # of the midpoint rule, on half of a circle's rim
PANEL = 0.5  # of the stretched distance, for each three points of Gauss's rule
GAUSS_POINT = math.sqrt(0.6)


@compiled
def strip(left: float, right: float, at_left: float, at_right: float, z: float, order: int) -> float:
    """Under a long strip whose pressure is linear across it."""
    load_left, moment_left = _line_loads(left, z, order)
    load_right, moment_right = _line_loads(right, z, order)
    if right - left < NARROWEST_STRIP * (z + abs(right)):
        return 0.5 * (at_left + at_right) * (load_right - load_left)
    gradient = (at_right - at_left) / (right - left)
    return (at_left - gradient * left) * (load_right - load_left) + gradient * (moment_right - moment_left)


@compiled
def _line_loads(x: float, z: float, order: int) -> tuple[float, float]:
    """The integrals up to `x` of a line load's stress, and of that times x."""
    squared = x * x + z * z
    if order == 1:
        return math.atan(x / z) / math.pi, z * math.log(squared) / (2 * math.pi)
    if order == 3:
        return (math.atan(x / z) + x * z / squared) / math.pi, -z * z * z / (math.pi * squared)
    slant = math.sqrt(squared)
    sine, cosine = x / slant, z / slant
    return sine * (3 - sine * sine) / 4, -z * cosine * cosine * cosine / 4


@compiled
def sloping_strip(
    left: float, right: float, at_left: float, at_right: float, z_left: float, z_right: float, order: int
) -> float:
    """As `strip`, where the base slopes. The part of it that is below the point does not act.

    Line loads are summed at `x = foot + reach · sinh u`, which crowds them where the base is nearest.
    """
    slope, gradient = (z_right - z_left) / (right - left), (at_right - at_left) / (right - left)
    z_here = z_left - slope * left
    start, end = left if z_left > 0.0 else -z_here / slope, right if z_right > 0.0 else -z_here / slope
    foot = -z_here * slope / (1 + slope * slope)
    reach = max(abs(z_here) / (1 + slope * slope), NARROWEST_STRIP * (right - left))
    first, last = math.asinh((start - foot) / reach), math.asinh((end - foot) / reach)
    panels, total = int((last - first) / PANEL) + 1, 0.0
    half = (last - first) / (2 * panels)
    for panel in range(panels):
        for side in range(-1, 2):
            grown = math.exp(first + half * (2 * panel + 1 + side * GAUSS_POINT))
            x, width = foot + reach * (grown - 1 / grown) / 2, reach * (grown + 1 / grown) / 2
            pressure = at_left + gradient * (x - left)
            total += (5 if side else 8) * width * pressure * _line_load(x, z_here + slope * x, order)
    return total * half / 9


@compiled
def _line_load(x: float, z: float, order: int) -> float:
    slant = math.sqrt(x * x + z * z)
    cosine = z / slant
    if order == 1:
        return cosine / (math.pi * slant)
    return cosine * cosine * cosine * (2 / math.pi if order == 3 else 0.75 * cosine) / slant


@compiled
def triangle(x0: float, y0: float, x1: float, y1: float, z: float, order: int) -> float:
    """Under the corner of the triangle that has this side opposite; negative if the side runs clockwise."""
    length = math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0))
    across = (x0 * y1 - x1 * y0) / length if length else 0.0
    if not abs(across) > 0.0:
        return 0.0
    along = (x0 * (x1 - x0) + y0 * (y1 - y0)) / length
    return (_wedge(across, along + length, z, order) - _wedge(across, along, z, order)) / (2 * math.pi)


@compiled
def _wedge(across: float, along: float, z: float, order: int) -> float:
    """The integral of 1 − cosⁿθ over the angle of a right triangle."""
    near = across * across + z * z
    far = near + along * along
    if order == 4:
        angle = math.atan(along / math.sqrt(near)) / math.sqrt(near)
        return across * (angle + z * z * (angle + along / far) / (2 * near))
    slant = math.sqrt(far)
    angle = math.atan(along / across) - math.atan(z * along / (across * slant))
    return angle + z * across * along / (near * slant) if order == 3 else angle


@compiled
def side_of_slope(
    x0: float, y0: float, x1: float, y1: float, slope: tuple[float, float], z: float, order: int
) -> float:
    """One side's part of the stress under a polygon whose pressure is 0 over the vertical, and has this gradient.

    A point load's stress times its x is the x derivative of `−cosⁿθ/(2π)`. So by the divergence theorem the integral
    over the polygon is one round its sides.
    """
    length = math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0))
    if not length:
        return 0.0
    across, along = (x0 * y1 - x1 * y0) / length, (x0 * (x1 - x0) + y0 * (y1 - y0)) / length
    outward = (slope[0] * (y1 - y0) - slope[1] * (x1 - x0)) / length
    return outward * (_cosines(across, along, z, order) - _cosines(across, along + length, z, order)) / (2 * math.pi)


@compiled
def _cosines(across: float, along: float, z: float, order: int) -> float:
    """The integral of cosⁿθ along a side, from its point that is nearest to the vertical."""
    near = math.sqrt(across * across + z * z)
    far, cosine = math.sqrt(near * near + along * along), z / near
    if order == 1:
        return z * math.asinh(along / near)
    if order == 3:
        return z * cosine * cosine * along / far
    return 0.5 * z * cosine * cosine * cosine * (along * near / (far * far) + math.atan(along / near))


@compiled
def circle(radius: float, offset: float, z: float, order: int) -> float:
    """An integral round the rim, with its points crowded toward the part nearest to the vertical."""
    total = 0.0
    for j in range(RIM_POINTS):
        s = math.pi * (j + 0.5) / RIM_POINTS
        angle = s - math.sin(s)
        squared = (radius - offset) ** 2 + 4 * radius * offset * math.sin(angle / 2) ** 2
        slant = math.sqrt(squared + z * z)
        series = 1.0  # 1 + cos θ + …, so that the wedge is (1 − cosⁿθ)/squared
        for _ in range(order - 1):
            series = 1.0 + series * z / slant
        wedge = series / (slant * (slant + z))
        total += wedge * radius * (radius - offset * math.cos(angle)) * (1 - math.cos(s))
    return total / RIM_POINTS
