"""Janbu's and the Swedish moduli, and cv against stress. The solver's checks are in reference/verify_practice.py."""

import numpy as np
import pytest

import softground as sg
from reference.checking import LOAD, TIMES, clay, solve
from reference.closed_forms import terzaghi
from reference.verify_everyday import PRELOAD, log_clay
from reference.verify_practice import JANBU, SWEDISH
from softground.studies.field.factors import case_unknowns
from softground.studies.field.unknowns import path_values

TABLE = {
    "law": "cv_table",
    "stress": ["40 kPa", "80 kPa", "160 kPa"],
    "cv": ["0.2 m2/day", "0.02 m2/day", "0.04 m2/day"],
}
FLOWS = [
    TABLE,
    {"law": "constant_cv", "cv": "0.02 m2/day"},
    {"law": "constant_cv", "cv": "0.02 m2/day", "cv_recompression": "0.1 m2/day"},
    {"law": "strain_k", "k0": "1e-9 m/s", "modulus": 0.2},
    {"law": "e_log_k", "k_ref": "1e-9 m/s", "e_ref": 2, "ck": 1},
]


def test_the_swedish_example():
    layer = clay(1, compression=SWEDISH, preconsolidation="70 kPa")
    assert solve([1e6], [layer], [{"pressure": "90 kPa"}], **PRELOAD).settlement == pytest.approx(0.145705, rel=1e-4)


@pytest.mark.parametrize(("j", "strain"), [(0, np.log(4)), (1e-9, np.log(4)), (0.5, 2), (1, 3), (-0.5, 1)])
def test_janbus_strain(j, strain):
    assert sg.Janbu(m=50, j=j).strain(400, 100) == pytest.approx(strain / 50)


def test_a_swedish_modulus_that_never_grows():
    assert sg.CompressionLaw.read({**SWEDISH, "m_prime": 0}).strain(200, 80) == pytest.approx(120 / 400)


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("creep", ["secondary", "isotache", "dilatancy"])
@pytest.mark.parametrize(("law", "mv"), [(SWEDISH, 1 / 400), ({**JANBU, "j": 1, "m": 8}, 1 / 800)])
def test_each_goes_with_every_flow_and_creep_law(law, mv, creep, flow):
    """Both laws are linear over this load. Each creep law gives its own closed form, long after the water has left."""
    tables = {
        "secondary": ({"c_alpha": 0.015, "start": "1e5 day"}, 40 * mv + 0.005),
        "isotache": ({"c_alpha": 0.015}, 40 * mv + 0.005 * 6),
        "dilatancy": ({"a": 0.1, "k0": 0.4, "t0": "1 day"}, 40 * mv * (0.6 + 0.06 * 6)),
    }
    keys, strain = tables[creep]
    layer = clay(0.5, compression={**law, "e0": 2}, flow=flow, creep={"law": creep, **keys})
    history = solve([1e6], [layer], [{"pressure": "40 kPa"}], **PRELOAD)
    assert history.settlement == pytest.approx(0.5 * strain, rel=1e-3)


@pytest.mark.parametrize(
    ("laws", "message"),
    [
        ({"compression": {**JANBU, "cr": 0.1}}, "has no cr"),
        ({"compression": {**JANBU, "m_recompression": 10}}, "swapped"),
        ({"compression": {**JANBU, "m_recompression": 99, "modulus_recompression": "9 MPa"}}, "not both"),
        ({"compression": {**SWEDISH, "m0": "300 kPa"}}, "swapped"),
        ({"compression": SWEDISH, "flow": FLOWS[-1]}, "give that law an e0"),
        ({"compression": JANBU, "creep": {"law": "isotache", "c_alpha": 0.02}}, "or use creep_ratio"),
        ({"compression": JANBU, "creep": {"law": "isotache", "c": 0.002}}, "natural strain"),
        ({"compression": {**SWEDISH, "ml": ["300 kPa", "500 kPa"]}}, "split the layer"),
        ({"flow": {**TABLE, "ch": "1 m2/day"}}, "kh_over_kv"),
        ({"flow": {**TABLE, "cv": TABLE["cv"][:2]}}, "one value for each stress"),
        ({"flow": {**TABLE, "stress": ["40 kPa", "30 kPa", "90 kPa"]}}, "out of order"),
    ],
)
def test_what_makes_no_sense_is_refused(laws, message):
    with pytest.raises(sg.InputError, match=message):
        clay(**laws)


