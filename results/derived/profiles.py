"""The profiles with depth and the rate of settlement, which take finer grids than the settlement does."""

from typing import NamedTuple

from ...cases.checks.run_warnings import profile_warnings
from ...cases.packing.columns import probes
from ...cases.problem import Problem
from ...inputs.arrays import Array
from ...inputs.notices import Notice
from ...solver.records import Detail, Initial, Profile, Reading

_RATE = (Reading.RATE, 0, 0.0)


class Profiles(NamedTuple):
    """As `History` names them."""

    rate: Array
    depth: Array
    cell_thickness: Array
    initial_effective_stress: Array
    strain: Array
    excess_pore_pressure: Array
    effective_stress: Array
    displacement: Array
    void_ratio: Array | None


def solve_profiles(problem: Problem, time: Array) -> tuple[Profiles, list[Notice]]:
    """With any warning about their accuracy."""
    solution = problem.solve(time, probes(_RATE), Detail.PROFILES)
    cells, profiles = solution.cells, solution.profiles
    has_void_ratio = any(layer.compression and layer.compression.knows_void_ratio for layer in problem.vertical.layers)
    found = Profiles(
        rate=solution.readings[0, :, 1].copy(),
        depth=cells[Initial.DEPTH],
        cell_thickness=cells[Initial.THICKNESS],
        initial_effective_stress=cells[Initial.INITIAL_STRESS],
        strain=profiles[Profile.STRAIN],
        excess_pore_pressure=profiles[Profile.EXCESS_PORE_PRESSURE],
        effective_stress=profiles[Profile.EFFECTIVE_STRESS],
        displacement=profiles[Profile.DISPLACEMENT],
        void_ratio=profiles[Profile.VOID_RATIO] if has_void_ratio else None,
    )
    return found, list(profile_warnings(solution))


def solve_rate(problem: Problem, time: Array) -> Array:
    """The rate alone, which needs no memory for profiles."""
    return problem.solve(time, probes(_RATE)).readings[0, :, 1].copy()
