"""Designs against closed forms, and against runs of the designed case."""

import csv
import io

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import softground as sg
from reference import closed_forms

MV, CV, DEPTH = 1e-3, 0.005, 10.0  # 1/kPa, m²/day and m
DRAINS = {"pattern": "square", "spacing": "2 m", "diameter": "60 mm", "smear_ratio": 3, "kh_over_ks": 2}
FILL = {"name": "fill", "fill": "3 m", "unit_weight": "20 kN/m3"}
SPACING = {"drains.spacing": (0.8, 4)}
SURCHARGE = {"residual": ("2027-01-01", "2035-04-01"), "limit": "5 cm"}


def clay(loads=({"pressure": "50 kPa"},), **more):
    layer = {"name": "clay", "thickness": f"{DEPTH} m", "compression": {"law": "linear", "mv": f"{MV} 1/kPa"}}
    layer["flow"] = {"law": "constant_cv", "cv": f"{CV} m2/day"}
    return sg.Case(analysis={"end": "100000 day"}, layers=[layer], loads=list(loads), **more)


def degree(spacing, day, cv=CV):
    """Hansbo's with Terzaghi's."""
    diameter = spacing * 2 / np.sqrt(np.pi)
    radial = np.exp(-8 * cv * day / diameter**2 / closed_forms.hansbo_mu(diameter / 0.06, 3, 2))
    return 1 - radial * (1 - closed_forms.terzaghi(cv * day / (DEPTH / 2) ** 2))


def spacing_for(share, day, cv=CV):
    return brentq(lambda spacing: degree(spacing, day, cv) - share, 0.3, 10)


@pytest.mark.parametrize("written", [0.9, 90, "90 %"])
def test_the_spacing_for_a_degree(written):
    found = sg.design(clay(drains=DRAINS), SPACING, degree=written, at=365)
    assert found.value == pytest.approx(spacing_for(0.9, 365), rel=2e-3)
    assert found.passing == ((0.8, found.value),)
    assert found.case.drains.spacing == found.value


def test_a_chart_of_spacings_for_a_residual():
    loads = [20, 50, 100]
    chart = sg.design(
        clay(drains=DRAINS), SPACING, residual=(365, 1e5), limit="5 cm", for_each={"load.0.pressure": loads}
    )
    expected = [spacing_for(1 - 0.05 / (MV * DEPTH * load), 365) for load in loads]
    assert [each.value for each in chart.designs] == pytest.approx(expected, rel=2e-3)
    assert [each.case.loads[0].pressure for each in chart.designs] == loads
    assert list(chart.to_dataframe()["drains.spacing"]) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("ground", [0, 12.5])
def test_the_fill_for_a_level_allows_for_submergence(ground):
    """The fill h settles by s = mv H (γ h − γw s)."""
    case = clay([FILL], **({"boreholes": [{"level": f"{ground} m"}]} if ground else {}))
    found = sg.design(case, {"load.fill.fill": "1:8 m"}, level=ground + 3, at=1e5)
    assert found.value == pytest.approx(3 / (1 - MV * DEPTH * 20 / (1 + MV * DEPTH * 9.81)), rel=2e-3)


def test_the_crest_of_an_outline_for_a_level():
    outline = {"outline": [["-9000 m", "3 m"], ["9000 m", "3 m"]], "unit_weight": "20 kN/m3"}
    case = clay([outline]).with_values({"analysis.submergence": False})
    found = sg.design(case, {"load.0.outline.0.1,load.0.outline.1.1": (1, 2)}, level=3, at=1e5)
    assert found.case.loads[0].outline[1][1] == pytest.approx(3 / (1 - MV * DEPTH * 20), rel=2e-3)


@pytest.mark.parametrize("probability", [0.5, 0.9, 0.99])
def test_a_probability_with_one_lognormal(probability):
    soil = {"layer.clay.flow.cv": sg.LogNormal(CV, 0.4)}
    found = sg.design(clay(drains=DRAINS), SPACING, degree=0.9, at=365, vary=soil, probability=probability)
    assert found.value == pytest.approx(spacing_for(0.9, 365, CV * np.exp(-0.4 * norm.ppf(probability))), rel=2e-3)


