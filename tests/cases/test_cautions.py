"""Warnings about a case that is valid."""

import pytest
from conftest import ROOT

import softground as sg

TERZAGHI = ROOT / "tests" / "acceptance" / "terzaghi.toml"
BAND = {"pattern": "square", "spacing": "2 m", "diameter": "5 cm"}
FILL = {"fill": "2 m", "unit_weight": "18 kN/m3"}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"drains": {**BAND, "kh_over_ks": 3}}, "smear has no effect"),
        ({"drains": {**BAND, "start": "99 year"}}, "drains start after"),
        ({"load.0.start": "99 year"}, "before load.0 would start"),
        ({"drains": BAND, "drainage.bottom": "drained", "load": [{"drawdown": "1 m"}]}, "head in the drains"),
        ({"load": [{**FILL, "saturated_unit_weight": "20 kN/m3"}, {**FILL, "fill": "-1 m"}]}, "do not cancel"),
    ],
)
def test_input_that_does_not_do_what_it_seems_to_is_warned_of(changes, said):
    assert any(said in warning for warning in sg.run(sg.load_case(TERZAGHI).with_values(changes)).warnings)


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"drains.spacing": "1400 m"}, "implausible_spacing"),
        ({"layer.1.flow.cv": "3.8e-8 m2/year"}, "implausible_cv"),
        ({"layer.1.compression.cr": None}, "recompression_assumed"),
    ],
)
def test_a_slip_of_unit_and_an_assumed_slope_are_said(values, code):
    road = sg.load_case(ROOT / "examples" / "road.toml")
    for case, is_said in ((road, False), (road.with_values(values), True)):
        summary = sg.run(case).summary(strength=False)
        assert (code in summary["warning_codes"] + summary["note_codes"]) == is_said
