"""A stored history grows no faster than its job, and one that cannot fit is refused before it starts."""

import subprocess
import sys

import numpy as np
import pytest

import softground as sg
from reference.closed_forms import terzaghi
from softground.cases.case_file import to_toml


def ground(layers, times, loads=({"pressure": "100 kPa"},)):
    """10 m of Terzaghi's clay, whose time factor is 1 on day 1000."""
    laws = {"compression": {"law": "linear", "mv": "1 m2/MN"}, "flow": {"law": "constant_cv", "cv": "0.025 m2/day"}}
    return sg.Case(
        analysis={"times": [f"{day:.6g} day" for day in np.linspace(1000 / times, 1000, times)]},
        layers=[{"name": f"clay {index}", "thickness": f"{10 / layers} m", **laws} for index in range(layers)],
        loads=loads,
    )


def test_the_depths_of_the_profiles_do_not_depend_on_the_output_times(tmp_path):
    for count in (200, 2000):
        sg.run(ground(2, count)).save(tmp_path / f"{count}.h5")
    few, many = (sg.load_history(tmp_path / f"{count}.h5") for count in (200, 2000))
    assert np.array_equal(few.depth, many.depth)
    assert (tmp_path / "2000.h5").stat().st_size < 10 * (tmp_path / "200.h5").stat().st_size


def test_the_degree_under_hundreds_of_loads_is_the_sum_of_terzaghis():
    starts = np.arange(300) * 3.0 + 0.5
    history = sg.run(ground(1, 500, [{"start": f"{day} day", "pressure": "0.3 kPa"} for day in starts]))
    ages = history.time[:, None] - starts
    each = np.array([terzaghi(np.maximum(row, 1e-9) / 1000) for row in ages]) * (ages > 0)
    assert history.degree == pytest.approx(each.sum(axis=1) / (ages > 0).sum(axis=1), abs=2e-3)


def test_profiles_that_cannot_fit_are_refused_before_anything_is_solved(cli, tmp_path, monkeypatch):
    (tmp_path / "large.toml").write_text(to_toml(ground(500, 20_000).as_table()))
    monkeypatch.setattr("softground.studies.run.run", lambda *_, **__: pytest.fail("the run began"))
    refused = cli("run", "large.toml", "-o", "large.h5")
    assert refused.code == 2
    assert "large.toml: analysis.times: the profiles of 500 layers at 20,000 times would not fit" in refused.err
    assert not (tmp_path / "large.h5").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space, as Linux reports it")
def test_profiles_that_the_memory_at_hand_cannot_hold_are_refused_and_the_rate_is_still_given(tmp_path):
    (tmp_path / "large.toml").write_text(to_toml(ground(30, 20_000).as_table()))
    script = """
import resource, softground as sg
history = sg.run(sg.load_case("large.toml"))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 200_000_000,) * 2)
try:
    history.strain
except sg.InputError as error:
    print(error)
print(history.rate[-1])
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    refusal, rate = done.stdout.splitlines()
    assert "would not fit in memory" in refusal
    assert float(rate) == pytest.approx(2e-3 * np.exp(-(np.pi**2) / 4), rel=0.01)
