"""Checks of everyday soil: clay from the surface, cv about yield, stress history, creep, and the degree reached."""

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from reference import closed_forms as exact
from reference.checking import DRAINS, LOAD, SEALED, TIMES, WATER, clay, radial_rate, register, sand, solve, together
from reference.nonlinear_lines import Column

CHECKS, check = register()

RATIOS = {"law": "e_log_p", "compression_ratio": 0.2, "recompression_ratio": 0.02}
ONE_CV = {"law": "constant_cv", "cv": "0.02 m2/day", "cv_recompression": "0.02 m2/day"}
PRELOAD = {"ground": {"preload": "50 kPa"}}
END = [1e7]


def log_clay(thickness=10, **more):
    return clay(thickness, **{"compression": RATIOS, **more})


def integral(strain, top, bottom):
    return quad(strain, top, bottom, limit=200, epsabs=1e-8)[0]


def virgin_lines(column, start, end, times=TIMES, **options):
    """The settlement of `log_clay` on its virgin line, from the stress `start` towards `end`."""
    slope = 0.2 / np.log(10)

    def permeability(strain, stress):
        return 0.02 * WATER * slope / stress / (1 - strain if options.get("finite") else 1)

    return column.settlement(
        times, lambda _: end, lambda strain, _: start * np.exp(strain / slope), permeability, **options
    )


@check("Normally consolidated clay from the surface, thick, thin, light and in finite strain: the integral")
def from_the_surface():
    def pair(thickness, weight, load, strain="small", compression=RATIOS):
        layer = log_clay(thickness, unit_weight=f"{weight} kN/m3", compression=compression)
        expected = integral(lambda z: 0.2 * np.log10(1 + load / ((weight - WATER) * z)), 0, thickness)
        return solve(END, [layer], [{"pressure": f"{load} kPa"}], strain).settlement, expected

    on_voids = {"law": "e_log_p", "cc": 0.6, "e0": 2}
    grounds = [(8, 15, 40), (1, 15, 10), (4, 10.5, 5), (8, 15, 40, "small", on_voids), (8, 15, 40, "finite")]
    return together([pair(*ground) for ground in grounds])


@check("The same clay against time: the method of lines")
def from_the_surface_in_time():
    column = Column(8)
    at_rest = (15 - WATER) * column.depth
    history = solve(TIMES, [log_clay(8, unit_weight="15 kN/m3")], [{"pressure": "40 kPa"}])
    return history.settlement, virgin_lines(column, at_rest, at_rest + 40)


@check("One cv through yield, on a sealed base and under a ramp: Terzaghi's series, and Duhamel's sum of it")
def one_cv():
    layers = [log_clay(preconsolidation="90 kPa", flow=ONE_CV)]
    at_once = 10 * exact.log_strain(50, 150, 90) * exact.terzaghi(0.02 * TIMES / 100)

    def ramp(time):  # the load grows by 0.25 kPa a day, so the faces yield on day 160
        def face_rate(day):
            return (0.02 if day < 160 else 0.2) / np.log(10) * 0.25 / (50 + 0.25 * day)

        spans = [(0, min(time, 160)), (min(time, 160), min(time, 400))]
        return 10 * sum(
            integral(lambda day: face_rate(day) * exact.terzaghi(0.02 * (time - day) / 25), *span) for span in spans
        )

    slowly = solve(TIMES, layers, [{"pressure": "100 kPa", "duration": "400 day"}], **PRELOAD)
    sealed = solve(TIMES, layers, LOAD, **PRELOAD, **SEALED)
    return together([(sealed.settlement, at_once), (slowly.settlement, [ramp(time) for time in TIMES])])


@check("Drains with `ch`: Hansbo's decay of pressure through yield, Carrillo's product, and the method of lines")
def horizontal_cv():
    def drained(layer):
        return solve(TIMES, [layer], LOAD, drains=DRAINS, **PRELOAD).settlement

    left = np.exp(-radial_rate() * TIMES)
    radial = {"law": "constant_cv", "cv": "2e-10 m2/day", "cv_recompression": "2e-10 m2/day", "ch": "0.02 m2/day"}
    both = {"law": "constant_cv", "cv": "0.005 m2/day", "ch": "0.02 m2/day"}
    lines = virgin_lines(Column(10), 50, 150, drains=3 * radial_rate() / 0.02)
    return together(
        [
            (drained(log_clay(pop="40 kPa", flow=radial)), 10 * exact.log_strain(50, 150 - 100 * left, 90)),
            (drained(clay(flow=both)), 1 - left * (1 - exact.terzaghi(0.005 * TIMES / 25))),
            (drained(log_clay(flow={**ONE_CV, "ch": "0.06 m2/day"})), lines),
        ]
    )


