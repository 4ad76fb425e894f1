"""Immediate settlement, and the settlement at depth. The expected values are the closed form under a circle."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import softground as sg
from reference.checking import clay, days, sand, solve
from reference.closed_forms import slice_degree

CIRCLE = {"shape": "circle", "diameter": "20 m"}
TANK = {"pressure": "100 kPa", "footprint": CIRCLE}
STIFF = {"undrained_modulus": "5 MPa"}
SAND = sand(2, compression={"law": "linear", "mv": "1e-4 1/kPa"})


def under_centre(top, base, pressure=100):
    """The shortening between two depths below the load."""
    return 1.5 * pressure * 100 * (1 / np.hypot(top, 10) - 1 / np.hypot(base, 10)) / 5000


def tank(**more):
    return solve([0, 100, 1000], [clay(12, **STIFF, **more)], [TANK])


@pytest.mark.parametrize("creep", [None, {"law": "secondary", "creep_ratio": 0.01, "start": "50 day"}])
def test_it_adds_to_the_settlement_and_changes_nothing_else(creep):
    history, plain = tank(creep=creep), solve([0, 100, 1000], [clay(12, creep=creep)], [TANK])
    assert history.immediate == pytest.approx(under_centre(0, 12), rel=1e-4)
    assert history.settlement == pytest.approx(plain.settlement + under_centre(0, 12), rel=1e-4)
    for name in ("primary", "creep", "degree", "rate", "strain", "excess_pore_pressure"):
        assert getattr(history, name) == pytest.approx(getattr(plain, name), abs=1e-9), name
    for key in ("t50_day", "final_primary_m", "degree"):
        assert history.summary()[key] == pytest.approx(plain.summary()[key]), key
    assert history.displacement[0] == pytest.approx(under_centre(history.depth, 12), abs=1e-5)


def test_it_follows_a_ramp_a_removal_and_a_series():
    times, each = [5, 10, 50, 102, 200], under_centre(0, 12, 1)
    ramp = {**TANK, "duration": "10 day", "until": "100 day", "removal_duration": "4 day"}
    points = {"kind": "pressure", "time": days([0, 10, 100, 104]), "value": ["0 kPa", "100 kPa", "100 kPa", "0 kPa"]}
    for load in ramp, {"series": points, "footprint": CIRCLE}:
        history, plain = (solve(times, [clay(12, **more)], [load]) for more in (STIFF, {}))
        assert history.immediate == pytest.approx(each * np.array([50, 100, 100, 50, 0]), abs=1e-5)
        assert history.rate - plain.rate == pytest.approx(each * np.array([10, 10, 0, -25, 0]), abs=1e-5)


def test_each_layer_has_its_own_and_a_graded_modulus_is_integrated():
    layers = [sand(2), clay(4, **STIFF), clay(6, name="deep", undrained_modulus=["1 MPa", "13 MPa"])]
    graded = quad(lambda z: 1.5 * 100 * 100 * z / np.hypot(z, 10) ** 3 / (1000 + 2000 * (z - 6)), 6, 12)[0]
    found = [layer["immediate_m"] for layer in solve([1], layers, [TANK]).summary()["layers"]]
    assert found == pytest.approx([0, under_centre(2, 6), graded], rel=1e-4)


def test_a_footing_a_pit_fill_in_water_and_a_load_at_rest():
    soil = [clay(12, unit_weight="19.81 kN/m3", **STIFF)]
    fill = {"fill": "2.5 m", "unit_weight": "20 kN/m3", "footprint": CIRCLE}
    pit = {"excavation": "3 m", "footprint": CIRCLE, "start": "2 day"}
    assert solve([1], soil, [{**TANK, "depth": "3 m"}]).immediate == pytest.approx(under_centre(0, 9), rel=1e-4)
    dug = [under_centre(0, 12), under_centre(3, 12) + under_centre(0, 9, -30)]
    assert solve([1, 3], soil, [TANK, pit]).immediate == pytest.approx(dug, rel=1e-4)
    in_water = solve([1], soil, [fill, fill], ground={"water_depth": "-3 m"})
    assert in_water.immediate == pytest.approx(under_centre(0, 12, 100 - 3 * 9.81), rel=1e-4)
    old = solve([1, 3], soil, [{**TANK, "at_rest": True, "until": "2 day"}])
    assert old.immediate == pytest.approx([0, -under_centre(0, 12)], rel=1e-4)


def test_an_outline_gives_what_the_same_embankment_does():
    soil, weight = [clay(12, **STIFF)], {"unit_weight": "20 kN/m3"}
    bank = {"fill": "3 m", "footprint": {"shape": "embankment", "width": "20 m", "crest_width": "8 m"}, **weight}
    outline = {"outline": [["-10 m", "0 m"], ["-4 m", "3 m"], ["4 m", "3 m"], ["10 m", "0 m"]], **weight}
    one, other = (sg.section(solve([1], soil, [load]).case, [0, 7, 16]).immediate for load in (bank, outline))
    assert one == pytest.approx(other, rel=1e-3)
    assert one[0] > 0 > one[2]


@pytest.mark.parametrize(
    ("layers", "load", "code"),
    [
        ([clay(**STIFF)], {"pressure": "100 kPa"}, "immediate_needs_footprint"),
        ([clay(undrained_modulus="8 kPa")], TANK, "undrained_modulus_too_low"),
        ([clay(**STIFF), clay(name="deep")], TANK, "immediate_omits_layers"),
        ([sand(2, compression={"law": "linear", "modulus": "20 MPa"}, **STIFF)], TANK, "immediate_in_drained_layer"),
    ],
)
def test_warnings(layers, load, code):
    summary = solve([1], layers, [load]).summary()
    assert summary["warning_codes"] == [code]
    assert (summary["immediate_m"] == 0) == ("footprint" not in load)


def test_slurry_has_none():
    with pytest.raises(sg.InputError, match=r"undrained_modulus.*slurry"):
        clay(placed=True, unit_weight="13 kN/m3", **STIFF)


def test_a_design_for_a_degree_leaves_it_out():
    found = [
        sg.design(solve([500], [clay(12, **more)], [TANK]).case, {"layer.clay.flow.cv": (0.01, 1)}, degree=0.8, at=500)
        for more in (STIFF, {})
    ]
    assert found[0].value == pytest.approx(found[1].value)


def test_the_commands_give_it_and_the_files_keep_it(cli):
    sg.save_case(tank().case, "tank.toml")
    run = cli("run", "tank.toml", "-o", "run.h5", "--csv", "run.csv", "--report", "run.html", "--json")
    assert run.json["immediate_m"] == pytest.approx(under_centre(0, 12), rel=1e-4)
    assert run.json["creep_m"] == 0
    assert cli("show", "run.h5", "--json", "--csv", "again.csv").json == run.json
    assert sg.load_history("run.h5").to_csv() == tank().to_csv()
    assert "Immediate part" in cli("show", "run.h5").out
    total = Path("run.html").read_text("utf-8").split(">Total<")[-1]
    assert f"{run.json['settlement_m']:.4f}" in total.split("</tr>")[0]
    for command, more in (("section", []), ("plan", ["--y", "0,5"])):
        site = cli(command, "tank.toml", "--x", "0,20", *more, "-o", "site.h5", "--json").json
        centre, beside = np.ravel(site["immediate_m"])[:2]
        assert centre == pytest.approx(under_centre(0, 12), rel=1e-4)
        assert beside < 0
        assert cli("show", "site.h5", "--json").json["immediate_m"] == site["immediate_m"]


def test_the_settlement_at_depths_is_terzaghis(cli):
    def below(depth, day):
        return (1 - depth / 10) * slice_degree(depth / 10, 1, 0.02 * day / 100)

    case = solve([500, 2000], [clay()], [{"pressure": "100 kPa"}], drainage={"bottom": "sealed"}).case
    sg.save_case(case, "wide.toml")
    options = "--depth", "6,2.5,10 m", "--residual", "100", "2000", "--csv", "out.csv", "--report", "out.html"
    found = cli("run", "wide.toml", *options, "-o", "out.h5", "--json").json["depths"]
    expected = [(depth, below(depth, 2000), below(depth, 2000) - below(depth, 100)) for depth in (2.5, 6)]
    assert [list(each.values()) for each in found] == pytest.approx(np.array([*expected, (10, 0, 0)]), abs=1e-3)
    with Path("out.csv").open() as table:
        assert float(next(csv.DictReader(table))["at_depth_2.5_m"]) == pytest.approx(below(2.5, 500), abs=1e-3)
    assert cli("show", "out.h5", "--json").json["depths"] == found
    later = cli("show", "out.h5", "--residual", "500", "2000", "--json").json["depths"][0]
    assert later["residual_m"] == pytest.approx(below(2.5, 2000) - below(2.5, 500), abs=1e-3)
    assert "Settlement with depth" in cli("show", "out.h5").out
    for bad in ("11", "-2"):
        refused = cli("run", "wide.toml", "--depth", bad)
        assert refused.code == 2
        assert "from 0 to the ground's base at 10 m" in refused.err


def test_the_water_that_is_pumped_from_a_pit_adds_to_its_heave():
    pit, soil = {"excavation": "3 m", "footprint": CIRCLE}, [clay(12, unit_weight="19.81 kN/m3", **STIFF)]
    pumping = {"drawdown": "2 m", "at": "top", "start": "10 day", "duration": "10 day"}
    history = solve([5, 15, 30], soil, [pit, pumping], ground={"water_depth": "1 m"})
    assert history.immediate == pytest.approx(under_centre(0, 9, -39.81 - 9.81 * np.arange(3)), rel=1e-4)
    assert "pumping_is_wide" in history.summary()["warning_codes"]


def test_a_design_says_when_its_period_leaves_it_out():
    def designed(load):
        case = solve([1e6], [clay(12, **STIFF)], [load]).case
        return sg.design(case, {"load.0.pressure": (1, 100)}, residual=(0, 1e6), limit=0.2)

    assert designed(TANK).summary()["warning_codes"] == ["period_omits_sudden_settlement"]
    gradual = designed({**TANK, "duration": "1 day"})
    assert gradual.warnings == ()
    assert sg.run(gradual.case).settlement == pytest.approx(0.2, rel=2e-3)


@pytest.mark.parametrize(
    "ground",
    [[clay(12, **STIFF)], [SAND, clay(10)]],
    ids=["undrained modulus", "sand"],
)
def test_the_residual_settlement_counts_all_up_to_a_sudden_removal(ground):
    """The ground rebounds at once, so the period's settlement is that of the same load left on until that day."""
    kept = solve([100, 1000], ground, [TANK]).settlement
    expected, period = pytest.approx(kept[1] - kept[0], rel=2e-3), (100, 1100)
    case = solve([1100], ground, [{**TANK, "until": "1000 day"}]).case
    spread = case.with_values({"analysis.times": None, "analysis.end": "1100 day"})
    for each in case, spread:
        assert sg.run(each).summary(residual=period)["residual_settlement_m"] == expected
    assert sg.section(spread, x=[0, 30], residual=period).summary()["largest_residual_settlement_m"] == expected
    sparse = sg.section(case, x=[0, 30], residual=period).summary()
    assert "times_miss_residual" in sparse["warning_codes"]
    assert f"is {kept[1] - kept[0]:.3f} m and not" in " ".join(sparse["warnings"])
    swept = sg.sweep(case, {"load.0.pressure": [100]}, residual=period)
    assert swept.summary()["residual_settlement_m"]["max"] == expected
    found = sg.design(case, {"load.0.until": (200, 1090)}, residual=period, limit=kept[1] - kept[0])
    assert found.value == pytest.approx(1000, rel=5e-3)


def test_so_does_that_of_a_forecast():
    read_on, soil = np.linspace(0, 800, 41), [clay(12, **STIFF)]
    kept = solve([*read_on, 1000], soil, [{**TANK, "duration": "20 day"}]).settlement
    loads = [{**TANK, "duration": "20 day"}, {**TANK, "pressure": "-100 kPa", "start": "1000 day"}]
    record = sg.Record(read_on, kept[:-1], name="synthetic")
    found = sg.forecast(record, 1100, case=solve([1100], soil, loads).case).summary()
    assert found["residual_settlement_m"] == pytest.approx(kept[-1] - kept[-2], rel=0.02)
