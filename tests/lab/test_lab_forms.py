"""Laboratories' forms. The sand's d10 and the clay's cc 0.5 and cr 0.06 are worked by hand from synthetic readings."""

import math
from itertools import pairwise

import pytest
from books import write_book
from conftest import ROOT
from pytest import approx

import softground as sg
from softground.lab import read_curve, read_gradings

SIZES, MASSES = [4.75, 2, 1, 0.6, 0.425, 0.3, 0.15, 0.075, "Pan"], [8, 31, 62, 95, 84, 58, 41, 14, 7]
TARES = [452, 431, 405, 388, 371, 356, 338, 322, 297]
GROSS = [tare + mass for tare, mass in zip(TARES, MASSES, strict=True)]
D10 = 0.15 * 2 ** ((10 - 5.25) / 10.25)  # 5.25 % passes 0.15 mm, and 15.5 % passes 0.3 mm

STRESSES = [12.5, 25, 50, 100, 200, 400, 100]
VOIDS = [1.4 - math.log10(2) * fall for fall in (0.06, 0.12, 0.18, 0.68, 1.18, 1.68, 1.56)]
SETTLEMENTS = [20 * (1.4 - e) / 2.4 for e in VOIDS]
STEPS = [after - before for before, after in pairwise([0, *SETTLEMENTS])]


@pytest.fixture
def form(tmp_path):
    return lambda *rows, **sheets: write_book(tmp_path / "form.xlsx", sheets or {"Test": [list(row) for row in rows]})


def down(*columns):
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        (["Size (mm)", "Mass of sieve (g)", "Mass of sieve + soil (g)"], [SIZES, TARES, GROSS]),
        (["Size (mm)", "Sieve and soil retained (g)", "Empty sieve (g)"], [SIZES, GROSS, TARES]),
        (["Size (mm)", "Tare (g)", "Gross (g)", "Soil (g)"], [SIZES, TARES, GROSS, MASSES]),
        (
            ["Size (mm)", "Mass of sieve", "Mass of sieve + soil retained", "Mass of soil"],
            [SIZES, TARES, GROSS, MASSES],
        ),
        (["Tamis (mm)", "Masse du tamis (g)", "Masse tamis + sol (g)"], [SIZES, TARES, GROSS]),
        (["IS sieve", "Mass retained (g)"], [[4.75, 2, 1, 600, 425, 300, 150, 75, "Pan"], MASSES]),
        (["Sieve (mm)", "Mass retained (g)"], [[4.75, 2, 1, 600, 425, 300, 150, 75, "Pan"], MASSES]),
        (
            ["Sieve", "Mass retained (g)"],
            [["4.75 mm", "2 mm", "1 mm", "600µ", "425 mic", "300 µ", "150 microns", "75 µm", "Pan"], MASSES],
        ),
        (["Size (microns)", "Mass (g)"], [[4750, 2000, 1000, 600, 425, 300, 150, 75, 0], MASSES]),
        (["Size (phi)", "Mass (g)"], [[*(-math.log2(size) for size in SIZES[:-1]), "Pan"], MASSES]),
        (["φ", "Mass (g)"], [[*(-math.log2(size) for size in SIZES[:-1]), "Pan"], MASSES]),
        (["Sieve", "Mass (g)"], [[*(f"{-math.log2(size):.5f} phi" for size in SIZES[:-1]), "Pan"], MASSES]),
        (["mm", "A1"], [SIZES, MASSES]),
        (["Mesh", "Mass (g)"], [[4, 10, 18, 30, 40, 50, 100, 200, "Pan"], MASSES]),
    ],
)
def test_a_sieve_form(form, headings, columns):
    assert read_gradings(form(headings, *down(*columns))).specimen().sizes.d10 == approx(D10, rel=1e-4)


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        (["Sieve (g)", "Sieve + A (g)", "Sieve + B (g)"], [TARES, GROSS, [2 * g - t for g, t in down(GROSS, TARES)]]),
        (
            ["Sieve (g)", "With A (g)", "Sieve (g)", "With B (g)"],
            [TARES, GROSS, TARES[::-1], [t + m for t, m in down(TARES[::-1], MASSES)]],
        ),
        (["A", "B"], [MASSES, [3 * mass for mass in MASSES]]),
    ],
)
def test_samples_side_by_side(form, headings, columns):
    samples = read_gradings(form(["Size (mm)", *headings], *down(SIZES, *columns))).specimens
    assert [each.sizes.d10 for each in samples.values()] == approx([D10, D10])