@check("A cv on each side of yield: Neumann's moving front")
def two_cv():
    def pair(cv_recompression, yield_stress):
        flow = {**ONE_CV, "cv_recompression": f"{cv_recompression} m2/day"}
        layer = log_clay(20, preconsolidation=f"{yield_stress} kPa", flow=flow)
        times = np.array([0.03, 0.1, 0.3, 1]) * 20 / max(cv_recompression, 0.02)  # before the base is felt
        strains = exact.log_strain(50, np.array([yield_stress, 150]), yield_stress)
        history = solve(times, [layer], LOAD, **PRELOAD, **SEALED)
        return history.settlement, exact.neumann(times, 0.02, cv_recompression, *strains)

    return together([pair(0.1, 110), pair(0.6, 140), pair(0.01, 80)])


@check("Swelling and reloading on `cv_recompression`: Terzaghi's series")
def swelling():
    layer = log_clay(flow={**ONE_CV, "cv_recompression": "0.1 m2/day"})
    loads = [{"pressure": "-30 kPa"}, {"start": "200 day", "pressure": "25 kPa"}]
    later = exact.terzaghi(0.1 * np.maximum(TIMES - 200, 0) / 25) * (TIMES > 200)
    expected = 10 * 0.02 * (np.log10(20 / 50) * exact.terzaghi(0.1 * TIMES / 25) + np.log10(45 / 20) * later)
    return solve(TIMES, [layer], loads, **PRELOAD).settlement, expected


@check("`ocr`, `pop` and `preconsolidation` from top to bottom, below a moist crust: the integral")
def varying_history():
    def pair(yield_stress, **history):
        def strain(z):
            at_rest = 50 + 15 * min(z, 2) + (17 - WATER) * max(z - 2, 0)
            return exact.log_strain(at_rest, at_rest + 100, yield_stress(z / 10, at_rest))

        layer = log_clay(unit_weight="17 kN/m3", moist_unit_weight="15 kN/m3", **history)
        ground = {"preload": "50 kPa", "water_depth": "2 m"}
        return solve(END, [layer], LOAD, submergence=False, ground=ground).settlement, integral(strain, 0, 10)

    return together(
        [
            pair(lambda share, at_rest: at_rest * (4 - 3 * share), ocr=[4, 1]),
            pair(lambda share, at_rest: at_rest + 150 - 140 * share, pop=["150 kPa", "10 kPa"]),
            pair(lambda share, _: 200 - 50 * share, preconsolidation=["200 kPa", "150 kPa"]),
        ]
    )


@check("`ocr` below 1, with and without a load: Terzaghi's series, and the method of lines")
def under_consolidated():
    uniform = solve(TIMES, [log_clay(ocr=0.6)], [], **PRELOAD)
    column = Column(10)
    at_rest = 50 + (16 - WATER) * column.depth
    heavy = solve(TIMES, [log_clay(ocr=0.7, unit_weight="16 kN/m3")], LOAD, **PRELOAD, **SEALED)
    return together(
        [
            (uniform.settlement, 10 * exact.log_strain(30, 50) * exact.terzaghi(0.02 * TIMES / 25)),
            (heavy.settlement, virgin_lines(column, 0.7 * at_rest, at_rest + 100, sealed=True)),
        ]
    )


@check("A `modulus` for sand and for clay: Terzaghi's series")
def modulus():
    layers = [
        sand(5, compression={"law": "linear", "modulus": "10 MPa"}),
        clay(compression={"law": "linear", "modulus": "4 MPa"}),
    ]
    return solve(TIMES, layers, LOAD).settlement, 0.05 + 0.25 * exact.terzaghi(0.02 * TIMES / 25)


LATE = np.array([30, 300, 1000, 2000, 3000, 10_000, 100_000])


def secondary(**keys):
    return {"law": "secondary", **(keys if "c_alpha" in keys else {"creep_ratio": 0.02, **keys})}


def decades(degree, reached=0.95, times=LATE):
    """The decades of time since `degree(time)` came to `reached`."""
    start = brentq(lambda time: degree(time) - reached, 1e-3, 1e6)
    return np.log10(np.maximum(times / start, 1))


def clay_degree(time, path=5):
    """Of `clay`, loaded on day 0."""
    return exact.terzaghi(0.02 * np.maximum(time, 0) / path**2) * (time > 0)


