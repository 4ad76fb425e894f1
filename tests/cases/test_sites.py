"""Boreholes, outlines, footprints and drains on a synthetic site, against summed line and point loads."""

import itertools
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import softground as sg
from softground.cases.case_file import parse_case, to_toml
from softground.cases.packing.columns import probes
from softground.studies.ensemble import solve_runs

MV = 1e-4
ORDERS = {"boussinesq": (3, 1), "buisman": (4, 1), "westergaard": (1, 0.5**0.5)}
LINEAR = {"compression": {"law": "linear", "mv": f"{MV} 1/kPa"}, "flow": {"law": "constant_cv", "cv": "1 m2/day"}}
RIGID = {"free_draining": True, "unit_weight": "20 kN/m3"}


def metres(points):
    return [[f"{x} m", f"{y} m"] for x, y in points]


def outline(points, weight=20, **more):
    return {"outline": metres(points), "unit_weight": f"{weight} kN/m3", **more}


def gauge(loads, depth=6.0, water=50.0, analysis=(), **more):
    """A thin soft layer in rigid ground: its strain gives the stress there."""
    layers = [
        {"name": "above", "thickness": f"{depth - 0.0005} m", **RIGID},
        {"name": "gauge", "thickness": "1 mm", "unit_weight": "20 kN/m3", **LINEAR},
    ]
    settings = {"times": ["1000 day"], "submergence": False, **dict(analysis)}
    return sg.Case(analysis=settings, ground={"water_depth": f"{water} m"}, layers=layers, loads=loads, **more)


def across(case, x, y=0.0):
    x, y = np.broadcast_arrays(np.array(x, float), np.array(y, float))
    values = {("section", "at"): x, ("section", "y"): y}
    return solve_runs(case.at(0), values, case.output_times, probes()).readings[:, -1, 0]


def stress(case, x, y=0.0):
    return across(case, x, y) / (MV * 0.001)


def line_loads(pressure, x, z, law="boussinesq"):
    """`pressure` and `z`, the depth below the load, are functions of the place."""
    order, scale = ORDERS[law]
    factor = {1: 1 / np.pi, 3: 2 / np.pi, 4: 3 / 4}[order]
    at = np.linspace(-60, 60, 240_001)[:-1] + 0.00025
    depth = np.maximum(scale * (z(at) + 0 * at), 0)
    return [
        (pressure(at) * factor * depth**order / np.hypot(at - each, depth) ** (order + 1)).sum() * 0.0005 for each in x
    ]


def shape(points):
    return lambda x: np.interp(x, *np.transpose(points))


BANK = [(-20, 0), (-12, 4), (10, 4), (15, 1.5), (23, 1.5), (26, 0)]
FIRST, SECOND = [(-20, 0), (-16, 2), (16, 2), (20, 0)], [(-14, 2), (-8, 5), (4, 5), (24, 0)]
X = [-30, -18, -8, 0, 12, 22, 40]
ELL = [(0, 0), (12, 0), (12, 4), (4, 4), (4, 10), (0, 10)]
PLANS = {
    "strip": ({"shape": "strip", "width": "8 m"}, 8),
    "embankment": ({"shape": "embankment", "width": "12 m", "crest_width": "4 m"}, 8),
    "rectangle": ({"shape": "rectangle", "width": "8 m", "length": "5 m"}, 40),
    "circle": ({"shape": "circle", "diameter": "8 m"}, 16 * np.pi),
    "polygon": ({"shape": "polygon", "corners": metres(ELL)}, 72),
}


@pytest.mark.parametrize("law", ORDERS)
def test_an_outline_is_a_sum_of_line_loads(law):
    case = gauge([outline(BANK)], analysis={"stress_distribution": law})
    assert stress(case, X) == pytest.approx(line_loads(lambda x: 20 * shape(BANK)(x), X, lambda x: 6, law), abs=1e-3)


