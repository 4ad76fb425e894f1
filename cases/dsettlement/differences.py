"""Warnings of the known ways in which D-Settlement's own result for a project will differ."""

from contextlib import suppress

import numpy as np

from ...inputs.errors import InputError, SolveError
from ...inputs.units import split_unit
from ..case import Case
from .draft import Draft, Table
from .geometry import CLOSE
from .loads import drawn_loads
from .profile import final_settlement
from .water import has_sand_walls

_FASTER = 2.0  # times the permeability
_NOTICED = 0.02  # of the largest settlement
_MOST_TRIED = 5  # verticals


def warn_of_differences(draft: Draft, case: Table, layers: list[Table]) -> None:
    if draft.is_terzaghi:
        draft.warn(
            "terzaghi_option",
            "the project used D-Settlement's Terzaghi option, which scales the drained settlement by a degree of "
            "consolidation; softground solves the flow, so rates will differ, and only the consolidated state compares",
        )
    elif (change := _effect_of_rate(draft, case, layers)) > _NOTICED:
        draft.warn(
            "still_consolidating",
            "the last settlement depends on the rate of consolidation: twice the permeability changes it by "
            "{percent:.0f} %; D-Settlement stores water and lowers the permeability in other ways, so its result may "
            "differ by as much",
            percent=100 * change,
        )
    if draft.options.is_on("Submerging") and _has_something_dry(draft):
        draft.warn(
            "submergence_differs",
            "softground buoys all soil and fill that sinks below the water table; D-Settlement leaves out the dry "
            "soil's own compression and, under its Terzaghi option, loads from before day 0, so it settles a few "
            "percent more",
        )
    if has_sand_walls(draft):
        draft.warn(
            "sand_walls_differ",
            "D-Settlement's sand walls act beyond the last one, and draw more water when they are pumped, so it "
            "settles some percent more, and sooner",
        )


def _has_something_dry(draft: Draft) -> bool:
    x = draft.verticals
    has_dry_soil = (draft.geometry.faces(x)[0] > draft.geometry.water_table(x) + CLOSE).any()
    return bool(has_dry_soil) or any(load.time < 0 for load in drawn_loads(draft))


def _effect_of_rate(draft: Draft, case: Table, layers: list[Table]) -> float:
    """On the last settlement, as a share of the largest. A case that cannot be solved says so when it is run."""
    tried = draft.verticals[np.unique(np.linspace(0, len(draft.verticals) - 1, _MOST_TRIED).round().astype(int))]
    with suppress(InputError, SolveError):
        given = final_settlement(Case(**case), tried)
        faster = final_settlement(Case(**case | {"layer": list(map(_more_permeable, layers))}), tried)
        return float(abs(faster - given).max() / max(abs(given).max(), abs(faster).max(), 1e-9))
    return 0.0


def _more_permeable(layer: Table) -> Table:
    if not isinstance(flow := layer.get("flow"), dict):
        return layer
    parts = {key: split_unit(flow[key]) for key in ("cv", "k", "k0") if key in flow}
    return layer | {"flow": flow | {key: f"{_FASTER * float(number)} {unit}" for key, (number, unit) in parts.items()}}
