"""D-Settlement's 'Maintain profile': one more lift, as thick as the final settlement."""

import numpy as np

from ...inputs.arrays import Array
from ...inputs.errors import InputError, SolveError
from ..case import Case
from ..problem import problem_of
from .draft import Draft, Table, timing, written
from .geometry import CLOSE
from .loads import drawn_loads

_MOST_ROUNDS = 30
_SETTLED = 1e-3  # m: a smaller change of thickness ends the search
_INSIDE = 1e-6  # m, from an upright side


def superelevation(draft: Draft, case: Table, loads: list[Table]) -> Table:
    """The outline that settles to the drawn profile, at the project's verticals and straight between them."""
    options, drawn = draft.options, drawn_loads(draft)
    line, time = options.labelled("Maintain profile"), options.labelled("Time superelevation").value
    if not drawn or time < max(drawn[-1].time, 0) or any(each.until is not None or each.dry < 0 for each in drawn):
        fix = "it must follow all the non-uniform loads, and none of those may be temporary or a cut"
        raise line.refusal("this use of 'Maintain profile'", fix)
    corners = np.unique([x for each in drawn for x in each.outline.x])
    x = np.unique(np.clip([*corners, *draft.stations], corners[0], corners[-1]))
    sides = np.column_stack([x - _INSIDE, x + _INSIDE]).ravel()[1:-1]
    profile = draft.geometry.faces(sides)[0]
    for each in drawn:
        profile = np.where((each.outline.x[0] < sides) & (sides < each.outline.x[-1]), each.outline.at(sides), profile)
    distinct = np.r_[True, (np.diff(sides) > CLOSE) | (abs(np.diff(profile)) > CLOSE)]
    x, profile = np.repeat(x, 2)[1:-1][distinct], profile[distinct]
    if not len(raised := np.flatnonzero(profile > draft.geometry.faces(x)[0] + CLOSE)):
        raise line.refusal("'Maintain profile' with no fill", "switch it off")
    toe_to_toe = slice(max(raised[0] - 1, 0), raised[-1] + 2)
    x, profile = x[toe_to_toe], profile[toe_to_toe]
    load = {"name": draft.name("load", "superelevation"), **timing(time)}
    for key, label in (("unit_weight", "Gamma dry"), ("saturated_unit_weight", "Gamma wet")):
        load[key] = written(options.labelled(label).value, "kN/m3")
    thickness = np.zeros(len(draft.verticals))
    for _ in range(_MOST_ROUNDS):
        levels = np.ceil((profile + np.interp(x, draft.verticals, thickness)) / CLOSE) * CLOSE
        load["outline"] = [[written(each), written(level)] for each, level in zip(x, levels, strict=True)]
        try:
            settled = np.maximum(final_settlement(Case(**case | {"load": [*loads, load]}), draft.verticals), 0)
        except (InputError, SolveError) as error:
            raise line.refusal("'Maintain profile'", f"the case cannot be solved: {error}") from None
        if abs(settled - thickness).max() < _SETTLED:
            draft.warn(
                "maintain_profile",
                "'Maintain profile' became the load '{load}', up to {thickness:.2f m} thick, which is softground's "
                "final settlement at the project's verticals; it stays as it is if the case is changed",
                load=load["name"],
                thickness=float(thickness.max()),
            )
            return load
        thickness = settled
    raise line.refusal("'Maintain profile'", "the extra fill sinks as fast as it is added")


def final_settlement(case: Case, verticals: Array) -> Array:
    return np.array([problem_of(case.at(x)).settlement_at([float(case.output_times[-1])])[0] for x in verticals])
