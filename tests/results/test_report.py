"""The report."""

import re
from html.parser import HTMLParser
from math import log10
from typing import Annotated

import pytest
from conftest import ROOT
from pydantic import Field
from synthetic_plates import SAMPLE

import softground as sg
from softground.cases.model.borehole import Section
from softground.constitutive import registry
from softground.results.report.inputs import law_in_words


def test_the_report_stands_alone_and_users_text_stays_text(cli, tmp_path):
    markup = "<script>alert(1)</script> 泥炭 {{ 7 * 7 }}"
    case = sg.load_case("staged-embankment").with_values(
        {
            "title": markup,
            "notes": markup,
            "layer.peat.name": markup,
            "layer.clay.strength_ratio": 0.25,
            "report": {markup: markup},
        }
    )
    sg.run(case).save(tmp_path / "a.h5")
    assert cli("report", "a.h5", "--record", SAMPLE, "-o", "a.html").code == 0
    tags, words, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = (
        lambda tag, attributes: tags.append((tag, dict(attributes))),
        words.append,
    )
    parser.feed((tmp_path / "a.html").read_text("utf-8"))
    assert not {"script", "link", "a"} & {tag for tag, _ in tags}
    assert [attributes["src"][:5] for tag, attributes in tags if tag == "img"] == ["data:"] * 5
    for expected in (
        markup,
        "Cα = 0.18",
        "Cα: secondary compression index",
        "100 m3/year",
        "Hansbo",
        "Error estimate",
        "RMS error",
        "Forecast",
        "(default)",
    ):
        assert expected in "".join(words)


def sublayers(history):
    return history._details.sublayers


def meaning(model, key):
    return model.model_fields[key].description


def rows_of(path):
    """Each row of each table, as the text of its cells."""
    page = path.read_text("utf-8").replace("\N{NO-BREAK SPACE}", " ")
    return [re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row) for row in re.findall(r"<tr.*?</tr>", page, re.DOTALL)]


def surcharged(**changes):
    """Drained at once: 100 kPa on, and then 40 kPa off, over clay at 50 to 90 kPa with a POP of 30 kPa."""
    clay = {
        "name": "clay",
        "thickness": "7 m",
        "unit_weight": "15.81 kN/m3",
        "pop": "30 kPa",
        "compression": {"law": "e_log_p", "cc": 0.6, "cr": 0.06, "e0": 2.0},
        "flow": {"law": "constant_cv", "cv": "100 m2/day"},
    }
    loads = [{"pressure": "60 kPa"}, {"name": "extra", "pressure": "40 kPa", "until": "100 day"}]
    return sg.Case(analysis={"end": "200 day"}, ground={"preload": "50 kPa"}, layers=[clay | changes], loads=loads)


def test_each_printed_sublayer_is_the_hand_calculation_and_they_sum_to_the_total(tmp_path):
    history = sg.run(surcharged())
    history.report(tmp_path / "a.html")
    rows = rows_of(tmp_path / "a.html")
    found = [row for row in rows if re.fullmatch(r"[\d.]+ to [\d.]+", row[0])]
    assert len(found) == 14
    for depths, *cells in found:
        top, base = map(float, depths.split(" to "))
        initial = 50 + 6 * (top + base) / 2
        strain = (0.06 * log10(1 + 60 / initial) + 0.54 * log10((initial + 100) / (initial + 30))) / 3
        *stresses, middle, mean, settlement = map(float, cells)
        assert stresses == pytest.approx([2, initial, initial + 30, 60, 0, initial + 60, initial + 100], abs=0.051)
        assert [middle, mean] == pytest.approx([100 * strain] * 2, abs=0.01)
        assert settlement == pytest.approx(strain * (base - top), abs=1e-4)
    assert sublayers(history).settlement.sum() == pytest.approx(history.settlement[-1], rel=1e-12)
    stages = {row[0]: row[1:] for row in rows}
    assert stages["Total"][-1] == f"{history.settlement[-1]:.4f}"
    day, load, *_, degree = stages["Load &#39;extra&#39; starts to come off"]
    assert (day, load, degree) == ("100", "100.0", "100.0")


def test_a_sublayers_creep_is_the_textbooks():
    found = sublayers(sg.run(surcharged(creep={"law": "secondary", "c_alpha": 0.03, "start": "2 day"})))
    assert found.creep == pytest.approx(0.03 / 3 * log10(200 / 2), rel=5e-3)


def test_buoyancy_is_set_apart_from_the_added_stress():
    fill = {"fill": "3 m", "unit_weight": "20 kN/m3"}
    history = sg.run(surcharged().with_values({"load": [fill]}))
    found = sublayers(history)
    assert found.added == pytest.approx(60, abs=0.01)
    assert found.buoyancy == pytest.approx(9.81 * history.settlement[-1], abs=0.01)


@pytest.mark.parametrize("name", ["dredged-lifts", "estate-b", "oedometer-a1", "tailings-pond", "peat-embankment"])
def test_the_sublayers_of_any_ground_sum_to_its_settlement(name):
    history = sg.run(sg.load_case(name))
    assert sublayers(history).settlement.sum() == pytest.approx(history.settlement[-1])


