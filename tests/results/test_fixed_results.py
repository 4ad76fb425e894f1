"""A history is fixed when `run` returns, and its plot and report only read it."""

import copy
import dataclasses
import pickle
import re
import subprocess
import sys

import h5py
import numpy as np
import pytest
from conftest import ROOT

import softground as sg
from reference.closed_forms import terzaghi

TERZAGHI = ROOT / "tests" / "acceptance" / "terzaghi.toml"
IN_KERNEL = IN_CONSTANTS = 1.0


class Scaled(sg.CompressionLaw):
    """mv is 0.001/kPa times two globals."""

    name = "scaled_by_globals"
    gives = "strain"
    remembers = False

    def constants(self):
        return [1e-3 * IN_CONSTANTS]

    def cautions(self):
        yield f"the factors are {IN_KERNEL:g} and {IN_CONSTANTS:g}"

    @staticmethod
    def kernel(stress, initial_stress, c):
        return IN_KERNEL * c[0] * (stress - initial_stress), IN_KERNEL * c[0]


def tables(path):
    return re.findall(r"<table.*?</table>", path.read_text("utf-8"), re.DOTALL)


@pytest.fixture
def no_solver(monkeypatch):
    return lambda: monkeypatch.setattr("softground.cases.problem.solve", lambda *_: pytest.fail("it solved"))


def test_changing_an_array_that_was_read_changes_nothing_else(tmp_path):
    """Terzaghi's case settles 1 m in the end, and its time factor is 1 on day 1000."""
    history = sg.run(sg.load_case(TERZAGHI))
    days = history.time.copy()
    years, millimetres = history.time, history.settlement
    years /= 365.25
    millimetres *= 1000
    percent = history.strain
    percent *= 100
    history.save(tmp_path / "a.h5")
    expected, loaded = terzaghi(days / 1000), sg.load_history(tmp_path / "a.h5")
    assert np.array_equal(history.time, days)
    assert history.displacement[:, 0] == pytest.approx(expected, abs=0.02)
    assert history.summary()["settlement_m"] == pytest.approx(expected[-1], abs=1e-3)
    assert loaded.strain @ loaded.cell_thickness == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("study", [sg.section, sg.plan])
def test_the_same_holds_for_a_section_and_a_plan(study, tmp_path):
    """The load is wide, so every vertical settles as Terzaghi's column does."""
    site = study(sg.load_case(TERZAGHI), [0, 10], 0 if study is sg.section else [0, 10])
    expected = terzaghi(site.time[-1:] / 1000)[0]
    for array in (site.time, site.x, site.settlement, site.settlement_at(), getattr(site, "trough", site.y)):
        array *= 1000
    site.save(tmp_path / "a.h5")
    for result in (site, (sg.load_section if study is sg.section else sg.load_plan)(tmp_path / "a.h5")):
        assert result.summary()["largest_settlement_m"] == pytest.approx(expected, abs=1e-3)
        assert result.settlement_at() == pytest.approx(expected, abs=1e-3)
        assert result.x.tolist() == [0, 10]


@pytest.mark.parametrize("name", ["IN_KERNEL", "IN_CONSTANTS"])
def test_a_global_that_changes_after_the_run_changes_nothing(name, monkeypatch):
    creep = {"law": "secondary", "creep_ratio": 0.01, "start": "2000 day"}
    values = {"layer.clay.compression": Scaled(), "layer.clay.creep": creep, "analysis.times": ["200 day", "20000 day"]}
    case = sg.load_case(TERZAGHI).with_values(values)
    history = sg.run(case)
    monkeypatch.setitem(globals(), name, 2.0)
    assert "layer 'clay': the factors are 1 and 1" in history.warnings
    assert copy.deepcopy(history).strain[-1] == pytest.approx(0.1 + 0.01, abs=1e-3)
    assert history.primary == pytest.approx(terzaghi(np.array([0.2, 20])), abs=1e-3)
    assert history.strain[-1] == pytest.approx(0.1 + 0.01, abs=1e-3)
    assert history.settlement_at(500) == pytest.approx(terzaghi(np.array([0.5]))[0], abs=1e-3)
    assert history._details.sublayers.creep == pytest.approx(0.01, abs=2e-4)
    assert sg.run(case).primary[-1] == pytest.approx(2, abs=2e-3)


