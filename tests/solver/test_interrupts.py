"""Ctrl-C ends a long solve, wherever it runs, and a signal handler may solve in the middle of one."""

import signal
import subprocess
import sys
import time

import pytest

import softground as sg

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")

# Left alone, each of these would take many minutes.
SCRIPT = """
import softground as sg
from softground.cli.main import main

case = sg.load_case("dredged-lifts")
sg.run(case)
print("ready", flush=True)
{}
"""
CAUGHT = """
try:
    while True:
        sg.run(case.with_values({"analysis.tolerance": 1e-8}))
except KeyboardInterrupt:
    raise SystemExit(130 if sg.run(case).settlement[-1] > 0 else 1)
"""
SWEEP = ["-o", "a.h5", "--vary", "analysis.tolerance=" + ",".join(["1e-8"] * 400)]


@pytest.mark.parametrize(
    "job",
    [
        'main(["run", "dredged-lifts", "--tolerance", "1e-8"])',
        f'main(["sweep", "dredged-lifts", *{SWEEP}])',
        CAUGHT,
    ],
    ids=["run", "sweep", "script"],
)
def test_ctrl_c(job, tmp_path):
    sg.run(sg.load_case("dredged-lifts"))
    command = [sys.executable, "-c", SCRIPT.format(job)]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "ready\n"
        time.sleep(1.5)
        process.send_signal(signal.SIGINT)
        try:
            errors = process.communicate(timeout=30)[1]
        finally:
            process.kill()
    assert process.returncode == 130
    assert "Traceback" not in errors


# The handler comes every few milliseconds, until it has come in the middle of the compiled solver.
HANDLER = """
import signal
import numpy as np
import softground as sg

long = sg.load_case("dredged-lifts").with_values({"analysis.tolerance": 1e-5})
other = sg.load_case("estate-b")
alone, other_alone, saved = sg.run(long), sg.run(other), []

def save_another(number, frame):
    if frame.f_code.co_name == "solve":
        sg.run(other).save("other.h5")
        saved.append(sg.load_history("other.h5"))
    if len(saved) < 3:
        signal.setitimer(signal.ITIMER_REAL, 0.005)

signal.signal(signal.SIGALRM, save_another)
signal.setitimer(signal.ITIMER_REAL, 0.005)
while len(saved) < 3:
    np.testing.assert_array_equal(sg.run(long).settlement, alone.settlement)
for each in saved:
    np.testing.assert_array_equal(each.excess_pore_pressure, other_alone.excess_pore_pressure)
"""


def test_a_signal_handler_may_run_and_save_another_case(tmp_path):
    sg.run(sg.load_case("dredged-lifts"))
    done = subprocess.run([sys.executable, "-c", HANDLER], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
