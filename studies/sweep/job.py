"""What stays the same throughout a sweep, and the checks of it, so that no file mixes the results of two."""

import hashlib
import json

import numpy as np

from ... import __version__
from ...cases.case import Case
from ...cases.packing.columns import pack, probes
from ...cases.problem import users_laws
from ...compiling.digest import digest_of
from ...constitutive.law import Law
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...results.runs import Runs, SweepPlan
from ...solver.column import solve
from ..ensemble import Values, solve_runs
from .sampling import SweepDesign

_RUNS_AT_ONCE = 100_000


class Job:
    """What all of a sweep's chunks share."""

    def __init__(self, case: Case, days: Array) -> None:
        self._case, self._days = case, days
        self._code_at_start = _code_of(case)

    def compile(self) -> None:
        solve(pack(self._case, 0), self._days, probes())

    def solve(self, values: Values) -> Runs:
        """A cluster's worker may have other files than the sweep began with, and a script may change a global."""
        runs = solve_runs(self._case, values, self._days, probes())
        for what, found in _code_of(self._case).items():  # afterwards, so that a law changed meanwhile is caught too
            if found != self._code_at_start.get(what):
                fix = "give every worker the same files and start it again, and change no law while a sweep runs"
                raise InputError(f"{what} is not the one that the sweep began with; {fix}; then add --resume")
        return runs


def fingerprint(plan: SweepPlan, design: SweepDesign) -> str:
    """Of everything that decides the numbers. The version stands for the solver and softground's own laws."""
    described = {**design.case.as_table(), "title": "", "notes": "", "paths": design.steps, "design": plan.design}
    described.pop("report", None)
    described |= {"version": __version__, "code": [_behaviour(law) for law in users_laws(design.case.layers)]}
    text = json.dumps([described, plan.chunk], default=str, sort_keys=True)
    digest = hashlib.sha256(text.encode() + plan.time.tobytes())
    for start in range(0, design.count, _RUNS_AT_ONCE):
        values = design.values(start, start + _RUNS_AT_ONCE)
        digest.update(values.astype(np.float32).tobytes())  # machines differ in the last digits
    return digest.hexdigest()


def _code_of(case: Case) -> dict[str, str]:
    """The code that would solve the case in this process, now."""
    kernels = {f"the {law.kind} law '{law.name}'": digest_of(law.kernel) for law in users_laws(case.layers)}
    return {"the version of softground": __version__, **kernels}


def _behaviour(law: Law) -> list[object]:
    """What a user's law does: its class (kernel, methods, `gives` and the like) and its fields, defaults included."""
    fields = {name: getattr(law, name) for name in type(law).model_fields}
    return [digest_of(type(law)), json.dumps(fields, default=digest_of), [float(each) for each in law.constants()]]
