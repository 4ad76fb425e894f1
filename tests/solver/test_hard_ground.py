"""Hard ground converges at the default tolerance, and what cannot be solved says why."""

import numpy as np
import pytest
from scipy.integrate import quad

import softground as sg
from reference.checking import SEALED, clay, days
from reference.random_ground import case_of, job_case
from softground.solver import column

TIMES = [1, 30, 300, 1000, 3000, 30000]
LOAD = [{"pressure": "80 kPa"}]
UNLOADED = [*LOAD, {"start": "900 day", "pressure": "-80 kPa"}]


def soft(name="clay", thickness=8, cc=0.7, cr=0.07, e0=2.5, k=1e-9, **more):
    laws = {"compression": sg.ELogP(cc=cc, cr=cr, e0=e0), "flow": sg.ELogK(k_ref=f"{k} m/s", e_ref=e0, ck=e0 / 2)}
    return sg.Layer(name=name, thickness=f"{thickness} m", specific_gravity=2.6, **laws, **more)


def slurry(name="slurry", ratio=3, placed=True):
    law = sg.SCe0(liquid_limit="100 %", water_ratio=ratio)
    return sg.Layer(
        name=name, thickness="8 m", placed=placed, compression=law, flow=sg.ELogK(k_ref="1e-9 m/s", e_ref=2, ck=1.6)
    )


def mud():
    """Its void ratio, and so its weight, changes steeply just under the surface."""
    return soft().model_copy(update={"compression": sg.PowerCompression(a=4, b=-0.15)})


HARD = {
    "zero stress at the surface": ([soft()], LOAD, {}),
    "mud on its own curve from zero stress": ([mud()], LOAD, {}),
    "peat at e = 20": ([soft(cc=9, cr=1, e0=20, k=1e-6, pop="3 kPa", creep=sg.Isotache(c_alpha=0.5))], LOAD, SEALED),
    "permeability contrast of 1e6": ([soft("a", 3, k=1e-5), soft("b", 1, k=1e-11), soft("c", 3, k=1e-5)], LOAD, SEALED),
    "50 layers": ([soft(f"l{i}", 0.4, k=10.0 ** -(7 + i % 4), ocr=1 + i % 3) for i in range(50)], LOAD, {}),
    "200 load stages": (
        [soft(pop="5 kPa", creep=sg.Dilatancy(a=0.1, k0=0.5, reference="1 day"))],
        [{"start": f"{5 * i} day", "duration": f"{i % 2} day", "pressure": "0.5 kPa"} for i in range(200)],
        {},
    ),
    "full unloading": ([soft()], UNLOADED, {}),
    "full unloading with creep": ([soft(creep=sg.Isotache(c_alpha=0.02))], UNLOADED, {}),
    "cr/cc of 0.02": ([soft(cr=0.014, ocr=2)], [*UNLOADED, {"start": "2000 day", "pressure": "100 kPa"}], {}),
    "c_alpha/cc of 0.005": ([soft(ocr=1.3, creep=sg.Isotache(c_alpha=0.0035))], LOAD, {}),
    "slurry at three times its liquid limit": ([slurry()], [], SEALED),
    "slurry draining at its base": ([slurry()], [], {}),
    "lifts on a seabed": ([slurry("upper", 2, "200 day"), slurry("lower", 2), soft()], [], SEALED),
}


@pytest.mark.parametrize("strain", ["small", "finite"])
@pytest.mark.parametrize("name", HARD)
def test_converges_to_within_tolerance_of_a_tighter_run(name, strain):
    layers, loads, more = HARD[name]
    case = sg.Case(analysis={"times": days(TIMES), "strain": strain}, layers=layers, loads=loads, **more)
    history, tight = sg.run(case), sg.run(case.with_values({"analysis.tolerance": 3e-5}))
    assert history.settlement == pytest.approx(tight.settlement, abs=1e-3 * tight.settlement.max())
    assert history.water_balance < 1e-8
    assert history.strain @ history.cell_thickness == pytest.approx(tight.settlement, abs=1e-2 * tight.settlement.max())
    assert np.isfinite([history.strain, history.excess_pore_pressure, history.void_ratio]).all()


@pytest.mark.parametrize(
    ("layer", "load", "reason"),
    [
        (clay(mv=0.02, name="weak"), "100 kPa", "strain reaches 100 %"),
        (soft("weak", cc=1.5, e0=1), "500 kPa", "void ratio falls to zero"),
        (soft("weak"), "-50 kPa", "effective stress falls to zero"),
    ],
)
def test_what_cannot_be_solved_names_the_time_the_layer_and_the_cause(layer, load, reason):
    layers = [clay(1, 1e-5, 10, name="crust", unit_weight="18 kN/m3"), layer]
    with pytest.raises(sg.SolveError, match=reason) as failure:
        sg.run(sg.Case(analysis={"end": "1e5 day"}, layers=layers, loads=[{"start": "50 day", "pressure": load}]))
    assert failure.value.layer == "weak"
    assert 50 <= failure.value.time < 1e5