def test_a_probability_with_two_lognormals():
    """The settlement is their product, which is lognormal too. 256 samples hold the quantile to about 1 %."""
    soil = {"layer.clay.compression.mv": sg.LogNormal(MV, 0.12), "layer.clay.thickness": sg.LogNormal(DEPTH, 0.05)}
    found = sg.design(clay(), {"load.0.pressure": (10, 90)}, level=-0.5, at=1e5, vary=soil, probability=0.9)
    assert found.value == pytest.approx(50 * np.exp(-0.13 * norm.ppf(0.9)), rel=0.01)


def test_soil_that_is_invalid_counts_as_not_passing():
    soil = {"layer.clay.compression.mv": sg.Normal(MV, MV / 2)}  # 2.3 % of it is negative
    asked = {"level": -0.5, "at": 1e5, "vary": soil}
    found = sg.design(clay(), {"load.0.pressure": (10, 90)}, probability=0.8, **asked)
    assert found.value < 50 / (1 + norm.ppf(0.8 + norm.cdf(-2)) / 2) * 1.002
    assert "count as not passing" in " ".join(found.warnings)
    assert sg.design(clay(), {"load.0.pressure": (10, 90)}, probability=0.99, **asked).value is None


@pytest.mark.parametrize(
    ("path", "ends", "worse"), [("drains.spacing", "1:3", 1.02), ("load.2.start", "2025-12-01:2026-12-01", 0.98)]
)
def test_the_designed_case_passes_and_a_worse_one_does_not(path, ends, worse):
    found = sg.design(sg.load_case("staged-embankment"), {path: ends}, **SURCHARGE)
    for case, passes in ((found.case, True), (found.case.with_values({path: worse * found.value}), False)):
        assert (sg.run(case).summary(SURCHARGE["residual"])["residual_m"] <= 0.05) == passes


@pytest.mark.parametrize(
    ("ends", "words", "code"),
    [((3, 4), "no value in the range passes", "none_pass"), ((0.8, 1), "every value", "all_pass")],
)
def test_a_range_with_no_crossing_says_so(ends, words, code):
    found = sg.design(clay(drains=DRAINS), {"drains.spacing": ends}, degree=0.9, at=365)
    assert found.value is None
    assert words in found.reason
    assert found.summary()["reason_code"] == code
    with pytest.raises(sg.InputError, match=words):
        _ = found.case


def test_a_trend_that_turns_gives_both_ends():
    """The settlement in a period is small both for slow soil and for quick soil."""
    found = sg.design(clay(), {"layer.clay.flow.cv": (1e-4, 1)}, residual=(365, 730), limit=0.1)

    def excess(cv):
        return 0.5 * np.diff(closed_forms.terzaghi(cv * np.array([365, 730]) / 25))[0] - 0.1

    assert found.value is None
    assert "the trend turns" in found.reason
    ends = [1e-4, brentq(excess, 1e-4, 0.02), brentq(excess, 0.02, 1), 1]
    assert np.ravel(found.passing) == pytest.approx(ends, rel=5e-3)


def test_a_crossing_beside_invalid_values_is_found():
    found = sg.design(clay(drains=DRAINS), {"drains.spacing": (-30, 40)}, degree=0.9, at=365)
    assert found.value == pytest.approx(spacing_for(0.9, 365), rel=2e-3)
    assert "were left out" in " ".join(found.warnings)
    assert "candidates_left_out" in found.summary()["warning_codes"]


def test_a_surcharge_whose_removal_is_not_linked_is_warned_of():
    case = clay([{"pressure": "50 kPa"}, {"pressure": "-20 kPa", "start": "300 day"}])
    for path, warns in (("load.0.pressure", True), ("load.0.pressure,load.1.pressure", False)):
        assert ("stays for good" in " ".join(sg.sweep(case, {path: [1, 2]}).warnings)) == warns