@pytest.mark.parametrize("law", ORDERS)
@pytest.mark.parametrize("name", ["rectangle", "circle", "polygon"])
def test_a_footprint_placed_anywhere_is_a_sum_of_point_loads(law, name):
    case = gauge(
        [{"pressure": "100 kPa", "footprint": PLANS[name][0] | {"x": "30 m", "y": "-7 m"}}],
        analysis={"stress_distribution": law},
    )
    x, y = np.meshgrid(*[np.arange(-12, 12, 0.02) + 0.01] * 2)
    inside = {
        "rectangle": (abs(x) < 4) & (abs(y) < 2.5),
        "circle": np.hypot(x, y) < 4,
        "polygon": (x > 0) & (y > 0) & ((y < 4) | ((x < 4) & (y < 10))),
    }[name]
    order, z = ORDERS[law][0], 6 * ORDERS[law][1]
    points = np.array([(0, 0), (4, 1), (2, 8), (8, 8), (-9, 3)])
    slants = [np.sqrt((x[inside] - i) ** 2 + (y[inside] - j) ** 2 + z * z) for i, j in points]
    expected = [(100 * 0.02**2 * order * z**order / (2 * np.pi * slant ** (order + 2))).sum() for slant in slants]
    assert stress(case, points[:, 0] + 30, points[:, 1] - 7) == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("law", [*ORDERS, "2:1"])
