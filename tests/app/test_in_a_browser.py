"""Whole jobs in a real browser. Their numbers are checked against the Python interface, and the road's by hand."""

import json
import os
import re
import shlex
import shutil

import numpy as np
import pytest
from conftest import ROOT
from playwright.sync_api import expect, sync_playwright

import softground as sg
from reference.browser import Server, Tab, find_chromium

PLUGIN = ROOT / "examples" / "xie_leo.py"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := find_chromium()):
        assert not os.environ.get("CI"), "CI must test the workbench, so it needs chromium"
        pytest.skip("needs chromium on the PATH, or its path in CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), "--plugin", PLUGIN) as running:
        yield running
    assert [*running.folder.iterdir(), *running.temporary.iterdir()] == [], "it writes only where the user saves"
    assert "Traceback" not in running.log, running.log


@pytest.fixture
def context(browser):
    size = {"width": 1366, "height": 768}
    with browser.new_context(viewport=size, permissions=["clipboard-read", "clipboard-write"]) as opened:
        yield opened


@pytest.fixture
def tab(context, server):
    yield (opened := Tab(context, server.address))
    assert opened.faults == []
    own = (f"http://127.0.0.1:{server.port}/", "data:", "blob:")
    assert [url for url in opened.requests if not url.startswith(own)] == []


@pytest.fixture
def job(tmp_path):
    return shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)


def metres(value):
    return f"{value:.3f} m"


def by_scripts(tab, cli, job):
    """The summary from the command that the workbench shows, which must be that from its Python too."""
    command, python = tab.scripts()
    assert (PLUGIN.name in command, PLUGIN.name in python) == ("load_case" in python,) * 2
    ran = cli(*shlex.split(command)[1:], "--json")
    assert ran.code == 0, ran.err
    found = []
    exec(python, {"print": found.append})
    assert json.loads(json.dumps(found[0])) == ran.json
    return ran.json


def test_a_new_road_from_a_spreadsheet_to_its_report(tab, cli, job):
    tab.press("Fill on soft ground")
    tab.paste(
        "clay: Name",
        "Layer\tThickness (cm)\tγ (kN/m³)\tmv (m2/MN)\tRate (m2/yr)\tColour\r\n"
        "crust\t150\t18\t0,2\t5\tbrown\r\n"
        "soft clay\t800\t15,5\t1,5\t2\tgrey\r\n",
    )
    expect(tab.page.get_by_role("dialog")).to_contain_text("“Colour” is left out")
    tab.page.get_by_role("combobox", name="Rate (m2/yr)").fill("Coefficient of cons")
    tab.page.get_by_role("option", name="Coefficient of consolidation, cv (flow)").click()
    expect(tab.page.get_by_role("dialog")).not_to_contain_text("“Rate (m2/yr)” is left out")
    tab.press("Paste")
    expect(tab.field("soft clay: Coefficient of consolidation, cv")).to_have_value("2")
    tab.press("Loads")
    tab.fill({"fill: Thickness of fill": "3", "fill: Unit weight": "20"})
    tab.press("Site")
    tab.fill({"End of the analysis": "200"})
    tab.shows(metres(60 * (0.2e-3 * 1.5 + 1.5e-3 * 8)))  # mv·Δσ·H, which is complete after 200 years

    tab.press("Drains", "Add drains", "Design")
    tab.choose("Meet", "degree")
    tab.fill({"At least": "90", "On": "1 year"})
    tab.press("Find it")
    tab.shows("Values that pass")
    tab.press("Save")
    tab.field("Path").fill(str(job / "new road"))
    tab.page.get_by_role("dialog").get_by_role("button", name="Save", exact=True).click()
    expect(tab.page.get_by_role("banner")).to_contain_text("new road.toml")
    case = sg.load_case(job / "new road.toml")
    designed = sg.design(case, {"drains.spacing": (0.75, 3)}, degree=0.9, at="1 year")
    tab.shows(f"{designed.value:.4g} m")
    assert by_scripts(tab, cli, job)["value"] == designed.value

    tab.press("Apply to the case")
    expect(tab.field("Spacing")).to_have_value(f"{designed.value:g}")
    tab.press("Results")
    history = sg.run(designed.case)
    tab.shows(f"90 % of primaryday {history.summary()['t90_day']:.0f}")
    assert np.array(tab.curve("Total")) == pytest.approx(np.array([history.time, history.settlement]))
    assert sg.load_history(tab.download("The history (HDF5)")).settlement == pytest.approx(history.settlement)
    assert tab.download("Settlement against time (CSV)").read_text("utf-8") == history.to_csv()
    assert "Values that pass" in tab.download("The report (HTML)").read_text("utf-8")
    tab.press("Design")
    tab.fill({"At least": "60"})
    expect(tab.status).to_contain_text("This result is out of date")


