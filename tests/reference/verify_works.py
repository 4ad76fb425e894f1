"""Checks of groundwater and earthworks: heads, a moving table, loads at depth or for a time, pits and ponds."""

import numpy as np

from reference import closed_forms as exact
from reference.checking import DRAINS, LOAD, SEALED, TIMES, WATER, clay, radial_rate, register, sand, solve, together
from reference.nonlinear_lines import Column, growing_layer
from reference.verify_everyday import END, clay_degree, integral, log_clay, virgin_lines

CHECKS, check = register()

COVER = {"unit_weight": "19 kN/m3", "moist_unit_weight": "16 kN/m3"}


def settled(layers, loads, water_depth, times=TIMES, base_head=None, **more):
    """With no submergence, as in a hand calculation."""
    ground = {"water_depth": f"{water_depth} m"} | ({"base_head": f"{base_head} m"} if base_head else {})
    return solve(times, layers, loads, submergence=False, ground=ground, **more).settlement


def ramp_degree(time, duration, path=5):
    """Of `clay`, under a load that rises from day 0."""
    return exact.olson(0.02 * time / path**2, 0.02 * duration / path**2)


def under_circle(radius, depth):
    """Boussinesq's stress on the axis of a unit load."""
    return 1 - (depth / np.hypot(radius, depth)) ** 3


@check("`head` and `base_head`, above and below the water table: the method of lines")
def heads():
    column, top = Column(10), [sand(3, **COVER), log_clay(unit_weight="17 kN/m3")]

    def lines(head):
        at_rest = 16 + 2 * (19 - WATER) + (17 - WATER - WATER * head / 10) * column.depth
        return virgin_lines(column, at_rest, at_rest + 100)

    def aquifer(head):
        return [sand(2, name="aquifer", unit_weight="20 kN/m3", head=f"{head} m")]

    in_aquifer = [(settled(top + aquifer(head), LOAD, 1), lines(head)) for head in (5, -4)]
    at_base = [(settled(top, LOAD, 1, base_head=head), lines(head)) for head in (5, -4)]
    return together(in_aquifer + at_base)


@check("A head between two clays, over a sealed and a drained base: the integral")
def buried_aquifer():
    def expected(base_head):
        def strain(z):
            at_rest = (18 - WATER) * z - WATER * np.interp(z, [2, 7, 8, 14], [0, 3, 3, base_head])
            return exact.log_strain(at_rest, at_rest + 100)

        return integral(strain, 2, 7) + integral(strain, 8, 14)

    weight = {"unit_weight": "18 kN/m3"}
    aquifer = sand(1, name="aquifer", head="3 m", **weight)
    layers = [sand(2, **weight), log_clay(5, **weight), aquifer, log_clay(6, name="lower", **weight)]
    return together(
        [(settled(layers, LOAD, 0, END, **SEALED), expected(3)), (settled(layers, LOAD, 0, END), expected(0))]
    )


@check("Drains that relieve an artesian head: Fourier's series")
def relief():
    modes = np.pi * np.arange(1, 2000, 2)
    rates = radial_rate() + 0.02 * (modes / 10) ** 2
    mean_relief = 4 * WATER * (4 / modes**2 * radial_rate() / rates * -np.expm1(-np.outer(TIMES, rates))).sum(axis=1)
    return settled([clay(unit_weight="18 kN/m3")], [], 0, base_head=4, drains=DRAINS), 10 * 1e-3 * mean_relief


def moved_table(fall, duration=0, **more):
    """The table starts 2 m down in 6 m of compressible sand, which lies on clay."""
    layers = [sand(6, compression={"law": "linear", "modulus": "5 MPa"}, **COVER), clay(unit_weight="17 kN/m3")]
    return settled(layers, [{"drawdown": f"{fall} m", "at": "sand", "duration": f"{duration} day"}], 2, **more)


GAIN = WATER - (19 - 16)  # kPa of effective stress below the table, for each metre that it falls


def sand_settlement(fall):
    return GAIN * (4 * fall - fall**2 / 2) / 5000


