"""Checks of soil that is described by moduli, of cv against stress, of immediate settlement, columns and ramps."""

import numpy as np
from scipy.integrate import dblquad
from scipy.optimize import brentq

import softground as sg
from reference import closed_forms as exact
from reference.checking import DRAINS, LOAD, SEALED, TIMES, WATER, clay, radial_rate, register, sand, solve, together
from reference.nonlinear_lines import Column
from reference.verify_everyday import END, ONE_CV, PRELOAD, integral, log_clay

CHECKS, check = register()

SWEDISH = {"law": "swedish", "m0": "4000 kPa", "ml": "400 kPa", "m_prime": 12, "limit_stress": "100 kPa"}
JANBU = {"law": "janbu", "m": 20, "j": 0.3}
STONE = {"pattern": "square", "spacing": "2 m", "diameter": "0.8 m"}
SHARE = np.pi * 0.4**2 / 4
_N = SHARE**-0.5
TO_COLUMNS = 2 / (4 / np.pi) / (_N**2 / (_N**2 - 1) * np.log(_N) - (3 * _N**2 - 1) / (4 * _N**2))  # Barron's, in 1/m²


def swedish(stress):
    """The strain on the virgin curve, from no stress."""
    return np.minimum(stress, 100) / 400 + np.log1p(12 * np.maximum(stress - 100, 0) / 400) / 12


def janbu(stress, m=20):
    return (stress / 100) ** 0.3 / (0.3 * m)


LINES = {  # each law's table, its virgin curve, and its line of unloading
    "swedish": (SWEDISH, swedish, lambda stress: stress / 4000),
    "modulus": ({**JANBU, "modulus_recompression": "6 MPa"}, janbu, lambda stress: stress / 6000),
    "number": ({**JANBU, "m_recompression": 120}, janbu, lambda stress: janbu(stress, 120)),
    "default": (JANBU, janbu, lambda stress: janbu(stress, 200)),
}
GRID = np.geomspace(1, 1000, 20001)


def strain_at(name, stress, peak, initial=50, yielding=70):
    _, virgin, elastic = LINES[name]
    return elastic(yielding) - elastic(initial) + virgin(peak) - virgin(yielding) + elastic(stress) - elastic(peak)


def slope_of(curve, stress):
    return (curve(stress * 1.00001) - curve(stress / 1.00001)) / (2e-5 * stress)


@check("`janbu` and `swedish`, loaded, unloaded and reloaded: the closed forms")
def loops():
    loads = [{"start": f"{day} day", "pressure": f"{step} kPa"} for day, step in enumerate((10, 80, -120, 60, 170))]
    stresses = np.array([60, 140, 20, 80, 250])
    peaks = np.maximum(np.maximum.accumulate(stresses), 70)

    def pair(name):
        layer = sand(1, compression=LINES[name][0], preconsolidation="70 kPa")
        return solve(np.arange(5) + 0.5, [layer], loads, **PRELOAD).settlement, strain_at(name, stresses, peaks)

    return together(map(pair, LINES))


@check("`janbu` and `swedish` from the surface, with no preload: the integral")
def from_the_surface():
    def pair(name, pop):
        layer = clay(8, compression=LINES[name][0], unit_weight="15 kN/m3", pop=f"{pop} kPa")

        def strain(depth):
            initial = (15 - WATER) * depth
            return strain_at(name, initial + 60, initial + 60, initial, initial + pop)

        return solve(END, [layer], [{"pressure": "60 kPa"}]).settlement, integral(strain, 0, 8)

    return together([pair(name, pop) for name in LINES for pop in (0, 20)])


@check("`janbu` and `swedish` with one cv through yield: Terzaghi's series")
def one_cv():
    def pair(name):
        layer = clay(compression=LINES[name][0], flow=ONE_CV, preconsolidation="70 kPa")
        expected = 10 * strain_at(name, 150, 150) * exact.terzaghi(0.02 * TIMES / 25)
        return solve(TIMES, [layer], LOAD, **PRELOAD).settlement, expected

    return together(map(pair, LINES))


@check("`janbu` and `swedish` with `isotache` creep and a constant cv, loaded and unloaded: the method of lines")
def with_isotaches():
    alpha, times = 0.008 / np.log(10), np.array([10, 100, 300, 1000, 1900, 2200, 5000, 20000])
    loads = [{"pressure": "70 kPa", "duration": "20 day"}]
    loads.append({"start": "2000 day", "pressure": "-20 kPa", "duration": "20 day"})

    def pair(name):
        table, virgin, elastic = LINES[name]
        plastic = virgin(GRID) - virgin(70) - elastic(GRID) + elastic(70)
        rising = slice(np.argmin(plastic), np.argmax(plastic))

        def stress(strain, crept):
            stress.peak = np.interp(crept, plastic[rising], GRID[rising])
            return np.interp(strain - crept, elastic(GRID) - elastic(50), GRID)

        def creep(effective, crept):
            return alpha * np.exp(np.minimum((np.interp(effective, GRID, plastic) - crept) / alpha, 30))

        def drained(time):
            return 50 + np.interp(time, [0, 20, 2000, 2020], [0, 70, 70, 50])

        def permeability(strain, effective):
            return 0.02 * WATER * slope_of(virgin, stress.peak)

        expected = Column(6, 120).settlement(times, drained, stress, permeability, creep=creep)
        layer = clay(6, compression=table, preconsolidation="70 kPa", creep={"law": "isotache", "creep_ratio": 0.008})
        return solve(times, [layer], loads, **PRELOAD).settlement, expected

    return together(map(pair, ("swedish", "modulus", "number")))


