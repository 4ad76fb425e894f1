"""Taking one run from the caller's arrays, and finding what kind of problem it is."""

from collections.abc import Sequence

from ...compiling.kernels import compiled
from ..records import Layer, Load, LoadKind, Piece, Point, Probe, Reading, Site
from . import Problem, acts_through_water, has_two_cv, is_read_with_pressures
from .aquifers import find_aquifers

PLACED_WEIGHT = 8.0  # kN/m³, buoyant: enough for a rough size of the loads


@compiled
def read_column(
    problem: Problem,
    site: Site,
    layers: Sequence[Layer],
    loads: Sequence[Load],
    pieces: Sequence[Piece],
    constants: int,
) -> None:
    """A layer with no thickness is left out."""
    problem.site, problem.constants, problem.top[0], count = site, constants, 0.0, 0
    for index in range(len(layers)):
        if layers[index].thickness > 0.0:
            problem.layers[count], problem.given_index[count] = layers[index], index
            problem.top[count + 1] = problem.top[count] + layers[index].thickness
            count += 1
    problem.layer_count, problem.load_count = count, 0
    for j in range(len(loads)):
        _insert_load(problem, loads[j])
    for j in range(len(pieces)):
        problem.pieces[j] = pieces[j]
    _classify(problem)


@compiled
def read_points(problem: Problem, points: Sequence[Point]) -> None:
    for k in range(len(points)):
        problem.points[k] = points[k]


@compiled
def read_request(problem: Problem, probes: Sequence[Probe], end: float, detail: int, stop_flag: int) -> None:
    problem.probe_count, problem.end, problem.detail, problem.stop_flag = len(probes), end, detail, stop_flag
    problem.wants_ultimate = problem.wants_pressures = False
    for j in range(len(probes)):
        problem.probes[j] = probes[j]
        problem.probes[j].layer = _present_from(problem, probes[j].layer)
        problem.wants_ultimate |= probes[j].reading == Reading.ULTIMATE
        problem.has_immediate |= probes[j].reading == Reading.IMMEDIATE
        problem.wants_pressures |= is_read_with_pressures(problem, j)


@compiled
def _present_from(problem: Problem, given: int) -> int:
    """The first layer that is present, from the one given with this index down."""
    index = 0
    while index < problem.layer_count and problem.given_index[index] < given:
        index += 1
    return index


@compiled
def _insert_load(problem: Problem, load: Load) -> None:
    """Keep the loads in order of their start. The caller lists placements first, from the bottom up."""
    layer, at = load.layer, problem.load_count
    if (load.kind == LoadKind.PLACEMENT or load.kind == LoadKind.DRAWDOWN) and layer >= 0:
        layer = _present_from(problem, load.layer)
        if layer == problem.layer_count or problem.given_index[layer] != load.layer:
            return
    while at > 0 and problem.loads[at - 1].start > load.start:
        problem.loads[at] = problem.loads[at - 1]
        at -= 1
    problem.loads[at] = load
    problem.loads[at].layer = layer
    problem.load_count += 1


@compiled
def _classify(problem: Problem) -> None:
    """Find which parts of the solver the run needs."""
    site, has_fill, grows = problem.site, False, False
    problem.ageing = problem.two_cv = problem.needs_storage = problem.moves_water = problem.has_secondary = False
    problem.has_immediate, problem.has_moduli, problem.load_scale = False, False, 0.0
    problem.radial_depth = max(site.drain_depth, site.column_depth if site.column_intake else 0.0)
    find_aquifers(problem)
    for j in range(problem.load_count):
        load = problem.loads[j]
        has_fill |= load.kind == LoadKind.FILL
        problem.moves_water |= acts_through_water(load)
        if load.kind == LoadKind.PLACEMENT:
            grows |= load.duration > 0.0
            problem.load_scale += PLACED_WEIGHT * problem.layers[load.layer].thickness
        else:
            problem.load_scale += max(load.amount, 0.0)
    problem.sinking = site.submergence and (has_fill or site.water_depth > 0.0 or problem.table_moves)
    problem.buoyant = problem.sinking or has_fill
    problem.linear = not (site.finite or problem.sinking or grows or site.column_depth > 0.0)
    for index in range(problem.layer_count):
        layer = problem.layers[index]
        problem.ageing |= layer.ageing != 0
        problem.two_cv |= has_two_cv(layer)
        problem.needs_storage |= layer.needs_storage
        problem.has_secondary |= layer.secondary != 0
        problem.has_immediate |= layer.undrained_modulus_top > 0.0
        problem.has_moduli |= layer.unloading_exponent != 0.0
        has_constant_cv = layer.needs_storage and not layer.needs_stress
        problem.linear &= layer.proportional and (layer.fixed_permeability or has_constant_cv or layer.free)
