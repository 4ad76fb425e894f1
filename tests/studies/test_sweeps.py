import os
import signal
import subprocess
import sys
import time

import h5py
import numpy as np
import openpyxl
import pint
import pytest
import xarray
from conftest import ROOT
from scipy import stats

import softground as sg
from reference import closed_forms
from softground.inputs.plain_strings import keeping_notices
from softground.results.stored import sweep as stored_sweep
from softground.studies.sweep.table import read_runs

TERZAGHI = sg.load_case(ROOT / "tests" / "acceptance" / "terzaghi.toml")
MV, CV, LOAD = "layer.clay.compression.mv", "layer.clay.flow.cv", "load.0.pressure"
UNCERTAIN = {MV: sg.LogNormal("1 m2/MN", 0.3), LOAD: sg.LogNormal(100, 0.15)}
XIE_LEO = ROOT / "examples" / "xie_leo.py"
PLUGGED = """
analysis = { strain = "finite", times = ["1e6 day"] }
load = [{ pressure = "100 kPa" }]
[[layer]]
name = "clay"
thickness = "10 m"
compression = { law = "xie_leo", mvl = "4e-3 1/kPa" }
flow = { law = "xie_leo", k0 = "1e-9 m/s" }
"""


def test_a_grid_matches_terzaghi_in_any_units():
    runs = sg.sweep(TERZAGHI, {CV: pint.Quantity([100, 400], "cm^2/day"), "layer.clay.thickness": "4 m:10:3"})
    assert runs.parameters[CV].tolist() == pytest.approx([0.01] * 3 + [0.04] * 3)
    for settlement, cv, depth in zip(runs.settlement, *runs.parameters.values(), strict=True):
        assert settlement == pytest.approx(
            depth / 10 * closed_forms.terzaghi(4 * cv * runs.time / depth**2), abs=1e-4 * depth
        )


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("staged-embankment", {"drains.spacing": [1, 2], "load.1.start": [100, 10], "layer.peat.thickness": [2, 4]}),
        (
            "staged-embankment",
            {"drains.depth": [5, 20], "ground.water_depth": [-1, 3], "load.0.footprint.offset": [0, 22]},
        ),
        ("dredged-lifts", {"layer.lift 1.specific_gravity": [2.6, 2.8], "layer.lift 3.placed": [400, 900]}),
        ("estate-b", {"layer.peat.creep.reference": [1, 7], "layer.silt.creep.t0": [1e-3, 1]}),
    ],
)
def test_a_run_equals_the_case_solved_alone(name, values):
    case = sg.load_case(name)
    runs = sg.sweep(case, values, paired=True, times=[100, 1000])
    for run, settlement in enumerate(runs.settlement):
        one = {path: each[run] for path, each in values.items()}
        single = case.with_values({**one, "analysis.end": None, "analysis.times": ["100 day", "1000 day"]})
        assert settlement == pytest.approx(sg.run(single).settlement, rel=1e-9)


def test_invalid_and_failed_runs_are_recorded_and_the_rest_go_on(tmp_path):
    runs = sg.sweep(TERZAGHI, {MV: [1e-3, -1e-3, 2e-2, np.nan, 2e-3]}, output=tmp_path / "a.h5")
    assert runs.failed.tolist() == [False, True, True, True, False]
    assert runs.settlement[[0, 4], -1] == pytest.approx([1, 2], rel=1e-3)
    assert np.isnan(runs.settlement[1:4]).all()
    assert runs.reason(1) == f"{MV}: must be above 0 1/kPa"
    assert "layer 'clay': the strain reaches 100 %" in runs.reason(2)
    with xarray.open_dataset(tmp_path / "a.h5") as data:
        assert (data.settlement.dims, data.settlement.units) == (("member", "time"), "m")
        assert "100 %" in str(data.reason_text[data.reason[2]].item())
    overlapping = sg.sweep(sg.load_case("staged-embankment"), {"drains.spacing": [0.1, 1]})
    assert "overlap" in overlapping.reason(0)


