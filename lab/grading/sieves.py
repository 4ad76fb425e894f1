"""Sieves that go by a name: `#4`, `No. 200`, `3/4"` and the pan. The openings are ASTM E11's, in µm."""

import math
import re
from dataclasses import replace

from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice
from ...inputs.tables.cells import Sheet
from ...inputs.tables.headings import Column, words
from ...inputs.tables.numerals import Cell, is_gap, readings

BY_NUMBER = {
    "4": 4750, "5": 4000, "6": 3350, "7": 2800, "8": 2360, "10": 2000, "12": 1700, "14": 1400, "16": 1180, "18": 1000,
    "20": 850, "25": 710, "30": 600, "35": 500, "40": 425, "45": 355, "50": 300, "60": 250, "70": 212, "80": 180,
    "100": 150, "120": 125, "140": 106, "170": 90, "200": 75, "230": 63, "270": 53, "325": 45, "400": 38,
}  # fmt: skip
_BY_INCHES = {
    "1/4": 6300, "5/16": 8000, "3/8": 9500, "1/2": 12500, "5/8": 16000, "3/4": 19000, "7/8": 22400, "1": 25000,
    "11/4": 31500, "11/2": 37500, "1.5": 37500, "2": 50000, "21/2": 63000, "2.5": 63000, "3": 75000,
    "4": 100000, "6": 150000,
}  # fmt: skip
_NUMBERED = re.compile(r"(?:#|no\.?|n[°r]\.?)(\d+)|(\d+)(?:#|mesh)")
_INCHES = re.compile(r"([\d./]+)(?:\"|”|''|′′|in\.?|inch(?:es)?)|(\d+/\d+)")
_MICRONS = re.compile(r"([\d.]+) ?(?:μ|u|mic\.?)", re.IGNORECASE)
_PHI = re.compile(r"([-+]?[\d.]*\d) ?(?:phi|φ)", re.IGNORECASE)
_LEAST_NAMES = 2


def with_openings(sheet: Sheet) -> Sheet:
    """The sheet with each named sieve as its opening and the pan as zero, so that their rows count as readings."""
    rows = [row._replace(cells=list(map(_with_known_unit, row.cells))) for row in sheet.rows]
    pans = set(map(words, terms("pan")))
    pan_rows = [row for row in rows if any(isinstance(cell, str) and words(cell) in pans for cell in row.cells)]
    named = False
    for index in range(max((len(row.cells) for row in rows), default=0)):
        openings = _openings([row.at(index) for row in rows])
        named = named or bool(openings)
        if pan_rows and _headed_as_size([row.at(index) for row in rows]):
            for row in pan_rows:  # named in one column, the pan has no opening in the other
                if index < len(row.cells) and is_gap(row.at(index)):
                    row.cells[index] = 0.0
        for position, row in enumerate(rows):
            if position in openings:
                row.cells[index] = f"{openings[position]} μm"
                rows[position] = row._replace(comment=False)
            elif isinstance(cell := row.at(index), str) and words(cell) in pans:
                row.cells[index] = 0.0
    note = Notice("named_sieves", "sieves named by number or in inches are read as ASTM E11's openings")
    return replace(sheet, rows=rows, notes=(*sheet.notes, note) if named else sheet.notes)


def _with_known_unit(cell: Cell) -> Cell:
    if match := _MICRONS.fullmatch(str(cell)):
        return f"{match[1]} μm"
    if (match := _PHI.fullmatch(str(cell))) and abs(phi := readings(match[1]).get(".", math.inf)) < 20:
        return f"{1000 * 2**-phi:.4f} μm"
    return cell


def _headed_as_size(cells: list[Cell]) -> bool:
    headings = [Column(0, cell) for cell in cells if isinstance(cell, str)]
    sized = any(heading.mentions(*terms("size")) for heading in headings)
    return sized and not any(heading.mentions(*terms("mass", "passing", "retained")) for heading in headings)


def _openings(cells: list[Cell]) -> dict[int, int]:
    """By position, if the column names sieves. One that holds `No. 1` or `No. 3` names something else."""
    texts = [re.sub(r"[ -]", "", c.lower().replace("⁄", "/")) if isinstance(c, str) else f"{c:g}" for c in cells]
    found: dict[int, int] = {}
    for position, text in enumerate(texts):
        if match := _NUMBERED.fullmatch(text):
            if (number := match[1] or match[2]) not in BY_NUMBER:
                return {}
            found[position] = BY_NUMBER[number]
        elif (match := _INCHES.fullmatch(text)) and (inches := match[1] or match[2]) in _BY_INCHES:
            found[position] = _BY_INCHES[inches]
    if len(set(found.values())) < _LEAST_NAMES:
        return {}
    # Among names, a bare 200 is No. 200 and a bare 2 is two inches, provided that the sieves are then in order.
    bare = {position: text for position, text in enumerate(texts) if re.fullmatch(r"[\d.]+", text)}
    guessed = found | {position: BY_NUMBER.get(text) or _BY_INCHES.get(text, 0) for position, text in bare.items()}
    order = list(dict.fromkeys(guessed[position] for position in sorted(guessed)))
    in_order = sorted(order) in (order, order[::-1])
    return guessed if all(order) and in_order else found