def test_the_tutorials_road_in_every_view(tab, cli, job):
    tab.open(job / "road.toml")
    case, period = sg.load_case(job / "road.toml"), ("2028-01-01", "2048-01-01")
    tab.fill({"Residual from": period[0], "Residual to": "+20 year"})
    history = sg.run(case, residual=period)
    tab.shows(f"day 640 to 7945{metres(history.summary()['residual_settlement_m'])}")
    tab.shows("Mean su")
    assert by_scripts(tab, cli, job)["residual_m"] == history.summary()["residual_m"]
    stress, depth = tab.curve("Initial σ′", ".ground")
    assert np.interp(4, depth, stress) == pytest.approx(19 + 3 * (15.4 - 9.81), rel=1e-3)
    assert np.interp(4, depth, tab.curve("Preconsolidation σp", ".ground")[0] - stress) == pytest.approx(15)
    assert tab.curve(case.loading(1).curves[0].label)[1].max() == pytest.approx(5 * 19, rel=0.01)
    box = tab.page.locator(".chart .xy .scatterlayer").bounding_box()
    tab.page.mouse.move(box["x"] + box["width"] - 3, box["y"] + box["height"] - 2)
    expect(tab.page.locator(".chart .hovertext")).to_contain_text(re.compile(r"1\.02\d m on day \d+ \(204"))

    tab.press("Pin")
    tab.press("Drains")
    tab.field("Spacing").press("Alt+s")
    tab.field("Drains: Spacing").press("End")
    wide = sg.run(case.with_values({"drains.spacing": 3}), residual=period)
    tab.shows(f"day 640 to 7945{metres(wide.summary()['residual_settlement_m'])}")
    tab.shows("Drains: Spacing 1.5 m")
    assert tab.curve("Pin 1")[1] == pytest.approx(history.settlement)
    tab.page.keyboard.press("Control+z")
    expect(tab.field("Spacing")).to_have_value("1.5")

    tab.press("Profiles")
    tab.field("Time").press("End")
    assert tab.curve("Day 7945")[0] == pytest.approx(history.displacement[-1])
    tab.press("Section")
    section = sg.section(case, residual=period)
    assert tab.curve("Verticals")[1] == pytest.approx(section.settlement_at())
    assert by_scripts(tab, cli, job)["largest_residual_m"] == section.summary()["largest_residual_m"]

    tab.press("Sweep")
    tab.choose("Parameter 1", "layer.upper.flow.cv")
    tab.fill({"From": "1", "To": "3", "How many": "3"})
    tab.press("Run the sweep")
    runs = sg.sweep(case, {"layer.upper.flow.cv": "1,2,3 m2/year"}, residual=period)
    assert tab.curve("2 m2/year")[1] == pytest.approx(runs.settlement[1])
    assert by_scripts(tab, cli, job)["residual_m"] == pytest.approx(runs.summary()["residual_m"])
    assert sg.load_sweep(tab.download("The sweep (HDF5)")).settlement == pytest.approx(runs.settlement)

    tab.press("US", "Results", "Settlement", "Layers")
    tab.shows(f"{history.settlement[-1] / 0.0254:.2f} in")
    expect(tab.field("upper: Thickness")).to_have_value("19.685")
    tab.fill({"upper: Thickness": "10"})
    thinner = sg.run(case.with_values({"layer.upper.thickness": 3.048}))
    tab.shows(f"{thinner.settlement[-1] / 0.0254:.2f} in")
    tab.field("Drains: Spacing").press("Home")
    closer = sg.run(thinner.case.with_values({"drains.spacing": 0.75}))
    tab.shows(f"{closer.settlement[-1] / 0.0254:.2f} in")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 1366