def test_creeping_mud_whose_curve_flattens_does_not_seal_itself():
    """At the top, the virgin curve becomes nearly as flat as the line of unloading, which starts from e = 30.

    In the end the mud is on that curve, but for a few tenfolds of creep.
    """
    layer = sg.Layer(
        name="mud",
        thickness="9 m",
        unit_weight="12 kN/m3",
        compression={"law": "power", "a": 8.1, "b": -0.19},
        flow={"law": "constant_cv", "cv": "2 m2/year"},
        creep={"law": "isotache", "creep_ratio": 0.002},
    )
    analysis = {"times": days([10, 400, 50000]), "strain": "finite"}
    case = sg.Case(analysis=analysis, layers=[layer], loads=[{"pressure": "55 kPa"}], **SEALED)

    def strain(depth):
        initial = (12 - 9.81) * depth
        return 1 - (1 + 8.1 * (initial + 55) ** -0.19) / (1 + 8.1 * initial**-0.19)

    primary = quad(strain, 0, 9)[0]
    assert primary < sg.run(case).settlement[-1] < primary + 9 * 0.002 * np.log10(50000)


@pytest.mark.parametrize(
    "flow", [sg.ELogK(k_ref="1e-8 m/s", e_ref=2.5, ck=1.25), sg.ConstantCv(cv="10 m2/yr", cv_recompression="30 m2/yr")]
)
def test_a_brief_pull_that_would_float_the_soil_in_the_end_has_no_degree_and_does_not_stop_the_creep(flow):
    """Its end is a further load, which takes back some of the clay's age: at most, the creep so far comes again."""
    layers = [soft(pop="2 kPa", creep=sg.Secondary(c_alpha=0.03)).model_copy(update={"flow": flow})]
    load = {"pressure": "20 kPa"}
    pull = {"pressure": "-45 kPa", "depth": "3 m", "start": "2000 day", "until": "2000.04 day"}
    plain, pulled = (
        sg.run(sg.Case(analysis={"times": days([1999, 2000.02, 30000])}, layers=layers, loads=loads))
        for loads in ([load], [load, pull])
    )
    assert plain.creep[-1] - plain.creep[0] == pytest.approx(8 * 0.03 / 3.5 * np.log10(30000 / 1999), rel=0.01)
    assert 0 < pulled.settlement[-1] - plain.settlement[-1] < plain.creep[0]
    assert pulled.degree == pytest.approx([1, np.nan, 1], abs=0.01, nan_ok=True)


def test_no_load_and_no_outlet_give_no_settlement():
    for more in ({}, {"loads": LOAD, "drainage": {"top": "sealed", "bottom": "sealed"}}):
        history = sg.run(sg.Case(analysis={"end": "100 day"}, layers=[soft()], **more))
        assert history.settlement == pytest.approx(0, abs=1e-9)
        assert history.warnings
        assert history.summary()["t50_day"] is None


def test_water_trapped_under_a_denser_lift_is_warned_of():
    layers = [slurry("dense", 1.5, "30 day"), slurry("wet", 3)]
    history = sg.run(
        sg.Case(analysis={"end": "200 day", "strain": "finite", "tolerance": 0.01}, layers=layers, **SEALED)
    )
    assert any("water collects" in warning for warning in history.warnings)


def test_a_tight_cap_on_a_water_interlayer_sinks_as_fast_as_it_leaks():
    laws = {"compression": sg.Linear(mv="1e-7 1/kPa"), "flow": sg.ConstantK(k="1e-4 m/day")}
    cap = sg.Layer(name="cap", thickness="1 m", placed=True, unit_weight="14.81 kN/m3", **laws)
    history = sg.run(sg.Case(analysis={"times": days([20, 50]), "strain": "finite"}, layers=[cap, slurry()], **SEALED))
    pressure = 5 + slurry().compression.floor  # the cap's buoyant weight, and the slurry's initial stress
    assert np.diff(history.settlement)[0] / 30 == pytest.approx(1e-4 * pressure / 9.81, rel=1e-3)
    assert any("water collects" in warning for warning in history.warnings)


def test_water_that_lifts_the_ground_from_below_is_a_failure():
    with pytest.raises(sg.SolveError, match="float"):
        sg.run(sg.Case(analysis={"end": "1e4 day"}, layers=[soft(thickness=2)], loads=[{"drawdown": "-5 m"}]))


