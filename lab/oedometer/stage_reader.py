"""Reading the stages of an oedometer test from a table, or from a workbook with a sheet for each."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice, remarks
from ...inputs.plain_strings import keeping_notices
from ...inputs.presentation.summarised import Summarised
from ...inputs.records.times import holds_dates, read_times
from ...inputs.tables.dates import clock
from ...inputs.tables.headings import without_symbols
from ...inputs.tables.table import Choices, Column, Role, Table, parse_columns
from ...inputs.units import MINUTES_PER_DAY, quantity, tidy
from ..batch import BatchSummary, choose, shared_options
from ..specimen_tables import SPECIMEN, best_matches, by_label, heading_name, joined, open_tables, paired, sheets_with
from .curve_reader import STRESS
from .dials import DIAL
from .specimen import Specimen
from .stage import Stage, StageSummary, Times, analyse_stage, plot_stages

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TIME = Role(
    "time", terms("time", "minutes"), unit="min", option="--time-unit", unless=terms("transformed", "date", "clock")
)
LOAD = replace(STRESS, key="load", unless=(*STRESS.unless, *without_symbols(terms("time", "stage")), *DIAL.names))
STAGE = Role("stage", terms("stage"), unless=without_symbols(terms("void_ratio", "strain")))
_SAME_CLOCK = 1.05  # the ratio of two clocks' steps, with rounding
_STRESS_TEXT = re.compile(r"(?<![\d,.])\d+(?:\.\d+)? ?(?:[kM]Pa|[pkt]sf|kN/m2|kgf/cm2)\b", re.IGNORECASE)


class _Part(NamedTuple):
    """The part of a table that holds one stage, and the total stress if that is known."""

    name: str
    time: Array
    dial: Array
    stress: float | None


class NamedStageSummary(StageSummary):
    stage: str


class StagesSummary(BatchSummary):
    stages: list[NamedStageSummary]


@dataclass(frozen=True, eq=False)
class OedometerTest(Summarised):
    """The `stages` that could be analysed and the reasons why the others were `skipped`, each by its name."""

    stages: Mapping[str, Stage]
    skipped: Mapping[str, str]
    notes: tuple[str, ...]

    @keeping_notices()
    def stage(self, name: str | None = None) -> Stage:
        """The stage of this name, or the only one."""
        stage = choose(name, self.stages, self.skipped, "stage")
        return replace(stage, notes=self.notes + stage.notes)

    def summary(self) -> StageSummary | StagesSummary:
        """A lone stage's summary, or else a list of them under `stages`."""
        if len(self.stages) == 1 and not self.skipped:
            return self.stage().summary()
        notes, warnings = list(self.notes), list[str]()
        for name, stage in self.stages.items():
            notes += [Notice.of(each).about(f"stage {name!r}") for each in stage.notes]
            warnings += [Notice.of(each).about(f"stage {name!r}") for each in stage.warnings]
        warnings += [Notice.of(reason).about(f"stage {name!r} is skipped") for name, reason in self.skipped.items()]
        return {
            "stages": [{"stage": name, **stage.summary()} for name, stage in self.stages.items()],
            "skipped": dict(self.skipped),
            **remarks(notes, warnings),
        }

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw a row of constructions for each stage, and save them if a path is given."""
        return plot_stages(self.stages, path)


def read_stages(
    path: PathLike,
    specimen: Specimen,
    *,
    root_window: Times | None = None,
    secondary_window: Times | None = None,
    columns: Choices | str | None = None,
    time_unit: str | None = None,
    settlement_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> OedometerTest:
    """Read and analyse every stage of a file. `specimen` is as it was before the first.

    Each later stage starts from the height and void ratio that those before it left. In a whole test, a stage's load
    is the rise of the total stress, which a column or the sheet's name gives.
    """
    chosen = parse_columns(columns, [role.key for role in (TIME, DIAL, LOAD, STAGE, SPECIMEN)])
    tables = open_tables(path, sheet, decimal, encoding)
    sheets, left_out = sheets_with(tables, chosen, [[TIME], [DIAL]], (TIME, DIAL))
    tests: dict[str, list[_Part]] = {}
    for _, table, own in sheets:
        for label, rows in by_label(table, own).items():
            side_by_side = _parts_side_by_side(rows, own, time_unit, settlement_unit)
            tests.setdefault(label, []).extend(side_by_side or _parts(rows, own, time_unit, settlement_unit))
    parts = [part for label, test in tests.items() for part in _named(label, test)]
    notes = [*(note for each in sheets for note in each.table.notes), *left_out]
    if len(tests) > 1:
        notes += shared_options("specimen", {"--height": specimen.height})
    if len(parts) == 1 and (sheet or ("settlement" in chosen and len(sheets[0].table.numeric) > 2)):
        text = "--height is taken as the height at the start of this stage, not of the test"
        option = "--stage picks one from a whole test, and carries the height forward" if sheet else ""
        notes.append(Notice("height_of_stage", text, option=option))
    if len(parts) > len(tests) and specimen.load:
        raise InputError("is for one stage, and the file has several; give it a column of total stress", "--load", path)
    if len(parts) > len(tests) and parts[0].stress:
        notes.append(Notice("total_stresses", "the stresses are taken as totals, and the first as applied from zero"))

    stages, skipped = {}, {}
    starts = [start for test in tests.values() for start in _specimens(test, specimen)]
    for part, start in zip(parts, starts, strict=True):
        try:
            if start is None:
                raise InputError(Notice("unloading", "it unloads or swells, and the constructions are for compression"))
            with located(path):
                stages[part.name] = analyse_stage(
                    part.time, part.dial, start, root_window=root_window, secondary_window=secondary_window
                )
        except InputError as error:
            if len(parts) == 1:
                raise
            skipped[part.name] = Notice.of_error(error, "unusable_values")
    if not stages:
        raise InputError(f"no stage can be analysed; in the first, {skipped[parts[0].name]}", file=path)
    return OedometerTest(stages, skipped, tuple(dict.fromkeys(notes)))


def _named(specimen: str, parts: list[_Part]) -> list[_Part]:
    """One specimen's stages, numbered unless each has a name of its own."""
    names = [part.name for part in parts]
    if len(set(names)) < len(names) or not all(names):
        names = [str(number) for number in range(1, len(names) + 1)]
    return [part._replace(name=joined(specimen, name)) for part, name in zip(parts, names, strict=True)]


