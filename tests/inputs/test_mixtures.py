"""Known tables in random mixtures of forms: each comes back exactly or is refused by name, and most come back."""

import csv
import io
import re
from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pytest
from books import Percent, write_book
from hypothesis import HealthCheck, given, note, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from softground.inputs.errors import InputError
from softground.inputs.records.reader import read_record
from softground.lab.grading.sizes import GrainSizes
from softground.lab.oedometer.curve_reader import read_curve
from softground.lab.oedometer.specimen import Specimen
from softground.lab.oedometer.stage import analyse_stage
from softground.lab.oedometer.stage_reader import read_stages

EXAMPLES, LEAST_SHARE_READ = 150, 0.9
KEYS = ("date", "time", "settlement", "fill", "stress", "void ratio", "strain", "size", "passing")
LANGUAGES = {  # the code page, and the headings in the order of KEYS
    "en": ("cp1252", "Date,Time,Settlement,Fill,Stress,Void ratio,Strain,Size,Passing"),
    "ja": ("cp932", "日付,経過時間,沈下量,盛土高,圧密圧力,間隙比,ひずみ,粒径,通過質量百分率"),
    "zh": ("gbk", "日期,时间,沉降量,填土高度,压力,孔隙比,应变,粒径,通过率"),
    "tw": ("big5", "日期,時間,沉陷量,填土高度,壓力,孔隙比,應變,粒徑,通過率"),
    "ko": ("cp949", "날짜,시간,침하량,성토고,압력,간극비,변형률,입경,통과율"),
    "nl": ("cp1252", "Datum,Tijd,Zetting,Ophoging,Spanning,Poriëngetal,Rek,Korrelgrootte,Doorval"),
    "de": ("cp1252", "Datum,Zeit,Setzung,Schütthöhe,Spannung,Porenzahl,Stauchung,Korngröße,Durchgang"),
    "fr": ("cp1252", "Date,Temps,Tassement,Remblai,Contrainte,Indice des vides,Déformation,Tamis,Passant"),
    "es": ("cp1252", "Fecha,Tiempo,Asiento,Relleno,Presión,Relación de vacíos,Deformación,Abertura,Pasa"),
    "pt": ("cp1252", "Data,Tempo,Recalque,Aterro,Tensão,Índice de vazios,Deformação,Abertura,Passante"),
}
LENGTHS = {"m": 1, "cm": 0.01, "mm": 0.001}
POUND = 0.45359237 * 9.80665e-3  # kN
STRESSES = {"kPa": 1, "kN/m2": 1, "MPa": 1000, "t/m2": 9.80665, "kg/cm2": 98.0665, "kgf/cm2": 98.0665}
STRESSES |= {"lb/ft2": POUND / 0.3048**2, "TSF": 2000 * POUND / 0.3048**2, "PSI": POUND / 0.0254**2}
SIEVES = {"2in": 50, "1in": 25, "3/8in": 9.5, "#4": 4.75, "#10": 2, "#40": 0.425, "#100": 0.15, "#200": 0.075}
TITLES = [
    [],
    [["North embankment"]],
    [["Job", 1234], ["Easting", 500100.1, "Northing", 700200.2], []],
    [["Easting", "Northing"], [500100.1, 700200.2], []],
    [["Printed", date(2024, 5, 17), "Page", 1]],
]
FOOTERS = [[], [["Checked by AB"]], [["Total", 987.5]], [[], ["# end of the readings"]]]


class Series(NamedTuple):
    key: str
    values: list
    units: dict | None = None
    """The size of each unit that it may be written in."""


def pick(draw, *options):
    return draw(st.sampled_from(options))


def rising(draw, count, largest_step, least_step=1):
    return np.cumsum(
        [0, *draw(st.lists(st.integers(least_step, largest_step), min_size=count - 1, max_size=count - 1))]
    )


def written(draw, series, heading, place, in_book):
    """One column: its heading, its cell in the row of units, and its readings."""
    if not series.units:
        return [heading, "", *series.values]
    unit = pick(draw, *series.units)
    units = [pick(draw, *series.units) if place == "mixed cells" else unit for _ in series.values]
    cells = [float(f"{value / series.units[each]:.12g}") for value, each in zip(series.values, units, strict=True)]
    if unit == "%" and in_book and draw(st.booleans()):
        return [pick(draw, heading, f"{heading} (%)"), "", *map(Percent, cells)]
    if "cells" in place:
        space = pick(draw, " ", "")
        return [heading, "", *(f"{cell:.12g}{space}{each}" for cell, each in zip(cells, units, strict=True))]
    return [heading, unit, *cells] if place == "row" else [place.format(heading, unit), "", *cells]


