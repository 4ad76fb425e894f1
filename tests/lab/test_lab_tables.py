"""Synthetic laboratory tables in the layouts that people use. The slopes and sizes are set by hand."""

import numpy as np
import pytest
from openpyxl import Workbook
from pytest import approx

from softground.inputs.errors import InputError
from softground.inputs.plain_strings import keeping_notices
from softground.lab import GrainSizes, Specimen, analyse_curve, read_curve, read_curves, read_gradings, read_stages

STRESS = np.array([20, 40, 80, 160, 320, 640, 160, 20])
DROP = np.log10(2) * np.array([0, 0.1, 0.2, 1.2, 2.2, 3.2, 3.0, 2.7])  # for cc = 1
SOFT, STIFF = 2.6 - 0.8 * DROP, 1.5 - 0.4 * DROP
MINUTES = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 1440])


@pytest.fixture
def table(tmp_path):
    def write(header, *blocks):
        lines = [",".join(map(str, row)) for columns in blocks for row in zip(*columns, strict=True)]
        (tmp_path / "t.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
        return tmp_path / "t.csv"

    return write


def dial(cv):
    """Terzaghi's series, for 0.2 mm of a 20 mm specimen."""
    roots = np.pi * (np.arange(200)[:, None] + 0.5)
    return 0.2 * (1 - (2 / roots**2 * np.exp(-(roots**2) * cv * MINUTES / 52.596)).sum(0)).round(4)


@pytest.mark.parametrize(
    ("header", "blocks"),
    [
        ("Sample,Stress (kPa),Void ratio", [("A" * 8, STRESS, SOFT), ("B" * 8, STRESS, STIFF)]),
        ("Stress (kPa),Void ratio", [(STRESS, SOFT), (STRESS, STIFF)]),
        ("Stress (kPa),Void ratio A,Void ratio B", [(STRESS, SOFT, STIFF)]),
        ("p (kPa),e,p (kPa),e", [(STRESS, SOFT, 2 * STRESS, STIFF)]),
    ],
)
def test_each_specimen_has_its_curve(table, header, blocks):
    path = table(header, *blocks)
    assert [each["cc"] for each in read_curves(path).summary()["specimens"]] == approx([0.8, 0.4])
    with pytest.raises(InputError, match="several specimens"):
        read_curve(path)


@keeping_notices()
def test_a_specimens_name_and_a_skipped_one_keep_their_codes(table):
    blocks = ("A" * 8, STRESS, SOFT), ("B" * 6, STRESS[:6], STIFF[:6]), ("C" * 3, STRESS[:3], [1, 1.1, 1.2])
    summary = read_curves(table("Sample,Stress (kPa),Void ratio", *blocks)).summary()
    assert summary["note_codes"] == ["specimens_by_label"]
    assert summary["warning_codes"] == ["no_cr", "unusable_values"]
    assert [warning.subject for warning in summary["warnings"]] == ["B", "C is skipped"]


def test_a_loop_to_the_first_load_is_one_specimen(table):
    reloaded = ([80, 640, 1280], STIFF[5] + 0.4 * np.log10(2) * np.array([0.3, 0, -1]))
    assert read_curve(table("p (kPa),e", (STRESS, STIFF), reloaded)).cc == approx(0.4)


@pytest.mark.parametrize("heading", ["Strain", "Strain (%)"])
def test_a_small_strain_is_asked_about(table, heading):
    path = table(f"Stress (kPa),{heading}", (STRESS, (1.5 - STIFF) / 2.5))
    with pytest.raises(InputError, match="--strain-unit"):
        read_curve(path, void_ratio=1.5)
    assert read_curve(path, void_ratio=1.5, strain_unit="ratio").cc == approx(0.4)


def test_a_void_ratio_of_thousands_has_a_decimal_comma(table):
    curve = read_curve(table("Stress (kPa),Void ratio", (STRESS, [f'"{e:.3f}"'.replace(".", ",") for e in SOFT])))
    assert curve.cc == approx(0.8, rel=0.01)
    assert any("decimal comma" in note for note in curve.notes)


def test_seating_is_not_the_virgin_line():
    curve = analyse_curve([1, 2, 5, 10, *STRESS], [1.9, 1.6, 1.524, 1.512, *STIFF])
    assert (curve.cc, curve.preconsolidation) == approx((0.4, 80), rel=0.15)


@pytest.mark.parametrize(
    ("header", "blocks"),
    [
        ("Time (min),Dial 50 kPa (mm),Dial 100 kPa (mm)", [(MINUTES, dial(2), dial(1))]),
        ("Time (min),Dial (mm),Time (s),Dial (mm)", [(MINUTES, dial(2), 60 * MINUTES, dial(1))]),
        ("Specimen,Time (min),Dial (mm)", [("A" * 14, MINUTES, dial(2)), ("B" * 14, MINUTES, dial(1))]),
    ],
)
def test_each_stage_has_its_cv(table, header, blocks):
    stages = read_stages(table(header, *blocks), Specimen(height="20 mm")).summary()["stages"]
    assert [each["cv_root_time_m2_per_year"] for each in stages] == approx([2, 1], rel=0.06)


SIZES, NAMES = [19, 9.5, 4.75, 0.425, 0.075], ['3/4"', "3/8 in", "#4", "No. 40", "#200"]
PASSING = [100, 90, 60, 50, 10]


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Sieve,Passing (%)", (NAMES, PASSING)),
        ("Sieve No.,Passing (%)", (["3/4 in", "3/8 in", 4, 40, 200], PASSING)),
        ("Sieve No.,Passing (%)", ([4, 40, 200], PASSING[2:])),
        ("Sieve,Mass retained (g)", ([*NAMES, "Pan"], [0, 50, 150, 50, 200, 50])),
        ("Size (mm),Mass retained (g)", ([*SIZES, "Pan", "Total"], [0, 50, 150, 50, 200, 2, 500])),
        ("Size (mm),Cumulative mass retained (g)", ([*SIZES, "Pan"], [0, 50, 200, 250, 450, 500])),
        ("Size (mm),Retained (%)", ([*SIZES, "Pan"], [0, 10, 30, 10, 40, 10])),
        ("Size,Passing", ([19000, 9500, 4750, 425, 75], [1, 0.9, 0.6, 0.5, 0.1])),
    ],
)
def test_one_grading_in_many_forms(table, header, columns):
    sizes = GrainSizes.read(table(header, columns))
    assert (sizes.d10, sizes.d50, sizes.d60) == approx((0.075, 0.425, 4.75))


