"""What a run leaves until it is read: the profiles and the rate, which take finer passes, and the warnings."""

from typing import Any

from ...cases.case import Case
from ...cases.cautions import cautions
from ...cases.findings import findings, pressure_findings
from ...cases.packing import probes
from ...cases.solving import solve_case
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...solver.column import Solution
from ...solver.records import Detail, Profile, Reading, Seated

_RATE = (Reading.RATE, 0, 0.0)
_BY_CELL = {
    "depth": Seated.DEPTH,
    "cell_thickness": Seated.THICKNESS,
    "initial_effective_stress": Seated.INITIAL_STRESS,
}
_PROFILES = {profile.name.lower(): profile for profile in Profile}

DEFERRED: dict[str, Any] = dict.fromkeys(("warnings", "rate", *_BY_CELL, *_PROFILES), ...)
"""Those fields of a history, each with the mark that stands for it until then."""


def find_warnings(case: Case, time: Array, solution: Solution | None) -> tuple[str, ...]:
    return (*cautions(case), *(findings(case, time, solution) if solution else ()))


def solve_inside(case: Case, time: Array, wanted: str) -> tuple[dict[str, Array | None], list[str]]:
    """The profiles and the rate, and any warning about them. The rate is given even if the profiles do not fit."""
    try:
        solution = solve_case(case, time, probes(_RATE), Detail.PROFILES)
    except InputError:
        if wanted != "rate":
            raise
        return {"rate": solve_rate(case, time)}, []
    found: dict[str, Array | None] = {"rate": solution.readings[0, :, 1].copy()}
    found |= {name: solution.cells[row] for name, row in _BY_CELL.items()}
    found |= {name: solution.profiles[row] for name, row in _PROFILES.items()}
    if not any(layer.compression and layer.compression.knows_void_ratio for layer in case.layers):
        found["void_ratio"] = None
    return found, list(pressure_findings(solution))


def solve_rate(case: Case, time: Array) -> Array:
    return solve_case(case, time, probes(_RATE)).readings[0, :, 1].copy()