def test_a_pickled_history_keeps_its_constants_and_refuses_another_kernel(monkeypatch):
    case = sg.load_case(TERZAGHI).with_values({"layer.clay.compression": Scaled(), "analysis.times": ["20000 day"]})
    pickled = pickle.dumps(sg.run(case))
    monkeypatch.setitem(globals(), "IN_CONSTANTS", None)
    assert pickle.loads(pickled).strain[-1] == pytest.approx(0.1, abs=1e-4)
    monkeypatch.setitem(globals(), "IN_KERNEL", 2.0)
    history = pickle.loads(pickled)
    assert history.settlement[-1] == pytest.approx(1, abs=1e-3)
    with pytest.raises(sg.InputError, match="not the one that this result was run with"):
        _ = history.strain


def test_its_fields_are_listed_without_solving(no_solver):
    history = sg.run(sg.load_case(TERZAGHI))
    no_solver()
    fields = {field.name for field in dataclasses.fields(history)}
    assert {"strain", "rate", "warnings"} <= fields <= set(dir(history))
    with pytest.raises(dataclasses.FrozenInstanceError):
        history.strain = 0


def test_a_pickled_history_solves_for_its_profiles_in_another_process(tmp_path):
    history = sg.run(sg.load_case(TERZAGHI))
    (tmp_path / "a.pickle").write_bytes(pickle.dumps(history))
    script = "import pickle; h = pickle.load(open('a.pickle', 'rb')); print(h.strain[-1] @ h.cell_thickness)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert float(done.stdout) == pytest.approx(terzaghi(history.time[-1:] / 1000)[0], abs=2e-3)


@pytest.mark.parametrize("name", [ROOT / "examples" / "road.toml", "dredged-lifts"], ids=["road", "lifts"])
def test_a_loaded_history_gives_the_same_report_without_solving(name, tmp_path, no_solver):
    history = sg.run(sg.load_case(name))
    history.save(tmp_path / "a.h5")
    history.report(tmp_path / "a.html")
    no_solver()
    sg.load_history(tmp_path / "a.h5").save(tmp_path / "b.h5")
    loaded = sg.load_history(tmp_path / "b.h5")
    loaded.report(tmp_path / "b.html")
    assert (tmp_path / "b.html").read_text("utf-8") == (tmp_path / "a.html").read_text("utf-8")
    assert loaded.summary()["warning_codes"] == history.summary()["warning_codes"]
    assert (loaded.strength is None) == (history.strength is None)


@pytest.mark.parametrize("name", ["history-1.h5", "history-0.2.0.h5"])
def test_a_released_history_is_reported_from_its_own_numbers(name, tmp_path, no_solver):
    no_solver()
    history = sg.load_history(ROOT / "tests" / "stored" / name)
    history.plot()
    history.report(tmp_path / "a.html")
    assert "holds only its output times" in (tmp_path / "a.html").read_text("utf-8")
    (sublayers,) = (table for table in tables(tmp_path / "a.html") if "Total" in table)
    assert f"<td>{history.settlement[-1]:.4f}</td></tr>" in sublayers


def test_a_report_warns_when_its_chapters_are_from_two_versions(tmp_path):
    history = sg.load_history(ROOT / "tests" / "stored" / "history-0.2.0.h5")
    history.report(tmp_path / "a.html", include=[sg.section(history.case, [0])])
    assert (tmp_path / "a.html").read_text("utf-8").count("this run was solved by softground 0.2.0") == 2


def test_a_residual_that_the_file_lacks_is_said_to_be_solved_again():
    history = sg.load_history(ROOT / "tests" / "stored" / "history-0.2.0.h5")
    stored, other = history.summary(history.time[[1, 2]].tolist()), history.summary((1.5, 77.7))
    assert "residual_solved_again" not in stored["note_codes"]
    assert stored["residual_m"] == history.settlement[2] - history.settlement[1]
    assert "residual_solved_again" in other["note_codes"]
    assert other["t90_day"] == history.summary()["t90_day"]


def test_an_edited_detail_is_refused(tmp_path):
    sg.run(sg.load_case(TERZAGHI)).save(tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        file["details/stages/settlement"][-1] = 0.5
    with pytest.raises(sg.InputError, match="fails the checksum of settlement"):
        sg.load_history(tmp_path / "a.h5")
