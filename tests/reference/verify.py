"""Every check of the solver against an independent answer, at the default tolerance.

A check returns what softground gives and what is expected. Its error is the largest difference over the largest
expected value. The tests and benchmarks/verify.py run them.
`verify_everyday` and `verify_works` add to those here.
"""

import runpy
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy.integrate import quad, solve_ivp

import softground as sg
from reference import closed_forms as exact
from reference import verify_everyday, verify_practice, verify_works
from reference.checking import (
    DRAINS,
    LOAD,
    RADIAL_ONLY,
    SEALED,
    TIMES,
    clay,
    radial_rate,
    register,
    solve,
    together,
)

ROOT = Path(__file__).resolve().parents[2]
LIMIT = 1e-3
CHECKS, check = register()


def acceptance(path):
    expected = np.loadtxt(path.with_suffix(".csv"), delimiter=",", skiprows=1)
    case = sg.load_case(path)
    return sg.section(case).settlement_at() if case.section else sg.run(case).settlement, expected[:, 1]


for file in sorted((ROOT / "tests" / "acceptance").glob("*.toml")):
    check(f"Case `{file.stem}`: a separate method-of-lines solver")(partial(acceptance, file))


@check("Dilatancy with D = 2/3: Terzaghi's series")
def constant_dilatancy():
    layer = clay(creep=sg.Dilatancy(d=2 / 3, k0=0.4))
    return solve(TIMES, [layer], LOAD).settlement, exact.terzaghi(0.02 * TIMES / 25)


@cache
def xie_leo_laws():
    return runpy.run_path(str(ROOT / "examples" / "xie_leo.py"))


@check("Xie and Leo (2004), through the example plug-in")
def xie_leo():
    xie_leo_laws()
    layer = clay(compression={"law": "xie_leo", "mvl": "4e-3 1/kPa"}, flow={"law": "xie_leo", "k0": "1e-9 m/s"})
    times = np.array([2.16582e7, 6.3496e8, 8e9]) / 86400
    history = solve(times, [layer], LOAD, "finite", ground={"water_unit_weight": "10 kN/m3"}, **SEALED)
    return history.settlement, [0.27373, 1.48179, 3.27758]


@check("Davis and Raymond (1965): e–log p at constant cv, load ratio 10")
def davis_raymond():
    layer = clay(compression=sg.ELogP(cc=0.6, e0=2))
    history = solve(TIMES, [layer], LOAD, ground={"preload": "10 kPa"})
    return history.settlement, 10 * 0.2 * np.log10(11) * exact.terzaghi(0.02 * TIMES / 25)


@check("Gibson (1958): a layer growing at a steady rate, as 200 lifts")
def gibson():
    lifts, rate, times = 200, 0.01, np.array([250, 500, 1000])
    layers = [
        clay(
            10 / lifts,
            1e-4,
            0.03,
            name=f"lift {i}",
            placed=f"{(i + 0.5) * 1000 / lifts} day",
            unit_weight="15.81 kN/m3",
        )
        for i in reversed(range(lifts))
    ]
    expected = [1e-4 * 6 * (rate * time) ** 2 / 2 * exact.gibson(time, rate, 0.03) for time in times]
    return solve(times, layers, [], **SEALED).settlement, expected


@check("Olson (1977): a ramp load")
def olson():
    history = solve(TIMES, [clay()], [{"pressure": "100 kPa", "duration": "400 day"}])
    return history.settlement, exact.olson(0.02 * TIMES / 25, 0.02 * 400 / 25)


@check("Hansbo (1981): smear and well resistance, part depth, a late start")
def hansbo():
    drains = {**DRAINS, "discharge_capacity": "0.01 m3/day", "depth": "7 m", "start": "5 day"}
    history = solve(TIMES, [clay(**RADIAL_ONLY)], LOAD, drains=drains, **SEALED)
    return history.settlement, [
        quad(lambda z, t=time: -0.1 * np.expm1(-radial_rate(z, 14, 0.01) * max(t - 5, 0)), 0, 7)[0] for time in TIMES
    ]


@check("Hansbo (1981): well resistance in a drain open at both ends")
def hansbo_two_outlets():
    history = solve(TIMES, [clay(**RADIAL_ONLY)], LOAD, drains={**DRAINS, "discharge_capacity": "0.01 m3/day"})
    return history.settlement, [
        quad(lambda z, t=time: -0.1 * np.expm1(-radial_rate(z, 10, 0.01) * t), 0, 10)[0] for time in TIMES
    ]


@check("Vacuum that starts and stops: Carrillo's product of Terzaghi and Hansbo")
def vacuum():
    loads = [{"vacuum": "60 kPa"}, {"start": "200 day", "vacuum": "-60 kPa"}]

    def degree(t):
        t = np.maximum(t, 0)
        return (1 - (1 - exact.terzaghi(0.02 * t / 100)) * np.exp(-radial_rate() * t)) * (t > 0)

    return solve(TIMES, [clay()], loads, drains=DRAINS, **SEALED).settlement, 0.6 * (
        degree(TIMES) - degree(TIMES - 200)
    )


@check("Drawdown at the base: half of Terzaghi's settlement")
def drawdown():
    return solve(TIMES, [clay()], [{"drawdown": "5 m"}]).settlement, 0.01 * 5 * 9.81 / 2 * exact.terzaghi(
        0.02 * TIMES / 25
    )


