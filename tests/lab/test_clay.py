"""The liquid-limit correlations against their papers."""

import math

import numpy as np
import pytest
from conftest import ROOT
from pytest import approx
from scipy.integrate import quad

from reference.papers import CC_SLOPES, INADA, SC_MARINE, inada_constants, solved_stage
from softground.cases.case_file import parse_case
from softground.inputs.errors import InputError
from softground.inputs.plain_strings import keeping_notices
from softground.lab import Clay, estimate_clay, read_clay_profile

LIMITS = range(50, 121, 10)
EXAMPLE = ROOT / "examples" / "synthetic-profile.csv"
CLAY = ("lab", "clay", "--liquid-limit", "80 %")


def estimate(limit, *stresses, **more):
    return estimate_clay(Clay(liquid_limit=f"{limit} %", **more), stresses or [100])


@pytest.fixture
def profile(tmp_path):
    def read(text, **options):
        (path := tmp_path / "profile.csv").write_text(text, encoding="utf-8")
        return read_clay_profile(path, **options)

    return read


@pytest.mark.parametrize("name", INADA)
def test_inadas_table_2(name):
    k0, load, strain, alpha, a, mv = INADA[name]
    assert inada_constants(k0, load, strain, alpha) == approx((a, mv), abs=1e-3)
    assert solved_stage(name) == approx((strain, alpha), rel=0.02)


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("ratio", CC_SLOPES)
def test_sce0_gives_tsuchidas_cc(limit, ratio):
    cc = estimate(limit, water_ratio=ratio).cc
    assert cc[f"water_ratio_{ratio:g}"] == approx(CC_SLOPES[ratio] * (limit - 10))
    assert cc["sce0"] == approx(CC_SLOPES[ratio] * (limit - 10), abs=0.05)


def test_the_other_compression_indices():
    cc = estimate(80).cc
    expected = {"ncl": 0.77 * 0.72, "nagaraj": 0.2343 * 2.16, "icl": 0.256 * 2.16 - 0.04, "ogawa_matsumoto": 0.975}
    assert {name: cc[name] for name in expected} == approx(expected)


@pytest.mark.parametrize("limit", LIMITS)
def test_sc_marine_meets_tsuchidas_table_2(limit):
    assert Clay(liquid_limit=f"{limit} %").marine_index(list(SC_MARINE)) == approx(list(SC_MARINE.values()), abs=0.04)


def test_an_excess_of_0_2_is_a_strain_of_0_23():
    water = 100 * (3.16 ** (Clay(liquid_limit="80 %").marine_index(300) + 0.2) - 1) / 2.7
    state = Clay(liquid_limit="80 %", water_content=f"{water} %", overburden="300 kPa").state()
    assert round(state["structure_strain"], 2) == 0.23


def test_the_state_at_the_liquid_limit():
    state = Clay(liquid_limit="80 %", water_content="80 %", su_over_p=0.45).state()
    e100 = 0.109 + 0.679 * 2.16 - 0.089 * 2.16**2 + 0.016 * 2.16**3
    assert (state["isv"], state["iv"], state["ocr"]) == approx((1, (2.16 - e100) / 0.51296, 1.5))


@pytest.mark.parametrize("limit", range(40, 101, 10))
def test_nishihara_meets_burland(limit):
    voids = estimate(limit, *np.geomspace(10, 1000, 21)).void_ratio
    assert voids["ncl"] == approx(voids["icl"], abs=0.06)


def test_above_a_limit_of_100_nishihara_and_burland_part():
    at_limit, voids = 2.7 * 1.1, estimate(110, 1000).void_ratio
    burland = 0.109 + 0.679 * at_limit - 0.089 * at_limit**2 + 0.016 * at_limit**3 - (0.256 * at_limit - 0.04)
    nishihara = 0.35 + 1.02 * (1.38 - 0.77 * math.log10(1000 / 98.0665))
    assert (voids["icl"][0], voids["ncl"][0]) == approx((burland, nishihara))
    assert burland - nishihara > 0.06


@pytest.mark.parametrize("limit", [45, 80, 115])
def test_at_the_fall_cone_limit_strength_is_2_kpa_and_the_cone_sinks_10_mm(limit):
    found = estimate(limit, water_content=f"{limit} %", method="fall cone")
    assert (found.vane_strength, found.cone_penetration) == approx((2, 10), rel=0.05)


@pytest.mark.parametrize(
    ("method", "offset", "vane", "cone"),
    [("casagrande", 0.08, (3.29, 0.99), (1.285, 0.070)), ("fall_cone", 0.13, (4.39, 1.32), (1.723, 0.094))],
)
def test_the_water_content_lines_agree_with_the_corrected_void_ratio_lines(method, offset, vane, cone):
    found = estimate(80, water_content="75 %", method=method)
    normalised = (2.67 * 0.75 - 0.35) / (0.8 - offset)  # the paper's clays have Gs from 2.60 to 2.70
    assert vane[0] - vane[1] * math.log10(found.vane_strength / 0.0980665) == approx(normalised, rel=0.02)
    assert cone[0] + cone[1] * found.cone_penetration == approx(normalised, rel=0.02)


@pytest.mark.parametrize("ratio", [1.5, 2.0])
def test_the_seabed(ratio):
    clay = Clay(liquid_limit="80 %", water_ratio=ratio)
    law = clay.laws["sce0"]
    depth = quad(lambda p: (1 + law.void_ratio(max(p, law.floor))) / (1.7 * 9.81), 0, 10, points=[law.floor])[0]
    surface, shallow, deep = clay.seabed_water_content([0, 0.5, depth])
    assert (surface, deep) == approx((80 * ratio, 100 * law.void_ratio(10) / 2.7), rel=1e-5)
    assert 1.1 <= round(shallow / 80, 1) <= 1.5  # as measured at half a metre; Tsuchida's section 4 prints one decimal