@check("`cv_table` through yield, and in linear soil: the method of lines")
def cv_table():
    stresses, cvs = [55, 80, 110, 140], [0.1, 0.04, 0.01, 0.02]
    flow = {"law": "cv_table", "stress": [f"{each} kPa" for each in stresses], "cv": [f"{cv} m2/day" for cv in cvs]}

    def pair(layer, strains):
        # With k = cv γw mv, the flow is cv times the gradient of strain: so that is what is solved for.
        def permeability(strain, _):
            return WATER * np.exp(np.interp(np.log(np.interp(strain, strains, GRID)), np.log(stresses), np.log(cvs)))

        last = np.interp(150, GRID, strains)
        expected = Column(10, 150).settlement(TIMES, lambda _: last, lambda strain, _: strain, permeability)
        return solve(TIMES, [layer], LOAD, **PRELOAD).settlement, expected

    return together(
        [
            pair(log_clay(preconsolidation="90 kPa", flow=flow), exact.log_strain(50, GRID, 90)),
            pair(clay(compression=SWEDISH, pop="20 kPa", flow=flow), strain_at("swedish", GRID, np.maximum(GRID, 70))),
            pair(clay(flow=flow), 1e-3 * (GRID - 50)),
        ]
    )


def steinbrenner(width, length, depth):
    """Under the corner of a rectangle, at a Poisson's ratio of 0.5: the settlement times E/q."""
    m, n = length / width, depth / width
    diagonal, slant = np.hypot(m, 1), np.sqrt(m * m + n * n + 1)
    first = m * np.log((1 + diagonal) * np.hypot(m, n) / (m * (1 + slant)))
    return 0.75 * width * (first + np.log((m + diagonal) * np.hypot(1, n) / (m + slant))) / np.pi


def immediate(footprint, thickness=12, **more):
    layer = clay(thickness, undrained_modulus="5 MPa")
    return solve([1], [layer], [{"pressure": "100 kPa", "footprint": footprint}], **more).immediate[0] * 50


@check("Immediate settlement under a circle and a rectangle, beside it, and under a strip: Steinbrenner's factors")
def immediate_settlement():
    rectangle = {"shape": "rectangle", "width": "10 m", "length": "30 m"}
    beside = 2 * (steinbrenner(16, 15, 12) - steinbrenner(6, 15, 12))
    circle = {"shape": "circle", "diameter": "20 m"}
    return together(
        [
            (immediate(circle), 15 * (1 - 10 / np.hypot(12, 10))),
            (immediate(circle, 400), 15 * (1 - 10 / np.hypot(400, 10))),
            (immediate(rectangle), 4 * steinbrenner(5, 15, 12)),
            (immediate({**rectangle, "offset": "4.9 m"}), 2 * (steinbrenner(9.9, 15, 12) + steinbrenner(0.1, 15, 12))),
            (immediate({**rectangle, "offset": "11 m"}), beside),
            (immediate({"shape": "strip", "width": "2 m"}, 30), 4 * steinbrenner(1, 1e5, 30)),
        ]
    )


@check("Columns with a stress ratio or a modulus, draining or not, and with drains: Han and Ye, and Carrillo")
def columns():
    def pair(ratio, stiffness, draining, **more):
        faster = 1 + ratio * SHARE / (1 - SHARE)
        rate = 0.02 * TO_COLUMNS * draining + (radial_rate() if more else 0)
        times = np.array([0.3, *TIMES])
        left = np.exp(-faster * rate * times) * (1 - exact.terzaghi(faster * 0.02 * times / 25))
        history = solve(times, [clay()], LOAD, columns={**STONE, **stiffness, "draining": draining}, **more)
        return history.settlement, (1 - left) / (1 - SHARE + SHARE * ratio)

    by_ratio, by_modulus = (4, {"stress_ratio": 4}), (30, {"modulus": "30 MPa"})
    return together(
        [pair(*each, draining) for each in (by_ratio, by_modulus) for draining in (True, False)]
        + [pair(*by_ratio, draining, drains=DRAINS) for draining in (True, False)]
    )


