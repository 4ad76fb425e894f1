"""AGS3, and files with odd rows and cells. All are synthetic."""

import csv
import io
import math
import re
from pathlib import Path

import pytest
from conftest import ROOT
from pytest import approx

from softground.inputs.errors import InputError
from softground.inputs.plain_strings import keeping_notices
from softground.lab import read_ags, read_grading_profile
from softground.lab.boreholes.dictionary import NUMBERS, unit_factor

SAMPLE = ROOT / "examples" / "synthetic.ags"
TEXT = SAMPLE.read_text()
FAULTS = ROOT / "tests" / "faults"
AGS3_NAMES = {"LOCA": "HOLE", "GRAT": "GRAD", "LLPL": "CLSS", "LNMC": "CLSS", "WSTG": "WSTK", "GRAG": "CLSS"}
AGS3_HEADINGS = {"LNMC_MC": "CLSS_NMC", "WSTG_DPTH": "WSTK_DEP", "CONS_CVLG": "CONS_INCV", "GRAG_PDEN": "CLSS_PD"}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "site.ags").write_text(text, encoding="utf-8")
        return tmp_path / "site.ags"

    return save


def as_ags3(text):
    """Headings and units run over two lines, and every cell is broken in the middle by a <CONT> row."""

    def line(cells):
        return ",".join(f'"{cell}"' for cell in cells)

    def wrapped(cells):
        return ",\n".join(line(part) for part in (cells[:2], cells[2:]) if part)

    lines = []
    for kind, *cells in filter(None, csv.reader(io.StringIO(text))):
        if kind == "GROUP":
            lines.append(f'"**{AGS3_NAMES.get(cells[0], cells[0])}"')
        elif kind == "HEADING":
            names = [AGS3_HEADINGS.get(name, AGS3_NAMES.get(name[:4], name[:4]) + name[4:]) for name in cells]
            lines.append(wrapped([("*?" if name == "CONG_IVR" else "*") + name for name in names]))
        elif kind == "UNIT":
            lines.append(wrapped(["<UNITS>", *cells[1:]]).replace("kPa", "kN/m2"))
        elif kind == "DATA":
            lines.append(line([cells[0], *(cell[: len(cell) // 2] for cell in cells[1:])]))
            lines.append(line(["<CONT>", *(cell[len(cell) // 2 :] for cell in cells[1:])]))
    return "\n".join(lines) + "\n"


def test_ags3_gives_what_ags4_does(saved):
    path = saved(as_ags3(TEXT))
    old, new = read_ags(path), read_ags(SAMPLE)
    assert old.summary() == new.summary()
    assert [old.case(hole).text for hole in old.boreholes] == [new.case(hole).text for hole in ("BH1", "BH2")]
    assert read_grading_profile(path).summary() == read_grading_profile(SAMPLE).summary()


def test_ags3_without_units_takes_the_standards_or_its_dictionarys(saved):
    text = re.sub(r'"<UNITS>".*\n', "", (FAULTS / "ags3-with-dict.ags").read_text())
    site = read_ags(saved(text))
    assert site.specimens[0].increments[0].stress == 50
    assert "CONS_INCF has no unit and is read in kPa, the standard's" in site.summary()["notes"]
    declared = '"**DICT"\n"*DICT_HDNG","*DICT_UNIT"\n"CONS_INCF","bar"\n'
    assert read_ags(saved(text + declared)).specimens[0].increments[0].stress == approx(5000)


def test_half_a_number_is_not_read(saved):
    text = as_ags3(TEXT).replace('"564","0","546",".0"', '"564"')
    site = read_ags(saved(text))
    assert [step.stress for step in site.specimens[0].increments[:3]] == [10, 20, 80]
    assert any("damaged <CONT>" in warning for warning in site.summary()["warnings"])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"59.3",', "", "line 35: has 12 fields, but CONG has 13"),
        ('"1.65"', '"1,65"', "line 35, CONG_BDEN: has a comma"),
        ('"1.65"', '"see report"', "line 35, CONG_BDEN: 'see report' is not a usable number"),
        ('"72"', '">70"', "LLPL_LL: '>70' is not a usable number"),
        ('"DATA","BH2","2.00"', '"DAT","BH2","2.00"', "line 36: starts with 'DAT'"),
        ('"m2/yr"', '"m"', "CONS_CVLG: is left out, since in the row of units"),
        ('"4.00","2","1.582"', '"4.00","1","1.582"', "line 43, CONS_INCN: repeats the increment"),
        ('"20","1.564","8.0"', '"20","1.5', "line 43: has an unpaired quote"),
        ('"20","1.564"', '"1,200","1.564"', "line 43, CONS_INCF: '1,200' is not"),
        ('"20","1.564"', '"20","1564"', "void ratio 1564 is above 50"),
        ('"1","4.00","59.3"', '"A","","59.3"', "line 35: is joined to its sample's CONS rows"),
        ('"GROUP","LLPL"', '"GRUOP","LLPL"', "headings with no GROUP row"),
        ("", TEXT + "\n", "repeats the specimen"),
    ],
    ids=range(13),
)
def test_an_odd_row_or_cell_costs_only_itself(saved, old, new, words):
    site = read_ags(saved(TEXT.replace(old, new, 1)))
    assert [specimen.cc for specimen in site.specimens] == approx([0.6, 3], rel=0.015)
    assert words in "\n".join(site.summary()["warnings"])
    assert "other" not in site.summary()["warning_codes"]


@keeping_notices()
def test_braces_in_a_file_are_only_text(saved):
    site = read_ags(saved(TEXT.replace('"1.65"', '"{cell}"').replace("BH2", "{0}")))
    first, *others = site.summary()["warnings"]
    assert (first.code, first.subject, first.quantities) == ("not_a_number", "line 35, CONG_BDEN", {"cell": "{cell}"})
    assert "{0} at 2 m: impossible: saturation 112 % is above 100" in others


@pytest.mark.parametrize("description", ['Soft grey CLAY, 6" casing', "Soft grey\nCLAY"])
def test_a_description_as_typed(saved, description):
    draft = read_ags(saved(TEXT.replace("Soft grey sandy CLAY. Sand is fine.", description))).case("BH1")
    assert [layer.name for layer in draft.case.layers] == ["coarse-soil-1", "soft-clay-2", "coarse-soil-3"]


def test_overlapping_strata(saved):
    draft = read_ags(saved(TEXT.replace('"1.00","7.00"', '"0.80","7.00"'))).case("BH1")
    assert [layer.thickness for layer in draft.case.layers] == [1, 6, 2]
    assert any("GEOL_TOP: overlaps" in warning for warning in draft.warnings)


@pytest.mark.parametrize("names", ["1 2 3 4 5 6 7 7a 7b", "1L 2L 3L 4L 5L 6L 7L 1U 2U", "A B C D E F G UA UB"])
def test_increments_are_named_by_text(saved, names):
    name = iter(names.split())
    text = re.sub(r'("1","4.00",)"\d"', lambda match: f'{match[1]}"{next(name)}"', TEXT)
    stresses = [step.stress for step in read_ags(saved(text)).specimens[0].increments]
    assert stresses == [10, 20, 40, 80, 160, 320, 640, 160, 40]


def test_the_standards_units():
    kilopascals = {"kN/m2": 1, "MN/m2": 1e3, "MPa": 1e3, "GPa": 1e6, "bar": 100, "mbar": 0.1, "kg/cm2": 98.0665}
    kilopascals |= {"psi": 6.89476, "ksi": 6894.76, "psf": 0.0478803, "ksf": 47.8803, "tsf": 95.7605}
    assert {name: unit_factor(name, "kPa") for name in kilopascals} == approx(kilopascals, rel=1e-5)
    others = [("ft2/yr", "m2/yr", 0.3048**2), ("ft2/day", "m2/yr", 0.3048**2 * 365.25), ("yd", "m", 0.9144)]
    others += [("in", "mm", 25.4), ("um", "mm", 1e-3), ("% dry weight", "%", 1), ("pcf", "Mg/m3", 0.0160185)]
    assert [unit_factor(written, unit) for written, unit, _ in others] == approx(
        [size for *_, size in others], rel=1e-5
    )


def test_the_default_units_are_the_published_dictionarys():
    library = pytest.importorskip("python_ags4")
    with Path(library.__path__[0], "Standard_dictionary_v4_1_1.ags").open(encoding="latin-1") as file:
        published = {row[3]: row[7] for row in csv.reader(file) if row[:2] == ["DATA", "HEADING"]}
    ours = {heading: unit for group in NUMBERS.values() for heading, unit in group.items()}
    del ours["CONS_INCV"], ours["LOCA_WDEP"]  # not in this edition
    assert ours == {heading: published[heading] for heading in ours}


def test_sieve_and_pipette_rows_are_joined_but_repeats_are_not(saved):
    text = (FAULTS / "split-grading.ags").read_text()
    repeat = "".join(line.replace('"","2.00"', '"2","2.10"') + "\n" for line in text.splitlines() if "WS" in line)
    profile = read_grading_profile(saved(text + repeat + '"DATA","Q1","2.00","5","B","","","2.00","5","910","WS"\n'))
    joined, sieved = profile.samples
    assert len(joined.estimate.sizes.curve) == 9
    assert sieved.estimate is None and "stops at 28 % passing 0.063 mm" in sieved.reason
    assert profile.samples[0].estimate.sizes.d10 == approx(0.002 * 3 ** (2 / 7))
    assert "outside 0 to 100" in profile.warnings[0]


def test_ground_under_water():
    site = read_ags(FAULTS / "under-water.ags")
    assert re.search(r'water_depth = "-12.5 m" +# measured', site.case("Q1").text)
    assert any("under 12.5 m of water" in warning for warning in site.case("Q1").warnings)
    assert 'water_depth = "2 m"' in site.case("Q1", water_depth="2 m").text


@pytest.mark.parametrize(
    ("given", "c_alpha", "words"),
    [
        ("0.008", 0.008 * 2.48, "taken as strain per decade"),
        ("0.8", 0.008 * 2.48, "taken as percent strain"),
        ("0.035", 0.035, "taken as void ratio"),
        ("80", None, "CONS_INSC 80 of Q1 at 4.1 m is impossible"),
        ("", None, "the case has no creep"),
    ],
)
def test_creep(saved, given, c_alpha, words):
    text = (FAULTS / "under-water.ags").read_text().replace("CONS_REM", "CONS_INSC")
    draft = read_ags(saved(text.replace('"400","1.030",""', f'"400","1.030","{given}"'))).case("Q1")
    assert getattr(draft.case.layers[0].creep, "c_alpha", None) == (c_alpha and approx(c_alpha, rel=0.005))
    assert words in "\n".join(draft.warnings)


def test_no_panel_is_empty():
    assert [axes.has_data() for axes in read_grading_profile(FAULTS / "split-grading.ags").plot().axes] == [True]
    assert [axes.has_data() for axes in read_ags(SAMPLE).plot().axes] == [True] * 3
    curve, ratio = read_ags(FAULTS / "ags3-with-dict.ags").plot().axes
    assert curve.has_data() and ratio.lines[0].get_xdata() == approx([0.15 / math.log10(2) / 2.48])
    with pytest.raises(InputError, match="no oedometer increments to plot"):
        read_ags(FAULTS / "split-grading.ags").plot()