@check("`secondary` from a `degree` or a `start`, on strain or on voids: the textbook's sum")
def secondary_creep():
    def settled(creep, **more):
        return solve(LATE, [clay(creep=creep, **more)], LOAD, **PRELOAD).settlement

    primary, on_voids = clay_degree(LATE), {"law": "e_log_p", "cc": 0.6, "e0": 2}
    return together(
        [
            (settled(secondary()), primary + 0.2 * decades(clay_degree)),
            (settled(secondary(degree=0.8)), primary + 0.2 * decades(clay_degree, 0.8)),
            (settled(secondary(start="500 day")), primary + 0.2 * np.log10(np.maximum(LATE / 500, 1))),
            (
                settled(secondary(c_alpha=0.03), compression=on_voids),
                2 * np.log10(3) * primary + 0.1 * decades(clay_degree),
            ),
        ]
    )


@check("`secondary` in two layers, each from its own time, and with drains: the textbook's sum")
def secondary_layers():
    upper, lower = clay(2, creep=secondary()), clay(3, name="lower", creep=secondary(creep_ratio=0.01))
    in_upper = decades(lambda time: exact.slice_degree(0, 0.4, 0.02 * time / 25))
    in_lower = decades(lambda time: exact.slice_degree(0.4, 1, 0.02 * time / 25))
    touching = 0.5 * clay_degree(LATE) + 0.04 * in_upper + 0.03 * in_lower

    def carrillo(time):
        return 1 - (1 - clay_degree(time)) * np.exp(-radial_rate() * time)

    drained = solve(LATE, [clay(creep=secondary())], LOAD, drains=DRAINS)
    return together(
        [
            (solve(LATE, [upper, lower], LOAD, **SEALED).settlement, touching),
            (drained.settlement, carrillo(LATE) + 0.2 * decades(carrillo)),
        ]
    )


@check("`secondary` under a late load, a ramp and two stages: the textbook's sum")
def secondary_loads():
    def pair(loads, degree, start=0):
        history = solve(LATE + start, [clay(creep=secondary())], loads)
        return history.settlement, degree(LATE) + 0.2 * decades(degree)

    stages = [{"pressure": "60 kPa"}, {"start": "800 day", "pressure": "40 kPa"}]
    return together(
        [
            pair([{"start": "700 day", "pressure": "100 kPa"}], clay_degree, start=700),
            pair([{"duration": "400 day", "pressure": "100 kPa"}], lambda time: exact.olson(0.02 * time / 25, 0.32)),
            pair(stages, lambda time: 0.6 * clay_degree(time) + 0.4 * clay_degree(time - 800)),
        ]
    )


@check("`secondary` under a further load after a rest, small or large: Bjerrum's rule, by hand")
def secondary_after_a_rest():
    def pair(extra, day):
        def primary(time):
            return 0.5 * clay_degree(time) + 0.01 * extra * clay_degree(time - day)

        goal, first_end = 0.95 * (0.5 + 0.01 * extra), brentq(lambda time: clay_degree(time) - 0.95, 1, day)
        resumes = day if primary(day) >= goal else brentq(lambda time: primary(time) - goal, day, 1e6)
        age_then = first_end + (day - first_end) * 10 ** (-1e-3 * extra / 0.02)
        before = np.log10(np.clip(LATE, first_end, day) / first_end)
        after = np.log10((age_then + np.maximum(LATE, resumes) - day) / (age_then + resumes - day))
        loads = [{"pressure": "50 kPa"}, {"start": f"{day} day", "pressure": f"{extra} kPa"}]
        return solve(LATE, [clay(creep=secondary())], loads).settlement, primary(LATE) + 0.2 * (before + after)

    return together([pair(50, 2000), pair(50, 9000), pair(10, 5000), pair(2, 9000)])


@check("`secondary` under a load of less than a tenth of the initial stress, and from a `start` on a ramp: by hand")
def secondary_small_loads():
    small = solve(LATE, [clay(creep=secondary())], [{"pressure": "2 kPa"}], **PRELOAD)
    ramp = [{"start": "100 day", "duration": "400 day", "pressure": "20 kPa"}]
    ramped = solve(LATE + 100, [clay(creep=secondary(start="500 day"))], ramp, **PRELOAD)
    return together(
        [
            (small.settlement, 0.02 * clay_degree(LATE) + 0.4 * 0.2 * decades(clay_degree)),
            (ramped.settlement, 0.2 * exact.olson(0.02 * LATE / 25, 0.32) + 0.2 * np.log10(np.maximum(LATE / 500, 1))),
        ]
    )


A, B, C = 0.03, 0.25, 0.015
ABC = {"compression": {"law": "natural_strain", "a": A, "b": B}, "creep": {"law": "isotache", "c": C}}