@pytest.mark.parametrize(
    ("limit", "stress", "more", "said"),
    [
        (130, 100, {}, "40 to 120 %"),
        (130, 100, {}, "41 to 117 %"),
        (170, 100, {}, "25 to 160 %"),
        (80, 2000, {}, "'ncl', 0.1 to 1000 kPa"),
        (80, 5, {}, "'icl', 10 to 4000 kPa"),
        (80, 1e6, {}, "falls to zero"),
        (80, 100, {"water_ratio": 6}, "1 to 4"),
        (80, 100, {"water_content": "200 %"}, "3 to 25 mm"),
        (80, 100, {"water_content": "60 %", "overburden": "3 MPa"}, "1 to 2000 kPa"),
        (80, 100, {"su_over_p": 0.2}, "OCR is below 1"),
    ],
)
def test_outside_a_range_it_warns(limit, stress, more, said):
    assert any(said in warning for warning in estimate(limit, stress, **more).warnings)
    assert not estimate(80, water_content="80 %").warnings


@pytest.mark.parametrize("law", ["sce0", "usc", "icl", "nagaraj", "ncl"])
def test_the_layer_loads_with_the_same_curve(cli, law):
    options = (*CLAY, "--specific-gravity", 2.6, "--su-over-p", 0.45, "--stress", "100 kPa")
    block = cli(*options, "--layer", "--law", law).out
    layer = parse_case(f'[analysis]\nend = "1 year"\n{block}\n[[load]]\npressure = "50 kPa"').layers[0]
    curve = layer.compression.with_specific_gravity(layer.solids)
    assert curve.void_ratio([100]) == approx(cli(*options, "--json").json["void_ratio"][law])
    assert (layer.ocr, block.count("# replace")) == (1.5, 2)


def test_a_uniform_profile_by_hand(profile):
    found = profile("Depth (cm),w (%),su (kPa)\n600,80,19\n400,,\n200,80,\n", liquid_limit="80 %")
    weight = 1.7 * 9.81 / 3.16
    assert found.series("overburden_kpa") == approx([2 * weight, 6 * weight])
    assert found.series("isv") == approx([1, 1])
    assert found.series("ocr") == approx([np.nan, 19 / (6 * weight) / 0.3], nan_ok=True)
    deeper = profile("depth,w\n20,80\n22,80\n", liquid_limit="80 %", overburden="150 kPa")
    assert deeper.series("overburden_kpa") == approx([150, 150 + 2 * weight])


@keeping_notices()
def test_a_profile_with_its_own_overburden(profile):
    found = profile(
        "深度(m),含水比(%),液性限界(%),有効土被り圧(tf/m2)\n0,120,80,0\n9,80,,4\n20,80,80,10.197\n30,90,130,20\n"
    )
    assert found.depth.tolist() == [0, 20, 30]
    assert found.series("structure_strain")[:2] == approx([np.nan, 0.14 * math.log(3.16)], abs=0.04, nan_ok=True)
    assert "40 to 120 % at 1 of 3 readings, first at 30 m" in found.warnings[0]
    assert found.summary()["warning_codes"] == ["liquid_limit_outside_range"]
    assert [found.warnings[0].quantities[key] for key in ("count", "depth")] == [1, 30]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("depth,w,LL\n1,0.9,0.8\n2,0.8,0.8\n", "row 2.*water content must be at least 5 %"),
        ("depth,w,LL\n1,90,80\n2,80,80\n1,85,80\n3,80,80\n", "row 4.*one borehole"),
        ("depth,w,LL\n-1,90,80\n-2,80,80\n", "depth must be at least 0"),
        ("depth,w\n1,90\n2,80\n", "--liquid-limit"),
        ("depth,w,LL,su\n1,90,80,3\n2,80,80,5\n", "su has no unit"),
    ],
)
def test_a_faulty_profile_is_refused(profile, text, said):
    with pytest.raises(InputError, match=said):
        profile(text)


@pytest.mark.parametrize(("options", "said"), [(CLAY, "Seabed depth"), (("lab", "clay", EXAMPLE), "SC-marine")])
def test_the_command_prints_and_draws(cli, tmp_path, options, said):
    assert said in cli(*options, "--plot", "clay.png").out
    assert (tmp_path / "clay.png").stat().st_size > 10_000
    assert cli(*options, "--json").json["warnings"] == []


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ((), "--liquid-limit: is missing"),
        (("--liquid-limit", "80"), "--liquid-limit: 80 has no unit"),
        (("--liquid-limit", "0.8 %"), "--liquid-limit: must be at least 15"),
        ((*CLAY[2:], "--stress", "0 kPa"), "--stress"),
        ((*CLAY[2:], "--layer", "--law", "icx"), "did you mean 'icl'"),
        ((*CLAY[2:], "--overburden", "50 kPa"), "--overburden: goes with a water_content"),
        ((EXAMPLE, "--layer"), "--layer: does not go with a profile"),
        ((EXAMPLE, "--specific-gravity", "9"), "--specific-gravity: must be at least 1.2"),
    ],
)
def test_bad_input_is_refused(cli, options, said):
    done = cli("lab", "clay", *options)
    assert done.code == 2
    assert said in done.err
