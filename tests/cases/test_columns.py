"""Columns, zones along a road, and embankments with ends. The solver's checks are in reference/verify_practice.py."""

import numpy as np
import pytest

import softground as sg
from reference.checking import DRAINS, LOAD, clay, solve
from reference.closed_forms import terzaghi
from reference.verify_practice import SHARE, STONE, SWEDISH

COLUMNS = {**STONE, "stress_ratio": 4, "draining": True}
TREATED = 1 / (1 + 3 * SHARE)
RAMP = {"shape": "embankment", "width": "40 m", "crest_width": "24 m", "length": "200 m", "crest_length": "180 m"}


def treated(times=(1e6,), layers=None, loads=LOAD, **changes):
    return solve(times, layers or [clay()], loads, columns={**COLUMNS, **changes})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"modulus": "30 MPa"}, "either stress_ratio"),
        ({"stress_ratio": None}, "either stress_ratio"),
        ({"stress_ratio": 0.5}, "at least 1"),
        ({"spacing": "0.7 m"}, "overlap"),
        ({"smear_ratio": 2}, "ideal drains"),
        ({"pattern": "wall"}, "not known"),
        ({"from_y": "5 m", "to_y": "0 m"}, "more than from_y"),
        ({"depth": "5 m", "tip_level": "-5 m"}, "not both"),
        ({"layers": [clay(placed=True, unit_weight="13 kN/m3")]}, "placed layers"),
    ],
)
def test_senseless_columns_are_refused(changes, message):
    with pytest.raises(sg.InputError, match=message):
        treated(**changes)


def test_the_run_says_what_it_assumes():
    def codes(history):
        return history.summary()["warning_codes"]

    assert codes(treated()) == []
    assert treated().summary()["note_codes"] == ["columns_are_not_checked"]
    assert codes(solve([1], [clay()], LOAD, columns={**STONE, "modulus": "9 MPa"})) == ["columns_assumed_not_draining"]
    assert codes(treated(depth="12 m")) == ["columns_below_base"]
    assert codes(treated(tip_level="6 m")) == ["tips_above_ground"]
    assert codes(treated(diameter="0.8 mm")) == ["columns_implausible"]
    assert codes(treated(to_y="12 m")) == ["one_line_of_site"]
    assert "immediate_ignores_columns" in codes(treated(layers=[clay(undrained_modulus="5 MPa")]))


def test_draining_columns_are_an_outlet_for_sealed_ground():
    history = solve([1e6], [clay()], LOAD, columns=COLUMNS, drainage={"top": "sealed", "bottom": "sealed"})
    assert history.settlement == pytest.approx(TREATED, rel=1e-3)
    assert history.warnings == ()


def test_the_pore_water_first_carries_the_columns_share_too():
    history = treated([0, 1e6], depth="6 m")
    is_treated = history.depth < 6
    assert history.excess_pore_pressure[0] == pytest.approx(np.where(is_treated, 100 / (1 - SHARE), 100), rel=1e-3)
    assert history.effective_stress[1] == pytest.approx(np.where(is_treated, 100 * TREATED, 100), rel=1e-3)
    assert history.settlement[1] == pytest.approx(0.6 * TREATED + 0.4, rel=1e-3)
    rows = history._details.sublayers
    assert rows.settlement / (rows.base - rows.top) == pytest.approx(np.where(rows.top < 6, TREATED, 1) / 10, rel=1e-2)


def test_columns_with_a_modulus_may_leave_the_soil_no_stress():
    """The soil has next to none at rest, so the columns come back to the strain of carrying what is left alone."""
    flow = {"law": "constant_cv", "cv": "2 m2/yr", "cv_recompression": "10 m2/yr"}
    soil = clay(compression=SWEDISH, flow=flow, unit_weight="9.82 kN/m3")
    loads = [{"pressure": "20 kPa"}, {"pressure": "80 kPa", "until": "1000 day"}]
    summary = treated([1e5], [soil], loads, stress_ratio=None, modulus="20 MPa").summary()
    assert summary["settlement_m"] == pytest.approx(10 * 20 / (SHARE * 20000), rel=5e-3)
    assert summary["warning_codes"] == ["columns_unload_soil"]


def test_design_finds_the_spacing_and_a_sweep_varies_it():
    case = treated().case
    found = sg.design(case, {"columns.spacing": (1, 3)}, residual=(0, 1e6), limit=0.6)
    assert found.value == pytest.approx(0.4 * np.sqrt(np.pi / ((1 / 0.6 - 1) / 3)), rel=2e-3)
    runs = sg.sweep(case, {"columns.spacing": [0.7, 2], "columns.stress_ratio": [1, 4]})
    assert runs.failed.tolist() == [True, True, False, False]
    assert runs.settlement[2:, -1] == pytest.approx([1, TREATED], rel=1e-3)


def approach(layer=None, **more):
    zones = {
        "columns": {**COLUMNS, "from_y": "0 m", "to_x": "50 m"},
        "drains": {**DRAINS, "from_y": "-30 m", "to_y": "-1 m"},
    }
    return solve([500, 1e6], [layer or clay()], LOAD, **zones, **more).case


