"""The tables from which a run is checked: its stages, its sublayers, and its course."""

from typing import TYPE_CHECKING

import numpy as np

from ...cases.case import Case
from ...cases.vertical import Vertical
from ...inputs.arrays import Array
from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS, DisplayUnit, shown
from ..derived.details import Details
from ..derived.stages import Stages
from ..derived.summary import HistorySummary
from ..exporting import iso_date
from ..plots.column import draw_column
from ..plots.history import draw_history
from .chapter import Chapter

if TYPE_CHECKING:
    from ..history import History

_PERCENT, _PLAIN = DisplayUnit("m/m", "%", "%"), shown("")
_TO = "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}"
_NOTHING = 0.05  # kPa: it would be printed as 0.0
_DEGREE = (
    "The degree of consolidation is the primary settlement so far, over what the loads then in place would give in the "
    "end. It is above 100 % while the ground swells after load comes off."
)


def _cells(kind: DisplayUnit, values: Array, form: str) -> list[str]:
    return [kind.number(value, form) if np.isfinite(value) else "–" for value in values]


def _table(columns: dict[str, list[str]]) -> list[list[str]]:
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _calendar(case: Case, days: list[float]) -> dict[str, list[str]]:
    dates = {"Date": [iso_date(case, day) or "" for day in days]} if case.start_date else {}
    return {"Day": [f"{day:g}" for day in days], **dates}


def stage_chapter(case: Case, stages: Stages) -> Chapter:
    columns = {
        "Stage": list(stages.name),
        **_calendar(case, stages.day.tolist()),
        STRESS.heading("Surface load"): _cells(STRESS, stages.load, "z.1f"),
        SETTLEMENT.heading("Settlement"): _cells(SETTLEMENT, stages.settlement, "z.3f"),
        SETTLEMENT.heading("Primary"): _cells(SETTLEMENT, stages.primary, "z.3f"),
        "Degree (%)": _cells(_PERCENT, stages.degree, "z.1f"),
    }
    read = "A start is read just before the load changes. The load is as applied, before it spreads or becomes buoyant."
    return Chapter("Construction stages", table=_table(columns), notes=[read, _DEGREE])


def sublayer_chapter(vertical: Vertical, details: Details, summary: HistorySummary) -> Chapter:
    found = details.sublayers
    sinks, creeps = (abs(found.buoyancy) > _NOTHING).any(), np.isfinite(found.creep).any()
    unloads = (found.largest - found.final > _NOTHING).any()
    stresses = {"Initial σ′₀": found.initial, "Precon. σp": found.preconsolidation, "Added Δσ": found.added}
    stresses |= {"Buoyancy b": found.buoyancy} if sinks else {}
    stresses |= {"Excess u": found.excess, "Final σ′": found.final}
    stresses |= {"Largest σm": found.largest} if unloads else {}
    strains = {"Strain": found.strain}
    if creeps:
        strains = {"Strain by law": found.strain - np.nan_to_num(found.creep), "Creep strain": found.creep}
    strains["Mean strain"] = found.settlement / (found.base - found.top)
    faces = (_cells(LENGTH, each, ".2f" if vertical.base > 1 else ".4f") for each in (found.top, found.base))
    headings, *rows = _table(
        {
            LENGTH.heading("Initial depth"): [_TO.join(pair) for pair in zip(*faces, strict=True)],
            "e₀": _cells(_PLAIN, found.void_ratio, ".3f"),
            **{STRESS.heading(name): _cells(STRESS, values, "z.1f") for name, values in stresses.items()},
            **{_PERCENT.heading(name): _cells(_PERCENT, values, "z.2f") for name, values in strains.items()},
            SETTLEMENT.heading("Settlement"): _cells(SETTLEMENT, found.settlement, "z.4f"),
        }
    )
    table = [headings]
    for index in np.unique(found.layer):
        own = np.flatnonzero(found.layer == index)
        table.append([f"{vertical.layers[index].name}: {SETTLEMENT.text(found.settlement[own].sum(), 'z.4f')}"])
        table += [rows[row] for row in own]
    sums = {f"Immediate, {each['name']}": each["immediate_m"] for each in summary["layers"] if each["immediate_m"]}
    sums["Total"] = found.settlement.sum() + summary["immediate_m"]
    table += [[name, *("" for _ in headings[2:]), SETTLEMENT.number(value, "z.4f")] for name, value in sums.items()]
    title = f"Stress and strain by sublayer, at day {details.stages.day[-1]:g}"
    figure, notes = (
        draw_column(vertical, details.depth_curves),
        _sublayer_notes(bool(sinks), bool(creeps), bool(unloads)),
    )
    if vertical.columns_depth:
        notes.append(
            "Between the columns, Δσ is the soil's own share. With a their share of the area and Δσc the stress that "
            "they gain, the load at that depth is (1 − a) Δσ + a Δσc."
        )
    return Chapter(title, figure=figure, table=table if rows else [], notes=notes)


def _sublayer_notes(sinks: bool, creeps: bool, unloads: bool) -> list[str]:
    peak, less_buoyancy = "σm" if unloads else "σ′", " − b" if sinks else ""
    buoyancy = " b is the weight that fill and soil have lost by sinking under water." if sinks else ""
    notes = [
        f"Stresses, e₀ and strain are at each sublayer's middle: σ′ = σ′₀ + Δσ{less_buoyancy} − u. Δσ is all that "
        "the soil has to carry beyond σ′₀, from loads, placed soil and changes of the water table. u is the excess "
        f"pore pressure that is left.{buoyancy}",
        f"On straight lines against log σ′, the strain is [Cr log(σ′/σ′₀) + (Cc − Cr) log({peak}/σp)]/(1 + e₀), with "
        f"no second term where {peak} is below σp. Other laws are read from their own curves.",
        "The settlement is the thickness times the mean strain, which is over all the solver's cells in the sublayer. "
        "It differs from the strain at the middle where that changes quickly with depth, as it does near the surface.",
    ]
    if creeps:
        notes.append(
            "Creep strain is what the middle has beyond the law's. Its sum is not the summary's creep part, which is "
            "measured against a run without creep, whose stresses differ."
        )
    return notes


def course_chapter(history: "History", details: Details) -> Chapter:
    days, settlement, primary, degree, immediate = details.course
    parts = {"Settlement": settlement, **({"Immediate": immediate} if immediate.any() else {})}
    parts |= {"Primary": primary, "Creep": settlement - immediate - primary}
    columns = {
        **_calendar(history.case, days.tolist()),
        **{SETTLEMENT.heading(name): _cells(SETTLEMENT, values, "z.4f") for name, values in parts.items()},
        "Degree (%)": _cells(_PERCENT, degree, "z.1f"),
    }
    figure = draw_history(history, details._replace(strength=None))  # the strength has a chapter of its own
    return Chapter("Settlement in time", figure=figure, table=_table(columns))
