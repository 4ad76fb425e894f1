"""The share of a load that reaches a depth, by its footprint and the site's stress distribution."""

import math

from ...compiling.kernels import compiled
from ..records import Distribution, Footprint, Load
from . import Problem
from .elastic import circle, side_of_slope, sloping_strip, strip, triangle

JUST_UNDER = 1e-9  # m below a load, where its stress is taken as the load itself
WESTERGAARD_DEPTH = math.sqrt(0.5)  # of the real one, at a Poisson's ratio of 0
LEVEL = 1e-9  # m: a base that rises less is level
FELT = 1e-7  # of a load: a smaller stress is none
EDGE_BISECTIONS = 40  # to find the depth at which a 2:1 spread reaches the column


@compiled
def influence(problem: Problem, load: Load, below: float) -> float:
    """The vertical stress under a unit load, so far below the load's `depth`."""
    distribution, z = problem.site.distribution, below + load.raised
    if distribution == Distribution.TWO_TO_ONE:
        return _widened(problem, load, z, 1.0)
    scale = WESTERGAARD_DEPTH if distribution == Distribution.WESTERGAARD else 1.0
    return _of_order(problem, load, z, scale, _order(problem))


@compiled
def distortion(problem: Problem, load: Load, below: float) -> float:
    """The vertical strain at constant volume under a unit load, times Young's modulus, whatever the distribution.

    It is 1.5 times the vertical stress less the mean one, which is the influence factor of order 1.
    """
    z = below + load.raised
    return 1.5 * (_of_order(problem, load, z, 1.0, 3) - _of_order(problem, load, z, 1.0, 1))


@compiled
def _of_order(problem: Problem, load: Load, z: float, scale: float, order: int) -> float:
    """The influence factor, with depths multiplied by `scale`."""
    if load.footprint != Footprint.OUTLINE:
        return _elastic(problem, load, load.offset, load.offset_along, scale * z, order)
    total = 0.0
    for j in range(load.first_piece, load.first_piece + load.piece_count):
        piece = problem.pieces[j]
        left, right = piece.x0 - load.offset, piece.x1 - load.offset
        z_left, z_right = scale * (z + piece.base0), scale * (z + piece.base1)
        if max(z_left, z_right) <= 0.0 or right <= left or not (piece.share0 or piece.share1):
            continue
        if abs(z_right - z_left) < LEVEL:
            total += strip(left, right, piece.share0, piece.share1, max(z_left, z_right), order)
        else:
            total += sloping_strip(left, right, piece.share0, piece.share1, z_left, z_right, order)
    return total


@compiled
def _order(problem: Problem) -> int:
    distribution = problem.site.distribution
    return 4 if distribution == Distribution.BUISMAN else 1 if distribution == Distribution.WESTERGAARD else 3


@compiled
def cover(problem: Problem, load: Load) -> float:
    """The share of the load that stands right over the column; a half on an upright edge."""
    return min(max(_widened(problem, load, 0.0, 0.0), 0.0), 1.0)


@compiled
def _elastic(problem: Problem, load: Load, x: float, y: float, z: float, order: int) -> float:
    """At (x, y) from the footprint's centre."""
    if load.footprint == Footprint.WIDE:
        return 1.0
    if load.footprint == Footprint.CIRCLE:
        return circle(load.width / 2, math.hypot(x, y), z, order)
    total = 0.0
    for j in range(load.first_piece, load.first_piece + load.piece_count):
        piece = problem.pieces[j]
        if load.footprint == Footprint.POLYGON:
            x0, y0, x1, y1 = piece.x0 - x, piece.y0 - y, piece.x1 - x, piece.y1 - y
            total += (piece.share0 + piece.slope_x * x + piece.slope_y * y) * triangle(x0, y0, x1, y1, z, order)
            if piece.slope_x or piece.slope_y:
                total += side_of_slope(x0, y0, x1, y1, (piece.slope_x, piece.slope_y), z, order)
        else:
            total += strip(piece.x0 - x, piece.x1 - x, piece.share0, piece.share1, z, order)
    return total


@compiled
def _widened(problem: Problem, load: Load, z: float, base_counts: float) -> float:
    """The 2:1 rule: the load keeps its shape and its total, and is wider by `z`."""
    order = _order(problem)  # at no depth, any gives the load itself
    if load.footprint == Footprint.WIDE:
        return 1.0
    if load.footprint != Footprint.OUTLINE:
        across = load.width / (load.width + z)
        along = 1.0 if load.footprint == Footprint.EMBANKMENT else load.length / (load.length + z)
        x, y = across * load.offset, along * load.offset_along
        if load.footprint == Footprint.CIRCLE:
            inside = load.width / 2 - math.hypot(x, y)
            return across * along * (1.0 if inside > 0.0 else 0.0 if inside < 0.0 else 0.5)
        return across * along * _elastic(problem, load, x, y, JUST_UNDER, order)
    total = 0.0
    for j in range(load.first_piece, load.first_piece + load.piece_count):
        piece = problem.pieces[j]
        below = z + base_counts * piece.base0
        if below >= 0.0 and piece.x1 > piece.x0 and piece.extent > 0.0:
            across = piece.extent / (piece.extent + below)
            x = piece.centre + across * (load.offset - piece.centre)
            total += across * strip(piece.x0 - x, piece.x1 - x, piece.share0, piece.share1, JUST_UNDER, order)
    return total


@compiled
def first_felt(problem: Problem, load: Load) -> float:
    """The depth at which the edge of a 2:1 spread crosses the column, above its base; else the load's own."""
    low, high = 0.0, problem.top[problem.layer_count] - load.depth
    if problem.site.distribution != Distribution.TWO_TO_ONE or high <= 0.0 or influence(problem, load, low) > FELT:
        return load.depth
    for _ in range(EDGE_BISECTIONS):
        middle = 0.5 * (low + high)
        low, high = (low, middle) if influence(problem, load, middle) > FELT else (middle, high)
    return load.depth + high
