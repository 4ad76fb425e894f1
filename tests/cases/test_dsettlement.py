"""D-Settlement projects, and the keys that they need. `bank.sli` is made up; its answers are integrals by hand."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import softground as sg
from softground.cases.case_file import case_text, parse_case
from softground.cases.dsettlement.project import translate

BANK = Path(__file__).with_name("bank.sli").read_text(encoding="utf-8")
DRAINS = ("0 : Vertical drains", "1 : Vertical drains")
LOWER_HEAD = ("1 - Piezometric level line at bottom", "2 - Piezometric level line at bottom")
UPPER_HEAD = ("1 - Piezometric level line at top", "2 - Piezometric level line at top")
WATER_LOAD = ("[WATER LOADS]\n    0", "[WATER LOADS]\n1\nWell\n9 = Time\n1 = Phreatic line\n1 = items\n\n1 2")
HEAVY_DRY = ("SoilGamDry=12.00", "SoilGamDry=16")
FLOOR = "3 : Uniform\n          -1        20.00        1.000        2.000"


@pytest.fixture
def project(tmp_path):
    def write(*changes, encoding="cp1252", newline="\r\n"):
        text = BANK
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (path := tmp_path / "bank.SLI").write_text(text, encoding=encoding, newline=newline)
        return path

    return write


def second_line(left, right):
    """Moves the two ends of the second piezometric line, each given as "x level"."""
    points = ((5, left), (6, right))
    return [(re.search(rf" {number} +-?9000.000 .*", BANK)[0], f"{number} {to} 0") for number, to in points]


def table_at(level):
    return [*second_line(f"-9000 {level}", f"9000 {level}"), ("1 - Number of the piezo", "2 - Number of the piezo")]


def final(case, x=0):
    return sg.run(case.at(x)).settlement[-1]


def by_hand(added=lambda z: 30, initial=lambda z: 20 + 2 * z, thickness=4, ratio=0.2):
    return quad(lambda z: ratio * np.log10(1 + added(z) / initial(z)), 0, thickness)[0]


@pytest.mark.parametrize(
    ("changes", "x", "expected"),
    [
        ([], 0, by_hand()),
        ([], 4500, by_hand(thickness=4.5)),
        ([("SoilCompRatio=1", "SoilCompRatio=0")], 0, by_hand(ratio=0.4)),
        ([LOWER_HEAD], 0, by_hand(initial=lambda z: 20 + 2 * z + 10 * z / 4)),
        ([WATER_LOAD], 4500, by_hand(lambda z: 30 + 5 * z / 4.5, thickness=4.5)),
        ([("           5        15.00", "-1 15.00"), (FLOOR, "3 : Uniform\n0 20 1 2")], 0,
            by_hand(lambda z: 20, lambda z: 30 + 2 * z)),
        ([("1 : Model", "2 : Model"), ("0 : Strain", "1 : Strain")], 0,
            quad(lambda z: 1 - (1 + 30 / (20 + 2 * z)) ** -0.1, 0, 4)[0]),
        ([("1 : Dimension", "0 : Dimension"), ("IsotacheType=2", "IsotacheType=1")], 0, by_hand(ratio=0.02)),
        ([("0 : Maintain", "1 : Maintain")], 0, brentq(lambda s: by_hand(lambda z: 30 + 10 * s) - s, 0, 2)),
    ],
)  # fmt: skip
def test_a_project_settles_as_worked_by_hand(project, changes, x, expected):
    assert final(sg.load_case(project(*changes)), x) == pytest.approx(expected, rel=1e-3)


def test_soil_that_is_heavier_dry_is_split_at_the_water_table_with_a_warning(project):
    case = sg.load_case(project(*table_at(1), UPPER_HEAD, LOWER_HEAD, HEAVY_DRY))
    expected = by_hand(initial=lambda z: 20 + 16 * min(z, 1) + 2 * max(z - 1, 0))
    assert final(case) == pytest.approx(expected, rel=1e-3)
    assert "swapped" in case.warnings[0]
    with pytest.raises(sg.InputError, match="heavier dry than wet"):
        sg.load_case(project(*table_at(1), HEAVY_DRY, ("IsotacheType=2", "IsotacheType=1")))


def test_a_layer_above_the_phreatic_line_is_dry_whatever_its_piezometric_line(project):
    case = sg.load_case(project(*table_at(-5), HEAVY_DRY))
    assert final(case) == pytest.approx(by_hand(initial=lambda z: 20 + 16 * z), rel=1e-3)
    assert "taken as dry" in case.warnings[0]


def test_each_warning_has_a_code_and_quantities(project):
    warnings = translate(project(*table_at(-5), HEAVY_DRY).read_bytes())["warnings"]
    assert [warning.code for warning in warnings] == ["perched_water", "soil_heavier_dry"]
    assert all(f"'{warning.quantities['soil']}'" in warning for warning in warnings)


def test_fill_may_be_heavier_dry_if_it_stays_dry_or_stands_for_a_pressure(project):
    swapped, sinking = ("15.00        20.00", "15 12"), ("0 : Submerging", "1 : Submerging")
    case = sg.load_case(project(swapped))
    assert "swapped" in case.warnings[0]
    assert final(case) == pytest.approx(by_hand(), rel=1e-3)
    with pytest.raises(sg.InputError, match="heavier dry than wet"):
        sg.load_case(project(swapped, sinking))
    case = sg.load_case(project(("15.00        20.00", "40 20"), sinking))
    assert final(case) == pytest.approx(brentq(lambda s: by_hand(lambda z: 80 - 30 * s) - s, 0, 2), rel=2e-3)
    with pytest.raises(sg.InputError, match="must not be less than unit_weight"):
        clay([{"fill": "1 m", "unit_weight": "20 kN/m3", "saturated_unit_weight": "18 kN/m3"}])


def test_a_head_that_runs_down_from_the_phreatic_line_starts_at_that_line(project):
    case = sg.load_case(project(*table_at(1), UPPER_HEAD))
    assert final(case) == pytest.approx(by_hand(initial=lambda z: 20 + 12 * z - 40 / 3 * max(z - 1, 0)), rel=1e-3)


def test_the_soil_above_an_imaginary_surface_spreads_its_weight(project):
    """A ramp of soil rises 4 m between x = −4 and 4, and the soil under it is loaded by 20 kPa."""
    changes = [
        *second_line("-4 2", "4 6"),
        ("2 - Number of boundaries -", "3\n2\n1\n3"),
        ("1 - Number of layers", "2 - Number of layers"),
        ("[END OF LAYERS]", "2\nTourbe légère\n1\n1\n2\n1\n[END OF LAYERS]"),
        ("0 : Imaginary surface", "1 : Imaginary surface\n1 = Imaginary surface layer"),
        (re.search(r"(?s)(?<=\[NON-UNIFORM LOADS]).*?(?=\[END)", BANK)[0], "\n0\n"),
        (FLOOR, "3 : Uniform\n0 20 1 2"),
        ("0 : Stress distribution soil", "1 : Stress distribution soil"),
    ]

    def initial(z):
        ramp = quad(lambda x: 6 * (x + 4) * 2 / np.pi * z**3 / ((x - 4) ** 2 + z * z) ** 2, -4, 4)[0]
        return ramp + 48 / 2 + 2 * z

    assert final(sg.load_case(project(*changes)), 4) == pytest.approx(by_hand(lambda z: 20, initial), rel=2e-3)


def test_real_projects_end_as_in_d_settlement(real_file):
    folder = real_file("dsettlement")
    script = Path(__file__).parents[2] / "benchmarks" / "dsettlement.py"
    printed = subprocess.run([sys.executable, script, folder], capture_output=True, text=True, check=True).stdout
    projects, run, near = map(int, re.findall(r"\d+", printed.splitlines()[-1])[:3])
    assert run >= 0.9 * projects
    assert near >= 0.75 * projects
    known = {"terzaghi_option", "still_consolidating", "submergence_differs", "sand_walls_differ"}
    for _, name, _, gap, _, codes, _ in (line.split("|") for line in printed.splitlines()[2:-2]):
        assert not gap.strip() or abs(float(gap)) <= 2 or known & set(codes.replace(",", " ").split()), name


def codes(path):
    return [warning.code for warning in translate(path.read_bytes()).get("warnings", [])]


@pytest.mark.parametrize("x", [0, 4500])
def test_a_water_table_that_falls_in_clay(project, x):
    """It falls from the surface to 1.5 m down. The clay above it is no longer buoyed, and dries to 11 kN/m³."""
    fall = (WATER_LOAD[0], WATER_LOAD[1].replace("1 = Phreatic", "2 = Phreatic").replace("1 2", "2 2"))
    path = project(fall, *second_line("-9000 0.5", "9000 0.5"), ("SoilGamDry=12.00", "SoilGamDry=11"))
    expected = by_hand(lambda z: 30 + 9 * min(z, 1.5), thickness=4 + x / 9000)
    assert final(sg.load_case(path), x) == pytest.approx(expected, rel=2e-3)
    assert codes(path) == ["water_load_as_pressure"]


def test_a_water_table_that_rises_to_the_surface_of_bare_clay(project):
    """The top metre goes from 12 kN/m³ to a buoyant 2, and swells on the recompression ratio of 0.02."""
    rise = (WATER_LOAD[0], WATER_LOAD[1].replace("1 2", "1 1"))
    loads = (re.search(rf"(?s)\[{kind} LOADS].*?(?=\[END)", BANK)[0] for kind in ("NON-UNIFORM", "OTHER"))
    no_loads = [(block, block.splitlines()[0] + "\n0\n") for block in loads]
    path = project(rise, *table_at(1), UPPER_HEAD, LOWER_HEAD, *no_loads)
    expected = by_hand(lambda z: -10 * min(z, 1), lambda z: 2 * z + 10 * min(z, 1), ratio=0.02)
    assert final(sg.load_case(path)) == pytest.approx(expected, rel=0.05)


def test_a_water_table_that_moves_among_drains_is_warned_of(project):
    fall = (WATER_LOAD[0], WATER_LOAD[1].replace("1 = Phreatic", "2 = Phreatic").replace("1 2", "2 2"))
    assert "water_load_with_drains" in codes(project(fall, DRAINS, *second_line("-9000 0.5", "9000 0.5")))


def test_a_project_in_hours_consolidates_as_the_same_one_in_days(project):
    slow = ("SoilCv=1.00E-05", "SoilCv=1E-07")
    in_days = sg.load_case(project(slow))
    reference = re.search(r".*= Reference time", BANK)[0]
    path = project(slow, (reference, "24 = Reference time"), ("           5        15.00", "120 15.00"))
    in_hours = sg.load_case(path)
    at_day_40 = sg.run(in_days.with_values({"analysis.end": 40})).settlement[-1]
    assert sg.run(in_hours.with_values({"analysis.end": 960})).settlement[-1] == pytest.approx(at_day_40, rel=2e-3)
    assert at_day_40 < 0.6 * by_hand() and "unit_of_time" in codes(path)


def test_a_result_that_depends_on_the_rate_is_warned_of(project):
    assert codes(project()) == []
    assert codes(project(("SoilCv=1.00E-05", "SoilCv=1E-10"))) == ["still_consolidating"]


@pytest.mark.parametrize(("pop", "ratio"), [(0, 0.2), (100, 0.02)])
def test_geolibs_defaults(project, pop, ratio):
    changes = [
        ("IsotacheType=2", "IsotacheType=-1"),
        ("0 : Stress distribution loads", "1 : Stress distribution loads"),
        *(
            (re.search(rf"Soil{key}=.*", BANK)[0], f"Soil{key}={value}")
            for key, value in (("OCR", 1), ("Pc", 0), ("POP", pop))
        ),
    ]
    assert final(sg.load_case(project(*changes))) == pytest.approx(by_hand(ratio=ratio), rel=1e-3)
    assert codes(project(*changes)) == ["spreading_inside_fill", "preconsolidation_undefined"]


def test_a_file_of_version_19_that_is_cut_short_is_refused(tmp_path):
    text = (Path(__file__).parents[1] / "faults" / "version-19.sli").read_text()
    (path := tmp_path / "short.sli").write_text(text[: text.index("[EPS]")])
    with pytest.raises(sg.InputError, match="whole D-Settlement"):
        sg.load_case(path)


@pytest.mark.parametrize("alpha", [0, 1])
def test_a_shape_factor_moves_a_load_toward_its_edge_and_keeps_its_total(project, alpha):
    for kind, sizes, area in (("1 : Circular", "3", np.pi * 9), ("2 : Rectangular", "4 6", 24)):
        loads = sg.load_case(project((FLOOR, f"{kind}\n0 20 {alpha}\n0 2 0 {sizes}"))).loads[1:]
        plans = [load.footprint for load in loads]
        areas = [plan.width * plan.length if plan.width else np.pi * plan.diameter**2 / 4 for plan in plans]
        assert np.dot([load.pressure for load in loads], areas) == pytest.approx(20 * area, rel=1e-5)
        assert sum(load.pressure for load in loads) == pytest.approx(20 * alpha, abs=0.6)


def test_dewatering_a_wall_becomes_loads_in_the_drains(project):
    case = sg.load_case(project(DRAINS))
    assert (case.drains.pattern, case.drains.start, case.drains.water_level) == ("wall", 10, 2)
    found = [(load.vacuum, load.drawdown, load.start, load.until, load.at) for load in case.loads[1:]]
    assert found == [(25, None, 20, 40, "drains"), (None, 2 - (-4 + 10 / 10), 20, 40, "drains")]


def test_any_encoding_and_line_end_gives_the_same_case(project):
    texts = {case_text(project(encoding=each, newline=end)) for each, end in
        (("cp1252", "\r\n"), ("utf-8", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n"))}  # fmt: skip
    assert len(texts) == 1
    assert parse_case(texts.pop()).layers[0].name == "Tourbe légère"


def test_the_terzaghi_option_is_said_in_the_case_and_its_results(project, tmp_path):
    case = sg.load_case(project(("0 : Calculation", "1 : Calculation")))
    assert "terzaghi_option" in sg.run(case.with_values({"title": "changed"})).summary()["warning_codes"]
    sg.save_case(case, tmp_path / "bank.toml")
    sg.run(sg.load_case(tmp_path / "bank.toml")).save(tmp_path / "bank.h5")
    assert "Terzaghi option" in json.dumps(sg.load_history(tmp_path / "bank.h5").summary())


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1 : Model", "0 : Model", "line 10: the NEN-Koppejan"),
        ("0 : Secondary", "1 : Secondary", "secondary swelling"),
        ("0 : Secondary swelling", "1 : Frost heave", "Frost heave.* not understood"),
        ("0 : Use fit", "1 : Use fit", "fit factors"),
        ("3 : Uniform", "4 : Tank", "tank load 'Old floor'"),
        ("IsotacheType=2", "IsotacheType=1", "initial stress varies"),
        ("7990.000        4.000", "7990.000 1.000", "dips below"),
        ("15.00        20.00", "-15 -20", "no plain cut"),
        ("SoilCv=1.00E-05", "SoilCv=1,0", "line 29: a number is expected"),
        ("SoilCv=1.00E-05", "SoilCv=0", "Tourbe légère.flow.cv"),
        ("    2 = number of items", "1 = number of items", "more than it counts"),
    ],
)
def test_what_cannot_be_carried_over_is_refused_by_name(project, old, new, words):
    with pytest.raises(sg.InputError, match=f"bank.SLI.*{words}"):
        sg.load_case(project((old, new)))


def test_a_cut_must_weigh_what_it_digs_out(project):
    ditch = ("4.000 = X, Y", "1.000 = X, Y")
    assert sg.load_case(project(ditch, ("15.00        20.00", "-12 -12"))).loads[0].unit_weight is None
    with pytest.raises(sg.InputError, match="weights of what it digs out"):
        sg.load_case(project(ditch, ("15.00        20.00", "-15 -15")))


def test_a_file_cut_short_anywhere_is_refused_with_its_last_line(tmp_path):
    lines = BANK.split("\n")
    for count in range(1, len(lines) - 2):
        (path := tmp_path / "short.sli").write_text("\n".join(lines[:count]), encoding="utf-8")
        with pytest.raises(sg.InputError, match=r"short.sli: line \d+: "):
            sg.load_case(path)


def damaged(text, rng):
    lines = text.split("\n")
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(lines))
        words = lines[at].replace("=", "= ").split() or [""]
        words[rng.randrange(len(words))] = rng.choice(["", "0", "1", "2", "-1", "99", "1e29", "1e-300", "nan", "x\0"])
        lines[at : at + 1] = rng.choice([[], [lines[at]] * 2, [rng.choice(lines)], *[[" ".join(words)]] * 5])
    return "\n".join(lines)


def test_a_damaged_file_is_read_or_refused_and_never_crashes(tmp_path):
    rng, refusals = random.Random(1), []
    for _ in range(400):
        text = damaged(BANK.replace(*DRAINS).replace(*WATER_LOAD), rng)
        (path := tmp_path / "damaged.sli").write_text(text, encoding="utf-8")
        try:
            sg.load_case(path)
        except sg.InputError as error:
            refusals.append(error)
    assert 100 < len(refusals) < 400
    assert all(error.place.startswith("line ") or "as a case" in error.problem for error in refusals)


def clay(loads, **more):
    layer = {
        "name": "clay",
        "thickness": "4 m",
        "unit_weight": "12 kN/m3",
        "flow": {"law": "constant_cv", "cv": "1 m2/day"},
    }
    layer["compression"] = {"law": "e_log_p", "compression_ratio": 0.2, "recompression_ratio": 0.02}
    ground = {"preload": "20 kPa", "water_unit_weight": "10 kN/m3"}
    analysis = {"end": "1e4 day", "submergence": False}
    return sg.Case(analysis=analysis, ground=ground, layers=[layer], loads=loads).with_values(more)


def under_strip(z, half=3):
    return 2 / np.pi * (np.arctan(half / z) + half * z / (half * half + z * z))


def test_a_load_at_rest_is_part_of_the_initial_stress_until_it_comes_off():
    old = {"pressure": "50 kPa", "at_rest": True, "footprint": {"shape": "strip", "width": "6 m"}}
    initial = lambda z: 20 + 2 * z + 50 * under_strip(z)  # noqa: E731
    assert final(clay([old, {"pressure": "30 kPa"}])) == pytest.approx(by_hand(initial=initial), rel=1e-3)
    swelling = by_hand(lambda z: -50 * under_strip(z), initial, ratio=0.02)
    assert final(clay([old | {"until": "3 day"}])) == pytest.approx(swelling, rel=1e-3)


def test_an_outline_at_rest_is_buoyant_under_water():
    old = {"outline": [["-9000 m", "2 m"], ["9000 m", "2 m"]], "at_rest": True, "unit_weight": "18 kN/m3"}
    case = clay([old, {"pressure": "30 kPa"}], **{"ground.water_depth": -0.5})
    assert final(case) == pytest.approx(by_hand(initial=lambda z: 20 + 36 - 5 + 2 * z), rel=1e-3)


@pytest.mark.parametrize(
    ("level", "added"), [(2, lambda z: under_strip(z + 2)), (-1, lambda z: under_strip(z - 1) if z > 1 else 0)]
)
def test_a_pressure_spreads_from_its_level(level, added):
    load = {"pressure": "30 kPa", "level": f"{level} m", "footprint": {"shape": "strip", "width": "6 m"}}
    assert final(clay([load])) == pytest.approx(by_hand(lambda z: 30 * added(z)), rel=1e-3)


def test_a_crest_may_stand_to_one_side():
    plan = {"shape": "embankment", "width": "8 m", "crest_width": "0 m", "crest_offset": "4 m"}
    under_peak = by_hand(lambda z: 30 * np.arctan(8 / z) / np.pi)
    assert final(clay([{"pressure": "30 kPa", "footprint": plan}]), 4) == pytest.approx(under_peak, rel=1e-3)


def test_a_tapered_drawdown_is_straight_between_its_points():
    well = {"drawdown": "2 m", "at": "base", "taper": [["0 m", 1], ["10 m", 0.5]]}
    case = clay([well], **{"layer.clay.flow": {"law": "constant_k", "k": "1 m/day"}})
    expected = [by_hand(lambda z, fall=fall: 10 * fall * z / 4) for fall in (2, 1.6, 1)]
    assert [final(case, x) for x in (-5, 4, 30)] == pytest.approx(expected, rel=1e-3)


def test_clay_may_have_its_own_heads():
    case = clay([{"pressure": "30 kPa"}], **{"layer.clay.head": ["1 m", "-1 m"]})
    assert final(case) == pytest.approx(by_hand(initial=lambda z: 10 + 7 * z), rel=1e-3)