def test_linked_paths_in_a_sweep_are_factors(cli):
    sg.save_case(clay([{"pressure": "50 kPa"}, {"pressure": "-20 kPa", "start": "300 day"}]), "a.toml")
    vary = ["--vary", "load.0.pressure,load.1.pressure=0.5:2:7", "--vary", "layer.*.compression.mv=0.5:1.5:6"]
    result = cli("sweep", "a.toml", *vary, "-o", "a.h5", "--limit", "31 cm")
    rows = list(csv.DictReader(io.StringIO(cli("show", "a.h5", "--csv", "-", "--limit", "31 cm").out)))
    expected = 0.3 * np.outer(np.linspace(0.5, 2, 7), np.linspace(0.5, 1.5, 6)).ravel()
    assert [float(row["settlement_m"]) for row in rows] == pytest.approx(expected, rel=1e-3)
    assert [row["passes"] == "1" for row in rows] == list(expected <= 0.31)
    assert result.out.count("yes") == (expected <= 0.31).sum()
    assert "factors" in cli("sweep", "a.toml", "--vary", "layer.*.flow.cv=1,2 m2/year", "-o", "b.h5").err


def test_a_reason_is_shown_in_us_units(cli):
    sg.save_case(clay(drains=DRAINS), "a.toml")
    asked = ["design", "a.toml", "--find", "drains.spacing=10:13 ft", "--degree", "0.9", "--at", "365", "--units", "us"]
    assert "the nearest is 10 ft" in cli(*asked).out
    assert "the nearest is 3.048 m" in cli(*asked, "--json").json["reason"]


def test_a_design_is_shown_without_solving(monkeypatch):
    chart = sg.design(clay(drains=DRAINS), SPACING, degree=0.9, at=365, for_each={"load.0.pressure": [20, 50]})
    monkeypatch.setattr(sg.CompressionLaw, "address", None)  # no column can be packed without it
    with pytest.raises(TypeError):
        sg.run(clay())
    (chapter,) = chart._chapters()
    assert [row[1] for row in chapter.table[1:]] == [f"{each['value']:.4g} m" for each in chart.summary()["designs"]]
    assert len(chart.plot().axes) == 2


def test_the_command(cli, tmp_path):
    sg.save_case(clay(drains=DRAINS), "a.toml")
    asked = ["design", "a.toml", "--find", "drains.spacing=80:400 cm", "--degree", "0.9", "--at", "365"]
    value = cli(*asked, "-o", "b.toml", "--report", "b.html", "--json").json["value"]
    assert f"{value:.4g} m" in (tmp_path / "b.html").read_text("utf-8")
    assert sg.load_case("b.toml").drains.spacing == value == pytest.approx(spacing_for(0.9, 365), rel=2e-3)
    assert f"{value / 0.3048:.4g} ft" in cli(*asked, "--units", "us").out
    chart = cli(*asked, "--for", "layer.clay.flow.cv=1e-5,0.005", "--plot", "c.png", "--csv", "c.csv", "--json").json
    assert [each["value"] for each in chart["designs"]] == [None, pytest.approx(value, rel=5e-4)]
    assert "no value in the range passes" in (tmp_path / "c.csv").read_text()
    assert "is not written" in cli(*asked[:-1], "1", "-o", "none.toml").err
    assert not (tmp_path / "none.toml").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--find drains.spacing=1:3", "give one target"),
        ("--find drains.spacing=1:3 --degree 0.9 --level 3 --at 5", "give one target"),
        ("--find drains.spacing=3:1 --degree 0.9 --at 5", "lower end first"),
        ("--find drains.spacng=1:3 --degree 0.9 --at 5", "spacing"),
        ("--find drains.spacing=1:3 --degree 1.5 --at 5", "below 1"),
        ("--find drains.spacing=1:3 --residual 9 5 --limit 1", "earlier time first"),
        ("--find drains.spacing=1:3 --degree 0.9 --at 5 --probability 0.9", "go together"),
        ("--find drains.spacing=1:3 --degree 0.9 --at 5 --for drains.spacing=1,2", "named twice"),
        ("--find drains.spacing=1:3 --degree 0.9 --at 5 --vary layer.clay.ocr=1,2 --probability 0.9", "distributions"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(cli, arguments, words):
    result = cli("design", "staged-embankment", *arguments.split())
    assert result.code == 2
    assert words in result.err