def test_each_zone_ends_along_the_road_in_a_section_and_in_a_plan():
    places, case = [10, -40, -10], approach()
    section = sg.section(case, 0, places)
    assert section.settlement_at() == pytest.approx([TREATED, 1, 1], rel=1e-3)
    assert section.settlement_at(500)[1:] == pytest.approx([terzaghi(0.02 * 500 / 25), 0.995], abs=5e-3)
    assert (section.along, section.y.tolist(), section.x.tolist()) == ("y", places, [0, 0, 0])
    assert section.tilt(-10, 10) == pytest.approx((TREATED - 1) / 20, rel=2e-3)
    summary = section.summary()
    assert summary["slope_over_length"] == pytest.approx((1 - TREATED) / 5, rel=2e-3)
    assert abs(summary["slope_over_length_y_m"]) <= 2.5
    plan = sg.plan(case, [0, 60], places)
    assert plan.settlement_at() == pytest.approx(np.array([[1, 1], [1, 1], [TREATED, 1]]), rel=1e-3)


def test_where_two_zones_meet_the_ground_is_not_treated_twice():
    case = approach().with_values({"drains.to_y": 0})
    drained, edge, with_columns = sg.section(case, 0, [-0.1, 0, 0.1]).settlement_at()
    assert (drained, edge, with_columns) == pytest.approx([1, 1, TREATED], rel=1e-3)


def test_a_section_and_a_design_speak_of_the_zone():
    case = approach().with_values({"columns.depth": 12})
    assert "columns_below_base" in sg.section(case, 0, [-40, 10]).summary()["warning_codes"]
    found = sg.design(case.at(0, -40), {"columns.spacing": (1, 3)}, residual=(0, 1e6), limit=0.6)
    assert "design_outside_zone" in found.summary()["warning_codes"]


def test_concrete_inclusions():
    history = treated(stress_ratio=None, modulus="30 GPa", layers=[clay(compression=SWEDISH)])
    assert history.settlement == pytest.approx(1000 / (SHARE * 3e7 + (1 - SHARE) * 400), rel=1e-3)


def test_a_section_along_y_is_stored_drawn_and_reported(cli):
    holes = [
        {"name": name, "y": y, "thickness": {"clay": deep}}
        for name, y, deep in (("A", "-40 m", "10 m"), ("B", "40 m", "6 m"))
    ]
    sg.save_case(approach(sg.Layer(**{**clay().as_table(), "thickness": None}), boreholes=holes), "road.toml")
    found = cli("section", "road.toml", "--y", "-40:40:3", "-o", "road.h5", "--plot", "road.png", "--json").json
    assert found["y_m"] == [-40, 0, 40]
    assert found["settlement_m"] == pytest.approx([1, 0.8 * TREATED, 0.6 * TREATED], rel=1e-3)
    assert cli("show", "road.h5", "--json").json == found
    assert cli("show", "road.h5", "--csv", "-").out.startswith("y_m,settlement_m")
    assert cli("report", "road.h5", "-o", "road.html", "--residual", "100", "500").code == 0
    assert "use plan" in cli("section", "road.toml", "--x", "0,1", "--y", "0,1").err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"crest_length": None}, "crest_length.*is missing"),
        ({"length": None}, "length.*is missing"),
        ({"crest_length": "201 m"}, "not be more than length"),
        ({"crest_offset_along": "11 m"}, "beyond the foot"),
        ({"length": None, "crest_length": None, "crest_offset_along": "1 m"}, "with ends"),
        ({"shape": "rectangle", "crest_width": None}, "takes width and length"),
    ],
)
def test_senseless_ends_are_refused(changes, message):
    with pytest.raises(sg.InputError, match=message):
        sg.Footprint(**{**RAMP, **changes})


@pytest.mark.parametrize("distribution", ["boussinesq", "2:1"])
def test_an_embankment_with_ends_becomes_a_long_one_and_a_rectangle(distribution):
    def settlement(**footprint):
        load = {"fill": "4 m", "unit_weight": "20 kN/m3", "footprint": footprint}
        case = solve([1e6], [clay(undrained_modulus="5 MPa")], [load]).case
        return sg.section(case.with_values({"analysis.stress_distribution": distribution}), [0, 15, 22]).settlement

    long = settlement(**{**RAMP, "length": None, "crest_length": None})
    assert settlement(**{**RAMP, "length": "20000 m", "crest_length": "19980 m"}) == pytest.approx(long, abs=1e-3)
    upright = settlement(**{**RAMP, "crest_width": "40 m", "crest_length": "200 m"})
    assert upright == pytest.approx(settlement(shape="rectangle", width="40 m", length="200 m"), abs=1e-6)


def test_the_fill_has_the_shape_of_its_ends():
    load = {"fill": "4 m", "unit_weight": "20 kN/m3", "footprint": {**RAMP, "crest_width": "0 m"}}
    section = sg.section(solve([1e6], [clay()], [load]).case, 5, [0, 90, 95, 100, 110])
    assert section.built_level == pytest.approx([3, 3, 2, 0, 0])
    assert np.all(np.diff(section.settlement_at()) < 0)
