"""Odd places to be installed in. `make oldest` checks the built wheel."""

import os
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT

from softground.results.plots import figures


@pytest.mark.parametrize("user_cache", [True, False])
def test_compiled_code_finds_another_home_or_does_without(tmp_path, user_cache):
    """A file in the place of each cache folder stops even root from writing there."""
    package = tmp_path / "softground"
    for source, target in (("api", "."), *((name, name) for name in ("inputs", "compiling", "constitutive"))):
        shutil.copytree(ROOT / source, package / target, ignore=shutil.ignore_patterns("__pycache__"))
        (package / target / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if user_cache else home.touch()
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment |= {"HOME": str(home), "XDG_CACHE_HOME": str(home), "LOCALAPPDATA": str(home)}
    script = "import softground as sg; print(sg.__file__, sg.Linear(mv='1 m2/MN').strain(100, 0))"
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert result.stdout.split() == [str(package / "__init__.py"), "0.1"]
    assert bool(list(home.rglob("*.nbc"))) == user_cache
    assert ("NUMBA_CACHE_DIR" in result.stderr) != user_cache


def test_characters_without_a_font_are_warned_of_once(tmp_path, caplog):
    figures._warn_of_font.cache_clear()
    for name in ("a.png", "b.png"):
        figures.finish(figures.new_figure(2, 1, "\U00013000\U00013001 \U0010fffd"), tmp_path / name)
    assert len([record for record in caplog.records if "no font" in record.message]) == 1