@check("`secondary` between columns: in full under a stress ratio, and by the soil's share of the stiffness")
def columns_and_creep():
    layers, times = [clay(creep={"law": "secondary", "creep_ratio": 0.01, "start": "1e4 day"})], [1e4, 1e5, 1e6]
    by_ratio = solve(times, layers, LOAD, columns={**STONE, "stress_ratio": 4})
    by_modulus = solve(times, layers, LOAD, columns={**STONE, "modulus": "30 MPa"})
    creep, composite = np.array([0, 0.1, 0.2]), (1 - SHARE) * 1000 + SHARE * 30000
    return together(
        [
            (by_ratio.settlement, 1 / (1 + 3 * SHARE) + creep),
            (by_modulus.settlement, (1000 + creep * (1 - SHARE) * 1000) / composite),
        ]
    )


@check("Columns that stop half way down, in overconsolidated clay: the method of lines")
def floating_columns():
    column, strains = Column(10, 120), exact.log_strain(50, GRID, 70)
    share = SHARE * (column.depth < 5)

    def pair(ratio, modulus, draining):
        def soil(strain):
            return np.interp(strain, strains, GRID)

        def carried(strain, _):
            return soil(strain) + share / (1 - share) * (ratio * (soil(strain) - 50) + modulus * strain)

        def permeability(strain, _):
            return 2e-4 * np.exp(-strain / 0.2)

        def drained(time):
            return 50 + 100 * min(time / 30, 1) / (1 - share)

        drains = 2 * TO_COLUMNS * (share > 0) * draining
        expected = column.settlement(TIMES, drained, carried, permeability, sealed=True, drains=drains)
        layer = log_clay(pop="20 kPa", flow={"law": "strain_k", "k0": "2e-4 m/day", "modulus": 0.2}, kh_over_kv=2)
        given = {"stress_ratio": ratio} if ratio else {"modulus": f"{modulus} kPa"}
        given |= {**STONE, "depth": "5 m", "draining": draining}
        loads = [{"pressure": "100 kPa", "duration": "30 day"}]
        return solve(TIMES, [layer], loads, columns=given, **PRELOAD, **SEALED).settlement, expected

    return together([pair(5, 0, True), pair(0, 20000, False), pair(0, 8000, True)])


@check("Columns through free-draining soil, under sinking fill and under a vacuum: the end state, by hand")
def columns_at_the_end():
    def strain(load, modulus=10000):
        stress = brentq(
            lambda p: (1 - SHARE) * (p - 50) + SHARE * modulus * exact.log_strain(50, p, 70) - load, 50, 300
        )
        return exact.log_strain(50, stress, 70)

    given = {"columns": {**STONE, "modulus": "10 MPa", "draining": True}, **PRELOAD}
    soil = log_clay(pop="20 kPa")
    free = sand(10, compression=soil.compression, pop="20 kPa")
    sunk = brentq(lambda settled: 10 * strain(100 - WATER * settled) - settled, 0, 2)
    return together(
        [
            (solve([0, 1], [free], LOAD, **given).settlement, [10 * strain(100)] * 2),
            (solve(END, [soil], [{"fill": "5 m", "unit_weight": "20 kN/m3"}], **given).settlement, sunk),
            (solve(END, [soil], [{"vacuum": "70 kPa"}], **given, **SEALED).settlement, 10 * strain(70)),
        ]
    )


@check("An embankment with sloping ends, under its crest, its slopes, a corner and beyond: summed point loads")
def sloping_ends():
    ramp = {"shape": "embankment", "width": "30 m", "crest_width": "14 m", "crest_offset": "2 m"}
    ramp |= {"length": "60 m", "crest_length": "40 m", "crest_offset_along": "10 m"}  # upright at y = 30 m

    def summed(x, y, stress):
        def load(north, east):
            height = min(np.interp(east, [-15, -5, 9, 15], [0, 1, 1, 0]), np.interp(north, [-30, -10], [0, 1]))
            return height * stress(np.hypot(east - x, north - y))

        strips = [(-15, -5), (-5, 9), (9, 15)]
        return sum(dblquad(load, *strip, -30, 30, epsabs=1e-6, epsrel=1e-6)[0] for strip in strips)

    def pair(x, y, order, distribution):
        layers = [sand(5.99), sand(0.02, name="gauge", compression={"law": "linear", "mv": "0.001 1/kPa"})]
        case = solve([1], layers, [{"pressure": "100 kPa", "footprint": {**ramp, "x": f"{-x} m", "y": f"{-y} m"}}]).case
        got = sg.run(case.with_values({"analysis.stress_distribution": distribution})).settlement[0] / 0.002
        depth = 6 * (0.5**0.5 if order == 1 else 1)
        return got, summed(x, y, lambda r: order * depth**order / (2 * np.pi * np.hypot(r, depth) ** (order + 2)))

    places = [(0, 0), (-11, -22), (12, 29), (3, 36)]
    orders = [(3, "boussinesq"), (4, "buisman"), (1, "westergaard")]
    return together([pair(*place, *orders[0]) for place in places] + [pair(-11, -22, *each) for each in orders[1:]])