def test_warnings():
    def codes(law, **more):
        return solve([1e6], [clay(0.1, compression=law, **more)], LOAD, **PRELOAD).summary()["warning_codes"]

    assert codes({"law": "janbu", "m": 200}) == ["stress_exponent_assumed"]
    assert codes({"law": "janbu", "m": 200, "j": 0}) == []
    assert codes({"law": "janbu", "m": 20, "modulus_recompression": "2900 kPa"}) == ["recompression_softer_than_virgin"]
    assert codes({"law": "janbu", "m": 20, "modulus_recompression": "3100 kPa"}) == []
    assert codes(SWEDISH, pop="40 kPa", flow=TABLE) == []
    assert codes(SWEDISH, pop="60 kPa", flow=TABLE) == ["limit_stress_below_preconsolidation"]
    assert codes(JANBU, flow={**FLOWS[3], "modulus": 3.5}) == ["modulus_may_be_beta"]


@pytest.mark.parametrize(("pop", "is_warned"), [(75, False), (100, True)])
def test_a_limit_stress_far_below_the_preconsolidation_stress_at_the_base_is_warned_of(pop, is_warned):
    """There σp is 50 kPa + pop, and the modulus after yield is 400 + 12 (σp − 100): 700 or 1,000 kPa."""
    layer = clay(0.1, compression=SWEDISH, pop=["10 kPa", f"{pop} kPa"], flow=TABLE)
    warnings = solve([1e6], [layer], LOAD, **PRELOAD).warnings
    assert any("far above limit_stress" in warning for warning in warnings) == is_warned


def test_the_warning_gives_the_effective_cv_of_recompression():
    """At σp = 150 kPa the virgin modulus is 1000 kPa, and m0 is four times that."""
    history = solve(TIMES, [clay(compression=SWEDISH, pop="100 kPa")], LOAD, **PRELOAD)
    assert history.settlement == pytest.approx(0.25 * terzaghi(4 * 0.02 * TIMES / 25), abs=2.5e-4)
    assert any("about 4 times" in warning for warning in history.warnings)


def test_a_table_of_cv_is_constant_beyond_its_points_in_either_order():
    backward = {**TABLE, "stress": TABLE["stress"][::-1], "cv": TABLE["cv"][::-1]}
    for law in map(sg.FlowLaw.read, (TABLE, backward)):
        assert law.cv_at([0, 40, 80 / 2**0.5, 80, 999]) == pytest.approx([0.2, 0.2, 0.02 * 10**0.5, 0.02, 0.04])
        assert law.permeability(mv=0.002, stress=80) == pytest.approx(0.02 * 9.81 * 0.002)


def test_soil_that_has_yielded_keeps_its_permeability_when_load_comes_off():
    """So it swells as with one cv, that at its largest stress, and not at the table's high cv for low stresses."""
    loads, times = [{"pressure": "110 kPa"}, {"start": "1e5 day", "pressure": "-100 kPa"}], 1e5 + TIMES / 10
    one_cv = {"law": "constant_cv", "cv": "0.04 m2/day"}
    found, expected = (solve(times, [log_clay(flow=flow)], loads, **PRELOAD).settlement for flow in (TABLE, one_cv))
    assert found == pytest.approx(expected, abs=2e-3)


def test_one_factor_scales_a_whole_table_in_a_sweep():
    case = solve([100, 200], [log_clay(flow=TABLE)], LOAD, **PRELOAD).case
    for path in "layer.clay.flow.cv.*", "layer.*.flow.cv":
        slow, quick = sg.sweep(case, {path: [1, 2]}).settlement
        assert quick[0] == pytest.approx(slow[1], rel=2e-3)
    with pytest.raises(sg.InputError, match=r"cv\.\* for one factor"):
        sg.sweep(case, {"layer.clay.flow.cv": [1, 2]})


def test_a_calibration_softens_moduli_and_indices_together():
    layers = [log_clay(flow=TABLE), clay(name="deep", compression=SWEDISH)]
    unknowns = case_unknowns(solve([1], layers, LOAD, **PRELOAD).case, None)
    doubled = [[np.log(2) * (each.name in ("compressibility", "permeability")) for each in unknowns]]
    values = {path: each.item() for path, each in path_values(unknowns, np.array(doubled)).items()}
    expected = {"clay.compression.compression_ratio": 0.4, "clay.flow.cv.2": 0.08}
    expected |= {"deep.compression.ml": 200, "deep.compression.m0": 2000, "deep.compression.m_prime": 6}
    assert {key: values[f"layer.{key}"] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize("law", [SWEDISH, {**JANBU, "m_recompression": 120}])
def test_the_report_tells_creep_from_the_laws_own_strain(law):
    layer = clay(compression=law, pop="20 kPa", creep={"law": "secondary", "creep_ratio": 0.01, "start": "1e6 day"})
    loads = [*LOAD, {"start": "1e5 day", "pressure": "-40 kPa"}]
    assert solve([1e7], [layer], loads, **PRELOAD)._details.sublayers.creep == pytest.approx(0.01, abs=1e-4)
