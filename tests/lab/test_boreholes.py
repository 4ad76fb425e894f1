"""AGS4 files. The sample's clay was made with cc 0.6, cr 0.06 and a preconsolidation stress of 80 kPa."""

import math
import re
from pathlib import Path

import pytest
from conftest import ROOT
from pytest import approx
from scipy.integrate import quad

import softground as sg
from softground.inputs import limits
from softground.inputs.errors import InputError
from softground.lab import read_ags
from softground.lab.boreholes.descriptions import read_description

SAMPLE = ROOT / "examples" / "synthetic.ags"
TEXT = SAMPLE.read_text()


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "地盤 調査" / "ボーリング.AGS"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return save


def without(group):
    return re.sub(rf'"GROUP","{group}".*?\n\n', "", TEXT, flags=re.DOTALL)


def test_the_specimens(cli):
    clay, peat = cli("lab", "ags", SAMPLE, "--json", "--plot", "a.png").json["specimens"]
    assert (clay["cc"], clay["cr"], peat["cc"], peat["cr"]) == approx((0.6, 0.06, 3, 0.3), rel=0.015)
    assert clay["preconsolidation_kpa"] == approx(80, rel=0.1)
    assert (clay["e0"], clay["cv_m2_per_year"], clay["liquid_limit_percent"]) == (1.6, 2, 72)
    assert (clay["particle_density_mg_per_m3"], clay["flags"]) == (2.7, [])
    assert peat["flags"] == ["saturation 112 % is above 100"]
    assert Path("a.png").stat().st_size > 10_000


def test_a_draft_has_each_cv_of_first_loading_at_the_mean_stress_of_its_increment():
    flow = next(layer.flow for layer in read_ags(SAMPLE).case("BH1").case.layers if "clay" in layer.name)
    assert flow.stress == approx([5, *(10 * 2 ** (step + 0.5) for step in range(6))], rel=3e-3)
    assert [365.25 * cv for cv in flow.cv] == approx([8, 8, 8, 8, 2, 2, 2])


def test_the_unit_rows_are_honoured(saved):
    text = TEXT.replace('"kPa","","m2/yr"', '"kgf/cm2","","cm2/day"').replace('"Mg/m3","Mg/m3"', '"kg/m3","g/cm3"')
    clay = read_ags(saved(text.replace('"1.65"', '"1650"').replace('"m"', '"ft"'))).specimens[0]
    assert (clay.depth, clay.bulk_density, clay.cv) == approx((4 * 0.3048, 1.65, 2e-4 * 365.25))
    assert clay.increments[0].stress == approx(980.665)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8-sig"),
        (TEXT.replace("\n", "\r\n"), "utf-16"),
        (TEXT.replace("Soft grey", "Soft 暗灰色").replace("made up", "東京湾の地盤調査"), "cp932"),
        (TEXT.replace("Soft grey", "Soft café-grey").replace("m2/yr", "m²/yr"), "cp1252"),
        (TEXT.lower(), "utf-8"),
        (TEXT.upper(), "utf-8"),
        (TEXT.replace('","', ' " , " ').replace("\n", "  \n\n"), "utf-8"),
        (TEXT.replace('","', '\u3000",\u3000"').replace("1.600", "１．６００"), "cp932"),
        (TEXT.replace('"', "").replace("\n", ",,,\n"), "utf-8"),
    ],
    ids=["bom", "utf-16", "shift-jis", "windows", "lower", "upper", "spaces", "full-width", "spreadsheet"],
)
def test_any_spelling_gives_the_clean_result(saved, text, encoding):
    clean, other = read_ags(SAMPLE), read_ags(saved(text, encoding))
    assert other.summary() == clean.summary()
    assert [other.case(hole).case for hole in ("BH1", "BH2")] == [clean.case(hole).case for hole in ("BH1", "BH2")]


@pytest.mark.parametrize("text", ["", "depth,stress\n1,50\n"])
def test_another_kind_of_file_is_refused(saved, text):
    with pytest.raises(InputError, match=r"ボーリング\.AGS: .*is it an AGS4 or AGS3 file"):
        read_ags(saved(text))


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "big.ags").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    with pytest.raises(InputError, match=r"big\.ags: is larger than the limit"):
        read_ags(tmp_path / "big.ags")


def test_a_borehole_settles_as_by_hand(cli):
    assert cli("lab", "ags", SAMPLE, "--borehole", "BH1", "--load", "100 kPa", "-o", "bh1.toml").code == 0

    def strain(depth, load):
        start = 19 + (1.65 - 1) * 9.81 * depth
        yields = start + 80 - (19 + 0.65 * 9.81 * 3)
        return (0.06 * math.log10(yields / start) + 0.6 * math.log10((start + load) / yields)) / 2.6

    by_hand = 0.0
    for _ in range(10):  # The sand that sinks below the water table becomes buoyant.
        by_hand = quad(strain, 0, 6, args=(100 - 9.81 * by_hand,))[0]
    # The constructions only estimate the preconsolidation stress, so the run takes the true one.
    case = sg.load_case("bh1.toml").with_values({"layer.soft-clay-2.pop": 80 - 38.13})
    assert sg.run(case).settlement[-1] == approx(by_hand, rel=0.01)
    assert sg.load_case("bh1.toml").layers[1].pop == approx(80 - 38.13, abs=8)


