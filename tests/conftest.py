import gc
import json
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import pytest

from softground.cli.main import main

matplotlib.use("agg")
gc.set_threshold(100_000)  # looking for cycles among numba's many objects would take a twentieth of the time

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        data = json.loads(out) if "--json" in arguments and not stop.value.code else None
        return SimpleNamespace(code=stop.value.code, out=out, err=err, json=data)

    return call


@pytest.fixture
def real_file():
    """A real record or laboratory file. They belong to other people, so they are not in the repository."""

    def find(name):
        path = ROOT.parent / "shared" / "data" / name
        if not path.exists():
            pytest.skip(f"needs the real file {name}, which is not distributed with softground")
        return path

    return find
