"""Sections and plans, against closed forms for linear ground that has finished settling."""

import tracemalloc

import h5py
import numpy as np
import pytest
import xarray
from conftest import ROOT
from scipy.integrate import quad

import softground as sg

TROUGH = ROOT / "tests" / "acceptance" / "trough.toml"
MV, DEPTH, LOAD = 1e-3, 10, 40
FILL = {"fill": "2 m", "unit_weight": "20 kN/m3"}
STRIP = {**FILL, "footprint": {"shape": "strip", "width": "12 m", "x": "3 m"}}
WEDGE = [{"x": "0 m", "thickness": {"clay": "10 m"}}, {"x": "20 m", "level": "1 m", "thickness": {"clay": "4 m"}}]


def site(load, boreholes=(), **analysis):
    clay = {"name": "clay", "compression": sg.Linear(mv=f"{MV} 1/kPa"), "flow": sg.ConstantCv(cv="0.1 m2/day")}
    return sg.Case(
        analysis={"times": ["50 day", "1e5 day"], "submergence": False, **analysis},
        layers=[clay if boreholes else {**clay, "thickness": f"{DEPTH} m"}],
        boreholes=boreholes,
        loads=[load],
    )


def under_strip(x):
    """Boussinesq's stress under the strip from -3 to 9 m, summed over the depth."""

    def to_edge(a):
        return DEPTH * np.arctan(a / DEPTH) + a * np.log1p((DEPTH / a) ** 2) if a else 0.0

    return MV * LOAD / np.pi * (to_edge(x + 3) + to_edge(9 - x))


def test_a_strip_gives_its_trough_slope_and_volume_however_few_the_verticals():
    section = sg.section(site(STRIP), [20, 3, -8, 3])
    assert section.settlement_at() == pytest.approx([under_strip(x) for x in (20, 3, -8, 3)], abs=4e-4)
    summary = section.summary()
    assert summary["fill_lost_m3_per_m"] == pytest.approx(quad(under_strip, -3, 9)[0], rel=5e-3)
    assert summary["trough_slope"] == pytest.approx(under_strip(-2.5) - under_strip(-3.5), rel=0.05)
    assert min(abs(summary["trough_slope_x_m"] - edge) for edge in (-3, 9)) < 0.3
    assert summary["steepest_slope"] == pytest.approx((under_strip(3) - under_strip(-8)) / 11, rel=2e-3)
    for length, given in ((5, None), (2, "200 cm")):
        steepest = max((under_strip(x + length) - under_strip(x)) / length for x in np.linspace(-9, -2, 71))
        found = section.summary(slope_length=given)
        assert (found["slope_length_m"], found["slope_over_length"]) == pytest.approx((length, steepest), rel=0.02)
    assert section.tilt("3 m", 20) == pytest.approx((under_strip(20) - under_strip(3)) / 17, rel=2e-3)
    assert section.settled_level[:2] == pytest.approx([-under_strip(20), 2 - under_strip(3)], abs=4e-4)
    with pytest.raises(sg.InputError, match="nearest is at 3 m"):
        section.tilt(4, 20)


def test_the_residual_follows_terzaghi_at_each_thickness():
    section = sg.section(site(FILL, WEDGE), "0,1000,2000 cm", residual=("100 day", "1e6 day"))
    thickness, roots = np.array([10, 7, 4]), np.pi * (np.arange(50)[:, None] + 0.5)
    left = (2 / roots**2 * np.exp(-(roots**2) * 0.1 * 100 / (thickness / 2) ** 2)).sum(axis=0)
    assert section.residual_settlement() == pytest.approx(MV * LOAD * thickness * left, abs=4e-4)
    assert section.summary()["end_day"] == 1e5
    assert section.built_level == pytest.approx([2, 2.5, 3])


