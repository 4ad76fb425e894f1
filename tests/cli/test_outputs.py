"""No command harms what is at the path of its output."""

import errno
import os
import stat
import sys
import threading
from pathlib import Path

import pytest
from conftest import ROOT

import softground as sg

posix = pytest.mark.skipif(os.name != "posix", reason="needs named pipes and file modes")
VARY = {"load.0.pressure": "10:90:40"}
SWEEP = ["sweep", "case.toml", "--vary", "load.0.pressure=10:90:40"]
WRITERS = [
    ["run", "case.toml", "--csv", "out"],
    ["run", "case.toml", "-o", "out"],
    ["run", "case.toml", "--report", "out"],
    ["section", "case.toml", "--x", "0,1", "-o", "out"],
    [*SWEEP, "-o", "out"],
]


@pytest.fixture
def case(cli):
    Path("case.toml").write_text((ROOT / "tests" / "acceptance" / "terzaghi.toml").read_text())
    return sg.load_case("case.toml")


@pytest.fixture
def unsolved(monkeypatch):
    monkeypatch.setattr("softground.cases.case_file.load_case", lambda *_: pytest.fail("the work was begun"))


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "case.toml", "--plugin", "law.py", "--csv", "law.py"],
        ["run", "case.toml", "--plugin", "law.py", "--csv", "helper_of_law.py"],
        ["section", "case.toml", "--plugin", "law.py", "-o", "./law.py"],
        ["run", "case.toml", "--csv", "link.toml"],
        [*SWEEP, "--plugin", "law.py", "-o", "law.py"],
        ["forecast", "plate.csv", "--at", "9", "--load", "load.csv", "--csv", "load.csv"],
        ["show", "a.h5", "--csv", "a.h5"],
    ],
)
def test_no_input_is_overwritten(cli, case, monkeypatch, arguments):
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.delitem(sys.modules, "helper_of_law", raising=False)
    Path("law.py").write_text("import helper_of_law\n")
    Path("helper_of_law.py").write_text("# a user's own\n")
    for name, heading in (("plate.csv", "Settlement (m)"), ("load.csv", "Load (kPa)")):
        Path(name).write_text(f"Day,{heading}\n0,0\n1,1\n2,1.5\n")
    Path("link.toml").hardlink_to("case.toml")
    sg.run(case).save("a.h5")
    before = Path(arguments[-1]).read_bytes()
    run = cli(*arguments)
    assert run.code == 2 and "is also an input" in run.err
    assert Path(arguments[-1]).read_bytes() == before


@posix
@pytest.mark.parametrize("arguments", WRITERS)
def test_a_pipe_is_written_through(cli, case, arguments):
    os.mkfifo("out")
    reader = threading.Thread(target=lambda: Path("copy").write_bytes(Path("out").read_bytes()), daemon=True)
    reader.start()
    assert cli(*arguments).code == 0
    reader.join(30)
    assert Path("out").is_fifo() and Path("copy").stat().st_size > 100
    assert "-o" not in arguments or cli("show", "copy").code == 0


@posix
@pytest.mark.parametrize("arguments", WRITERS)
def test_a_file_keeps_its_mode_and_a_link_stays_a_link(cli, case, arguments):
    Path("real").touch(0o600)
    Path("out").symlink_to("real")
    assert cli(*arguments).code == 0
    assert Path("out").is_symlink() and Path("real").stat().st_size > 100
    assert stat.S_IMODE(Path("real").stat().st_mode) == 0o600
    assert sorted(path.name for path in Path().iterdir()) == ["case.toml", "out", "real"]


@pytest.mark.parametrize("arguments", WRITERS)
def test_what_cannot_be_written_is_refused_first_with_the_reason(cli, case, unsolved, monkeypatch, arguments):
    Path("out").write_text("kept")
    Path("out").chmod(0o444)
    assert "out: is read-only" in cli(*arguments).err and Path("out").read_text() == "kept"
    assert "shorter name" in cli(*arguments[:-1], "a" * 300).err

    def refuse(*_):  # The tests may run as a user whom no folder refuses.
        raise PermissionError(errno.EACCES, "")

    monkeypatch.setattr(Path, "touch", refuse)
    said = cli(*arguments[:-1], "new").err
    assert "Permission denied" in said and "folder that you may write to" in said


@pytest.mark.parametrize("replaces", [False, True])
def test_a_sweep_that_is_running_or_unfinished_is_left_alone(cli, case, replaces):
    def meddle(*_):
        for arguments in (*WRITERS, [*WRITERS[-1], "--resume"]):
            assert "still running" in cli(*arguments).err
        raise KeyboardInterrupt

    if replaces:
        sg.run(case).save("out")
    with pytest.raises(KeyboardInterrupt):
        sg.sweep(case, VARY, output="out", progress=meddle)
    for arguments in WRITERS:
        assert "unfinished sweep" in cli(*arguments).err
    with pytest.raises(sg.InputError, match="unfinished sweep"):
        sg.run(case).save("out")
    assert len(sg.sweep(case, VARY, output="out", resume=True)) == 40
    assert cli(*WRITERS[1]).code == 0


@posix
def test_a_sweep_whose_file_is_taken_away_does_not_report_success(case):
    def replace_file(*_):
        Path("other").write_text("another program's")
        Path("other").replace("out")

    with pytest.raises(sg.InputError, match="replaced or deleted while the sweep ran"):
        sg.sweep(case, VARY, output="out", progress=replace_file)
    assert Path("out").read_text() == "another program's"
