"""One sheet's table as series: find a column by its role, and take its numbers in a wanted unit."""

from copy import copy
from dataclasses import replace
from datetime import datetime
from functools import cached_property, partial
from itertools import filterfalse, islice

import numpy as np

from ..arrays import Array
from ..errors import InputError, first_few
from ..notices import Notice
from ..units import factor
from .cells import Row, Sheet, is_value, may_have_units, names_unit, split_unit
from .dates import duration, read_dates
from .headings import Choices, Column, Role, best_fitting, size_of, units_in_title, words
from .numerals import ZEROS_AND_ONES, Cell, as_text, is_gap, number, plain_numbers, proven_marks, shapes
from .omissions import counts_rows, skipped
from .regions import Layout

_SAMPLE = 200  # cells, that show what a column holds


class Table:
    """One sheet's readings. Every series that it gives has one item for each of `rows`."""

    def __init__(self, file: str, sheet: Sheet, layout: Layout, decimal: str | None = None) -> None:
        self.file, self.sheet = file, sheet.name
        self.columns, self.rows, self.skipped = layout.columns, layout.rows, layout.skipped
        self.titles = [row.text for row in layout.titles]
        self.notes = [*sheet.notes, *skipped(sheet, layout.left_out)]
        if layout.across:
            template = "the readings run along rows, so each row of them counts as a column, from 1"
            self.note(Notice("along_rows", template))
        self._decimal, self._delimiter, self._across = decimal, sheet.delimiter, layout.across
        self._heading_units = [column.units for column in self.columns]
        self.columns = [self._with_unit_of_cells(column) for column in self.columns]
        self.has_header = any(column.heading for column in self.columns)
        numeric = list(filter(self._is_numeric, self.columns))
        may_count = self.has_header and len(numeric) > 2
        self._row_numbers = [column for column in numeric if may_count and counts_rows(column, self.cells(column))]
        self.notes += [Notice("row_numbers", "{column} only numbers the rows", column=c) for c in self._row_numbers]
        self.numeric = [column for column in numeric if column not in self._row_numbers]
        """The columns that hold mostly numbers or dates."""

    def with_decimal(self, mark: str) -> "Table":
        """A view that reads numbers with this decimal mark, and adds to the same notes."""
        view = copy(self)
        view._decimal = mark
        return view

    def view(self, rows: list[Row] | None = None) -> "Table":
        """A copy with its own notes, and perhaps only some of the rows."""
        view = copy(self)
        view.notes, view.rows = list(self.notes), self.rows if rows is None else rows
        return view

    def note(self, note: Notice) -> None:
        """Record an assumption, once."""
        if note not in self.notes:
            self.notes.append(note)

    def note_choice(self, column: Column, role: Role) -> None:
        """Record which column is taken for a role, where another might have been."""
        template = "{column} is taken as the {role}"
        self.note(Notice("column_chosen", template, column=column, role=role.key, option="--columns changes that"))

    def error(self, problem: str, position: int | None = None, column: Column | None = None) -> InputError:
        """An error that names the file and the sheet, and the row at `position` in `rows`."""
        noun = "the file's column" if self._across else "row"
        row = "" if position is None else f"{noun} {self.rows[position].number}"
        parts = (self.sheet and f"sheet {self.sheet!r}", row, str(column or ""))
        return InputError(problem, ", ".join(filter(None, parts)), self.file)

    def overview(self) -> str:
        """The columns with their first cells, for a message."""
        parts = []
        for column in self.columns:
            first = str(next(iter(self._filled(column)), ""))[:24]
            if column.heading:
                parts.append(f"{column.index + 1}: {column.heading[:40]} ({first or 'empty'})")
            elif first:
                parts.append(f"{column.index + 1}: {first}")
        return "the columns are " + " | ".join(first_few(parts, 30))

    def matches(self, role: Role, chosen: Choices | None = None) -> list[Column]:
        """The column that the user chose for a role, or else all that its names fit and no other role was given."""
        chosen = chosen or {}
        if role.key in chosen:
            return self._picked(chosen[role.key])
        taken = self._row_numbers + [column for choice in chosen.values() for column in self._picked(choice)]
        return [c for c in self.columns if c.rank(role) is not None and c not in taken and self._filled(c)]

    def find(self, role: Role, chosen: Choices | None = None) -> Column | None:
        """The one column for a role, if there is one. Two that fit equally well are refused."""
        found = self.matches(role, chosen)
        best = best_fitting(found, role)
        self.check_only_one(best, role)
        if len(found) > 1:
            self.note_choice(best[0], role)
        return best[0] if best else None

    def check_only_one(self, columns: list[Column], role: Role, other_choice: str = "") -> None:
        if len(columns) > 1:
            fix = f"choose one, like --columns {role.key}={columns[0].index + 1}{other_choice}"
            raise self.error(f"{columns[0]} and {columns[1]} could each be the {role.key}; {fix}")

    def by_position(self, chosen: Choices, keys: tuple[str, str], note: Notice) -> Choices:
        """The user's choice; or, with none and two columns that have no header, those in order, with the note."""
        if chosen or self.has_header or len(self.numeric) != 2:
            return chosen
        self.note(note)
        return {key: column.index + 1 for key, column in zip(keys, self.numeric, strict=True)}

    def require(self, role: Role, chosen: Choices | None = None) -> Column:
        if column := self.find(role, chosen):
            return column
        fix = f"name it with --columns {role.key}=NUMBER"
        raise self.error(f"has no column for the {role.key}; {fix}; {self.overview()}")

    def cells(self, column: Column) -> list[Cell]:
        return [row.at(column.index) for row in self.rows]

    def texts(self, column: Column) -> list[str]:
        """The cells as labels."""
        return list(map(as_text, self.cells(column)))

    def labels(self, column: Column) -> list[str]:
        """As `texts`, with a blank continuing the one above."""
        above = ""
        return [above := text or above for text in self.texts(column)]

    def rows_by_label(self, column: Column) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row, label in zip(self.rows, self.labels(column), strict=True):
            groups.setdefault(label, []).append(row)
        return groups

    def plain(self, column: Column) -> Array:
        """The numbers as they are written, with NaN for a gap. Cells with units are all put in that of the first."""
        if first := next(filter(None, self._units(column)), None):
            return self._converted(column, Role("the other cells", (), first), None)
        return self._as_written(column)

    def _as_written(self, column: Column) -> Array:
        cells = self.cells(column)
        if may_have_units(cells):
            cells = [split_unit(cell)[0] for cell in cells]
        forms = shapes(cells, ZEROS_AND_ONES)
        marks = proven_marks(forms) or self._decimal_marks
        usual = next(iter(marks)) if len(marks) == 1 else None
        whole = any(form.removeprefix("-").isdecimal() and float(form) for form in forms)
        if not marks and not (self._delimiter == ";" and whole):
            usual = "."
        if (values := plain_numbers(cells, forms, self._decimal, usual)) is None:
            values = np.empty(len(cells))
            for position, cell in enumerate(cells):
                try:
                    values[position] = number(cell, self._decimal, usual)
                except InputError as error:
                    raise self.error(error.problem, position, column) from None
        if gaps := int(np.isnan(values).sum()):
            template = "{column} has no reading in {gaps} of {rows} rows"
            self.note(Notice("gaps", template, column=column, gaps=gaps, rows=len(cells)))
        return values

    def numbers(self, column: Column, role: Role, unit: str | None = None) -> Array:
        """The numbers in `role.unit`, with NaN for a gap. `unit` is the one that the user says they are in."""
        if role.unit and not unit and (units := column.conflicting_units(role.unit)):
            fix = f"keep one, or pass {role.option}" if role.option else "keep one"
            raise self.error(f"is headed with both {units[1]!r} and {units[0]!r}; {fix}", None, column)
        if role.unit and any(self._units(column)) and not any(":" in text for text in self.texts(column)):
            return self._converted(column, role, unit)
        if role.unit and size_of("s", role.unit) and (spans := self._durations(column)) is not None:
            return spans * factor("s", role.unit)
        return self.plain(column) * (self._scale(column, role, unit) if role.unit else 1.0)

    def stated_unit(self, column: Column, role: Role) -> str | None:
        """The unit of the role's kind that the heading, the row of units or a title gives."""
        if column.units:
            return next((unit for unit in column.units if size_of(unit, role.unit)), None)
        found = {unit for title in self.titles for unit in units_in_title(title, role) if size_of(unit, role.unit)}
        return found.pop() if len(found) == 1 else None

    def dates(self, column: Column, order: str | None = None) -> list[datetime | None]:
        """The written dates, with None for a gap. `order` is `dmy`, `mdy` or `ymd`."""
        cells = {position: cell for position, cell in enumerate(self.cells(column)) if not is_gap(cell)}
        moments, note = read_dates(cells, order, partial(self.error, column=column))
        if note:
            self.note(note)
        return [moments.get(position) for position in range(len(self.rows))]

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return proven_marks(split_unit(cell)[0] for row in self.rows[:2000] for cell in row.cells)

    def _filled(self, column: Column) -> list[Cell]:
        """The first cells that are not gaps."""
        return list(islice(filterfalse(is_gap, (row.at(column.index) for row in self.rows)), _SAMPLE))

    def _is_numeric(self, column: Column) -> bool:
        cells = self._filled(column)
        return 2 * sum(map(is_value, cells)) >= len(cells) > 0

    def _picked(self, choice: str | int) -> list[Column]:
        text = str(choice).strip()
        if text.lower() == "none":
            return []
        if text.isdecimal() and 1 <= int(text) <= len(self.columns):
            return [self.columns[int(text) - 1]]
        found = [column for column in self.columns if column.heading and words(column.heading) == words(text)]
        found = found or [column for column in self.columns if column.name and column.name == words(text)]
        if len(found) != 1:
            count = "more than one" if found else "no"
            raise self.error(f"has {count} column {text!r}; give --columns a number from 1; {self.overview()}")
        return found

    def _units(self, column: Column) -> list[str]:
        """Each cell's own unit: typed after its number, or in a column of nothing but units at its right."""
        cells = self.cells(column)
        own = [split_unit(cell)[1] for cell in cells] if may_have_units(cells) else [""] * len(cells)
        if any(own) or column.index + 1 == len(self.columns):
            return own
        beside = self.columns[column.index + 1]
        if words(beside.heading) in ("", "unit", "units", "uom", "単位"):
            units = self.texts(beside)
            return units if all(map(names_unit, filter(None, units))) else own
        return own

    def _with_unit_of_cells(self, column: Column) -> Column:
        """A column whose heading has no unit takes that of its first cell that has one."""
        first = "" if column.units else next(filter(None, self._units(column)), "")
        return replace(column, under=first) if first else column

    def _converted(self, column: Column, role: Role, given: str | None) -> Array:
        """Each number by its cell's own unit. One without takes the user's or the heading's, and zero needs none."""
        values, units = self._as_written(column), self._units(column)
        sizes = {unit: 1.0 if unit == role.unit else size_of(unit, role.unit) for unit in set(units) - {""}}
        headed = next((unit for unit in self._heading_units[column.index] if size_of(unit, role.unit)), None)
        # Among cells shown as percentages, a bare 0.23 may be 0.23 % or 23 %, whatever the heading says.
        bare = None if "%" in sizes else given or headed
        sizes[""] = size_of(bare, role.unit) if bare else None
        for position, unit in enumerate(units):
            if size := sizes[unit]:
                values[position] *= size
            elif unit:
                raise self.error(f"{unit!r} is not a unit of {role.key}; correct the cell", position, column)
            elif abs(values[position]) > 0:
                like = f"{values[position]:g} {next(filter(None, units))}"
                raise self.error(f"has no unit, though other cells do; write it like {like}", position, column)
        if (said := given or headed) and any(sizes[unit] != size_of(said, role.unit) for unit in sizes if unit):
            template = "the cells of {column} that have a unit of their own are read in that, not in {unit}"
            self.note(Notice("units_in_cells", template, column=column, unit=said))
        return values

    def _durations(self, column: Column) -> Array | None:
        """Seconds, if each cell says its own unit or is written as hours:minutes:seconds. Zero needs no unit."""
        cells = self.cells(column)
        if not any(map(duration, shapes(cells))):
            return None
        spans = [np.nan if is_gap(cell) else 0.0 if cell in (0.0, "0") else duration(cell) for cell in cells]
        if not any(span and span > 0 for span in spans):
            return None
        if None in spans:
            raise self.error("has no unit, though other times do; write it like 15 min", spans.index(None), column)
        return np.array(spans, float)

    def _scale(self, column: Column, role: Role, given: str | None) -> float:
        stated = self.stated_unit(column, role)
        fix = f"pass {role.option}" if role.option else f"write it in the heading, like ({role.default or role.unit})"
        if given:
            if not (size := size_of(given, role.unit)):
                fix = f"give {role.option or 'it'} one like {role.unit!r}"
                raise self.error(f"{given!r} is not a unit of {role.key}; {fix}")
            if stated and size != size_of(stated, role.unit):
                template = "{column} is read in {unit}, as asked, though the file says {stated}"
                self.note(Notice("unit_overridden", template, column=column, unit=given, stated=stated))
            return size
        if not stated and column.units:
            raise self.error(f"{column.units[0]!r} is not a unit of {role.key}; to give the unit, {fix}", None, column)
        if not (size := size_of(stated or role.default or "", role.unit)):
            raise self.error(f"the {role.key} has no unit; {fix}", None, column)
        if not stated:
            template, option = "the {role} has no unit and is read in {unit}", f"for another, {fix}"
            self.note(Notice("unit_assumed", template, role=role.key, unit=role.default, option=option))
        elif not column.units:
            template = "the {role} is read in {unit}, as the title says"
            self.note(Notice("unit_in_title", template, role=role.key, unit=stated))
        return size
