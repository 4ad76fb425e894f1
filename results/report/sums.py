"""The tables from which a run is checked: its stages, its sublayers, and its course."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...cases.case import Case
from ...cases.load_rows import total_load
from ...cases.solving import settlement_at
from ...inputs.arrays import Array
from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS, DisplayUnit, shown
from ..data.breakdown import degree_of_consolidation, primary_part
from ..data.history import HistoryData
from ..data.stresses import just_before
from ..data.sublayers import Sublayers, sublayers
from ..data.summary import iso_date
from ..plots.column import draw_column
from ..plots.history import draw_history
from .chapter import Chapter
from .inputs import load_title

_PERCENT, _PLAIN = DisplayUnit("m/m", "%", "%"), shown("")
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


def _moments(case: Case) -> Iterator[tuple[float, float, str]]:
    """The day of each step of the works, the instant at which it is read, and what happens."""
    changes = [
        (f"Layer {layer.name}", ("starts to be placed", "is placed"), case._arrival(layer))
        for layer in case.layers
        if layer.is_placed
    ]
    for index, load in enumerate(case.loads):
        for change in case._changes(load)[bool(load.at_rest) :]:
            verbs = ("starts", "is complete") if change.sign > 0 else ("starts to come off", "is off")
            changes.append((load_title(case, index), verbs, change))
    for name, (begins, ends), (start, duration, _) in changes:
        yield start, just_before(start), f"{name} {begins}"
        yield start + duration, start + duration, f"{name} {ends}"
    if case.drains and case._drains_depth:
        yield case.day(case.drains.start), just_before(case.day(case.drains.start)), "Drains are installed"


def stage_chapter(history: HistoryData) -> Chapter:
    case, end = history.case, float(history.time[-1])
    moments = sorted((each for each in _moments(case) if each[0] <= end), key=lambda each: each[1])
    days, instants, names = zip(*moments, (end, end, "End of the analysis"), strict=True)
    begun, time = np.array(instants) >= 0, np.maximum(instants, 0)
    settlement = settlement_at(case, time)
    primary = primary_part(case, time, settlement)
    settlement, primary = (
        np.append(each[:-1], own[-1]) for each, own in ((settlement, history.settlement), (primary, history.primary))
    )
    degree = np.where(begun, degree_of_consolidation(case, time), np.nan)
    columns = {
        "Stage": list(names),
        **_calendar(case, list(days)),
        STRESS.heading("Surface load"): _cells(
            STRESS, total_load(case, ("pressure", "fill"), np.array(instants)), "z.1f"
        ),
        SETTLEMENT.heading("Settlement"): _cells(SETTLEMENT, settlement * begun, "z.3f"),
        SETTLEMENT.heading("Primary"): _cells(SETTLEMENT, primary * begun, "z.3f"),
        "Degree (%)": _cells(_PERCENT, degree, "z.1f"),
    }
    read = "A start is read just before the load changes. The load is as applied, before it spreads or becomes buoyant."
    return Chapter("Construction stages", table=_table(columns), notes=[read, _DEGREE])


def sublayer_chapter(history: HistoryData) -> Chapter:
    layers = list(sublayers(history))
    sinks = any((abs(each.buoyancy) > _NOTHING).any() for each in layers)
    creeps = any(np.isfinite(each.creep).any() for each in layers)
    unloads = any((each.largest - each.final > _NOTHING).any() for each in layers)

    def columns(of: Sublayers) -> dict[str, list[str]]:
        stresses = {"Initial σ′₀": of.initial, "Precon. σp": of.preconsolidation, "Added Δσ": of.added}
        stresses |= {"Buoyancy b": of.buoyancy} if sinks else {}
        stresses |= {"Excess u": of.excess, "Final σ′": of.final}
        stresses |= {"Largest σm": of.largest} if unloads else {}
        strains = {"Strain by law": of.strain - np.nan_to_num(of.creep), "Creep strain": of.creep} if creeps else {}
        strains = (strains or {"Strain": of.strain}) | {"Mean strain": of.settlement / np.diff(of.faces)}
        faces = _cells(LENGTH, of.faces, ".2f" if history.case.depths[-1] > 1 else ".4f")
        return {
            LENGTH.heading("Initial depth"): [
                f"{top}\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}{base}" for top, base in pairwise(faces)
            ],
            "e₀": _cells(_PLAIN, of.void_ratio, ".3f"),
            **{STRESS.heading(name): _cells(STRESS, values, "z.1f") for name, values in stresses.items()},
            **{_PERCENT.heading(name): _cells(_PERCENT, values, "z.2f") for name, values in strains.items()},
            SETTLEMENT.heading("Settlement"): _cells(SETTLEMENT, of.settlement, "z.4f"),
        }

    table: list[list[str]] = []
    for each in layers:
        headings, *rows = _table(columns(each))
        table += [
            *([] if table else [headings]),
            [f"{each.layer.name}: {SETTLEMENT.text(each.settlement.sum(), 'z.4f')}"],
            *rows,
        ]
    if table:
        total = SETTLEMENT.number(sum(each.settlement.sum() for each in layers), "z.4f")
        table.append(["Total", *[""] * (len(table[0]) - 2), total])
    peak = "σm" if unloads else "σ′"
    notes = [
        f"Stresses, e₀ and strain are at each sublayer's middle: σ′ = σ′₀ + Δσ{' − b' * sinks} − u. Δσ is all that "
        "the soil has to carry beyond σ′₀, from loads, placed soil and changes of the water table. u is the excess "
        "pore pressure that is left." + " b is the weight that fill and soil have lost by sinking under water." * sinks,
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
    title = f"Stress and strain by sublayer, at day {history.time[-1]:g}"
    return Chapter(title, figure=draw_column(history), table=table, notes=notes)


def course_chapter(history: HistoryData) -> Chapter:
    """Every time if they are few; else those nearest to even parts of the run, and to some earlier ones."""
    time = history.time
    shares = np.append([0.001, 0.003, 0.01, 0.02, 0.04, 0.06], np.linspace(0.1, 1, 10))
    nearest = np.unique(np.abs(time[:, None] - shares * time[-1]).argmin(axis=0))
    rows = np.arange(len(time)) if len(time) <= 25 else nearest
    parts = {"Settlement": history.settlement, "Primary": history.primary, "Creep": history.creep}
    columns = {
        **_calendar(history.case, time[rows].tolist()),
        **{SETTLEMENT.heading(name): _cells(SETTLEMENT, values[rows], "z.4f") for name, values in parts.items()},
        "Degree (%)": _cells(_PERCENT, history.degree[rows], "z.1f"),
    }
    return Chapter("Settlement in time", figure=draw_history(history, with_strength=False), table=_table(columns))