def _specimens(parts: list[_Part], first: Specimen) -> Iterator[Specimen | None]:
    """The specimen at the start of each stage; None for one that unloads."""
    if len(parts) == 1:
        yield first
        return
    moves = np.array([part.dial[-1] - part.dial[0] for part in parts])
    down = np.sign(moves.sum())
    height, stress = first.height, 0.0
    for index, part in enumerate(parts):
        load = None if part.stress is None else part.stress - stress
        void_ratio = first.void_ratio and (1 + first.void_ratio) * height / first.height - 1
        if height <= 0 or (void_ratio or 1) <= 0:
            raise InputError("the stages compress more than the specimen can; check --settlement-unit and --height")
        unloads = down * moves[index] < 0 or (load is not None and load <= 0)
        yield None if unloads else first.model_copy(update={"height": height, "load": load, "void_ratio": void_ratio})
        carries_on = index > 0 and abs(part.dial[0] - parts[index - 1].dial[-1]) < abs(moves[index - 1]) / 2
        origin = parts[index - 1].dial[-1] if carries_on and part.time[0] > 0 else part.dial[0]
        moved = float(down * (part.dial[-1] - origin))
        # A dial that is set to zero for each stage may show swelling with the same sign as compression.
        height -= -abs(moved) if (load or 0) < 0 and not carries_on else moved
        stress = stress if part.stress is None else part.stress


def _parts_side_by_side(table: Table, chosen: Choices, time_unit: str | None, dial_unit: str | None) -> list[_Part]:
    """A stage for each column of readings that has its own times, or is headed by a stress or a stage.

    Other columns may be two gauges on one stage, and are left to be asked about.
    """
    timers = best_matches(table, TIME, chosen)
    gauges = [column for column in table.numeric if column not in timers and _heads_a_stage(column)]
    if len(timers) > 1:
        gauges = best_matches(table, DIAL, chosen)
    if DIAL.key in chosen:
        return []
    gauges = [column for column in gauges if column.rank(DIAL) is not None] or gauges
    parts = []
    for timer, gauge in paired(timers, gauges):
        unstressed = replace(gauge, heading=_STRESS_TEXT.sub("", gauge.heading))
        time, dial = _minutes(table, timer, time_unit), table.numbers(unstressed, DIAL, dial_unit)
        rows = np.flatnonzero(~np.isnan(time + dial))
        if not len(rows):
            raise table.error("has no row with both a time and a reading", None, gauge)
        rows = rows[np.argsort(time[rows], kind="stable")]
        stress = _stress_in(f"{gauge.heading} {timer.heading}")
        name = joined(table.sheet, heading_name(gauge, gauges))
        parts.append(_Part(name, time[rows], dial[rows], None if np.isnan(stress) else stress))
    return parts


def _heads_a_stage(column: Column) -> bool:
    numbered = column.mentions(*STAGE.names) and bool(re.search(r"\d", column.heading))
    return numbered or bool(_STRESS_TEXT.search(column.heading))


