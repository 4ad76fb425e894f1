"""Reading a compression curve from a table."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.languages.vocabulary import terms
from ...inputs.measures import Given
from ...inputs.notices import Notice
from ...inputs.plain_strings import keeping_notices
from ...inputs.tables.numerals import readings
from ...inputs.tables.table import Choices, Column, Role, Table, parse_columns
from ...inputs.units import quantity
from ..batch import Batch, BatchSummary, shared_options
from ..specimen_tables import LEAST_ROWS, SPECIMEN, SpecimenTable, open_tables, sheets_with, split, split_at
from .curve import LARGEST_VOID_RATIO, CompressionCurve, CurveSummary, analyse_curve
from .dials import DIAL, MOST_RECOVERED, dial_columns, strain_from_dial

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OTHER_STRESSES = terms("pore", "mean", "transformed", "horizontal", "increment")
STRESS = Role("stress", terms("stress"), unit="kPa", default="kPa", unless=_OTHER_STRESSES)
VOID_RATIO = Role("void_ratio", terms("void_ratio"), unless=terms("initial", "increment", "mean"))
VOLUME = Role("specific_volume", terms("specific_volume"), unless=VOID_RATIO.unless)
STRAIN = Role("strain", terms("strain"), unit="%", option="--strain-unit", unless=terms("rate", "increment"))
_STATES = (VOID_RATIO, VOLUME, STRAIN)
_RATIOS = ("ratio", "-", "1", "mm/mm", "m/m", "in/in")
_CLEAR_JUMP = 0.1  # of the compression so far: more than creep or a slip of the dial
_FIRST_LOADS = 2.5  # times the first stress: the stresses at which another test may start


class _Given(NamedTuple):
    """What the user says of the specimen at the start, with its height in m, and of the table."""

    void_ratio: float | None
    height: float | None
    strain_unit: str | None
    settlement_unit: str | None
    decimal: str | None


class NamedCurveSummary(CurveSummary):
    specimen: str


class CurvesSummary(BatchSummary):
    specimens: list[NamedCurveSummary]


class CompressionCurves(Batch[CompressionCurve]):
    """The compression curve of each specimen in a file."""

    def summary(self) -> CurveSummary | CurvesSummary:
        """A lone specimen's summary, or else a list of them."""
        if len(self.specimens) == 1 and not self.skipped:
            return self.specimen().summary()
        each = {name: curve.summary() for name, curve in self.specimens.items()}
        return {"specimens": [{"specimen": name, **each[name]} for name in each], **self._gathered(each)}

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw a row of constructions for each specimen, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_curves

        if len(self.specimens) == 1:
            return next(iter(self.specimens.values())).plot(path)
        return finish(draw_curves(self.specimens), path)


