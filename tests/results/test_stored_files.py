"""Stored files that were damaged, saved again by another program, or are held open."""

import shutil
import subprocess
import sys
import tracemalloc

import h5py
import numpy as np
import pytest
import xarray
from conftest import ROOT

import softground as sg

TERZAGHI = sg.load_case(ROOT / "tests" / "acceptance" / "terzaghi.toml")
VARY = {"layer.clay.compression.mv": [1e-3, -1e-3, 2e-2, *np.linspace(1e-3, 2e-3, 9)]}  # one invalid, one that fails
KINDS = ["history", "sweep", "history-1", "sweep-1"]


@pytest.fixture
def stored(tmp_path):
    def make(kind):
        path = tmp_path / "a.h5"
        if kind == "history":
            sg.run(sg.load_case("estate-b")).save(path)
        elif kind == "sweep":
            sg.sweep(TERZAGHI, VARY, output=path)
        else:
            shutil.copyfile(ROOT / "tests" / "stored" / f"{kind}.h5", path)
        return path

    return make


def zero(path, name, rows=slice(None)):
    with h5py.File(path, "r+") as file:
        file[name][rows] = 0


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *(("sweep", name) for name in ("settlement", "reason", "checksum", "parameter_value", "time", "chunk")),
        *(("history", name) for name in ("settlement", "strain", "time", "primary")),
        ("sweep-1", "settlement"),
        ("history-1", "settlement"),
    ],
)
def test_zeroed_numbers_are_refused(cli, stored, kind, name):
    zero(stored(kind), name)
    shown = cli("show", "a.h5")
    assert (shown.code, shown.out) == (2, "")
    assert "a.h5" in shown.err
    assert "damaged" in shown.err


@pytest.mark.parametrize("kind", ["history", "sweep"])
def test_one_changed_digit_in_the_stored_case_is_refused(cli, stored, kind):
    with h5py.File(stored(kind), "r+") as file:
        file.attrs["case"] = file.attrs["case"].replace("0", "8", 1)
    assert "checksum of case" in cli("show", "a.h5").err


def test_zeroed_text_is_refused_where_hdf5_would_never_return(stored):
    data = bytearray((path := stored("sweep-1")).read_bytes())
    case = data.index(b"[analysis]")
    data[case : case + 1024] = bytes(1024)
    path.write_bytes(data)
    command = [sys.executable, "-m", "softground", "show", path]
    assert "damaged" in subprocess.run(command, capture_output=True, text=True, timeout=60).stderr


def test_damage_after_loading_is_found_and_resume_mends_only_its_chunk(stored):
    runs = sg.load_sweep(path := stored("sweep"))
    zero(path, "settlement", 9)
    with pytest.raises(sg.InputError, match=r"1 of 3 chunks.*run 8.*--resume"):
        runs.exceedance("0.5 m")
    calls = []
    mended = sg.sweep(TERZAGHI, VARY, output=path, resume=True, progress=lambda *done: calls.append(done))
    assert calls == [(12, 12)]
    assert mended.exceedance("0.5 m") == 1  # mv H q is 1 m or more


def test_damaged_parameter_values_are_not_resumed(stored):
    zero(path := stored("sweep"), "parameter_value", 9)
    with pytest.raises(sg.InputError, match="checksum of parameter_value"):
        sg.sweep(TERZAGHI, VARY, output=path, resume=True)


def test_checking_holds_a_small_part_of_a_sweep_in_memory(tmp_path):
    invalid = {"layer.clay.compression.mv": np.full(20_000, -1.0)}  # so that nothing need be solved
    sg.sweep(TERZAGHI, invalid, times=range(1, 201), output=(path := tmp_path / "a.h5"))
    tracemalloc.start()
    try:
        sg.load_sweep(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < path.stat().st_size / 5


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_file_that_xarray_saved_again_opens(cli, stored, tmp_path, kind, engine, compressed):
    with xarray.open_dataset(stored(kind), engine=engine) as data:
        encoding = {"settlement": {"zlib": True}} if compressed else {}
        data.to_netcdf(tmp_path / "b.nc", engine=engine, encoding=encoding)
    for option in ("--json", "--case"):
        again = cli("show", "b.nc", option)
        assert (again.code, again.out) == (0, cli("show", "a.h5", option).out)


def test_a_compressed_copy_is_not_written_into(stored, tmp_path):
    with xarray.open_dataset(stored("sweep"), engine="h5netcdf") as data:
        data.to_netcdf(tmp_path / "b.nc", engine="h5netcdf", encoding={"settlement": {"zlib": True}})
    with pytest.raises(sg.InputError, match="saved again by another program"):
        sg.sweep(TERZAGHI, VARY, output=tmp_path / "b.nc", resume=True)


@pytest.mark.parametrize("kind", ["history", "sweep"])
def test_a_file_that_a_viewer_holds_open_is_read(cli, stored, kind):
    path = stored(kind)
    expected = cli("show", path, "--json").json
    assert expected
    for mode, locking in (("r", False), ("r", True), ("r+", None), ("r+", False)):
        with h5py.File(path, mode, locking=locking):
            assert cli("show", path, "--json").json == expected
    for engine in ("h5netcdf", "netcdf4"):
        with xarray.open_dataset(path, engine=engine):
            assert cli("show", path, "--json").json == expected
    viewer = [sys.executable, "-c", "import h5py; file = h5py.File('a.h5', 'r+'); print(flush=True); open(0).read()"]
    with subprocess.Popen(viewer, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        assert cli("show", path, "--json").json == expected
        assert process.poll() is None