@check("A free-draining layer between two clays: Terzaghi in each")
def sand_seam():
    layers = [clay(4), sg.Layer(name="sand", thickness="1 m", free_draining=True), clay(6, name="lower")]
    expected = 0.4 * exact.terzaghi(0.02 * TIMES / 4) + 0.6 * exact.terzaghi(0.02 * TIMES / 36)
    return solve(TIMES, layers, LOAD, **SEALED).settlement, expected


def stress_factors(footprint, factor):
    """The stress just after loading, at some of the nodes."""
    history = solve([0, 1], [clay(20)], [{"pressure": "1 kPa", "footprint": footprint}])
    nodes = np.flatnonzero(history.depth > 0.4)[::5]
    return history.excess_pore_pressure[0, nodes], [factor(depth) for depth in history.depth[nodes]]


@check("Osterberg's factors under a crest, a slope and beyond the toe; a strip: summed line loads")
def osterberg():
    results = [
        stress_factors(
            {"shape": "embankment", "width": "20 m", "crest_width": "8 m", "offset": f"{offset} m"},
            partial(exact.line_loads, lambda x: min(1, (10 - abs(x)) / 6), 10, offset),
        )
        for offset in (0, -7, 13)
    ]
    results.append(
        stress_factors(
            {"shape": "strip", "width": "6 m", "offset": "2 m"}, partial(exact.line_loads, lambda x: 1, 3, 2)
        )
    )
    return np.concatenate(results, axis=1)


@check("A rectangle and a circle, inside and outside: summed point loads")
def boussinesq():
    results = []
    for x, y in ((1, 2), (3.9, 0), (6, 1)):
        place = {"offset": f"{x} m", "offset_along": f"{y} m"}
        rectangle = {"shape": "rectangle", "width": "8 m", "length": "12 m", **place}
        results.append(stress_factors(rectangle, partial(exact.point_loads, lambda x: 6, 4, x, y)))
        circle = {"shape": "circle", "diameter": "8 m", **place}
        results.append(stress_factors(circle, partial(exact.point_loads, lambda x: np.sqrt(16 - x * x), 4, x, y)))
    return np.concatenate(results, axis=1)


@check("Sinking fill, with water at, above and below the surface: the closed-form end state")
def submergence():
    fill = [{"fill": "4 m", "unit_weight": "18 kN/m3", "saturated_unit_weight": "20 kN/m3"}]
    lost, softness = 18 - (20 - 9.81), 10 * 2e-3
    got = [
        solve([1e6], [clay(mv=2e-3)], fill, ground={"water_depth": f"{depth} m"}).settlement[0]
        for depth in (0, -1, -5, 0.5)
    ]
    # With 0.5 m of dry crust, all of which sinks, the soil loses γw · min(z, 0.5) at depth z as well.
    crust = 2e-3 * 9.81 * (0.5 * 10 - 0.5**2 / 2)
    sunk = [
        (softness * (72 - lost * under) - soil) / (1 + softness * lost)
        for under, soil in ((0, 0), (1, 0), (-0.5, crust))
    ]
    return got, [sunk[0], sunk[1], softness * 4 * (20 - 9.81), sunk[2]]


STAGES = [(0, 150), (10, -120), (100, 60), (1000, 200)]


def element(creep, times):
    layer = {"name": "element", "thickness": "1 m", "free_draining": True, "ocr": 1.5, "creep": creep}
    loads = [{"start": f"{day} day", "pressure": f"{step} kPa"} for day, step in STAGES]
    layers = [{**layer, "compression": sg.ELogP(cc=0.8, cr=0.1, e0=2)}]
    return solve(times, layers, loads, ground={"preload": "50 kPa"}).settlement


@check("An unload and reload loop: the e–log p lines")
def loop():
    expected = [
        (0.1 * np.log10(stress / 50) + 0.7 * np.log10(peak / 75)) / 3
        for stress, peak in ((200, 200), (80, 200), (140, 200), (340, 340))
    ]
    return element(None, [5, 50, 500, 5000]), expected


@check("A drained isotache element, loaded, unloaded and reloaded: the closed form")
def isotache_element():
    times, m = np.array([0.01, 1, 9, 11, 99, 101, 999, 1001, 1e4, 1e6]), 0.7 / 0.04
    starts, stresses = np.array([day for day, _ in STAGES]), 50 + np.cumsum([step for _, step in STAGES])
    held = np.clip(times[:, None] - starts, 0, np.diff(starts, append=np.inf))
    peak = (75**m + (held * stresses**m).sum(axis=1)) ** (1 / m)
    stress = stresses[np.searchsorted(starts, times) - 1]
    return element(sg.Isotache(c_alpha=0.04), times), (0.1 * np.log10(stress / 50) + 0.7 * np.log10(peak / 75)) / 3


@check("Self-weight on a power law: the end state, by integrating the weight of solids")
def self_weight():
    def volume(stress):
        return 1 + 3 * stress**-0.2

    def slopes(z, y):  # the stress at rest, and the settlement under 40 kPa more
        return [1.7 * 9.81 / volume(y[0]), 1 - volume(y[0] + 40) / volume(y[0])]

    layer = clay(compression=sg.PowerCompression(a=3, b=-0.2), specific_gravity=2.7)

    def pair(preload, strain):  # the integral starts just above no stress, where the volume is infinite
        expected = solve_ivp(slopes, (0, 10), [preload + 1e-9, 0], rtol=1e-10, atol=1e-12).y[1, -1]
        history = solve([1e7], [layer], [{"pressure": "40 kPa"}], strain, ground={"preload": f"{preload} kPa"})
        return history.settlement, expected

    return together([pair(0, "small"), pair(1, "finite")])


CHECKS |= verify_everyday.CHECKS | verify_works.CHECKS | verify_practice.CHECKS
