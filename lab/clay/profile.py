"""The state of a natural clay, from its water contents by depth (Tsuchida 1999, section 5)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypedDict, Unpack

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ...constitutive.compression.icl import ICL
from ...constitutive.compression.usc import USC
from ...constitutive.law import cautions_of
from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.languages.vocabulary import terms
from ...inputs.measures import Given, Measure
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.presentation.summarised import Summarised
from ...inputs.tables.table import Choices, Role, Table, parse_columns, read_table
from ...inputs.units import WATER_UNIT_WEIGHT, magnitude
from .correlations import LIQUID_LIMIT, WATER_CONTENT, Clay, ClayState, state_warnings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEPTH = Role("depth", terms("depth"), "m", "m", unless=terms("water"))
_WATER_CONTENT = Role("water_content", terms("water_content"), "%", "%", unless=terms("limit"))
_LIMIT = Role("liquid_limit", terms("liquid_limit"), "%", "%")
_STRESS = Role("overburden", terms("overburden"), "kPa", unless=terms("total", "horizontal"))
_STRENGTH = Role("su", terms("su"), "kPa", unless=(*terms("remoulded", "ratio"), "p"))
_RANGES = {
    _DEPTH: Measure("m", at_least=0, at_most=2000),
    _WATER_CONTENT: WATER_CONTENT,
    _LIMIT: LIQUID_LIMIT,
    _STRESS: Measure("kPa", at_least=0, at_most=1e5),
    _STRENGTH: Measure("kPa", above=0, at_most=1e4),
}


class _TextOptions(TypedDict, total=False):
    sheet: str | None
    decimal: str | None
    encoding: str | None


class Reading(ClayState):
    depth_m: float
    water_content_percent: float | None
    liquid_limit_percent: float
    overburden_kpa: float | None


class ClayProfileSummary(Remarks):
    readings: list[Reading]


@dataclass(frozen=True, eq=False)
class ClayProfile(Summarised):
    """The clay at each `depth` (m), top down. A series has NaN where the table lacks what it needs."""

    depth: Array
    clays: tuple[Clay, ...]
    states: tuple[ClayState, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def series(self, key: str) -> Array:
        """One key of `summary()["readings"]`, such as `isv` or `structure_strain`, by depth."""
        return np.array([dict(reading)[key] for reading in self.summary()["readings"]], float)

    def summary(self) -> ClayProfileSummary:
        """As `softground lab clay PROFILE --json` prints it."""
        readings: list[Reading] = [
            {
                "depth_m": depth,
                "water_content_percent": clay.water_content,
                "liquid_limit_percent": clay.liquid_limit,
                "overburden_kpa": clay.overburden,
                **state,
            }
            for depth, clay, state in zip(self.depth.tolist(), self.clays, self.states, strict=True)
        ]
        return {"readings": readings, **remarks(self.notes, self.warnings)}

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the profile beside SC-marine, and save it if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_profile

        return finish(draw_profile(self), path)


def read_clay_profile(
    path: PathLike,
    *,
    liquid_limit: Given | None = None,
    specific_gravity: Given = 2.70,
    overburden: Given | None = None,
    columns: Choices | str | None = None,
    **reading: Unpack[_TextOptions],
) -> ClayProfile:
    """Read a table of depth and water content, and optionally liquid limit, effective overburden and su.

    `liquid_limit` is for the rows that have none. Without a column of overburden, the clay's buoyant weight gives it,
    from `overburden` at the top reading or else from the surface. `reading` takes `sheet`, `decimal` and `encoding`.
    """
    with located(place="liquid_limit"):
        usual = np.nan if liquid_limit is None else LIQUID_LIMIT.read(liquid_limit)
    soil = Clay(liquid_limit="100 %", specific_gravity=specific_gravity)
    table = read_table(path, **reading)
    depth, water, limit, stress, strength = _readings(table, parse_columns(columns, (role.key for role in _RANGES)))
    if np.isnan(stress).all():
        stress = _own_weight(table, depth, water, soil.specific_gravity, overburden)
    elif overburden is not None:
        raise table.error("has its own overburden; leave out --overburden, or pass --columns overburden=none")
    if np.isnan(limit).any() and liquid_limit is not None:
        text = "the liquid limit is taken as {limit:g} % where the table has none"
        table.note(Notice("liquid_limit_filled", text, limit=usual))
        limit = np.where(np.isnan(limit), usual, limit)
    if not (known := ~np.isnan(limit)).any():
        raise table.error(f"has no liquid limit; pass --liquid-limit, or name its column; {table.overview()}")
    if not known.all():
        text = "readings with no liquid limit are left out ({count})"
        table.note(Notice("no_liquid_limit", text, count=int((~known).sum()), option="--liquid-limit gives them one"))
    rows = np.c_[water, limit, stress, strength][known].tolist()
    clays = tuple(_at_reading(soil, *row) for row in rows)
    states = tuple(clay.state() for clay in clays)
    return ClayProfile(depth[known], clays, states, tuple(table.notes), tuple(_warnings(depth[known], clays)))


def _at_reading(soil: Clay, water: float, limit: float, stress: float, strength: float) -> Clay:
    values = {"water_content": water, "liquid_limit": limit}
    if stress > 0:
        values |= {"overburden": stress} | ({"su_over_p": strength / stress} if strength > 0 else {})
    return soil.model_copy(update=values)


def _readings(table: Table, chosen: Choices) -> Array:
    """[role, reading], top down, for the rows that have a depth and a water content."""
    values = np.full((len(_RANGES), len(table.rows)), np.nan)
    used = []
    for series, (role, measure) in zip(values, _RANGES.items(), strict=True):
        if column := (table.require if role in (_DEPTH, _WATER_CONTENT) else table.find)(role, chosen):
            used.append(column)
            series[:] = table.numbers(column, role)
            if (outside := ~measure.admits(series) & ~np.isnan(series)).any():
                position = int(outside.argmax())
                problem = f"the {role.key.replace('_', ' ')} {measure.demand}, not {series[position]:g}"
                raise table.error(problem, position, column)
    if unused := [str(column) for column in table.numeric if column not in used]:
        option = "--columns gives a column its role"
        table.note(Notice("columns_unused", "not used: {names}", names=unused, option=option))
    rows = np.flatnonzero(~np.isnan(values[:2]).any(axis=0))
    if not rows.size:
        raise table.error("has no row with both a depth and a water content")
    rows = rows if values[0, rows[0]] <= values[0, rows[-1]] else rows[::-1]
    if (shallower := rows[1:][np.diff(values[0, rows]) < 0]).size:
        raise table.error("the depth is out of order; give one borehole, sorted by depth", int(shallower[0]))
    return values[:, rows]


def _own_weight(table: Table, depth: Array, water: Array, specific_gravity: float, overburden: Given | None) -> Array:
    weight = (specific_gravity - 1) * WATER_UNIT_WEIGHT / (1 + specific_gravity * water / 100)
    with located(place="overburden"):
        if (top := weight[0] * depth[0] if overburden is None else magnitude(overburden, "kPa")) < 0:
            raise InputError("must be at least 0 kPa")
    text = "the overburden is the clay's buoyant weight, from {stress:.3g kPa} at {depth:g m}"
    if overburden is None:
        text += "; that assumes the same clay and water up to the surface, and --overburden changes it"
    table.note(Notice("overburden_from_weight", text, stress=top, depth=depth[0]))
    return np.asarray(top + cumulative_trapezoid(weight, depth, initial=0))


def _warnings(depth: Array, clays: tuple[Clay, ...]) -> Iterator[Notice]:
    """Each warning once, with the number of readings that have it."""
    depths: dict[Notice, list[float]] = {}
    for law in (USC, ICL):
        for at, clay in zip(depth, clays, strict=True):
            for caution in cautions_of(law(liquid_limit=f"{clay.liquid_limit} %")):
                # Without the reading's own value, so that the readings share one sentence.
                text = "the liquid limit is outside {author}'s range of {low} to {high} %"
                warning = Notice("liquid_limit_outside_range", text, subject="", option="", **caution.quantities)
                depths.setdefault(warning, []).append(at)
    for at, clay in zip(depth, clays, strict=True):
        for warning in state_warnings(clay):
            depths.setdefault(warning, []).append(at)
    for warning, found in depths.items():
        text = "{warning} at {count} of {readings} readings, first at {depth:g m}"
        yield Notice(warning.code, text, warning=warning, count=len(found), readings=len(clays), depth=found[0])