def _parts(table: Table, chosen: Choices, time_unit: str | None, dial_unit: str | None) -> Iterator[_Part]:
    """A table's stages. They are split where the stage or the stress changes, or else where the clock starts again."""
    timer, gauge = _time_and_dial(table, chosen, time_unit)
    time, dial = _minutes(table, timer, time_unit), table.numbers(gauge, DIAL, dial_unit)
    others = {**chosen, "time": timer.index + 1, "settlement": gauge.index + 1}
    label, load = table.find(STAGE, others), _load(table, others)
    names = table.labels(label) if label else None
    stress = table.numbers(load, LOAD) if load else np.full(len(time), _stress_in(table.sheet))
    stress = stress[np.maximum.accumulate(np.where(np.isnan(stress), 0, np.arange(len(stress))))]
    rows = np.flatnonzero(~np.isnan(time + dial))
    if not len(rows):
        raise table.error("has no row with both a time and a reading")
    if names:
        breaks = np.array(names)[rows][1:] != np.array(names)[rows][:-1]
    elif load:
        breaks = np.abs(np.diff(stress[rows])) > 0.05 * stress[rows][:-1]
    else:
        breaks = np.diff(time[rows]) < 0
        breaks &= 5 * (breaks.sum() + 1) <= len(rows)  # or else they are one stage's rows, out of order
    ended = np.inf
    for group in np.split(rows, np.flatnonzero(breaks) + 1):
        group = group[np.argsort(time[group], kind="stable")]
        loaded_at = time[group[0]] if time[group[0]] >= ended > 0 else 0.0
        if loaded_at:
            text = "the clock runs on through the stages, so each load is taken to come on at its first reading"
            table.note(Notice("clock_runs_on", text))
        ended, total = time[group[-1]], float(np.median(stress[group]))
        name = names[group[0]] if names else table.sheet
        yield _Part(name, time[group] - loaded_at, dial[group], None if np.isnan(total) else total)


def _load(table: Table, chosen: Choices) -> Column | None:
    """The column of stresses. One of words alone, such as `loading` and `unloading`, is not it."""
    found = table.matches(LOAD, chosen)
    figures = [column for column in found if re.search(r"\d", "".join(table.texts(column)))]
    if LOAD.key not in chosen and len(figures) < min(len(found), 2):
        return figures[0] if figures else None
    return table.find(LOAD, chosen)


def _time_and_dial(table: Table, chosen: Choices, time_unit: str | None) -> tuple[Column, Column]:
    stamps = [column for column in table.numeric if holds_dates(table, column)]
    timers = best_matches(table, TIME, chosen) or stamps[:1]
    timer = timers[0] if len(timers) == 1 else _stage_clock(table, timers, time_unit) or table.require(TIME, chosen)
    return timer, table.require(DIAL, {**chosen, "time": timer.index + 1})


def _stage_clock(table: Table, timers: list[Column], unit: str | None) -> Column | None:
    """Of clocks that keep the same time, the one that starts again with each stage. None if they disagree."""
    try:
        times = np.array([_minutes(table.view(), column, unit) for column in timers])
    except InputError:
        return None
    steps = np.diff(times, axis=-1)
    if not timers or not (running := (steps > 0).all(axis=0)).any():
        return None
    if np.median(steps[:, running].max(axis=0) / steps[:, running].min(axis=0)) > _SAME_CLOCK:
        return None
    # A time of day counts from the first reading, which may be some seconds after the load.
    ranks = [(_is_time_of_day(table, column), np.nansum(own)) for column, own in zip(timers, times, strict=True)]
    table.note_choice(timer := timers[ranks.index(min(ranks))], TIME)
    return timer


def _is_time_of_day(table: Table, column: Column) -> bool:
    first, second, *_ = *map(clock, table.cells(column)[:2]), None
    return bool(first and second and second < 1.1 * first)


def _minutes(table: Table, column: Column, unit: str | None) -> Array:
    """Elapsed time. Where a logger gave the date or the time of day, it counts from the first reading."""
    of_day = _is_time_of_day(table, column)
    if not (of_day or holds_dates(table, column)):
        return table.numbers(column, TIME, unit)
    text = "{column} is the clock's time, so the load is taken to come on at the first reading"
    table.note(Notice("clock_time", text, column=str(column)))
    dates = [each for each in table.numeric if holds_dates(table, each)]
    if dates:
        days = read_times(table, [dates[0], column] if of_day else [column], None, None).days
    else:
        days = np.array([np.nan if span is None else span / timedelta(1) for span in map(clock, table.cells(column))])
        if (np.diff(days[~np.isnan(days)]) <= 0).any():
            raise table.error("is the time of day, and starts again; add the date, or give elapsed time", None, column)
    return np.asarray((days - np.nanmin(days)) * MINUTES_PER_DAY)


def _stress_in(name: str) -> float:
    """The stress in a sheet's name, such as `Stage 3, 100 kPa`; NaN if there is none."""
    found = _STRESS_TEXT.search(tidy(name))
    return float(quantity(found[0], "kPa")) if found else np.nan
