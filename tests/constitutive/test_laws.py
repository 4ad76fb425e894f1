"""Every registered law by one test, and then each against its source."""

import math

import numba
import numpy as np
import pytest
from matplotlib import pyplot

import softground as sg
from softground.compiling import fastmath
from softground.constitutive import registry

LIMIT = {"liquid_limit": "80 %"}
EXAMPLES = {
    "compression": {
        "linear": {"mv": "1 m2/MN", "e0": 2},
        "e_log_p": {"cc": 0.6, "e_ref": 2, "stress_ref": "10 kPa"},
        "usc": LIMIT,
        "sce0": {**LIMIT, "water_ratio": 1.5},
        "icl": LIMIT,
        "ncl": LIMIT,
        "nagaraj": LIMIT,
        "power": {"a": 3, "b": -0.2},
        "natural_strain": {"a": 0.01, "b": 0.08, "e0": 3},
        "janbu": {"m": 25, "j": 0.2, "modulus_recompression": "20 MPa", "e0": 2},
        "swedish": {"m0": "9 MPa", "ml": "700 kPa", "m_prime": 12, "limit_stress": "50 kPa", "e0": 2},
        "table": {"stress": ["1 kPa", "20 kPa", "50 kPa", "500 kPa"], "void_ratio": [2.4, 2.2, 1.9, 1.2]},
    },
    "flow": {
        "constant_cv": {"cv": "2 m2/yr"},
        "cv_table": {"stress": ["10 kPa", "40 kPa", "90 kPa"], "cv": ["9 m2/yr", "1 m2/yr", "2 m2/yr"]},
        "constant_k": {"k": "1e-9 m/s"},
        "strain_k": {"k0": "1e-9 m/s", "modulus": 0.2},
        "e_log_k": {"k_ref": "1e-9 m/s", "e_ref": 2, "ck": 1},
        "power": {"k_ref": "1e-10 m/s", "exponent": 4},
        "taylor": {"k_ref": "1e-9 m/s", "e_ref": 2},
        "table": {"void_ratio": [3, 2, 1], "k": ["5e-9 m/s", "1e-9 m/s", "1e-10 m/s"]},
        "grading": {"d10": "0.001 mm", "d50": "0.004 mm", "d60": "0.006 mm"},
    },
    "creep": {
        "dilatancy": {"a": 0.1, "k0": 0.5},
        "isotache": {"c_alpha": 0.02},
        "secondary": {"c_alpha": 0.02},
    },
}
OWN = [
    (kind, name) for kind in EXAMPLES for name, law in registry.every(kind).items() if "softground." in law.__module__
]


def example(kind, name):
    return registry.find(kind, name)(**EXAMPLES[kind][name])


@pytest.mark.filterwarnings("ignore::softground.RangeWarning")
@pytest.mark.parametrize(("kind", "name"), OWN)
def test_every_law(kind, name):
    """Slopes match a numerical derivative, curves are monotone, and a solve conserves water."""
    law, x = example(kind, name), np.geomspace(0.02, 900, 301)
    if kind == "compression":
        numerical = (law.curve(1.00001 * x)[0] - law.curve(0.99999 * x)[0]) / (2e-5 * x)
        assert law.curve(x)[1] == pytest.approx(numerical, rel=1e-5)
        assert np.all(np.diff(law.strain(x, x[0])) > 0)
    elif kind == "flow":
        k = law.permeability(np.linspace(0.3, 6, 100))
        assert np.all(k > 0)
        assert np.all(np.diff(k) >= 0)
    elif isinstance(law, sg.AgeingLaw):
        rate = (law.load_factor(1.0001 * x, 1e4) - law.load_factor(0.9999 * x, 1e4)) * 1e4 / (2e-4 * x)
        assert law.load_factor(x) == pytest.approx(rate, rel=1e-6)
        assert np.all(np.diff(law.load_factor(x)) >= 0)
    elif isinstance(law, sg.Secondary):
        (low, _), (_, slope), (high, _) = (
            law._evaluate(["secondary", "secondary_slope"], lateness=30 + step, initial_volume=3)
            for step in (-1e-4, 0, 1e-4)
        )
        assert slope == pytest.approx((high - low) / 2e-4, rel=1e-6)
    else:
        excess = np.linspace(-0.02, 0.05, 100)
        (low, _), (_, slope), (high, _) = (
            law._evaluate(
                ["creep", "creep_slope"], excess=excess + step, excess_before=0.01, elapsed=3, initial_volume=3
            )
            for step in (-1e-7, 0, 1e-7)
        )
        assert slope == pytest.approx((high - low) / 2e-7, rel=1e-3)
        assert np.all(slope > 0)
    assert len(law.plot().lines) == 1
    pyplot.close("all")

    laws = {"compression": example("compression", "e_log_p"), "flow": example("flow", "e_log_k"), kind: law}
    layer = sg.Layer(name="soil", thickness="4 m", specific_gravity=2.7, **laws)
    loads = [{"pressure": "60 kPa"}, {"start": "1e4 day", "pressure": "-20 kPa"}]
    history = sg.run(sg.Case(analysis={"end": "1e5 day", "strain": "finite"}, layers=[layer], loads=loads))
    assert history.settlement[-1] > 0.1
    assert history.water_balance < 1e-8
    assert type(law).read(law.as_table()) == law