@check("A water table that falls part way, past the sand's base or on a ramp, or rises: Terzaghi and Olson")
def water_table():
    def at_once(fall):
        return sand_settlement(fall) + 0.01 * GAIN * fall * clay_degree(TIMES, 10)

    def ramp(asked, duration):  # the table stops when it reaches the clay
        fall = min(asked, 4)
        falling = duration * fall / asked
        in_sand = sand_settlement(fall * np.minimum(TIMES / falling, 1))
        return moved_table(asked, duration, **SEALED), in_sand + 0.01 * GAIN * fall * ramp_degree(TIMES, falling, 10)

    steps = [(moved_table(asked, **SEALED), at_once(fall)) for asked, fall in ((2.5, 2.5), (10, 4), (-1.5, -1.5))]
    return together([*steps, ramp(3, 200), ramp(10, 500)])


@check("A falling table over a base that keeps its head, and with drains: Terzaghi's and Carrillo's solutions")
def water_table_and_outlets():
    mean_gain = WATER * 3 / 2 - (19 - 16) * 3
    carrillo = 1 - (1 - clay_degree(TIMES, 10)) * np.exp(-radial_rate() * TIMES)
    return together(
        [
            (moved_table(3), sand_settlement(3) + 0.01 * mean_gain * clay_degree(TIMES)),
            (moved_table(3, drains=DRAINS, **SEALED), sand_settlement(3) + 0.01 * GAIN * 3 * carrillo),
        ]
    )


@check("Fill with `submergence = false`, on land and in a metre of water: Terzaghi's series")
def no_submergence():
    fill = [{"fill": "4 m", "unit_weight": "18 kN/m3", "saturated_unit_weight": "20 kN/m3"}]
    loads = {0.5: 4 * 18, 0: 4 * 18, -1: 3 * 18 + 20 - WATER}
    return together([(settled([clay()], fill, depth), 0.01 * q * clay_degree(TIMES)) for depth, q in loads.items()])


@check("A pressure, a fill, a vacuum and a drawdown with `until`: Terzaghi's and Olson's series, less the same later")
def until():
    def removed(**load):
        return settled([clay()], [{"until": "250 day", **load}], 0)

    on_and_off = clay_degree(TIMES) - clay_degree(TIMES - 250)
    slowly = removed(pressure="100 kPa", duration="50 day", removal_duration="100 day")
    return together(
        [
            (slowly, ramp_degree(TIMES, 50) - ramp_degree(TIMES - 250, 100)),
            (removed(fill="2 m", unit_weight="20 kN/m3"), 0.4 * on_and_off),
            (removed(vacuum="60 kPa"), 0.3 * on_and_off),
            (removed(drawdown="4 m", at="base"), 0.01 * 2 * WATER * on_and_off),
        ]
    )


@check("A load at a `depth` in the clay, wide or on a circle: Terzaghi's series by reciprocity, and the integral")
def load_at_depth():
    wide = solve(TIMES, [clay()], [{"pressure": "100 kPa", "depth": "3.3 m"}], **SEALED)
    footing = {"pressure": "100 kPa", "depth": "1.7 m", "footprint": {"shape": "circle", "diameter": "3 m"}}

    def strain(z):
        at_rest = (17 - WATER) * z
        return exact.log_strain(at_rest, at_rest + 100 * under_circle(1.5, z - 1.7), at_rest + 20)

    layer = log_clay(unit_weight="17 kN/m3", pop="20 kPa")
    return together(
        [
            (wide.settlement, 0.67 * exact.slice_degree(0.33, 1, 0.02 * TIMES / 100)),
            (settled([clay()], [footing], 0, END), integral(lambda z: 0.1 * under_circle(1.5, z), 0, 8.3)),
            (settled([layer], [footing], 0, END), integral(strain, 1.7, 10)),
        ]
    )


@check("An `excavation` in the clay, dry or flooded, at once, late or on a ramp: Terzaghi and Olson in what is left")
def excavation():
    def dug(water_depth, **timing):
        return settled([clay(**COVER)], [{"excavation": "2 m", **timing}], water_depth)

    return together(
        [
            (dug(2), -0.008 * 2 * 16 * clay_degree(TIMES, 4)),
            (dug(0.5, start="20 day"), -0.008 * (0.5 * 16 + 1.5 * (19 - WATER)) * clay_degree(TIMES - 20, 4)),
            (dug(0, duration="200 day"), -0.008 * 2 * (19 - WATER) * ramp_degree(TIMES, 200, 4)),
        ]
    )


