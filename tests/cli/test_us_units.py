"""What people read, in US customary units."""

import re

import pytest
from matplotlib.text import Text
from synthetic_plates import SAMPLE

import softground as sg

METRIC = re.compile(r"\d (m|mm|m3|kPa)\b|\((m|kPa)\)")
CASE = """
[analysis]
end = "50 year"
[[layer]]
name = "clay"
thickness = "10 ft"
compression = { law = "linear", modulus = "20000 psf" }
flow = { law = "constant_cv", cv = "0.1 ft2/day" }
strength_ratio = 0.25
[[load]]
pressure = "1000 psf"
"""


@pytest.fixture
def case(tmp_path):
    """It settles 10 ft × 1000/20000, which is 6 in."""
    (tmp_path / "a.toml").write_text(CASE)
    return sg.load_case(tmp_path / "a.toml")


def test_the_summary_is_converted_and_data_is_not(cli, case):
    printed = cli("run", "a.toml", "--units", "us").out
    assert re.search(r"in clay +6\.000 in", printed) and re.search(r"clay +250 +250 +250", printed)
    data = cli("run", "a.toml", "--units", "us", "--json").json
    assert data == cli("run", "a.toml", "--json").json and data["settlement_m"] == pytest.approx(0.1524)
    assert "0.1524 m" in cli("run", "a.toml").out
    assert cli("run", "a.toml", "--units", "imperial").code == 2


@pytest.mark.parametrize(
    "command",
    [
        ["check", "road-section"],
        ["section", "road-section"],
        ["plan", "tank-yard", "--spacing", "30"],
        ["sweep", "a.toml", "-o", "s.h5", "--vary", "layer.clay.thickness=3,4", "--limit", "7 in"],
        ["compare", "a.toml", SAMPLE],
        ["fit", "a.toml", SAMPLE, "--vary", "layer.clay.flow.cv"],
        ["forecast", SAMPLE, "--at", "5000"],
    ],
    ids=lambda command: command[0],
)
def test_no_metric_quantity_is_printed_or_drawn(cli, case, command, monkeypatch):
    texts = []

    def read(figure, target, kind):
        target.touch()
        texts.extend(text.get_text() for text in figure.findobj(Text))

    monkeypatch.setattr("softground.results.plots.figures.render", read)
    done = cli(*command, "--units", "us", *["--plot", "a.png"] * (command[0] != "check"))
    assert done.code == 0 and re.search(r"\d (ft|in)\b", done.out)
    assert [line for line in [*done.out.splitlines(), *texts] if METRIC.search(line)] == []


def test_an_axis_is_marked_in_the_unit_that_it_names(case):
    with sg.display_units("us"):
        figure = sg.run(case).plot()
    axis = next(axes.yaxis for axes in figure.axes if axes.get_ylabel() == "Settlement (in)")
    marks = {label.get_text(): place for label, place in zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=True)}
    assert marks["6"] == pytest.approx(0.1524)


def test_a_warning_is_converted_but_not_its_names_or_days(cli, tmp_path):
    """A pit 3.048 m deep, under water, is 10 ft deep. The stored file keeps the quantities."""
    pit = {"name": "3 m pit", "excavation": "3.048 m"}
    sg.run(sg.load_case("estate-b").with_values({"load": [pit], "layer.peat.unit_weight": "11 kN/m3"})).save("a.h5")
    shown = cli("show", "a.h5", "--units", "us", "--json")
    assert "load.3 m pit: the pit holds 10 ft of water" in shown.err
    codes = dict(zip(shown.json["warning_codes"], shown.json["warnings"], strict=True))
    assert codes["pit_holds_water"].startswith("load.3 m pit: the pit holds 3.05 m of water")