def test_the_residual_period_is_kept_until_another_is_given(cli, tmp_path):
    sg.save_case(surcharged(), tmp_path / "a.toml")
    assert cli("run", "a.toml", "-o", "a.h5", "--residual", 50, 150).code == 0
    shown = cli("show", "a.h5", "--json").json
    assert (shown["residual_from_day"], shown["residual_to_day"]) == (50, 150)
    for given, label in (((), "day 50 to 150"), (("--residual", 120, 180), "day 120 to 180")):
        assert cli("report", "a.h5", "-o", "a.html", *given).code == 0
        assert [row[0] for row in rows_of(tmp_path / "a.html") if "Residual" in row[0]] == [f"Residual, {label}"]


def test_a_section_is_reported_with_its_deepest_vertical(cli, tmp_path):
    strip = {"shape": "strip", "width": "10 m", "x": "20 m"}
    sg.section(surcharged().with_values({"load.0.footprint": strip}), [0, 20]).save(tmp_path / "a.h5")
    assert cli("report", "a.h5", "-o", "a.html").code == 0
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "Results at x = 20 m" in page and "<h2>Section</h2>" in page


def test_a_released_history_is_reported(cli, tmp_path):
    assert cli("report", ROOT / "tests/stored/history-1.h5", "-o", "a.html").code == 0
    assert ["Run by", "softground 0.1.0"] in rows_of(tmp_path / "a.html")


def test_the_title_block_is_kept_in_files_and_is_no_part_of_a_sweep(tmp_path):
    case = surcharged().with_values({"report": {"job": "Ring road", "Job no.": 42}})
    sg.save_case(case, tmp_path / "a.toml")
    assert dict(sg.load_case(tmp_path / "a.toml").report.items()) == {"job": "Ring road", "Job no.": "42"}
    vary = {"load.0.pressure": [50, 60]}
    sg.sweep(surcharged(), vary, output=tmp_path / "a.h5")
    assert len(sg.sweep(case, vary, output=tmp_path / "a.h5", resume=True)) == 2
    with pytest.raises(sg.InputError, match=r"report\.job.*must be text"):
        case.with_values({"report": {"job": ["a"]}})


def test_every_key_and_every_law_has_words():
    laws = [law for kind in ("compression", "flow", "creep") for law in registry.every(kind).values()]
    laws = [law for law in laws if law.__module__.startswith("softground.")]
    parts = [sg.Analysis, sg.Drainage, sg.Ground, sg.Layer, sg.Load, sg.Footprint, sg.Drains, sg.Borehole, Section]
    assert [(model, key) for model in parts + laws for key in model.model_fields if not meaning(model, key)] == []
    assert len({law_in_words(law.model_construct()) for law in laws}) == len(laws) > 20


def test_a_users_law_has_its_own_words_and_never_the_packages():
    class Mine(sg.ConstantK):
        """k is constant.

        And more."""

        rate: Annotated[float, sg.Measure("m/day"), Field(description="Seepage rate")] = 1.0
        k: float = 1.0

    assert (meaning(Mine, "rate"), meaning(Mine, "k")) == ("Seepage rate", None)
    assert law_in_words(Mine()) == "the user's law 'constant_k': k is constant."


def test_the_first_page_has_the_warnings_of_later_chapters(tmp_path):
    case = surcharged(flow={"law": "constant_cv", "cv": "1 m2/day", "cv_recompression": "1 m2/day"})
    case = case.with_values({"load.0.footprint": {"shape": "strip", "width": "10 m"}})
    history, plan = sg.run(case.at(0)), sg.plan(case, [-20, 0, 20], [0, 20])
    for included, said in (([], "There are no warnings"), ([plan], "Warning: in &#39;Plan&#39;: the grid")):
        history.report(tmp_path / "a.html", include=included)
        first_page, _ = (tmp_path / "a.html").read_text("utf-8").split("<h2>Inputs</h2>")
        assert said in first_page and ("no warnings" in first_page) == (not included)


def test_rows_fall_on_round_days_and_each_layer_and_load_has_one(cli, tmp_path):
    case = surcharged(flow={"law": "constant_cv", "cv": "0.01 m2/day"}).with_values({"analysis.end": 7945})
    sg.run(case).save("a.h5")
    assert cli("report", "a.h5", "-o", "a.html").code == 0
    rows = rows_of(tmp_path / "a.html")
    course = {
        float(row[0]): float(row[1]) for row in rows if len(row) == 5 and re.fullmatch(r"[\d.]+", row[0] + row[1])
    }
    assert list(course) == [5, 10, 20, 30, 50, 100, 200, 300, 500, 1000, 2000, 3000, 5000, 7945]
    assert course[500] == pytest.approx(sg.run(case.with_values({"analysis.end": 500})).settlement[-1], abs=5e-4)
    assert [sum(row[0] == name for row in rows) for name in ("clay", "extra")] == [1, 1]