@check("A drained a-b-c element, loaded, unloaded and reloaded, and `usc` with `c`: the closed forms")
def abc_element():
    times, power = np.array([0.01, 1, 9, 11, 99, 101, 1e4, 1e6]), (B - A) / C
    starts, stresses = np.array([0, 10, 100]), np.array([200.0, 120, 260])
    steps = np.diff(stresses, prepend=50)
    loads = [{"start": f"{day} day", "pressure": f"{step} kPa"} for day, step in zip(starts, steps, strict=True)]
    held = np.clip(times[:, None] - starts, 0, np.diff(starts, append=np.inf))
    peak = (75**power + (held * stresses**power).sum(axis=1)) ** (1 / power)
    natural = A * np.log(stresses[np.searchsorted(starts, times) - 1] / 50) + (B - A) * np.log(peak / 75)
    element = solve(times, [sand(1, ocr=1.5, **ABC)], loads, "finite", **PRELOAD)

    def usc_strain(z, time):  # far past yield, the strain no longer depends on the slope of recompression
        slope = (0.0027 * 80 + 0.1) / np.log(10)
        return -np.expm1(-slope * np.log(1 + 100 / (50 + (15 - WATER) * z)) - 0.005 * np.log(time))

    laws = {"compression": {"law": "usc", "liquid_limit": "80 %"}, "creep": {"law": "isotache", "c": 0.005}}
    marine = solve(TIMES, [sand(2, unit_weight="15 kN/m3", **laws)], LOAD, "finite", **PRELOAD)
    on_usc = [quad(usc_strain, 0, 2, args=(time,))[0] for time in TIMES]
    return together([(element.settlement, -np.expm1(-natural)), (marine.settlement, on_usc)])


@check("`strain_k` in linear soil, and in a-b-c peat in finite strain: the method of lines")
def strain_k():
    def permeability(strain, _):
        return 5e-4 * np.exp(-strain / 0.12)

    flow, column = {"law": "strain_k", "k0": "5e-4 m/day", "modulus": 0.12}, Column(5)
    linear = column.settlement(TIMES, lambda _: 100, lambda strain, _: strain / 1.5e-3, permeability)
    at_rest = 10 + (11 - WATER) * column.depth
    peat = column.settlement(
        TIMES,
        lambda time: at_rest + 50 * min(time / 30, 1),
        lambda strain, crept: at_rest * np.exp((-np.log1p(-strain) - crept) / A),
        permeability,
        creep=lambda stress, crept: C * np.exp(((B - A) * np.log(stress / (1.6 * at_rest)) - crept) / C),
        finite=True,
    )
    layer, ramp = clay(5, unit_weight="11 kN/m3", ocr=1.6, flow=flow, **ABC), {"duration": "30 day"}
    history = solve(TIMES, [layer], [{"pressure": "50 kPa", **ramp}], "finite", ground={"preload": "10 kPa"})
    return together([(solve(TIMES, [clay(5, 1.5e-3, flow=flow)], LOAD).settlement, linear), (history.settlement, peat)])


@check("`degree` at once, on a ramp and in stages: Terzaghi's and Olson's series, over the load so far")
def degree():
    ramp = solve(TIMES, [clay()], [{"pressure": "100 kPa", "duration": "400 day"}])
    stages = [{"pressure": "40 kPa"}, {"start": "200 day", "pressure": "60 kPa"}]
    staged = solve(TIMES, [log_clay(pop="20 kPa", flow=ONE_CV)], stages, **PRELOAD)
    first, both = exact.log_strain(50, np.array([90, 150]), 70)
    strain = first * clay_degree(TIMES) + (both - first) * clay_degree(TIMES - 200)
    return together(
        [
            (solve(TIMES[:5], [clay()], LOAD).degree, clay_degree(TIMES[:5])),
            (ramp.degree, exact.olson(0.02 * TIMES / 25, 0.32) / np.minimum(TIMES / 400, 1)),
            (staged.degree, strain / np.where(TIMES > 200, both, first)),
        ]
    )


@check("`degree` with each creep law: Terzaghi's series for the primary part")
def degree_with_creep():
    layers = [
        clay(creep=secondary(degree=0.6)),
        clay(creep={"law": "dilatancy", "a": 0.1, "k0": 0.5}),
        log_clay(creep={"law": "isotache", "creep_ratio": 0.008}),
    ]
    return together([(solve(TIMES, [layer], LOAD, **PRELOAD).degree, clay_degree(TIMES)) for layer in layers])