def save(draw, folder, table):
    """The table in a file of some form, and patterns for what its notes must say was left out."""
    suffix = pick(draw, ".csv", ".csv", ".csv", ".xlsx", ".xls", ".ods")
    in_book, language = suffix != ".csv", pick(draw, "en", *LANGUAGES)
    code_page, names = LANGUAGES[language]
    headings = dict(zip(KEYS, names.split(","), strict=True))
    place = pick(draw, "{} ({})", "{} [{}]", "row", "cells", "mixed cells")
    columns = [written(draw, series, headings.get(series.key, series.key), place, in_book) for series in table]
    across = pick(draw, False, False, False, True)
    if table[0].key in headings and draw(st.booleans()):
        columns.reverse()
        if not across and draw(st.booleans()):
            columns.insert(0, ["No.", "", *range(1, len(columns[0]) - 1)])
    if not any(column[1] for column in columns):
        columns = [[column[0], *column[2:]] for column in columns]
    rows = columns if across else [list(row) for row in zip(*columns, strict=True)]
    titles, footers, hidden = pick(draw, *TITLES), pick(draw, *FOOTERS), []
    left_out = [number for number, row in enumerate(titles, 1) if row]
    if not across and (extra := pick(draw, None, ["# gauge knocked"], ["Heavy rain"], "hidden" if in_book else None)):
        if extra == "hidden":
            hidden = [len(titles) + 4]
        rows.insert(4, rows[-1] if hidden else extra)
        left_out.append(len(titles) + 5)
    rows, path = titles + rows + footers, folder / f"known{suffix}"
    if footers:
        left_out.append(len(rows))
    said = [rf"skipped as [^\n]*(row |\(|, ){number}\b" for number in left_out]
    note(f"{suffix} {rows}")
    if in_book:
        others = pick(draw, {}, {"Cover": [["Report"]]}, {"Costs": [["Item", "Price"], [11, 20.5], [12, 31.5]]})
        return write_book(path, {**others, "Readings": rows}, hidden), said + list(others)
    delimiter, decimal = pick(draw, ",.", ";,", ";.", "\t.", "\t,")
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([typed(cell, decimal) for cell in row] for row in rows)
    path.write_bytes(stream.getvalue().encode(pick(draw, "utf-8", "utf-8-sig", "utf-16", code_page, code_page)))
    return path, said


def typed(cell, decimal):
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    text = f"{cell:.12g}" if isinstance(cell, float) else str(cell)
    return text.replace(".", decimal) if text[:1].isdigit() else text


def field_record(draw):
    count = draw(st.integers(5, 12))
    days, settlement, fill = rising(draw, count, 40), rising(draw, count, 300) / 1000, rising(draw, count, 9) / 10
    dates = [date(2021, 3, 1) + timedelta(days=int(day)) for day in days]
    time = pick(draw, Series("date", dates), Series("time", days, {"days": 1, "h": 1 / 24}))

    def check(path):
        record = read_record(path)
        assert_allclose([record.time, record.settlement, record.fill], [days, settlement, fill], rtol=1e-9)
        return record.notes

    return [time, Series("settlement", settlement, LENGTHS), Series("fill", fill, LENGTHS)], check


def compression_curve(draw):
    stress = draw(st.integers(5, 20)) * 2.0 ** np.arange(7)
    strain = 0.5 + np.cumsum([0, 0.5, 0.6, 1, 6, 7, 7]) * draw(st.integers(5, 15)) / 10
    voids, as_strain = 1.6 - 2.6 * strain / 100, draw(st.booleans())

    def check(path):
        curve = read_curve(path, void_ratio=1.6 if as_strain else None)
        assert_allclose([curve.stress, curve.void_ratio], [stress, voids], rtol=1e-6)
        return curve.notes

    second = Series("strain", strain, {"%": 1}) if as_strain else Series("void ratio", voids.tolist())
    return [Series("stress", stress, STRESSES), second], check


def load_stage(draw):
    minutes = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
    roots = np.pi * (np.arange(200)[:, None] + 0.5)
    degree = 1 - (2 / roots**2 * np.exp(-(roots**2) * minutes / draw(st.integers(20, 60)))).sum(axis=0)
    dial, specimen = np.round(degree * (minutes > 0), 3) / 1000, Specimen(height="20 mm")
    clock = Series("time", [timedelta(minutes=each) for each in minutes])

    def check(path):
        test = read_stages(path, specimen)
        (stage,) = test.stages.values()
        known = analyse_stage(minutes, dial, specimen)
        assert (stage.cv, stage.alpha) == pytest.approx((known.cv, known.alpha), rel=1e-4, abs=1e-9)
        return test.notes

    time = pick(draw, clock, Series("time", minutes, {"min": 1, "s": 1 / 60}))
    return [time, Series("settlement", dial, LENGTHS)], check


def grading(draw):
    sizes, passing = list(SIEVES.values()), 100 - rising(draw, len(SIEVES), 14, least_step=11)

    def check(path):
        found = GrainSizes.read(path)
        assert_allclose(sorted(found.curve), sorted(zip(sizes, passing, strict=True)), rtol=1e-9)
        return found.notes

    names = pick(draw, [], [Series("Sieve no.", list(SIEVES))])
    return [*names, Series("size", sizes, {"mm": 1, "um": 0.001}), Series("passing", passing, {"%": 1})], check


@pytest.mark.parametrize("kind", [field_record, compression_curve, load_stage, grading])
def test_a_known_table_comes_back_or_is_refused_by_name(kind, tmp_path):
    read, refusals = [], Counter()

    @settings(
        max_examples=EXAMPLES,
        phases=["generate"],
        deadline=None,
        derandomize=True,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.data())
    def comes_back(data):
        table, check = kind(data.draw)
        path, said = save(data.draw, tmp_path, table)
        try:
            notes = "\n".join(check(path))
        except InputError as error:
            refusal = str(error)
        else:
            assert all(re.search(pattern, notes) for pattern in said), (said, notes)
            read.append(path)
            return
        assert path.name in refusal
        refusals[refusal.partition(path.name)[2][:170]] += 1

    comes_back()
    assert len(read) >= LEAST_SHARE_READ * (len(read) + refusals.total()), refusals