@check("An `excavation` through a layer, in two steps, and before or after dewatering: Terzaghi's series")
def staged_pit():
    layers, later = [sand(6, **COVER), clay(unit_weight="17 kN/m3")], {"start": "200 day"}
    dig, dewater = {"excavation": "4 m"}, {"drawdown": "3 m", "at": "sand"}

    def pair(loads, first, second):
        expected = 0.01 * (first * clay_degree(TIMES, 10) + second * clay_degree(TIMES - 200, 10))
        return settled(layers, loads, 2, **SEALED), expected

    through = -0.008 * (2 * 16 + 4 * (19 - WATER) + 2 * (17 - WATER)) * clay_degree(TIMES, 4)
    return together(
        [
            (settled(layers, [{"excavation": "8 m"}], 2), through),
            pair([{"excavation": "1 m"}, {"excavation": "2 m", **later}], -16, -16),
            pair([dewater, dig | later], 3 * GAIN, -4 * 16),
            pair([dig, dewater | later], -2 * 16 - 2 * (19 - WATER), GAIN),
        ]
    )


@check("A round pit, and light fill in a dry and a flooded one: the integral, and Terzaghi's series")
def refilled_pit():
    layers = [sand(3, **COVER), clay(unit_weight="17 kN/m3")]
    pit = {"excavation": "2 m", "footprint": {"shape": "circle", "diameter": "8 m"}}

    def refilled(water_depth, weight, taken, added):
        loads = [{"excavation": "2 m"}, {"start": "200 day", "fill": "3 m", "unit_weight": f"{weight} kN/m3"}]
        expected = 0.01 * (added * clay_degree(TIMES - 200) - taken * clay_degree(TIMES))
        return settled(layers, loads, water_depth), expected

    return together(
        [
            (settled(layers, [pit], 2.5, END), integral(lambda z: -0.032 * under_circle(4, z), 1, 11)),
            refilled(2.5, 5, taken=32, added=15),
            refilled(1, 12, taken=16 + 19 - WATER, added=36 - WATER),
        ]
    )


def slurry(void_ratio, **more):
    laws = {
        "compression": {"law": "power", "a": 7.72, "b": -0.22},
        "flow": {"law": "power", "k_ref": "2.5e-7 m/day", "exponent": 4.65},
    }
    return clay(6, name="slurry", specific_gravity=2.8, placed=True, placed_void_ratio=void_ratio, **laws, **more)


@check("`placed_void_ratio`, at once or by `placing`, alone or on a seabed: the end `thickness`, from the solids")
def pond():
    def pair(void_ratio, seabed=0, **placing):
        solids, seating = 6 / (1 + void_ratio), (void_ratio / 7.72) ** (-1 / 0.22)
        thickness = integral(lambda above: 1 + 7.72 * (seating + 1.8 * WATER * above) ** -0.22, 0, solids)
        thickness += seabed * (1 - 5e-3 * 1.8 * WATER * solids)
        layers = [slurry(void_ratio, **placing), *([clay(seabed, 5e-3)] if seabed else [])]
        return solve(END, layers, [], "finite", **SEALED).thickness, thickness

    return together([pair(15), pair(7), pair(25, placing="2 year"), pair(10, 4), pair(10, 4, placing="100 day")])


def growing(placed=True):
    """10 m of soil with a buoyant weight of 6 kN/m³, at 10 mm a day."""
    return clay(10, 1e-3, 0.03, name="fill", unit_weight="15.81 kN/m3", placed=placed, placing="1000 day")


@check("Gibson (1958): `placing` at a steady rate, with its `degree` and `thickness`")
def placing():
    times = np.array([100, 250, 500, 1000])
    placed, degree = 0.01 * times, np.array([exact.gibson(time, 0.01, 0.03) for time in times])
    expected = 1e-3 * 6 * placed**2 / 2 * degree
    history, late = solve(times, [growing()], [], **SEALED), solve(times + 300, [growing("300 day")], [], **SEALED)
    return together(
        [
            (history.settlement, expected),
            (late.settlement, expected),
            (history.degree, degree),
            (history.thickness, placed - expected),
        ]
    )


@check("`placing` on a seabed, and the rest after it: the method of lines on a stretching grid")
def placing_on_a_seabed():
    history = solve(TIMES, [growing(), clay(4, 1e-3, 0.03)], [], **SEALED)
    expected = 1e-3 * 6 * growing_layer(TIMES, 4, 10, 1000, 0.03)
    thickness = 4 + np.minimum(0.01 * TIMES, 10) - expected
    return together([(history.settlement, expected), (history.thickness, thickness)])