def test_a_monitoring_job(tab, cli, job):
    plate = sg.read_record(job / "synthetic-survey.xlsx")
    rows = zip(plate.settlement * 1000, plate.time, strict=True)
    (job / "plate.csv").write_text("A;B;C\n" + "".join(f"{mm:.1f};{day:g};{mm % 7:.1f}\n" for mm, day in rows))
    tab.open(job / "monitoring.toml")
    tab.press("Monitoring")
    tab.drop(job / "plate.csv")
    expect(tab.status).to_contain_text("plate.csv: which column is the time is not clear")
    for label, option in {"Time": "2", "Settlement": "1", "Settlement unit": "mm", "Time unit": "day"}.items():
        tab.choose(label, option)
    tab.shows("1: A\nread as the settlement")
    tab.press("Compare")
    case = sg.load_case(job / "monitoring.toml")
    record = sg.read_record(job / "plate.csv", columns="time=2,settlement=1", settlement_unit="mm", time_unit="day")
    tab.shows(f"RMS error{sg.compare(case, record).settlement.rmse:.3g} m")
    assert tab.curve("Measured")[1] == pytest.approx(plate.settlement, abs=1e-4)
    assert by_scripts(tab, cli, job)["readings"] == len(plate.time)

    tab.drop(job / "synthetic-survey.xlsx")  # to which the first file's columns and units do not apply
    tab.press("Forecast")
    tab.fill({"Forecast at": "2030-01-01"})
    forecast = sg.forecast(plate, "2030-01-01", case=case)
    tab.shows(f"{forecast.low:.3f} to {metres(forecast.high)}")
    assert tab.curve("90 % prediction interval")[1][-1] == pytest.approx(forecast.high)
    assert by_scripts(tab, cli, job)["settlement_m"] == forecast.settlement

    tab.press("When can the surcharge come off?")
    tab.fill({"Between": "2026-12-01", "and": "2029-01-01", "At most": "10 cm"})
    tab.press("Find it")
    days, period = {"load.removal.start": ("2026-12-01", "2029-01-01")}, ("load.removal.start", "2048-01-01")
    tab.shows(sg.design(case, days, residual=period, limit=0.1, record=plate).date)

    tab.press("Monitoring", "Fit", "Fit the case")
    fit = sg.fit(case, plate)
    tab.shows(f"compressibility{fit.parameters['compressibility']:.4g}")
    tab.press("Apply to the case", "Compare")
    tab.shows(f"RMS error{fit.after.settlement.rmse:.3g} m")


def test_from_laboratory_files_to_a_case(tab, cli, job):
    tab.press("A laboratory file")
    tab.drop(job / "road.ags")
    tab.shows("the load of 50 kPa is an assumption")
    tab.fill({"Load": "60"})
    expect(tab.result).not_to_contain_text("the load of 50 kPa is an assumption")
    tab.shows("0.749")
    tab.press("Start a new case")
    drafted = sg.lab.read_ags(job / "road.ags").case(load="60 kPa").case
    tab.shows(metres(sg.run(drafted).settlement[-1]))

    tab.press("Laboratory")
    tab.drop(job / "synthetic-curve.csv")
    curve = sg.lab.read_curve(job / "synthetic-curve.csv")
    assert tab.curve("Measured")[1] == pytest.approx(curve.void_ratio[curve.stress > 0])
    assert by_scripts(tab, cli, job)["cc"] == curve.cc
    tab.choose("Into", "1")
    expect(tab.field("Compression")).to_be_checked()
    tab.press("Take into the case")
    expect(tab.field("Compression index, Cc")).to_have_value(f"{curve.cc:.4g}")
    layer = sg.load_case(tab.download("The case file (TOML)")).layers[1]
    assert (layer.flow, layer.pop) == (drafted.layers[1].flow, None)
    assert layer.preconsolidation == pytest.approx(curve.preconsolidation, rel=1e-3)

    tab.drop(job / "synthetic-stage.csv")
    tab.choose("The file holds", "stage")
    tab.fill({"Height": "20", "Load": "1.2 kgf/cm2", "K0": "0.42"})
    tab.shows("dilatancy")
    assert by_scripts(tab, cli, job)["a"] > 0