@pytest.mark.parametrize("name", [*PLANS, "outline"])
@pytest.mark.parametrize("depth", [2, 9])
def test_each_distribution_carries_its_whole_load(law, name, depth):
    plan, area = PLANS.get(name, (None, np.trapezoid(*np.transpose(BANK)[::-1])))
    load = {"pressure": "20 kPa", "footprint": plan} if plan else outline(BANK)
    case = gauge([load], depth, analysis={"stress_distribution": law})
    is_long = name in ("strip", "embankment", "outline")
    count = 600 if is_long else 60
    if law == "2:1":  # nothing lies outside the widened plan
        left, right, near, far = {"strip": (-4, 4, 0, 0), "embankment": (-6, 6, 0, 0), "outline": (-20, 26, 0, 0),
            "rectangle": (-4, 4, -2.5, 2.5), "circle": (-4, 4, -4, 4), "polygon": (0, 12, 0, 10)}[name]  # fmt: skip
        middles = (np.arange(count) + 0.5) / count
        x, y = (low - depth / 2 + (high - low + depth) * middles for low, high in ((left, right), (near, far)))
        widths, lengths = np.full(count, x[1] - x[0]), np.full(count, y[1] - y[0])
        assert stress(case, [left - depth / 2 - 0.01, right + depth / 2 + 0.01]) == pytest.approx([0, 0], abs=1e-6)
    else:
        u = np.linspace(-7, 7, count * 5 // 6 if name == "polygon" else count // 2)
        x = y = 5 * (name == "polygon") + 4 * np.sinh(u * abs(u) / 14 + u / 2)
        widths = lengths = 4 * np.cosh(u * abs(u) / 14 + u / 2) * (abs(u) / 7 + 0.5) * (u[1] - u[0])
    if is_long:
        carried = stress(case, x) @ widths
    else:
        carried = stress(case, *(each.ravel() for each in np.meshgrid(x, y))) @ np.outer(lengths, widths).ravel()
    assert carried == pytest.approx(20 * area, rel=5e-3)


@pytest.mark.parametrize(
    ("plan", "share"),
    [
        (PLANS["strip"][0], 8 / 14),
        (PLANS["rectangle"][0], 40 / (14 * 11)),
        (PLANS["circle"][0], 64 / 196),
        ({"shape": "polygon", "corners": metres([(-3, -4), (-7, -1), (-1, 7), (3, 4)])}, 50 / (16 * 11)),
    ],
)
def test_the_two_to_one_rule_is_the_textbooks(plan, share):
    case = gauge([{"pressure": "100 kPa", "footprint": plan}], analysis={"stress_distribution": "2:1"})
    assert stress(case, [0, 1]) == pytest.approx([100 * share] * 2, rel=1e-4)


def test_two_to_one_beside_a_strip_starts_where_its_edge_arrives():
    layers = [{"name": "clay", "thickness": "20 m", **LINEAR}]
    analysis = {"times": ["1e5 day"], "stress_distribution": "2:1"}
    case = sg.Case(analysis=analysis, layers=layers, loads=[{"pressure": "100 kPa", "footprint": PLANS["strip"][0]}])
    assert across(case, [7.3]) == pytest.approx([MV * 800 * np.log(28 / 14.6)], rel=3e-4)


@pytest.mark.parametrize("law", ORDERS)
def test_a_lift_spreads_from_its_own_base(law):
    case = gauge([outline(FIRST), outline(SECOND, 18)],
        analysis={"spread_from": "lift", "stress_distribution": law})  # fmt: skip
    below = shape(FIRST)
    rise = lambda x: np.where((x > -14) & (x < 24), shape(SECOND)(x) - below(x), 0)  # noqa: E731
    expected = np.add(
        line_loads(lambda x: 20 * below(x), X, lambda x: 6, law),
        line_loads(lambda x: 18 * rise(x), X, lambda x: 6 + below(x), law),
    )
    assert stress(case, X) == pytest.approx(expected, abs=1e-3)


def test_a_plain_lift_spreads_from_the_fill_below_it():
    plan = {"fill": "2 m", "unit_weight": "20 kN/m3", "footprint": PLANS["strip"][0]}
    case = gauge([plan, plan], analysis={"spread_from": "lift"})
    expected = sum(line_loads(lambda x: 40 * (abs(x) < 4), [0], lambda x, z=z: z)[0] for z in (6, 8))
    assert stress(case, [0]) == pytest.approx([expected], rel=1e-4)


def test_an_outline_lies_on_a_blanket_and_not_on_a_surcharge_that_has_gone():
    blanket = {"fill": "0.5 m", "unit_weight": "16 kN/m3"}
    raised = [(x, level + 0.5) for x, level in BANK]
    gone = outline([(-5, 0.5), (0, 9), (5, 0.5)], start="1 day", until="2 day")
    case = gauge([blanket, gone, outline(raised, start="2 day")])
    assert stress(case, X) == pytest.approx(
        8 + np.array(line_loads(lambda x: 20 * shape(BANK)(x), X, lambda x: 6)), abs=1e-3
    )


def test_a_lower_outline_takes_each_fill_and_the_ground_at_their_own_weights():
    ditch = [(-10, 5), (-4, -3), (2, -3), (6, 4.5)]
    loads = [
        outline(FIRST, 16),
        outline([(-16, 2), (-10, 5), (4, 5), (16, 2)], 22),
        {"outline": metres(ditch), "start": "1 day"},
    ]
    case = gauge(loads, water=1)

    def left(x):
        whole = np.where(abs(x) < 16, shape([(-16, 2), (-10, 5), (4, 5), (16, 2)])(x), shape(FIRST)(x))
        return np.where((x > -10) & (x < 6), shape(ditch)(x), whole)

    fill = line_loads(lambda x: 16 * np.clip(left(x), 0, 2) + 22 * np.maximum(left(x) - 2, 0), X, lambda x: 6)
    dug = lambda x: np.maximum(-left(x), 0)  # noqa: E731
    ground = line_loads(lambda x: 20 * dug(x) - 9.81 * np.maximum(dug(x) - 1, 0), X, lambda x: 6 - dug(x))
    assert stress(case, X) == pytest.approx(np.subtract(fill, ground), abs=2e-3)
    assert sg.run(case.at(0)).thickness[-1] == pytest.approx(3.0005, abs=1e-4)


def test_a_bank_in_open_water_is_buoyant_below_it():
    case = gauge([outline(BANK, 18, saturated_unit_weight="20 kN/m3")], water=-2)
    weight = lambda x: 18 * shape(BANK)(x) - 7.81 * np.minimum(shape(BANK)(x), 2)  # noqa: E731
    assert stress(case, X) == pytest.approx(line_loads(weight, X, lambda x: 6), abs=1e-3)


def test_a_wide_outline_sinks_as_a_wide_fill_does():
    layers = [{"name": "clay", "thickness": "10 m", **LINEAR, "compression": {"law": "linear", "mv": "2 m2/MN"}}]
    case = sg.Case(
        analysis={"times": ["1e4 day"]}, layers=layers, loads=[outline([(-9000, 0), (-8990, 3), (8990, 3), (9000, 0)])]
    )
    assert across(case, [0]) == pytest.approx([0.02 * 60 / (1 + 0.02 * 9.81)], rel=2e-4)


def site(boreholes, **more):
    layers = [{"name": "upper", **LINEAR}, {"name": "sand", **RIGID}, {"name": "lower", **LINEAR}]
    holes = [
        {
            "x": f"{x} m",
            "y": f"{y} m",
            "thickness": {layer["name"]: f"{each} m" for layer, each in zip(layers, found, strict=True)},
        }
        for x, y, *found in boreholes
    ]
    values = {
        "analysis": {"times": ["1e5 day"]},
        "layers": layers,
        "boreholes": holes,
        "loads": [{"pressure": "100 kPa"}],
    }
    return sg.Case(**(values | more))


def test_layers_are_linear_between_boreholes_and_may_thin_out_to_nothing():
    case = site([(0, 0, 4, 1, 6), (10, 0, 0, 1, 2), (20, 0, 0, 0, 0)])
    assert across(case, [-50, 0, 5, 10, 15, 20, 90]) == pytest.approx(100 * MV * np.array([10, 10, 6, 2, 1, 0, 0]))
    history = sg.run(case.at(10))
    assert history.layer_settlement[-1] == pytest.approx([0, 0, 0.02], abs=1e-9)
    with pytest.raises(sg.InputError, match="every layer is absent"):
        sg.run(case.at(30))


def test_sand_that_has_thinned_out_drains_nothing():
    case = site([(0, 0, 5, 1, 5), (10, 0, 5, 0, 5)], analysis={"times": ["0.25 day"]})
    face = 100 * MV * 2 * np.sqrt(0.25 / np.pi)
    assert across(case, [0, 10]) == pytest.approx([4 * face, 2 * face], rel=1e-3)


def kriged(holes, values, point):
    """Ordinary kriging from its textbook equations, with the variogram equal to the distance."""
    apart = np.hypot(*(np.array(holes)[:, None] - np.array([*holes, point])).T)
    system = np.block([[apart[:-1], np.ones((len(holes), 1))], [np.ones(len(holes)), 0]])
    return np.linalg.solve(system, [*apart[-1], 1])[:-1] @ values


def test_in_plan_the_ground_is_kriged_in_any_order():
    holes, upper = [(0, 0), (30, 0), (30, 20), (0, 20)], [1, 6, 1, 6]
    points = [(15, 10), (5, 3), (30, 20), (60, -9)]
    expected = [kriged(holes, upper, point) + 1 for point in points]
    assert expected[0] == pytest.approx(4.5)
    for order in itertools.permutations(range(4)):
        case = site([(*holes[index], upper[index], 1, 1) for index in order])
        assert across(case, *np.transpose(points)) == pytest.approx(100 * MV * np.array(expected))


@pytest.mark.parametrize("y", [0, -0.5, 15])
def test_a_borehole_just_off_the_line_of_the_others_counts(y):
    on_line, off_line = (site([(0, 0, 1, 1, 1), (50, off, 9, 1, 1), (100, 0, 1, 1, 1)]) for off in (0, 0.01))
    assert across(off_line, [25, 50], y) == pytest.approx(across(on_line, [25, 50], y), rel=1e-3)
    assert across(off_line, [25], 0) == pytest.approx(100 * MV * 6, rel=1e-3)


def test_a_kriged_thickness_is_never_negative_and_may_be_swept():
    holes = [(0, 0), (1, 0), (0, 30), (30, 30), (2, 2)]
    case = site([(*hole, own, 1, 1) for hole, own in zip(holes, [9, 0, 0, 0, 0], strict=True)])
    assert kriged(holes, [9, 0, 0, 0, 0], (3, 0.5)) < 0
    assert across(case, [3], 0.5) == pytest.approx(100 * MV)
    name = case.layers[0].name
    swept = sg.sweep(case.at(-5, 9), {f"borehole.0.thickness.{name}": [2, 9]}).settlement[:, -1]
    assert swept == pytest.approx([100 * MV * (1 + kriged(holes, [own, 0, 0, 0, 0], (-5, 9))) for own in (2, 9)])


def test_a_coordinate_that_is_left_out_on_a_map_grid_is_warned_of(tmp_path):
    holes = [(512300, 6123400, 1, 1, 1), (512350, 6123440, 9, 1, 1), (512320, 6123480, 5, 1, 1)]
    case = site(holes)
    assert sg.run(case.at(512350, 6123440)).summary()["warning_codes"] == []
    assert sg.run(case.at(512350)).summary()["warning_codes"] == ["far_from_boreholes"]
    sg.save_case(case, path := tmp_path / "site.toml")
    lacking = parse_case(re.sub(r"y = .?6123440.*\n", "", path.read_text()))
    assert sg.run(lacking.at(512350, 6123440)).summary()["warning_codes"] == ["borehole_lacks_position"]


def test_a_seam_that_thins_out_is_warned_of_and_gives_no_absurd_slope():
    case = sg.load_case(Path(__file__).parents[1] / "faults" / "cases" / "thin-seam.toml")
    summary = sg.section(case).summary()
    step = summary["settlement_m"][1] - summary["settlement_m"][2]
    assert summary["warning_codes"] == ["seam_thins_out"]
    assert summary["slope_over_length"] == pytest.approx(step / 5, rel=0.1)
    assert summary["steepest_slope"] == pytest.approx(step, rel=0.1)
    thin = case.with_values({"borehole.1.thickness.sand": "1 mm"})
    assert "thin_seam" in sg.run(thin.at(10)).summary()["warning_codes"]
    assert "thin_seam" not in sg.run(thin.at(0)).summary()["warning_codes"]


def test_fill_on_a_slope_is_what_lies_above_the_ground():
    holes = [{"x": "-20 m", "level": "10 m"}, {"x": "0 m", "level": "11 m"}, {"x": "20 m", "level": "14 m"}]
    top = [(-20, 10), (-10, 14), (20, 14)]
    case = gauge([outline(top)], boreholes=holes)
    ground = shape([(-20, 10), (0, 11), (20, 14)])
    assert stress(case, X) == pytest.approx(
        line_loads(lambda x: 20 * (shape(top)(x) - ground(x)), X, lambda x: 6), abs=1e-3
    )


def test_a_sweep_may_move_an_outline_or_a_boreholes_layer():
    levels = [0.5, 2.0, 6.0]
    case = gauge([outline(FIRST), outline([(-16, 2), (0, 4), (16, 2)], 15)]).at(3)
    runs = sg.sweep(case, {"load.1.outline.1.1": levels})
    for level, found in zip(levels, runs.settlement[:, -1], strict=True):
        rise = shape([(-16, 0), (0, level - 2), (16, 0)])
        weight = lambda x, rise=rise: 20 * shape(FIRST)(x) + np.where(rise(x) > 0, 15, 20) * rise(x)  # noqa: E731
        assert found / (MV * 0.001) == pytest.approx(line_loads(weight, [3], lambda x: 6)[0], abs=1e-3)
    runs = sg.sweep(site([(0, 0, 4, 1, 6), (10, 0, 0, 1, 2)]).at(5), {"borehole.1.thickness.upper": [0, 6]})
    assert runs.settlement[:, -1] == pytest.approx([0.06, 0.09])


def drained(drains, loads=({"pressure": "100 kPa"},), days=1):
    layers = [{"name": "clay", "thickness": "10 m", **LINEAR}]
    sealed = {"top": "sealed", "bottom": "sealed"}
    return sg.Case(analysis={"times": [f"{days} day"]}, drainage=sealed, layers=layers, loads=loads, drains=drains)


WALLS = {"pattern": "wall", "spacing": "4.5 m", "width": "0.5 m"}


def test_sand_walls_drain_only_their_part_of_the_site():
    case = drained(WALLS | {"from_x": "0 m", "to_x": "10 m"})
    assert across(case, [-1, 5, 11]) == pytest.approx([0, 0.1 * (1 - np.exp(-12 / 16)), 0], abs=3e-5)


@pytest.mark.parametrize(
    ("drains", "loads", "suction"),
    [
        ({"water_depth": "2 m"}, (), lambda z: 9.81 * min(z, 2)),
        ({"water_level": "-2 m", "tip_level": "-10 m"}, (), lambda z: 9.81 * min(z, 2)),
        ({"water_depth": "1 m"}, [{"drawdown": "2 m", "at": "drains"}], lambda z: 9.81 * min(z, 3)),
        ({}, [{"vacuum": "40 kPa", "at": "drains"}], lambda z: 40),
    ],
)
def test_the_ground_comes_to_the_pressure_held_in_the_drains(drains, loads, suction):
    expected = MV * quad(suction, 0, 10, points=[2, 3])[0]
    assert sg.run(drained(WALLS | drains, loads, 100)).settlement[-1] == pytest.approx(expected, rel=1e-3)


def test_a_site_is_written_and_read_back_whole():
    case = site([(0, 0, 4, 1, 6), (10, 0, 0, 1, 2)], loads=[outline(BANK)], section={"x": ["0 m", "5 m", "9 m"]})
    assert parse_case(to_toml(case.as_table())) == case == pickle.loads(pickle.dumps(case))
    assert case.value("borehole.0.thickness.lower") == 6
    assert any("x = 5 m" in warning for warning in sg.run(case).warnings)
    assert not any("vertical" in warning for warning in sg.run(case.at("9 m")).warnings)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"borehole.0.thickness": {"upper": "1 m", "sand": "1 m"}}, "lacks 'lower'"),
        ({"borehole.0.thickness": {"uper": "1 m"}}, "is no layer"),
        ({"borehole.1.x": 0}, "same place"),
        ({"layer.upper.thickness": 3}, "no effect"),
        ({"load": [outline([(0, 0), (5, 2), (4, 0)])]}, "left to right"),
        ({"load": [{"outline": metres(BANK)}]}, "adds fill"),
        ({"load": [{"outline": metres([(0, 0), (2, -1), (4, 0)])}]}, "no unit_weight"),
        ({"load": [outline(FIRST, start="5 day"), outline(BANK)]}, "order of time"),
        ({"load": [outline(FIRST), outline([(0, 1), (2, 1)], until="3 day")]}, "cannot come off"),
        ({"load": [{"fill": "2 m", "unit_weight": "18 kN/m3"}, outline([(0, -1), (2, -1)])]}, "given as `fill`"),
        (
            {
                "load": [
                    {
                        "pressure": "1 kPa",
                        "footprint": {"shape": "polygon", "corners": metres([(0, 0), (2, 2), (3, 0), (0, 2)])},
                    }
                ]
            },
            "cross",
        ),
        ({"load": [{"vacuum": "50 kPa", "at": "drains"}]}, "there are none"),
    ],
)
def test_a_site_with_no_meaning_is_refused(values, words):
    with pytest.raises(sg.InputError, match=words):
        site([(0, 0, 4, 1, 6), (10, 0, 0, 1, 2)]).with_values(values)