def test_a_seed_gives_the_same_numbers_on_any_number_of_workers():
    case, vary = sg.load_case("template"), {"layer.clay.pop": sg.Uniform(1, 60), "load.0.fill": sg.Normal(2, 0.3)}
    one, three, other = (
        sg.sweep(case, vary, samples=100, seed=seed, workers=n).settlement for seed, n in ((1, 1), (1, 3), (2, 3))
    )
    np.testing.assert_array_equal(one, three)
    assert not np.array_equal(one, other)


@pytest.mark.parametrize("method", ["sobol", "lhs"])
def test_percentiles_and_exceedance_of_a_correlated_lognormal_product(method):
    runs = sg.sweep(TERZAGHI, UNCERTAIN, samples=sg.Sampling(4096, method=method, correlations={(MV, LOAD): 0.6}))
    final = stats.lognorm(np.sqrt(0.3**2 + 0.15**2 + 2 * 0.6 * 0.3 * 0.15))
    assert runs.percentiles([5, 50, 95])[:, -1] == pytest.approx(final.ppf([0.05, 0.5, 0.95]), rel=0.03)
    share = closed_forms.terzaghi(3.0) - closed_forms.terzaghi(0.2)
    assert runs.exceedance("70 cm", (200, 3000)) == pytest.approx(final.sf(0.7 / share), abs=0.015)


def test_sobol_indices_of_a_product():
    vary = {**UNCERTAIN, "ground.preload": sg.Uniform(0, 50)}
    indices = sg.sweep(TERZAGHI, vary, samples=sg.Sampling(2048, sensitivity=True)).sensitivity()
    a, b = np.expm1([0.3**2, 0.15**2])
    variance = a + b + a * b
    assert [each["first_order"] for each in indices.values()] == pytest.approx(
        [a / variance, b / variance, 0], abs=0.02
    )
    assert [each["total"] for each in indices.values()] == pytest.approx(
        [1 - b / variance, 1 - a / variance, 0], abs=0.02
    )


def test_the_command(cli, tmp_path):
    grid = ["--vary", "drains.spacing=1:2.5:4", "--vary", "load.1.fill=2.5 m,3.5 m,4.5 m"]
    asked = ["--residual", "2026-10-01", "2035-04-01", "--limit", "5 cm", "--json"]
    summary = cli("sweep", "staged-embankment", *grid, "-o", "a.h5", "--plot", "a.png", *asked).json
    assert (summary["runs"], summary["failed"]) == (12, 0)
    assert cli("show", "a.h5", *asked).json == summary
    (tmp_path / "runs.csv").write_text("layer.peat.thickness (cm),layer.peat.creep.a\n200,0.1\n380,0.18\n")
    assert cli("sweep", "estate-b", "--table", "runs.csv", "-o", "a.h5").code == 0
    assert sg.load_sweep(tmp_path / "a.h5").settlement[1, -1] == pytest.approx(1.56782, rel=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        "--vary layer.peat.creep.a=normal(0.1,0.01)",
        "--vary layer.peat.creep.a=normal(0.1,0.01) --samples 1000000000",
        "--vary layer.peat.creep.a=0:1:100000 --vary layer.silt.creep.a=0:1:100000",
        "--vary layer.peat.creep.a=0:1:99999999999",
        "--vary layer.peat.creep.a=nan",
        "--vary layer.peat.creep.a=gamma(1,2) --samples 4",
        "--vary layer.peat.thickness=1kPa",
        "--vary layer.peat.pop=1,2",
        "--vary layer.peat.name=1",
        "--vary layer.peat.creep.a",
    ],
)
def test_bad_sweeps_exit_2_and_write_nothing(cli, tmp_path, options):
    assert cli("sweep", "estate-b", *options.split(), "-o", "a.h5").code == 2
    assert not list(tmp_path.iterdir())