def test_a_plan_of_a_wedge_has_its_slope_and_volume():
    seen = []
    plan = sg.plan(site(FILL, WEDGE), "0:20:5", [0, 3, 6], progress=lambda *count: seen.append(count))
    assert plan.settlement_at() == pytest.approx(np.tile(MV * LOAD * np.linspace(10, 4, 5), (3, 1)), rel=1e-3)
    assert plan.summary()["steepest_slope"] == pytest.approx(MV * LOAD * 0.3, rel=1e-3)
    assert plan.fill_lost == pytest.approx(MV * LOAD * 7 * 20 * 6, rel=1e-3)
    assert plan.tilt((20, 0), (0, 0)) == pytest.approx(MV * LOAD * 0.3, rel=1e-3)
    assert seen[-1] == (15, 15)


def test_a_slope_is_over_the_whole_length_where_that_fits_and_else_is_warned_of():
    plan = sg.plan(site(FILL, WEDGE), "0:20:5", [0, 0.3])
    fits, too_long = plan.summary(slope_length=15), plan.summary(slope_length=40)
    assert (fits["slope_length_m"], fits["slope_over_length"]) == pytest.approx((15, MV * LOAD * 0.3), rel=1e-3)
    assert (too_long["slope_length_m"], too_long["warning_codes"]) == (20, ["slope_length_shortened"])
    assert fits["warning_codes"] == []


def test_a_plan_measures_its_slope_over_the_stated_length(cli):
    sg.save_case(site(STRIP), "strip.toml")
    summary = cli("plan", "strip.toml", "--x", "-10:3:27", "--y", "0,10", "--slope-length", "4", "--json").json
    steepest = max((under_strip(x + 4) - under_strip(x)) / 4 for x in np.linspace(-9, -2, 71))
    assert (summary["slope_length_m"], summary["slope_over_length"]) == pytest.approx((4, steepest), rel=0.01)
    assert "Steepest slope over 5 m" in cli("section", "strip.toml").out
    assert "--slope-length: must be a length above 0" in cli("section", "strip.toml", "--slope-length", "0").err


@pytest.mark.parametrize("grid", [{"spacing": 1e-320}, {"spacing": 1e-3}, {"x": "0:1:90000000", "y": "0,1"}])
def test_a_grid_past_the_limit_is_refused_before_it_is_made(grid):
    case = site(STRIP)
    tracemalloc.start()
    with pytest.raises(sg.InputError, match=r"too many|the limit is"):
        sg.plan(case, **grid)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20e6


def test_the_default_grid_holds_a_tank_where_it_stands():
    tank = {"pressure": f"{LOAD} kPa", "footprint": {"shape": "circle", "diameter": "10 m", "x": "100 m", "y": "-50 m"}}
    summary = sg.plan(site(tank), spacing="5 m").summary()
    assert (summary["largest_settlement_x_m"], summary["largest_settlement_y_m"]) == (100, -50)
    on_axis = quad(lambda z: 1 - (z / np.hypot(5, z)) ** 3, 0, DEPTH)[0]
    assert summary["largest_settlement_m"] == pytest.approx(MV * LOAD * on_axis, rel=1e-3)
    assert sg.section(site(tank), y=-50).settlement_at().max() == pytest.approx(MV * LOAD * on_axis, rel=1e-3)


def test_a_vertical_that_fails_is_named_and_all_failing_is_an_error():
    crushing = site({**STRIP, "fill": "80 m"})
    section = sg.section(crushing, [3, 30])
    assert section.failed.tolist() == [True, False]
    summary = section.summary()
    assert summary["settlement_m"][0] is None
    assert summary["fill_lost_m3_per_m"] is None
    assert "x = 3 m" in summary["warnings"][0]
    assert "layer 'clay'" in summary["warnings"][0]
    with pytest.raises(sg.SolveError):
        sg.section(site({**FILL, "fill": "80 m"}), [3])