@pytest.mark.parametrize(
    ("header", "columns", "said"),
    [
        ("Size,Passing (%)", ([250, 63, 20, 6, 2], PASSING), "--size-unit"),
        ("Size (mm),Mass retained (g)", (SIZES, [0, 50, 150, 50, 200]), "pan"),
    ],
)
def test_an_ambiguous_grading_is_asked_about(table, header, columns, said):
    with pytest.raises(InputError, match=said):
        GrainSizes.read(table(header, columns))


@pytest.mark.parametrize(
    ("header", "blocks"),
    [
        ("Sample,Size (mm),Passing (%)", [("A" * 5, SIZES, PASSING), ("B" * 5, SIZES, [100, 60, 50, 10, 2])]),
        ("Size (mm),Passing A (%),Passing B (%)", [(SIZES, PASSING, [100, 60, 50, 10, 2])]),
        ("Size (mm),Sample 1,Sample 2", [(SIZES, PASSING, [100, 60, 50, 10, 2])]),
    ],
)
def test_each_soil_has_its_grading(table, header, blocks):
    samples = read_gradings(table(header, *blocks)).summary()["samples"]
    assert [each["d10_mm"] for each in samples] == approx([0.075, 0.425])


@pytest.mark.parametrize("voids", [STIFF, 2 - 0.4 * np.log10(STRESS / 20)])
def test_no_panel_is_empty_or_under_its_legend(voids):
    figure = analyse_curve(STRESS, voids).plot()
    figure.draw_without_rendering()
    for axes in figure.axes:
        assert axes.has_data()
        assert not (legend := axes.get_legend()) or not legend.get_window_extent().overlaps(axes.bbox)


def test_a_pan_is_named_beside_the_openings(table):
    columns = ([*NAMES, "Pan"], [*SIZES, ""], [0, 50, 150, 50, 200, 50])
    sizes = GrainSizes.read(table("Sieve,Opening (mm),Mass retained (g)", columns))
    assert (sizes.d10, sizes.d50, sizes.d60) == approx((0.075, 0.425, 4.75))


def test_words_are_no_load_and_a_void_ratio_is_no_stage(table):
    header = "test_stage,load_branch,void_ratio_at_increment_start,vertical stress (kPa),Time (min),Dial (mm)"
    blocks = [([n] * 14, ["loading"] * 14, [2 / n] * 14, [50 * n] * 14, MINUTES, dial(2 / n)) for n in (1, 2)]
    stages = read_stages(table(header, *blocks), Specimen(height="20 mm")).summary()["stages"]
    assert [each["stage"] for each in stages] == ["1", "2"]
    assert [each["cv_root_time_m2_per_year"] for each in stages] == approx([2, 1], rel=0.06)


@pytest.fixture
def workbook(tmp_path):
    def write(header, **sheets):
        book = Workbook()
        book.remove(book.active)
        for name, columns in sheets.items():
            sheet = book.create_sheet(name)
            for row in [header, *np.transpose(columns).tolist()]:
                sheet.append(row)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return write


def test_each_sheet_has_its_curve(workbook):
    curves = read_curves(workbook(["Stress (kPa)", "Void ratio"], Soft=(STRESS, SOFT), Stiff=(STRESS, STIFF)))
    assert {name: curve.cc for name, curve in curves.specimens.items()} == approx({"Soft": 0.8, "Stiff": 0.4})


def test_each_sheet_has_its_grading_and_a_shared_option_is_noted(workbook):
    path = workbook(["Size (mm)", "Passing (%)"], Sand=(SIZES, PASSING), Gravel=(SIZES, [100, 60, 50, 10, 2]))
    summary = read_gradings(path, void_ratio=0.6).summary()
    assert {each["sample"]: each["d10_mm"] for each in summary["samples"]} == approx({"Sand": 0.075, "Gravel": 0.425})
    assert summary["notes"].count("the same --void-ratio is used for every sample") == 1
    assert "shared_option" in summary["note_codes"]
    assert "shared_option" not in read_gradings(path, void_ratio=0.6, sheet="Sand").summary()["note_codes"]