def test_every_value_is_marked():
    text = read_ags(SAMPLE).case("BH2").text
    values = [line for line in text[text.index("[analysis]") :].splitlines() if " = " in line and line[:4] != "name"]
    assert len(values) > 20 and all(re.search("# (measured|estimated|assumed)", line) for line in values)
    origins = [line.split("# ")[1].split(",")[0] for line in values if line.startswith("compression")]
    assert origins == ["estimated", "measured", "assumed"]
    assert re.search(r'pressure = "50 kPa" +# assumed', text)


def test_a_file_without_a_log(saved):
    draft = read_ags(saved(without("GEOL"))).case("BH1")
    assert [layer.thickness for layer in draft.case.layers] == [5]
    assert any("is a guess" in warning for warning in draft.warnings)


def test_a_specimen_without_increments_is_listed(saved):
    clay, _ = read_ags(saved(without("CONS"))).specimens
    assert clay.cc is None and "no CONS rows" in clay.warnings[0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-o", "a.toml"], "BH1, BH2"),
        (["--borehole", "BH11"], "did you mean 'BH1'"),
        (["--borehole", "BH1", "-o", "a.toml", "--load", "50"], "--load: 50 has no unit"),
        (["--load", "50 kPa"], "add -o"),
    ],
)
def test_bad_options_are_refused(cli, arguments, words):
    run = cli("lab", "ags", SAMPLE, *arguments)
    assert run.code == 2 and words in run.err and not Path("a.toml").exists()


@pytest.mark.parametrize(
    ("description", "kind"),
    [
        ("MADE GROUND: Soft sandy gravelly CLAY with brick", "soft clay"),
        ("Firm becoming stiff SILT", "stiff clay"),
        ("Soft to stiff CLAY", "soft clay"),
        ("Dense clayey peaty SAND with pockets of clay", "coarse soil"),
        ("Very soft grey (with sand partings) silty CLAY", "soft clay"),
        ("soft grey sand-laminated clay", "soft clay"),
        ("Interbedded SAND and soft CLAY", "soft clay"),
        ("Loose SAND. Bands of CLAY.", "coarse soil"),
        ("Weak MUDSTONE", "rock"),
        ("砂質シルト", "soft clay"),
        ("No recovery", None),
        ("Soft to firm reworked boulder clay", "soft clay"),
        ("Very strong grey GABBRO. Joints are widely spaced, some with a film of clay.", "rock"),
        ("Strong pink LEUCOMONZONITE with CLAY infill on joints", "rock"),
        ("Moderately weak grey LAMPROPHYRE. Soft clay on fractures.", "rock"),
        ("STRONG GREY NORITE WITH CLAY SEAMS", "rock"),
        ("Weak LIMESTONE with bands of soft CLAY", "rock"),
        ("Weak MUDSTONE recovered as stiff CLAY", "rock"),
        ("Clay-filled joints in grey SANDSTONE", "rock"),
        ("Weathered MUDSTONE, reduced to a stiff CLAY", "stiff clay"),
        ("Firm brown with pockets of orange silty CLAY", "soft clay"),
        ("Soft grey CLAY with a strong organic odour", "soft clay"),
        ("Black peat with strong sulphurous odour", "peat"),
        ("Dense SAND with occasional CLAY lenses", "coarse soil"),
        ("Very stiff brown TILL. Gravel is of sandstone.", "stiff clay"),
        ("Soft ALLUVIUM with shells and sand", "soft clay"),
        ("Alternating bands of SAND and CLAY", "soft clay"),
        ("MERCIA MUDSTONE: FIRM REDDISH BROWN SILTY CLAY", "soft clay"),
        ("LONDON CLAY FORMATION: DENSE GREY SILTY FINE SAND", "coarse soil"),
        ("Weathered MUDSTONE (soft grey clay)", "soft clay"),
        ("Thin bands of SAND in soft grey CLAY", "soft clay"),
        ("soft grey clay and peat", "peat"),
    ],
)
def test_the_main_soil(description, kind):
    assert read_description(description).kind == kind


def test_a_description_that_could_mean_clay_or_rock_is_a_guess():
    assert not read_description("VERY WEAK MUDSTONE WEATHERED TO SOFT CLAY").is_sure
    assert read_description("VERY WEAK MUDSTONE WITH CLAY ON JOINTS").is_sure


@pytest.mark.parametrize(("name", "count", "boreholes"), [("belfast", 2, 1), ("portadown", 20, 16)])
def test_every_real_borehole_runs(real_file, name, count, boreholes):
    site = read_ags(real_file(f"lab/{name}.ags"))
    assert (len(site.summary()["specimens"]), len(site.boreholes)) == (count, boreholes)
    for borehole in site.boreholes:
        case = site.case(borehole).case
        assert 0 < sg.run(case).settlement[-1] < case.depths[-1] / 2, borehole


def test_a_real_specimen_read_by_hand(real_file):
    first = read_ags(real_file("lab/belfast.ags")).specimens[0]
    assert first.cc == approx((0.957 - 0.909) / math.log10(2))
    assert (first.cv, first.flags) == (1.4, ["saturation 166 % is above 100"])
