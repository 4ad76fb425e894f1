"""A program gets each warning and note as an exact string, which h5py and PyYAML need, and its code in the summary."""

import shutil

import h5py
import pytest
from conftest import ROOT

import softground as sg

NAMES = ("warnings", "notes", "reason", "reasons", "skipped", "flags")
CASE = "staged-embankment"
DAYS = "day,Settlement,Rain\n" + "".join(f"{day},{-day / (day + 300):.4f},3\n" for day in range(0, 900, 30))
CURVES = "specimen,stress,e\n" + "".join(
    f"{name},{stress},{e}\n" for name in "AB" for stress, e in ((10, 2.05), (30, 2.0), (100, 1.8), (300, 1.5))
)


def plate():
    """Its notes say that a column is not used, and that the unit and the direction are assumed."""
    return sg.read_record("plate.csv")


def failed_sweep():
    return sg.sweep(sg.load_case("estate-a"), {"layer.0.thickness": [1, -1]})


RESULTS = {
    "run": lambda: sg.run(sg.load_case("estate-a")),
    "run of a project": lambda: sg.run(sg.load_case("bank.sli").with_values({"title": "changed"})),
    "run with a correlation": lambda: sg.run(
        sg.load_case(CASE).with_values({"layer.1.compression": sg.ICL(liquid_limit="170 %")})
    ),
    "section": lambda: sg.section(sg.load_case("estate-a"), [0]),
    "sweep": failed_sweep,
    "compare": lambda: sg.compare(sg.load_case(CASE), plate().until(600)),
    "fit": lambda: sg.fit(sg.load_case(CASE), plate(), ["drains.kh_over_ks"]),
    "forecast": lambda: sg.forecast(plate(), 3000),
    "forecast_site": lambda: sg.forecast_site(sg.read_records("plate.csv"), 3000),
    "design": lambda: sg.design(sg.load_case(CASE), {"drains.spacing": (-1, 1)}, degree=0.5, at=900),
    "read_ags": lambda: sg.lab.read_ags("synthetic.ags"),
    "read_curves": lambda: sg.lab.read_curves("curves.csv"),
    "read_stages": lambda: sg.lab.read_stages("synthetic-stage.csv", sg.lab.Specimen(height="200 mm")).stage(),
    "read_gradings": lambda: sg.lab.read_gradings("synthetic-sieve.csv").specimen(),
    "read_grading_profile": lambda: sg.lab.read_grading_profile("synthetic.ags"),
    "estimate_clay": lambda: sg.lab.estimate_clay(sg.lab.Clay(liquid_limit="300 %")),
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    project = (ROOT / "tests" / "cases" / "bank.sli").read_text("utf-8").replace("0 : Calculation", "1 : Calculation")
    (tmp_path / "bank.sli").write_text(project, "utf-8")
    (tmp_path / "plate.csv").write_text(DAYS)
    (tmp_path / "curves.csv").write_text(CURVES)
    (tmp_path / "damaged.ags").write_text((tmp_path / "synthetic.ags").read_text().replace('"DATA"', '"DTA"'))
    monkeypatch.chdir(tmp_path)


def strings(value):
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list | tuple):
        return [text for item in value for text in strings(item)]
    return [value] if isinstance(value, str) else []


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_gives_exact_strings_and_loses_no_code(name):
    result = RESULTS[name]()
    summary = result.summary()
    assert {type(text) for text in strings([summary, *(getattr(result, each, None) for each in NAMES)])} == {str}
    codes = {*summary["warning_codes"], *summary["note_codes"]}
    assert codes and not codes & {"other", "written_in_case", "law"}


@pytest.mark.parametrize(
    "sentences",
    [
        lambda: sg.run(sg.load_case("estate-a")).warnings,
        lambda: plate().notes,
        lambda: sg.load_case("bank.sli").warnings,
        lambda: sg.load_case("bank.sli").as_table()["warnings"],
        lambda: [failed_sweep().reason(1)],
        lambda: list(sg.ICL(liquid_limit="300 %").cautions()),
        lambda: sg.lab.read_ags("synthetic.ags").case("BH1").warnings,
        lambda: sg.lab.read_ags("damaged.ags").file.warnings(["CONG"]),
    ],
    ids=["history", "record", "case", "table", "reason", "law", "borehole", "AGS file"],
)
def test_h5py_stores_them(sentences):
    given = sentences()
    with h5py.File("a.h5", "w") as file:
        file.attrs["first"] = given[0]
        assert file.attrs["first"] == given[0]
