"""What is read between steps, inside the ground, and long after many loads, against closed forms."""

import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import softground as sg
from reference import closed_forms

MODES = np.pi * (np.arange(2000) + 0.5)
LINEAR = {"law": "linear", "mv": "1e-3 1/kPa"}
CV = {"law": "constant_cv", "cv": "0.025 m2/day"}
DRAINS = {"pattern": "square", "spacing": "1.5 m", "diameter": "60 mm"}
RADIAL = 8 * 0.025 / (1.5**2 * 4 / np.pi) / closed_forms.hansbo_mu(1.5 * 2 / np.sqrt(np.pi) / 0.06, 1, 1)  # 1/day


def clay(loads, analysis, layer=(), **more):
    layers = [{"name": "clay", "thickness": "10 m", "compression": LINEAR, "flow": CV, **dict(layer)}]
    return sg.Case(analysis=analysis, layers=layers, loads=loads, **more)


def days(values):
    return {"times": [f"{value} day" for value in values]}


@pytest.mark.parametrize("ramp", [0, 300])
def test_thousands_of_output_times_are_each_within_the_tolerance(ramp):
    times = np.union1d(np.geomspace(1e-3, 5000, 1500), np.linspace(1, 5000, 1500))
    history = sg.run(clay([{"pressure": "100 kPa", "duration": f"{ramp} day"}], days(times)))
    expected = closed_forms.olson(times / 1000, ramp / 1000) if ramp else closed_forms.terzaghi(times / 1000)
    assert history.settlement == pytest.approx(expected, abs=1e-3)


def test_each_layer_is_within_the_tolerance_between_steps():
    upper = {"name": "upper", "thickness": "2 m", "compression": LINEAR, "flow": CV}
    layers = [upper, {**upper, "name": "lower", "thickness": "3 m"}]
    case = sg.Case(
        analysis={"end": "3000 day"}, drainage={"bottom": "sealed"}, layers=layers, loads=[{"pressure": "200 kPa"}]
    )
    history = sg.run(case)
    expected = 0.4 * closed_forms.slice_degree(0, 0.4, history.time[1:] / 1000)
    assert history.layer_settlement[1:, 0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("analysis", [{"end": "3000 day"}, days([1, 3, 10, 30, 100, 200, 500, 1000, 2000])])
def test_pore_pressure_and_rate_follow_terzaghi(analysis):
    history = sg.run(clay([{"pressure": "100 kPa"}], analysis))
    begun = history.time > 0
    decay = np.exp(-np.outer(history.time[begun] / 1000, MODES**2))
    pressure = 100 * (2 / MODES * decay) @ np.sin(np.outer(MODES, history.depth / 5))
    assert history.excess_pore_pressure[begun] == pytest.approx(pressure, abs=0.5)
    rate = 2e-3 * decay.sum(axis=1)
    alive = history.time[begun] <= 2500
    assert history.rate[begun][alive] == pytest.approx(rate[alive], rel=0.01)


@pytest.mark.parametrize("end", [10, 300, 1500])
def test_the_summary_has_terzaghis_last_rate(end):
    summary = sg.run(clay([{"pressure": "100 kPa"}], days([end]))).summary()
    assert summary["rate_m_per_year"] / 365.25 == pytest.approx(2e-3 * np.exp(-end / 1000 * MODES**2).sum(), rel=0.01)


def test_a_history_whose_profiles_were_not_yet_read_can_be_pickled():
    copy = pickle.loads(pickle.dumps(sg.run(clay([{"pressure": "100 kPa"}], days([1e5])))))
    assert copy.strain == pytest.approx(0.1, rel=1e-4)
    assert copy.warnings == ()
    with pytest.raises(AttributeError):
        _ = copy.strian


def test_hundreds_of_ageing_loads_each_keep_their_own_clock():
    """In free-draining soil, each adds its own equivalent load. Every third one is a removal, on a ramp."""
    starts, times = np.arange(300.0), np.array([10.9, 150.9, 299.9, 320, 1e4])
    removes = starts % 3 == 2
    amounts, ramps = np.where(removes, -0.6, 1.0), np.where(removes, 0.5, 0.0)
    loads = [
        {"start": f"{start} day", "duration": f"{ramp} day", "pressure": f"{amount} kPa"}
        for start, ramp, amount in zip(starts, ramps, amounts, strict=True)
    ]
    creep = {"law": "dilatancy", "a": 0.2, "k0": 0.4}
    layer = {"creep": creep, "flow": None, "free_draining": True}
    ends = [sg.run(clay(loads, days([time]), layer)).settlement[0] for time in times]  # so that none is interpolated
    ages = times[:, None, None] - starts[:, None] - ramps[:, None] * np.linspace(0.01, 0.99, 50)
    factors = np.where(ages > 0, 0.6 + 0.6 * 0.2 * np.log10(1440 * np.abs(ages)), 0).mean(axis=2)
    assert ends == pytest.approx(0.01 * factors @ amounts, rel=1e-4)


@pytest.mark.parametrize("creep", [None, {"law": "isotache", "creep_ratio": 1e-5}])
def test_one_cv_toward_drains_is_hansbos_through_yield_and_keeps_its_permeability_on_unloading(creep):
    """With k in step with mv, the pore pressure dies away at one rate through yield. The soil then swells with the k of
    its largest stress, and so faster by its virgin mv there over its swelling one."""
    layer = {"pop": "20 kPa", "creep": creep, "flow": {**CV, "cv_recompression": CV["cv"]}}
    layer["compression"] = {"law": "e_log_p", "compression_ratio": 0.2, "recompression_ratio": 0.02}
    loads = [{"pressure": "40 kPa"}, {"pressure": "30 kPa", "until": "60 day"}]
    sealed = {"drainage": {"top": "sealed", "bottom": "sealed"}, "drains": DRAINS, "ground": {"preload": "50 kPa"}}
    times = np.linspace(2, 200, 100)
    history = sg.run(clay(loads, days(times), layer, **sealed))
    stress, peak = 50 - 70 * np.expm1(-RADIAL * times), 50 - 70 * np.expm1(-RADIAL * 60)
    swelling = solve_ivp(
        lambda _, now: RADIAL * (90 - now) * 10 * now / peak, (60, 200), [peak], t_eval=times[times > 60], rtol=1e-9
    )
    stress[times > 60] = swelling.y[0]
    largest = np.maximum(np.maximum.accumulate(stress), 70)
    expected = 10 * (0.02 * np.log10(stress / 50) + 0.18 * np.log10(largest / 70))
    assert stress[-1] < largest[-1] - 10
    assert history.settlement == pytest.approx(expected, abs=1e-3 * expected.max())
