"""Cases and results in a notebook: xarray and pandas, reprs, HTML, help, and the example."""

import base64
import contextlib
import inspect
import pydoc
import re
import shutil
import sys
import warnings
from collections.abc import Mapping
from datetime import date
from typing import Annotated

import nbclient
import nbformat
import numpy as np
import pydantic
import pytest
import surface
import xarray
from conftest import ROOT

import softground as sg
from softground.compiling.digest import digest_of

GRID = {"drains.spacing": [1.5, 2.0, 3.0], "load.1.fill": [3.0, 4.0]}
TIMES = ["2026-01-01", "2030-04-01"]
MODELS = {
    name: each
    for name, each in surface.public_names().items()
    if inspect.isclass(each) and issubclass(each, pydantic.BaseModel)
}


@pytest.fixture(scope="module")
def case():
    return sg.load_case("staged-embankment")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notebook")


@pytest.fixture(scope="module")
def made(case, folder):
    """One of everything, by the call that gives it. Four of them are stored in `folder`."""
    shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
    with contextlib.chdir(folder), warnings.catch_warnings(action="ignore"):
        own = {
            "run": sg.run(case),
            "section": sg.section(sg.load_case("road-section")),
            "plan": sg.plan(sg.load_case("tank-yard"), x=[-10, 0, 10], y=[0, 10]),
        }
        for name, result in own.items():
            result.save(f"{name}.h5")
        design = sg.design(sg.load_case("staged-embankment"), {"drains.spacing": (1, 3)}, degree=0.9, at=500)
        sg.sweep(case, GRID, times=TIMES, output="doubt.h5")
        return {**own, "doubt": sg.sweep(case, GRID, times=TIMES), "case": case, "design": design, **surface.results()}


@pytest.mark.parametrize("name", ["run", "section", "plan", "doubt"])
def test_xarray_gets_what_the_file_holds(name, made, folder):
    load = {"run": sg.load_history, "section": sg.load_section, "plan": sg.load_plan, "doubt": sg.load_sweep}[name]
    stored = xarray.load_dataset(folder / f"{name}.h5").drop_dims("chunk", errors="ignore")
    for result in (made[name], load(folder / f"{name}.h5")):
        data = result.to_xarray().drop_vars(["date", *GRID], errors="ignore")
        assert set(data.variables) == set(stored.variables)
        for key, variable in stored.variables.items():
            assert (data[key].dims, data[key].attrs) == (variable.dims, variable.attrs)
            np.testing.assert_array_equal(data[key], variable)
        assert data.attrs == {key: stored.attrs[key] for key in ("title", "warnings")}
        assert result.to_dataframe()["settlement"].tolist() == result.settlement.ravel().tolist()


def test_a_grid_is_read_by_its_parameters(made, case):
    data = made["doubt"].to_xarray(grid=True).swap_dims(time="date")
    found = data["settlement"].sel({"drains.spacing": 3.0, "load.1.fill": 3.0, "date": TIMES[0]})
    alone = sg.run(case.with_values({"drains.spacing": 3.0, "load.1.fill": 3.0}))
    assert float(found) == pytest.approx(alone.settlement_at(TIMES[0]), rel=3e-3)
    assert data["drains.spacing"].attrs["units"] == "m"


def test_rows_and_samples_are_dimensions(case):
    vary = {"drains.spacing": [1.5, 2.0], "load.1.fill": [3.0, 4.0], "drains.kh_over_ks": sg.Uniform(1, 3)}
    runs = sg.sweep(case, vary, samples=4, paired=True, times=TIMES)
    data = runs.to_xarray(grid=True)
    assert data["settlement"].dims == ("row", "sample", "time")
    one = data.isel(row=1, sample=2)
    assert {path: float(one[path]) for path in vary} == {path: at[6] for path, at in runs.parameters.items()}
    assert one["settlement"].values.tolist() == runs.settlement[6].tolist()


def test_field_results_keep_their_numbers(made):
    record, fit, forecast = made["read_record()"], made["fit()"], made["forecast()"]
    for result in (made["compare()"], fit, forecast):
        assert result.to_dataframe()["measured_settlement"].dropna().tolist() == record.settlement.tolist()
    assert fit.to_dataframe()["settlement_before"].tolist() == fit.before.settlement.computed.tolist()
    assert fit.to_dataframe("parameter")["parameter_value"].to_dict() == fit.parameters
    last = forecast.to_dataframe().iloc[-1]
    assert (last["low"], last["settlement"], last["high"]) == (forecast.low, forecast.settlement, forecast.high)
    assert last["date"].date() == date(2030, 4, 1)