def test_a_plan_and_a_project(tab):
    tab.press("A yard with two tanks", "Plan", "Plan: more")
    tab.fill({"Spacing of the grid": "15"})
    plan = sg.plan(sg.load_case("tank-yard"), spacing=15)
    tab.shows(f"{len(plan.x)} by {len(plan.y)}")
    drawn = tab.page.wait_for_function(
        f"document.querySelector('.chart').data.find((c) => c.x.length === {len(plan.x)})"
    )
    assert np.array(drawn.json_value()["z"]) == pytest.approx(plan.settlement_at())
    tab.press("Open")
    tab.open(project := ROOT / "tests" / "cases" / "bank.sli")
    tab.shows(metres(sg.run(sg.load_case(project)).settlement[-1]))
    tab.press("Save")
    expect(tab.field("Path")).to_have_value(re.compile(r"bank\.toml$"))


def test_bad_values_the_text_undo_and_the_keyboard(tab):
    tab.press("Fill on soft ground")
    case = sg.load_case("template")
    tab.shows(first := metres(sg.run(case).settlement[-1]))
    tab.field("clay: Name").focus()
    tab.page.keyboard.press("ArrowRight")
    tab.page.keyboard.insert_text("6 kPa")
    expect(tab.field("clay: Thickness")).to_have_attribute("aria-invalid", "true")
    expect(tab.page.get_by_role("alert")).to_contain_text("is of the wrong kind; use one like 'm'")
    expect(tab.status).to_contain_text("This result is out of date")
    expect(tab.result.locator(".stale").first).to_contain_text(first)
    tab.press("Site", "Show me")
    expect(tab.field("Thickness")).to_be_focused()
    tab.page.keyboard.type("6")
    tab.shows(metres(sg.run(case.with_values({"layer.clay.thickness": 6})).settlement[-1]))
    expect(tab.field("Law").first.locator("option[value=xie_leo]")).to_have_count(1)

    tab.fill({"clay: Name": "<b>peat</b>"})
    tab.shows("in <b>peat</b>")
    expect(tab.page.locator(".ground .annotation")).to_contain_text(["<b>peat</b>"])
    tab.press("TOML")
    tab.page.locator(".cm-line", has_text='thickness = "6 m"').click()
    for key in ("End", "Backspace"):
        tab.page.keyboard.press(key)
    expect(tab.status).to_contain_text("not valid TOML")
    expect(tab.page.locator(".faulty-line")).to_have_text('thickness = "6 m')
    for key in ("Backspace", "Backspace", "Backspace"):
        tab.page.keyboard.press(key)
    tab.page.keyboard.insert_text('7 m"')
    tab.shows(metres(sg.run(case.with_values({"layer.clay.thickness": 7})).settlement[-1]))
    tab.press("Layers")
    expect(tab.field("Thickness")).to_have_value("7")
    for _ in range(4):
        tab.page.keyboard.press("Control+z")
    tab.shows(first)
    expect(tab.button("Undo")).to_be_disabled()


def test_a_long_study_leaves_the_page_alive_and_can_be_cancelled(tab):
    tab.press("Fill on soft ground", "Sweep")
    tab.choose("Parameter 1", "layer.clay.compression.cc")
    tab.choose("By", "lognormal")
    tab.fill({"Samples": "200000"})
    tab.press("Run the sweep")
    expect(tab.status).to_contain_text(re.compile(r"Solving: [\d,]+ of 200,000"))
    tab.press("Results")
    tab.fill({"clay: Thickness": "5"})
    tab.shows(metres(sg.run(sg.load_case("template").with_values({"layer.clay.thickness": 5})).settlement[-1]))
    tab.press("Sweep", "Cancel")
    expect(tab.status).to_contain_text("It was cancelled")
    tab.fill({"Samples": "16"})
    tab.press("Run the sweep")
    tab.shows("Runs16")