@pytest.mark.parametrize("strain", ["small", "finite"])
def test_a_sliver_at_the_surface_may_run_out_of_voids(strain):
    laws = {"compression": sg.ELogP(cc=0.36, e0=1.0), "flow": sg.ConstantCv(cv="2 m2/yr")}
    layer = sg.Layer(name="clay", thickness="6 m", unit_weight="18 kN/m3", **laws)
    history = sg.run(sg.Case(analysis={"end": "500 year", "strain": strain}, layers=[layer], loads=LOAD))
    by_hand = quad(lambda depth: 0.18 * np.log10(1 + 80 / (8.19 * depth)), 0, 6)[0]
    assert history.settlement[-1] == pytest.approx(by_hand, rel=1e-3)
    assert any("runs out of voids" in warning for warning in history.warnings)


def test_water_that_only_seeps_through_yielding_soil_does_not_compress_it():
    """It runs from draining columns to a lower head at the base, through a layer that gives 4 % of the settlement."""
    case = case_of(2100338)
    one_permeability = case.with_values({"layer.3.flow": {"law": "constant_cv", "cv": "17 m2/year"}})
    assert sg.run(case).settlement[-1] == pytest.approx(sg.run(one_permeability).settlement[-1], rel=0.02)


def test_the_end_of_primary_consolidation_is_found_between_stiff_columns():
    """Secondary compression needs it. A first guess that gives the soil all of a new load is too far off to solve."""
    history = sg.run(job_case(1001374, surcharge=False))
    times = list(np.geomspace(10, history.time[-1], 40))
    assert history.settlement_at(times)[-1] == pytest.approx(history.settlement[-1], rel=2e-3)


def test_a_loaded_slurry_is_right_early_in_a_long_run():
    """The value at day 1 is from a separate finite-volume solver."""
    layer = slurry().model_copy(update={"thickness": 4.0, "flow": sg.ConstantCv(cv="0.01 m2/day")})
    analysis = {"times": days([1, 30, 365, 18000]), "strain": "finite"}
    settlement = sg.run(sg.Case(analysis=analysis, layers=[layer], loads=[{"pressure": "37 kPa"}], **SEALED)).settlement
    assert settlement[0] == pytest.approx(0.1789, abs=1e-3 * settlement[-1])


@pytest.mark.parametrize("where", [0, 1, 2])
def test_at_the_start_only_a_free_draining_layer_has_settled(where):
    layers = [soft("upper", pop="10 kPa"), soft("lower")]
    layers.insert(where, clay(2, 1e-4, name="sand", free_draining=True))
    case = sg.Case(analysis={"times": ["10 day"]}, layers=layers, loads=LOAD)
    assert sg.run(case).settlement_at(0) == pytest.approx(2 * 1e-4 * 80)
    assert sg.sweep(case, {"load.0.pressure": [40]}, times=[0]).settlement[0, 0] == pytest.approx(2 * 1e-4 * 40)


def test_profiles_too_large_for_the_usual_buffer():
    times = days(np.linspace(1, 3000, 15_000))
    history = sg.run(sg.Case(analysis={"times": times}, layers=[clay()], loads=LOAD))
    assert 5 * history.strain.size > column._USUAL_BUFFER
    assert history.strain @ history.cell_thickness == pytest.approx(history.settlement, abs=3e-3)


def test_two_pits_of_one_day_may_be_listed_in_either_order():
    layer = clay(compression=sg.ELogP(cc=0.6, cr=0.06, e0=1.6), unit_weight="16 kN/m3")
    pits, analysis = [{"excavation": "1 m"}, {"excavation": "3 m"}], {"times": ["20 day", "2000 day"]}
    shallow_first = sg.run(sg.Case(analysis=analysis, layers=[layer], loads=pits))
    deep_first = sg.run(sg.Case(analysis=analysis, layers=[layer], loads=pits[::-1]))
    assert deep_first.settlement == pytest.approx(shallow_first.settlement, rel=1e-9)


def test_more_sides_than_the_solver_holds_are_refused_as_bad_input():
    rim = 10 * np.exp(2j * np.pi * np.arange(100) / 100)
    plans = [{"shape": "polygon", "corners": [[f"{z.real + x} m", f"{z.imag} m"] for z in rim]} for x in range(501)]
    loads = [{"pressure": "1 kPa", "footprint": plan} for plan in plans]
    with pytest.raises(sg.InputError, match=r"50,100 sides .* holds 50,000; use fewer"):
        sg.run(sg.Case(analysis={"end": "100 day"}, layers=[clay()], loads=loads))