def test_tables_are_copies_with_dates_and_units():
    record = sg.Record([0, 1.5, 365_242, 1e9], [0, 1, 2, 3], start_date=date(2000, 1, 1))
    table = record.to_dataframe()
    assert list(map(str, table["date"])) == ["2000-01-01 00:00:00", "2000-01-02 12:00:00", "2999-12-31 00:00:00", "NaT"]
    assert table.attrs["units"] == {"time": "day", "settlement": "m"}
    record.to_xarray()["settlement"][:] = 9
    assert record.settlement.tolist() == [0, 1, 2, 3]
    assert "date" not in sg.Record([0, 1], [0, 1]).to_dataframe()
    with pytest.raises(sg.InputError, match="did you mean 'time'"):
        record.to_dataframe("times")


def test_a_missing_library_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match=r"extra \[notebook\]"):
        sg.Record([0, 1], [0, 1]).to_dataframe()


def reachable(value, seen):
    """The value and all that its public attributes hold, where softground made them."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            reachable(item, seen)
    if surface.is_ours(type(value)) and id(value) not in seen:
        seen[id(value)] = value
        for name, item in getattr(value, "__dict__", {}).items():
            if not name.startswith("_"):
                reachable(item, seen)
    return seen


def test_every_repr_is_short_and_every_result_has_html(made):
    found = reachable(made, {}).values()
    public = [each for each in surface.public_names().values() if inspect.isclass(each) and hasattr(each, "summary")]
    assert [each for each in public if not hasattr(each, "_repr_html_")] == []
    for value in found:
        assert len(repr(value)) <= 300, type(value)
        assert " object at 0x" not in repr(value)
        if hasattr(value, "summary"):
            assert "<td" in value._repr_html_()


def test_a_summary_holds_no_subclass_of_str(made):
    """h5py and PyYAML refuse one."""

    def texts(value):
        if isinstance(value, dict):
            return texts([*value, *value.values()])
        if isinstance(value, list | tuple):
            return [text for item in value for text in texts(item)]
        return [value] if isinstance(value, str) else []

    summaries = [value.summary() for value in reachable(made, {}).values() if hasattr(value, "summary")]
    assert sum(len(summary.get("warnings", ())) for summary in summaries) > 5
    assert {type(text) for text in texts(summaries)} == {str}


def test_a_models_repr_is_how_it_was_written(case):
    assert repr(sg.ConstantCv(cv="2 m2/year")) == "ConstantCv(cv='2 m2/year')"
    assert eval(repr(case.layers[1]), {name: getattr(sg, name) for name in sg.__all__}) == case.layers[1]
    assert "500 in all" in repr(sg.Analysis(times=[f"{day} day" for day in range(500)]))
    assert "3 layers (crust, peat, clay), 3 loads, drains" in repr(case)


def test_html_is_escaped_and_shows_warnings(case):
    text = "<b>A & B</b>"
    marked = sg.Case(**{**case.as_table(), "title": text, "warnings": [text]})
    for shown in (marked, sg.run(marked)):
        html = shown._repr_html_()
        assert text not in html
        assert html.count("&lt;b&gt;A &amp; B&lt;/b&gt;") == 2
        assert set(re.findall(r"<(\w+)", html)) == {"div", "b", "table", "tr", "th", "td"}


@pytest.mark.parametrize("name", MODELS)
def test_help_starts_with_the_keys(name):
    fields, text = MODELS[name].model_fields, pydoc.render_doc(MODELS[name], renderer=pydoc.plaintext)
    lines = re.split(r"\n \| *\n", text)[1].splitlines()  # the paragraph after the signature, which may wrap
    assert [line.split()[1] for line in lines[1 : 1 + len(fields)]] == list(fields)
    assert "model_dump" not in text


def test_a_users_law_has_help_which_leaves_its_digest():
    class Own(sg.FlowLaw):
        """Mine."""

        k: Annotated[float, sg.Measure("m/day", above=0), pydantic.Field(description="permeability")] = 0.5

    before = digest_of(Own)
    assert re.search(r"k +m/day +0.5 +permeability; above 0 m/day\n.*Mine", inspect.getdoc(Own), re.DOTALL)
    Own.__doc__ = "Reworded."
    assert Own.__doc__.endswith("Reworded.")
    assert digest_of(Own) == before


def test_the_example_notebook_runs(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "examples" / "notebook.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": ROOT / "examples"}}).execute()
    shown = {cell.source: out.data for cell in notebook.cells for out in cell.get("outputs", ()) if "data" in out}
    assert len(shown) == 8
    for source, data in shown.items():
        if source.endswith(".plot()"):
            assert base64.b64decode(data["image/png"]).startswith(b"\x89PNG")
        else:
            assert "<table" in data["text/html"]