def finished_chunks(path):
    with h5py.File(path, "r", locking=False) as file:
        return int((file["checksum"][()] >= 0).sum())


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_resume_after_a_signal(cli, tmp_path, how):
    command = ["sweep", "estate-b", "--vary", "layer.peat.creep.a=uniform(0.1,0.2)", "--samples", "12000", "-o"]
    restore = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); import softground.__main__"
    with subprocess.Popen([sys.executable, "-c", restore, *command, "a.h5", "--workers", "1"], cwd=tmp_path) as process:
        while process.poll() is None and not ((tmp_path / "a.h5").exists() and finished_chunks(tmp_path / "a.h5")):
            time.sleep(0.01)
        process.send_signal(getattr(signal, how))
    assert 0 < finished_chunks(tmp_path / "a.h5") < 32
    assert "--resume" in cli("show", "a.h5").err
    assert "--resume" in cli(*command, "a.h5").err
    assert "different sweep" in cli(*command, "a.h5", "--resume", "--seed", "1").err
    assert cli(*command, "a.h5", "--resume").code == cli(*command, "b.h5").code == 0
    np.testing.assert_array_equal(*(sg.load_sweep(tmp_path / name).settlement for name in ("a.h5", "b.h5")))


def test_resume_after_a_full_disk_keeps_finished_chunks_and_the_old_file(tmp_path, monkeypatch):
    (path := tmp_path / "a.h5").write_text("an older file")
    write = stored_sweep._RawVariables.write

    def filling(self, name, start, values):
        if name == "error_estimate" and start == 100:
            raise OSError(28, "No space left on device")
        write(self, name, start, values)

    with monkeypatch.context() as patch, pytest.raises(sg.InputError, match=r"No space.*--resume"):
        patch.setattr(stored_sweep._RawVariables, "write", filling)
        sg.sweep(TERZAGHI, UNCERTAIN, samples=320, output=path, workers=1)
    assert path.read_text() == "an older file"
    kept, calls = finished_chunks(tmp_path / "a.h5.partial"), []
    with h5py.File(tmp_path / "a.h5.partial", "r+") as file:
        file["settlement"][3, 2] = 99  # a chunk left half written by a power cut
    runs = sg.sweep(
        TERZAGHI, UNCERTAIN, samples=320, output=path, resume=True, progress=lambda *done: calls.append(done)
    )
    assert kept >= 8
    assert len(calls) == 32 - kept + 1
    np.testing.assert_array_equal(runs.settlement, sg.sweep(TERZAGHI, UNCERTAIN, samples=320).settlement)


def test_a_cluster_gives_the_same_numbers_with_a_worker_killed_halfway(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "processes": True,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill(done, total):
            if done >= total / 2 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        runs = sg.sweep(TERZAGHI, UNCERTAIN, samples=4096, client=client, progress=kill)
        remote = cli(
            "sweep",
            "estate-b",
            "--vary",
            "layer.peat.creep.a=0.1,0.18",
            "-o",
            "a.h5",
            "--scheduler",
            cluster.scheduler_address,
        )
        (tmp_path / "x.toml").write_text(PLUGGED)
        options = "--vary", f"{LOAD}=50,100", "--scheduler", cluster.scheduler_address, "--plugin", XIE_LEO
        subprocess.run([sys.executable, "-m", "softground", "sweep", "x.toml", "-o", "x.h5", *options], check=True)
    assert sg.load_sweep(tmp_path / "x.h5").settlement[:, -1] == pytest.approx(
        10 * (1 - np.exp([-0.2, -0.4])), rel=1e-3
    )
    assert not victims
    np.testing.assert_array_equal(runs.settlement, sg.sweep(TERZAGHI, UNCERTAIN, samples=4096).settlement)
    assert remote.code == 0
    assert sg.load_sweep(tmp_path / "a.h5").settlement[1, -1] == pytest.approx(1.56782, rel=1e-3)


@pytest.mark.parametrize("spec", ["100,250,400 cm2/day", "100:400 cm2/day:3", "100 cm2/day,250,400"])
def test_one_unit_serves_a_whole_list(spec):
    assert sg.sweep(TERZAGHI, {CV: spec}).parameters[CV] == pytest.approx([0.01, 0.025, 0.04])


def test_one_unit_serves_a_distribution_and_two_are_not_guessed_between():
    drawn = sg.sweep(TERZAGHI, {CV: "normal(200 cm2/day,10)"}, samples=256).parameters[CV]
    assert (drawn.mean(), drawn.std()) == pytest.approx((0.02, 0.001), rel=0.02)
    with pytest.raises(sg.InputError, match="give each its unit"):
        sg.sweep(TERZAGHI, {CV: "1,2 m2/yr,3 cm2/day"})


def test_bare_numbers_far_from_the_cases_value_are_warned_of():
    case = TERZAGHI.with_values({CV: "2 m2/yr"})
    assert "a bare number is in m^2/day" in sg.sweep(case, {CV: [1, 2, 4]}).warnings[0]
    assert not sg.sweep(case, {CV: [0.004, 0.008]}).warnings


@pytest.mark.parametrize(
    "text",
    [
        f"{LOAD} (MPa)\n0.05\n0.1\n",
        f"Name;{LOAD};layer.clay.kh_over_kv\n;MPa;-\nA;0,05;1\nB;0,1;2\n",
        f"{LOAD},{CV}\n50 kPa,4 m2/yr\n0.1 MPa,5 m2/yr\n",
    ],
)
def test_tables_of_runs_as_people_write_them(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    assert read_runs(TERZAGHI, tmp_path / "t.csv")[0][LOAD] == pytest.approx([50, 100])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{LOAD} (kPa),{CV} (m2/yr)\n50,1\n60,\n", "row 3, column 2: is empty"),
        (f"{LOAD} (kPa),{LOAD} (kPa)\n50,1\n", "twice"),
        (f"{LOAD} (kPa)\n50,5\n60,5\n", "decimal point"),
        (f"{LOAD}\n50\n", "no unit"),
        (f"Name,{LOAD} (kPa)\nA,50\nTotal,50\n", "looks like a total"),
        ("layer.clay.kh_over_kv (m)\n2\n", "wrong kind"),
    ],
)
def test_an_unclear_table_of_runs_is_refused(tmp_path, text, said):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(sg.InputError, match=said):
        read_runs(TERZAGHI, tmp_path / "t.csv")