def read_curve(
    path: PathLike,
    *,
    in_situ_stress: Given | None = None,
    liquid_limit: Given | None = None,
    void_ratio: float | None = None,
    height: Given | None = None,
    columns: Choices | str | None = None,
    stress_unit: str | None = None,
    strain_unit: str | None = None,
    settlement_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> CompressionCurve:
    """Read and analyse one specimen's stresses and void ratios.

    Strains will do, given the initial `void_ratio`, and so will settlements, given the `height` too, like `"20 mm"`.
    """
    curves = read_curves(
        path,
        in_situ_stress=in_situ_stress,
        liquid_limit=liquid_limit,
        void_ratio=void_ratio,
        height=height,
        columns=columns,
        stress_unit=stress_unit,
        strain_unit=strain_unit,
        settlement_unit=settlement_unit,
        decimal=decimal,
        sheet=sheet,
        encoding=encoding,
    )
    if len(curves.specimens) + len(curves.skipped) > 1:
        raise InputError("holds several specimens; read them with read_curves", file=path)
    return curves.specimen()


@keeping_notices()
def read_curves(
    path: PathLike,
    *,
    in_situ_stress: Given | None = None,
    liquid_limit: Given | None = None,
    void_ratio: float | None = None,
    height: Given | None = None,
    columns: Choices | str | None = None,
    stress_unit: str | None = None,
    strain_unit: str | None = None,
    settlement_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> CompressionCurves:
    """As `read_curve`, for every specimen of a file, whether they are in sheets, in rows or side by side."""
    chosen = parse_columns(columns, [role.key for role in (STRESS, *_STATES, DIAL, SPECIMEN)])
    with located(place="--height"):
        metres = None if height is None else float(quantity(height, "m"))
        if metres is not None and metres <= 0:
            raise InputError("must be above zero, like '20 mm'")
    states = _STATES if metres is None else (*_STATES, DIAL)
    tables = open_tables(path, sheet, decimal, encoding)
    sheets, notes = sheets_with(tables, chosen, [[STRESS], states], (STRESS, DIAL if metres else VOID_RATIO))
    given = _Given(void_ratio, metres, strain_unit, settlement_unit, decimal)

    def points(part: SpecimenTable) -> tuple[Array, Array]:
        column = part.table.require(STRESS, part.chosen)
        stress = part.table.numbers(column, replace(STRESS, option="--stress-unit"), stress_unit)
        return stress, _void_ratios(part.table, part.chosen, stress, given)

    def analyse(part: SpecimenTable) -> CompressionCurve:
        stress, voids = np.hstack([points(part), *unloadings.get(id(part), [])])
        with located(path):
            curve = analyse_curve(stress, voids, in_situ_stress=in_situ_stress, liquid_limit=liquid_limit)
        return replace(curve, notes=(*notes, *part.table.notes, *curve.notes))

    parts = []
    for whole in sheets:
        role = _state(whole.table, whole.chosen)
        for part in split(whole, STRESS, role, dial_columns(whole.table, whole.chosen) if role is DIAL else None):
            try:
                parts += [part] if SPECIMEN.key in chosen else split_at(part, _restarts(*points(part)))
            except InputError:  # `analyse` meets it again, and gives it as this specimen's reason
                parts.append(part)
    parts, unloadings = (parts, {}) if SPECIMEN.key in chosen else _with_unloadings(parts, points)
    shared = {"--in-situ": in_situ_stress, "--liquid-limit": liquid_limit, "--void-ratio": void_ratio}
    shared["--height"] = height
    if len(parts) > 1:
        notes += shared_options("specimen", shared)
    return CompressionCurves._of(parts, analyse)


def _with_unloadings(
    parts: list[SpecimenTable], points: Callable[[SpecimenTable], tuple[Array, Array]]
) -> tuple[list[SpecimenTable], dict[int, list[Array]]]:
    """The specimens, and by the `id` of each the points of its unloading, where that has a block of its own."""
    kept, unloadings, highest = list[SpecimenTable](), dict[int, list[Array]](), 0.0
    for part in parts:
        try:
            own = (own := np.array(points(part)))[:, ~np.isnan(own).any(axis=0)]
        except InputError:
            own = np.zeros((2, 0))
        if own.size and Column(0, part.name).mentions(*terms("unloading")):
            own = own[:, np.argsort(-own[0])]
        if kept and own.size and own[0, 0] <= highest and (np.diff(own[0]) <= 0).all() and own[1, -1] >= own[1, 0]:
            text = "the stress in {name!r} only falls, so it is taken as the unloading of {before!r}"
            kept[-1].table.note(Notice("unloading_joined", text, name=part.name, before=kept[-1].name))
            unloadings.setdefault(id(kept[-1]), []).append(own)
        else:
            kept.append(part)
            highest = own[0].max(initial=0.0)
    return kept, unloadings


def _restarts(stress: Array, voids: Array) -> list[int]:
    """The positions at which the loads start again from a void ratio that the soil before cannot have reached."""
    known = np.flatnonzero(~np.isnan(stress + voids))
    p, e, starts = stress[known], voids[known], [0]
    low = _FIRST_LOADS * p[p > 0][0] if (p > 0).any() else 0.0
    for row in np.flatnonzero(p[: 1 - LEAST_ROWS] <= low).tolist():
        first = starts[-1]
        if row - first < LEAST_ROWS or p[first:row].max() <= low or p[row + 2] <= p[row]:
            continue
        compression, jump = np.ptp(e[first:row]), e[row] - e[row - 1]
        # Unloading lets a soil swell, and loading compresses it. A move the other way needs only to be clear.
        rise = MOST_RECOVERED if p[row] < p[row - 1] else _CLEAR_JUMP
        fall = MOST_RECOVERED if p[row] > p[row - 1] else _CLEAR_JUMP
        if jump > rise * compression or -jump > fall * compression:
            starts.append(row)
    return [int(known[start]) for start in starts[1:]]


def _state(table: Table, chosen: Choices) -> Role:
    """What the table gives against stress."""
    roles = [role for role in (*_STATES, DIAL) if role.key in chosen] + [*_STATES, DIAL]
    found = (role for role in roles if (dial_columns(table, chosen) if role is DIAL else table.matches(role, chosen)))
    return next(found, VOID_RATIO)


def _void_ratios(table: Table, chosen: Choices, stress: Array, given: _Given) -> Array:
    role, initial = _state(table, chosen), given.void_ratio
    if given.height and not table.matches(role, chosen):
        role = DIAL
    dials = dial_columns(table, chosen) if role is DIAL else []
    column = dials[0] if len(dials) == 1 else table.require(role, chosen)
    if role is not DIAL and given.height:
        table.note(Notice("option_unused", "the table gives {column}, so --height is not used", column=str(column)))
    if role in (VOID_RATIO, VOLUME):
        if initial is not None:
            table.note(Notice("option_unused", "the table has void ratios of its own, so --void-ratio is not used"))
        if role is VOLUME:
            table.note(Notice("specific_volume", "{column} is taken as the specific volume, 1 + e", column=str(column)))
        values = table.plain(column) if given.decimal else _small_numbers(table, column)
        return values - 1 if role is VOLUME else values
    if role is DIAL:
        if initial is None or given.height is None:
            fix = "give the specimen's initial height and void ratio with --height and --void-ratio"
            raise table.error(f"has settlements and no void ratios; {fix}")
        return initial - (1 + initial) * strain_from_dial(table, column, stress, given.height, given.settlement_unit)
    if initial is None:
        raise table.error("has strains and no void ratios; give the initial one with --void-ratio")
    percent = _percent(table, column, given.strain_unit)
    if np.nansum(percent) < 0:
        table.note(Notice("negative_strain", "the strain is negative in the file, and that is taken as compression"))
        percent = -percent
    return initial - (1 + initial) * percent / 100


def _small_numbers(table: Table, column: Column) -> Array:
    """Void ratios, in which `2,110` can only have a decimal comma."""
    found = [readings(cell) for cell in table.cells(column)]
    too_large = [each for each in found if len(set(each.values())) > 1 and each["."] > LARGEST_VOID_RATIO]
    if not too_large or not all("," in each for each in found if each):
        return table.plain(column)
    text = "{column} is read with a decimal comma, as no soil has a void ratio of {value:g}"
    table.note(Notice("decimal_comma", text, column=str(column), value=too_large[0]["."]))
    return table.with_decimal(",").plain(column)


def _percent(table: Table, column: Column, unit: str | None) -> Array:
    """Strain in %. One that never passes 1 may be a ratio, even under a heading that says %."""
    if unit and unit not in _RATIOS:
        return table.numbers(column, STRAIN, unit)
    written = table.plain(column)
    largest = np.abs(np.nan_to_num(written)).max()
    in_cells = any(text.endswith("%") for text in table.texts(column))
    headed_ratio = any(each in _RATIOS for each in (*column.units, column.under)) or "(-)" in column.heading
    if not in_cells and (unit or (headed_ratio and largest <= 1)):
        return 100 * written
    if in_cells and unit:
        text = "the cells of {column} are percentages, so --strain-unit is not used"
        table.note(Notice("option_unused", text, column=str(column)))
    if largest <= 1 and not in_cells:
        fix = "pass --strain-unit % or --strain-unit ratio"
        raise table.error(f"reaches only {largest:g}, so it may be in % or a ratio; {fix}", None, column)
    if headed_ratio or not (column.units or table.stated_unit(column, STRAIN)):
        text = "{column} is read in %, as a ratio cannot reach {largest:g}"
        table.note(Notice("strain_in_percent", text, column=str(column), largest=largest))
        return written
    return table.numbers(column, STRAIN)