@pytest.mark.parametrize(
    ("limit", "ratio", "start", "void_ratios"),
    [
        (50, 1.0, 0.7636, [1.35, 1.3364, 1.1665, 0.9182, 0.6218]),
        (80, 1.5, 0.13038, [3.24, 2.9131, 2.3708, 1.7288, 1.0760]),
        (120, 2.0, 0.04838, [6.48, 5.2253, 3.9163, 2.5722, 1.3940]),
    ],
)
def test_sce0_table(limit, ratio, start, void_ratios):
    law = sg.SCe0(liquid_limit=f"{limit} %", water_ratio=ratio)
    assert law.floor == pytest.approx(start, rel=1e-4)
    assert law.void_ratio([law.floor, 1, 10, 100, 1000]) == pytest.approx(void_ratios, abs=1e-4)


def test_values_from_the_equations():
    at_limit = 2.7 * 0.8
    c = math.log(1 + at_limit) / (5 - 1)
    assert sg.USC(**LIMIT, sensitivity=10).void_ratio(100) == pytest.approx(math.exp(4.7 * c - c) - 1)
    assert sg.Nagaraj(**LIMIT).void_ratio(100) == pytest.approx(at_limit * (1.122 - 2 * 0.2343))
    assert sg.NCL(**LIMIT).void_ratio(980.665) == pytest.approx(0.35 + 0.72 * (1.38 - 0.77))
    assert sg.NCL(**LIMIT, method="Fall cone").void_ratio(98.0665) == pytest.approx(0.35 + 0.67 * 1.54)
    assert np.diff(sg.ICL(**LIMIT).void_ratio([1000, 100]))[0] == pytest.approx(0.256 * at_limit - 0.04)
    assert example("compression", "table").void_ratio([1, 20, 50, 500]) == pytest.approx([2.4, 2.2, 1.9, 1.2])
    assert example("flow", "table").permeability([1, 2, 3]) / 86400 == pytest.approx(
        [1e-10, 1e-9, 5e-9], rel=1e-12, abs=0
    )
    assert example("flow", "taylor").permeability(1) / 86400 == pytest.approx(
        1e-9 * (1 / 2) / (8 / 3), rel=1e-12, abs=0
    )
    assert example("flow", "power").permeability(2) / 86400 == pytest.approx(16e-10, rel=1e-12, abs=0)
    assert sg.Isotache(c_alpha=0.03).creep_strain([9, 99], void_ratio=2) == pytest.approx([0.01, 0.02])


def test_grading_gives_fukudas_permeability_and_says_how_rough_it_is():
    law = sg.Grading(d60="9.758 mm", d50="5.01 mm", d10="0.133 mm", specific_gravity=2.708)
    with pytest.warns(sg.RangeWarning, match="order of magnitude"):
        assert law.permeability(0.734) / 864 == pytest.approx(3.18e-2, rel=0.04)


def test_a_liquid_limit_out_of_range_warns():
    with pytest.warns(sg.RangeWarning, match="40 to 120"):
        sg.USC(liquid_limit="200 %").void_ratio(10)


@pytest.mark.parametrize(
    ("history", "peak"), [({"ocr": 3}, 60), ({"pop": "25 kPa"}, 45), ({"preconsolidation": "70 kPa"}, 70)]
)
@pytest.mark.parametrize("cr", [None, 0.09])
def test_sce0_remembers_its_largest_stress(history, peak, cr):
    law = sg.SCe0(**LIMIT, water_ratio=1.5, cr=cr)

    def unloaded(stress, peak):
        void_ratio, slope = law.curve(peak)
        return void_ratio + (cr or -0.1 * slope * peak * math.log(10)) * math.log10(peak / stress)

    layer = sg.Layer(name="soil", thickness="0.01 mm", compression=law, free_draining=True, **history)
    loads = [{"start": f"{day} day", "pressure": f"{step} kPa"} for day, step in ((1, 180), (2, -150), (3, 350))]
    case = sg.Case(
        analysis={"times": [f"{day}.5 day" for day in range(4)]},
        ground={"preload": "20 kPa"},
        layers=[layer],
        loads=loads,
    )
    expected = [unloaded(20, peak), law.void_ratio(200), unloaded(50, 200), law.void_ratio(400)]
    assert sg.run(case).void_ratio[:, 0] == pytest.approx(expected, abs=1e-4)


def test_a_layers_specific_gravity_reaches_its_law():
    layer = sg.Layer(
        name="soil",
        thickness="1 m",
        placed=True,
        specific_gravity=2.5,
        compression=example("compression", "sce0"),
        flow=example("flow", "e_log_k"),
    )
    history = sg.run(sg.Case(analysis={"times": ["0 day", "1 day"]}, layers=[layer]))
    assert history.void_ratio[0] == pytest.approx(2.5 * 1.5 * 0.8)


def test_fast_exp_and_log_match_the_library():
    both = numba.njit(lambda x, y: (fastmath.exp(x), fastmath.log(y)))
    x = np.concatenate([np.linspace(-700, 700, 2001), np.linspace(-1, 1, 2000)])
    exp, log = np.array([both(value, math.exp(value)) for value in x]).T
    assert exp == pytest.approx(np.exp(x), rel=1e-15, abs=0)
    assert log == pytest.approx([math.log(math.exp(value)) for value in x], rel=1e-15, abs=0)
    assert all(math.isnan(both(0.0, bad)[1]) for bad in (0.0, -1.0, math.nan))