@pytest.mark.parametrize(
    ("above", "below"),
    [([["Total", 420]], []), ([["Initial dry mass: 420 g"]], []), ([], [["Dry mass of sample", 420]])],
)
def test_the_dry_mass_counts_the_fines_that_were_washed_out(form, above, below):
    path = form(*above, ["Size (mm)", "Mass retained (g)"], *down(SIZES, MASSES), *below)
    d10 = 0.15 * 2 ** ((42 - 41) / 41)  # 41 g passes 0.15 mm, and 82 g passes 0.3 mm
    assert read_gradings(path).specimen().sizes.d10 == approx(d10, rel=1e-4)


def test_the_mass_that_passes_is_not_taken_as_retained(form):
    passing = [400 - sum(MASSES[: index + 1]) for index in range(8)]
    with pytest.raises(sg.InputError, match="the mass that passes"):
        read_gradings(form(["Size (mm)", "Mass passing (g)"], *down(SIZES[:8], passing)))


def test_masses_that_may_include_the_sieves_are_asked_about(form):
    with pytest.raises(sg.InputError, match="tare=NUMBER"):
        read_gradings(form(["Size (mm)", "Mass of sieve + soil (g)"], *down(SIZES, GROSS)))
    path = form(["Size (mm)", "W1 (g)", "W2 (g)"], *down(SIZES, TARES, GROSS))
    with pytest.raises(sg.InputError, match="mass=3,tare=NUMBER"):
        read_gradings(path)
    assert read_gradings(path, columns="mass=3,tare=2").specimen().sizes.d10 == approx(D10)


def test_sizes_in_equal_steps_may_be_phi(form):
    path = form(["Size", "Passing (%)"], *down([0, 1, 2, 3, 4], [100, 70, 30, 10, 2]))
    with pytest.raises(sg.InputError, match="--size-unit phi"):
        read_gradings(path)
    assert read_gradings(path, size_unit="phi").specimen().sizes.d10 == 0.125


def test_a_curve_that_stops_at_the_sieves_gives_no_d10(cli):
    path = ROOT / "tests" / "faults" / "clay-sieved-only.csv"
    found = cli("lab", "grading", path, "--void-ratio", "0.8", "--json", "--plot", "curve.png").json
    assert [found[key] for key in ("d10_mm", "class", "k_m_per_s", "k_hazen_m_per_s", "e_min")] == [None] * 5
    assert found["d60_mm"] == 0.15 and found["warning_codes"] == ["no_hydrometer"]
    assert "not on the curve" in cli("lab", "grading", path).out
    assert "hydrometer" in cli("lab", "grading", path, "--layer").err
    assert "hydrometer" in sg.lab.GrainSizes.from_curve([2, 0.425, 0.063], [100, 95, 82]).warnings[0]


HEAD, POINTS = ["Stress (kPa)", "Void ratio"], down(STRESSES, VOIDS)


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD, *POINTS, [], ["Results"], ["Cc", 0.5], ["Cr", 0.06], ["Preconsolidation (kPa)", 50]],
        [HEAD, *POINTS, *([f"Result {name}", 0.5] for name in "ABCDEFGHIJ")],
        [HEAD, *POINTS, [], ["Cc", "Cr"], [0.5, 0.06]],
        [HEAD, *POINTS, [], ["Stress (kPa)", "cv (m2/year)"], [800, 0.8], [1600, 0.7], [3200, 0.6]],
        [[*HEAD, "mv"], *([*point, 0.3] for point in POINTS), ["", "Cc", 0.5]],
        [["Loading"], HEAD, *POINTS[:6], [], ["Unloading"], HEAD, *POINTS[5:]],
        [HEAD, *POINTS[:6], [], ["Unloading stress (kPa)", "Void ratio"], *POINTS[6:]],
        [HEAD * 2, [*POINTS[0], *POINTS[5]], [*POINTS[1], *POINTS[6]], *POINTS[2:6]],
        [
            ["Stress (kPa)", "Void ratio, loading", "Void ratio, unloading"],
            *POINTS[:3],
            [*POINTS[3], VOIDS[6]],
            POINTS[4],
            [*POINTS[5], VOIDS[5]],
        ],
        [
            [HEAD[0], *STRESSES[:6]],
            [HEAD[1], *VOIDS[:6]],
            [],
            [HEAD[0], 400, 200, 100],
            [HEAD[1], VOIDS[5], (VOIDS[5] + VOIDS[6]) / 2, VOIDS[6]],
        ],
        [["Stress", *(stress / 1000 for stress in STRESSES), "MPa"], [HEAD[1], *VOIDS], [], ["Cc", 0.5, "Cr", 0.06]],
    ],
)
def test_an_oedometer_form(form, rows):
    curve = read_curve(form(*rows))
    assert (curve.cc, curve.cr, curve.stress.max()) == approx((0.5, 0.06, 400))