def test_rows_that_are_not_runs_are_counted(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Trial loads"], [f"{LOAD} (kPa)", f"{CV} (m2/yr)"], [50, 1], [70, 1], ["# 80"], [100, 1]):
        book.active.append(row)
    book.active.row_dimensions[4].hidden = True
    book.active.column_dimensions["B"].hidden = True
    book.create_sheet("Costs").append([900, 2])
    book.save(tmp_path / "t.xlsx")
    assert read_runs(TERZAGHI, tmp_path / "t.xlsx")[0] == {LOAD: [50, 100]}
    case = str(ROOT / "tests" / "acceptance" / "terzaghi.toml")
    summary = cli("sweep", case, "--table", str(tmp_path / "t.xlsx"), "-o", "a.h5", "--json").json
    assert summary["runs"] == 2
    for said in ("headings: row 1", "hidden rows: row 4", "comments: row 5", "hidden columns: 2", "'Costs'"):
        assert said in " ".join(summary["notes"])
    assert len(summary["note_codes"]) == len(summary["notes"])
    assert summary["note_codes"][-1] == "sheet_left_out"


@pytest.mark.parametrize("output", [None, "a.h5"])
def test_changing_an_array_of_the_result_changes_no_answer(tmp_path, output):
    def answers():
        figure = runs.plot(None, (200, 3000), 0.5)
        return (
            runs.summary((200, 3000), 0.5),
            runs.to_csv(),
            runs.percentiles().tolist(),
            runs.to_dataframe().to_csv(),
            [repr(line.get_xydata()) for axes in figure.axes for line in axes.lines],
            runs._repr_html_(),
        )

    runs = sg.sweep(TERZAGHI, {MV: [1e-3, -1e-3, 2e-3]}, output=output and tmp_path / output)
    before = answers()
    for array in (runs.time, runs.settlement, runs.parameters[MV], runs.error_estimate, runs.outcome()):
        array /= 365.25
    runs.failed[:] = True
    assert answers() == before
    assert runs.outcome()[[0, 2]] == pytest.approx([1, 2], rel=1e-3)  # mv H q


@keeping_notices()
def test_a_stored_sweep_keeps_the_codes_of_its_warnings(tmp_path):
    case = TERZAGHI.with_values({CV: "2 m2/yr"})
    sg.sweep(case, {CV: [1, 2], MV: [1e-3, -1e-3]}, output=tmp_path / "a.h5")
    runs = sg.load_sweep(tmp_path / "a.h5")
    assert runs.summary()["warning_codes"] == ["far_from_case", "failed_runs"]
    assert runs.warnings[0].quantities["path"] == CV
