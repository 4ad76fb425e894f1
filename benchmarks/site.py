"""What a section costs beside a sweep, and the memory of a large plan.

Usage: python benchmarks/site.py
"""

import os
import subprocess
import tempfile
import time
from functools import partial

import numpy as np
from speed import ACCEPTANCE, COMMAND, members, seconds

import softground as sg


def section():
    path = "layer.clay.flow.cv"
    for name in (ACCEPTANCE / "trough.toml", "road-section"):
        case = sg.load_case(name)
        job = partial(sg.section, case, np.linspace(case.section.x[0], case.section.x[-1], 100))
        ours, sweep = seconds((job, 1), (members(case.at(0), path, 100, None)[0], 1), rounds=5)
        solved = len(job().trough_x)
        print(f"{case.title}: 100 verticals ({solved} solved) in {ours:.2f} s, {ours / sweep:.2f} times a sweep of 100")


def plan(name, case, *options):
    with tempfile.TemporaryDirectory() as folder:
        sg.save_case(case, f"{folder}/a.toml")
        outputs, start = ["-o", f"{folder}/a.h5", "--plot", f"{folder}/a.png"], time.perf_counter()
        process = subprocess.Popen([COMMAND, "plan", f"{folder}/a.toml", *options, *outputs], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("the plan failed")
    print(f"A plan of {name}: {time.perf_counter() - start:.0f} s, {usage.ru_maxrss * 1024 / 1e6:.0f} MB at most")


def with_many_boreholes(name, count=500):
    """The bundled case on synthetic boreholes, which scatter about its first."""
    case, rng = sg.load_case(name), np.random.default_rng(0)
    holes = [
        {
            "x": f"{x:.2f} m",
            "y": f"{y:.2f} m",
            "level": f"{rng.uniform(-0.2, 0.2):.2f} m",
            "thickness": {
                key: f"{own * rng.uniform(0.8, 1.2):.2f} m" for key, own in case.boreholes[0].thickness.items()
            },
        }
        for x, y in rng.uniform(-100, 100, (count, 2))
    ]
    return sg.Case(**case.as_table() | {"borehole": holes})


if __name__ == "__main__":
    yard = sg.load_case("tank-yard")
    plan("16 points", yard, "--x", "-45:45:4", "--y", "-30:30:4")
    plan("10,000 points", yard, "--x", "-45:45:100", "--y", "-30:30:100")
    plan("a road on 500 boreholes", with_many_boreholes("road-section"))
    section()
