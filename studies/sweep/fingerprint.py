"""What makes a sweep the same sweep, so that no file mixes the results of two."""

import hashlib
import json

import numpy as np

from ... import __version__
from ...cases.case import Case
from ...compiling.digest import digest_of
from ...constitutive.law import Law
from ...constitutive.loops import is_own
from ...inputs.errors import InputError
from ...results.runs import SweepPlan
from .sampling import SweepDesign

_RUNS_AT_ONCE = 100_000


def fingerprint(plan: SweepPlan, design: SweepDesign) -> str:
    """Of everything that decides the numbers. The version stands for the solver and softground's own laws."""
    described = {**design.case.as_table(), "title": "", "notes": "", "paths": design.steps, "design": plan.design}
    described.pop("report", None)
    described |= {"version": __version__, "code": [_behaviour(law) for law in _users_laws(design.case)]}
    text = json.dumps([described, plan.chunk], default=str, sort_keys=True)
    digest = hashlib.sha256(text.encode() + plan.time.tobytes())
    for start in range(0, design.count, _RUNS_AT_ONCE):
        values = design.values(start, start + _RUNS_AT_ONCE)
        digest.update(values.astype(np.float32).tobytes())  # machines differ in the last digits
    return digest.hexdigest()


def code_of(case: Case) -> dict[str, str]:
    """The code that would solve the case in this process, now."""
    kernels = {f"the {law.kind} law '{law.name}'": digest_of(law.kernel) for law in _users_laws(case)}
    return {"the version of softground": __version__, **kernels}


def check_code(case: Case, at_start: dict[str, str]) -> None:
    """A cluster's worker may have other files than the sweep began with, and a script may change a global."""
    for what, found in code_of(case).items():
        if found != at_start.get(what):
            fix = "give every worker the same files and start it again, and change no law while a sweep runs"
            raise InputError(f"{what} is not the one that the sweep began with; {fix}; then add --resume")


def _users_laws(case: Case) -> list[Law]:
    return [law for layer in case.layers for law in layer.laws if not is_own(law)]


def _behaviour(law: Law) -> list[object]:
    """What a user's law does: its class (kernel, methods, `gives` and the like) and its fields, defaults included."""
    fields = {name: getattr(law, name) for name in type(law).model_fields}
    return [digest_of(type(law)), json.dumps(fields, default=digest_of), [float(each) for each in law.constants()]]