def test_a_result_follows_a_loads_file_and_a_study_does_not_follow_the_wrong_row(tab, job):
    fill = '[[load]]\nunit_weight = "19 kN/m3"\nseries = { kind = "fill", file = "fill.csv" }\n'
    (file := job / "site.toml").write_text(
        (ROOT / "cases" / "bundled" / "template.toml").read_text("utf-8") + fill, "utf-8"
    )
    for height in (1, 2.5):
        (job / "fill.csv").write_text(f"Day,Fill (m)\n0,0\n50,{height}\n100,{height}\n")
        if height == 1:
            tab.open(file)
        tab.shows(metres(sg.run(sg.load_case(file)).settlement[-1]))
    tab.fill({"Residual to": "1000"})
    tab.shows(f"Residual, day {sg.run(sg.load_case(file)).summary()['residual_from_day']:g} to 1000")
    tab.press("Sweep", "Loads")
    tab.choose("Parameter 1", "load.1.unit_weight")
    tab.choose("Parameter 2", "load.fill.fill")
    tab.fill({"fill: Name": "lift"})
    expect(tab.field("Parameter 2")).to_have_attribute("aria-invalid", "true")
    expect(tab.button("Run the sweep")).to_be_disabled()
    tab.press("Move down")
    expect(tab.field("Parameter 1")).to_have_value("")


def test_two_tabs_and_a_file_that_changes_on_disk(tab, context, server, job):
    file = job / "site.toml"
    file.write_text(text := (ROOT / "cases" / "bundled" / "template.toml").read_text("utf-8"), "utf-8")
    other = Tab(context, server.address)
    for each, value in ((tab, "25"), (other, "30")):
        each.open(file)
        each.fill({"clay: Preconsolidation stress less the initial stress, POP": value})
    for each, value in ((tab, 25), (other, 30)):
        each.shows(metres(sg.run(sg.load_case(file).with_values({"layer.clay.pop": value})).settlement[-1]))
    tab.fill({"Residual from": "1 year"})
    tab.page.keyboard.press("Control+s")
    expect(tab.page.get_by_role("banner")).not_to_contain_text("not saved")
    assert file.read_text("utf-8") == text.replace('"20 kPa"', '"25 kPa"')
    (later := Tab(context, server.address)).open(file)
    expect(later.field("Residual from")).to_have_value("1")
    expect(other.field("Residual from")).to_have_value("")
    other.press("Save")
    expect(other.page.get_by_role("dialog")).to_contain_text("has changed on disk")
    assert '"25 kPa"' in file.read_text("utf-8")
    other.press("Replace it")
    expect(other.page.get_by_role("banner")).not_to_contain_text("not saved")
    assert '"30 kPa"' in file.read_text("utf-8")


def test_nothing_typed_is_lost_to_a_reload_or_a_restart(context, job):
    with Server(job, "road.toml") as first:
        tab = Tab(context, first.address)
        tab.fill({"Residual from": "2029-01-01", "upper: Thickness": "7", "lower: Thickness": "thick"})
        tab.page.reload()
        expect(tab.field("lower: Thickness")).to_have_value("thick")
        first.process.kill()
        expect(tab.page.get_by_text("The workbench has stopped")).to_be_visible()
    with Server(job, "road.toml", port=first.port) as second:
        tab.page.close()
        tab = Tab(context, second.address)
        expect(tab.field("upper: Thickness")).to_have_value("6")
        tab.press("Restore them")
        for label, text in {
            "Residual from": "2029-01-01",
            "upper: Thickness": "7",
            "lower: Thickness": "thick",
        }.items():
            expect(tab.field(label)).to_have_value(text)