def test_the_levels_follow_a_cut_and_a_surcharge_that_came_off():
    def outline(*points, **more):
        return {"outline": [[f"{x} m", f"{level} m"] for x, level in points], **more}

    fill = {"unit_weight": "20 kN/m3"}
    loads = [
        outline((-10, 0), (-6, 2), (6, 2), (10, 0), **fill),
        outline((-4, 2), (0, 4), (4, 2), start="5 day", until="20 day", **fill),
        outline((2, 2), (4, 1), (8, 1), (12, -1), (14, 0), start="30 day"),
    ]
    case = site(FILL).with_values({"layer.clay.unit_weight": "16 kN/m3"})
    section = sg.section(sg.Case(analysis=case.analysis, layers=case.layers, loads=loads), [-8, 0, 3, 6, 12, 13, 20])
    assert section.built_level == pytest.approx([1, 2, 1.5, 1, -1, -0.5, 0])


def test_a_factor_on_thickness_reaches_the_boreholes(cli, tmp_path):
    sg.save_case(site(FILL, WEDGE), tmp_path / "wedge.toml")
    settled = 1.2 * MV * LOAD * 7  # at x = 10 m, in ground a fifth thicker
    rows = "".join(f"{day},{settled:.4f}\n" for day in range(3000, 9000, 1000))
    (tmp_path / "plate.csv").write_text("time (day),settlement (m)\n" + rows)
    fit = cli("fit", "wedge.toml", "plate.csv", "--x", "10", "--vary", "layer.*.thickness", "--json")
    assert fit.json["parameters"]["layer.*.thickness"] == pytest.approx(1.2, rel=2e-3)


@pytest.mark.parametrize(
    ("arguments", "dimensions"),
    [(["section"], ("x", "time")), (["plan", "--x", "-30:30:4", "--y", "-5,5 m"], ("y", "x", "time"))],
)
def test_a_stored_result_opens_again_and_damage_is_found(arguments, dimensions, cli, tmp_path):
    period = ["--residual", "1 year", "30 year"]
    first = cli(*arguments, TROUGH, *period, "-o", "a.h5", "--csv", "a.csv", "--json")
    assert cli("show", "a.h5", "--json", "--plot", "a.png").json == first.json
    assert cli("show", "a.h5", "--csv", "-").out == (tmp_path / "a.csv").read_text()
    assert (tmp_path / "a.png").stat().st_size > 10_000
    assert cli("show", "a.h5", "--residual", "1.234", "5").code == 2
    with xarray.open_dataset("a.h5") as data:
        assert (data.settlement.dims, data.settlement.units) == (dimensions, "m")
        assert data.residual.values.tolist() == first.json["residual_m"]
    with h5py.File("a.h5", "r+") as file:
        file["settlement"][0] += 0.001
    assert "checksum of settlement" in cli("show", "a.h5").err


def test_the_commands_take_one_vertical(cli, tmp_path):
    expected = dict(np.loadtxt(TROUGH.with_suffix(".csv"), delimiter=",", skiprows=1))
    assert cli("run", TROUGH, "--x", "-1800 cm", "--json").json["settlement_m"] == pytest.approx(
        expected[-18], abs=6e-4
    )
    assert cli("check", TROUGH, "--x", "-30", "--json").json["thickness_m"] == pytest.approx(14)
    swept = cli("sweep", TROUGH, "--x", "8", "--vary", "layer.clay.flow.cv=20,30 m2/yr", "-o", "s.h5", "--json")
    assert swept.json["settlement_m"]["p50"] == pytest.approx(expected[8], abs=6e-4)
    assert cli("run", TROUGH, "--x", "45", "-o", "none.h5").code == 0  # the clay is absent there
    assert cli("report", "none.h5", "-o", "none.html").code == 0
    assert "Results at x = 45 m" in (tmp_path / "none.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["section", "--x", "1,2 kPa"], "x: "),
        (["section", "--x", "0:10"], "START:STOP:COUNT"),
        (["section", "--x", "nan"], "x: "),
        (["section", "--residual", "9", "2"], "ends before it starts"),
        (["plan", "--y", "0"], "two values or more"),
        (["plan", "--spacing", "1 mm"], "too many"),
        (["plan", "--spacing", "0"], "above 0"),
        (["run", "--x", "left"], "left"),
    ],
)
def test_bad_positions_are_refused(arguments, words, cli):
    result = cli(*arguments, TROUGH)
    assert result.code == 2
    assert words in result.err