def test_unloading_on_a_sheet_of_its_own(form):
    assert read_curve(form(Loading=[HEAD, *POINTS[:6]], Unloading=[HEAD, *POINTS[5:]])).cr == approx(0.06)


@pytest.mark.parametrize(
    ("heading", "at_rest", "readings"),
    [
        ("Settlement (mm)", None, SETTLEMENTS),
        ("Compression (µm)", None, [-1000 * each for each in SETTLEMENTS]),
        ("Dial (0.002 mm)", 5000, [5000 - 500 * each for each in SETTLEMENTS]),
        ("Dial reading (mm)", 3, [3 + each for each in SETTLEMENTS]),
        ("Specimen height (mm)", None, [20 - each for each in SETTLEMENTS]),
        ("Settlement (mm)", None, STEPS),
        ("Settlement (mm)", None, [abs(step) for step in STEPS]),
        ("ΔH (mm)", None, STEPS),
    ],
)
def test_a_curve_in_millimetres(form, heading, at_rest, readings):
    rows = [[0, at_rest]] if at_rest else []
    curve = read_curve(form([HEAD[0], heading], *rows, *down(STRESSES, readings)), void_ratio=1.4, height="20 mm")
    assert curve.void_ratio[-7:] == approx(VOIDS)


@pytest.mark.parametrize(
    ("other", "readings", "wanted"),
    [
        ("Dial (mm)", [1.1 * each for each in SETTLEMENTS], "Corrected settlement (mm)"),
        ("Incremental settlement (mm)", [2 * step for step in STEPS], "Total settlement (mm)"),
        ("Initial dial (mm)", [0, *SETTLEMENTS[:-1]], "Final dial (mm)"),
    ],
)
def test_of_several_columns_in_millimetres_the_final_one_is_taken(form, other, readings, wanted):
    path = form([HEAD[0], other, wanted], *down(STRESSES, readings, SETTLEMENTS))
    assert read_curve(path, void_ratio=1.4, height="20 mm").void_ratio[-7:] == approx(VOIDS)


def test_changes_of_height_that_only_grow_are_asked_about(form):
    path = form([HEAD[0], "ΔH (mm)"], *down(STRESSES[:6], SETTLEMENTS[:6]))
    with pytest.raises(sg.InputError, match="'incremental' or 'total'"):
        read_curve(path, void_ratio=1.4, height="20 mm")


def test_millimetres_need_a_height_and_a_zero(form):
    path = form([HEAD[0], "Dial (mm)"], *down(STRESSES, [5 + each for each in SETTLEMENTS]))
    with pytest.raises(sg.InputError, match="--height and --void-ratio"):
        read_curve(path, void_ratio=1.4)
    with pytest.raises(sg.InputError, match="a first row with a stress of 0"):
        read_curve(path, void_ratio=1.4, height="20 mm")


def test_two_clocks_must_agree(form):
    _, *lines = (ROOT / "tests" / "faults" / "two-clocks.csv").read_text().splitlines()
    rows = [[float(cell) for cell in line.split(",")] for line in lines]
    specimen = sg.lab.Specimen(height="20 mm")
    headings = ["Stage", "Time (min)", "Elapsed time (s)", "Dial (mm)"]
    test = sg.lab.read_stages(form(headings, *([a, b / 60, c, d] for a, b, c, d, _ in rows)), specimen)
    assert test.stage("1").summary()["cv_root_time_m2_per_year"] == approx(2, rel=0.05)
    with pytest.raises(sg.InputError, match="could each be the time"):
        sg.lab.read_stages(form(headings, *(row[:4] for row in rows)), specimen)
