"""Speed and memory, as ratios beside a peer in one run. It takes some minutes; close other programs first.

Usage: python benchmarks/speed.py [release] [peer] [baseline] [scaling] [storing] [design] [memory] [start]
`release` needs version 0.2.0 in the environment that RELEASE names; `make bench` installs it.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np

import softground as sg
from reference import lines
from reference.realistic_jobs import job
from softground.cases.case_file import to_toml

ACCEPTANCE = Path(__file__).resolve().parent.parent / "tests" / "acceptance"
JOBS = 100
MEMORY_CAP = 4_000_000_000  # bytes of address space
COMMAND = str(Path(sys.executable).with_name("softground"))


def seconds(*jobs, rounds=15):
    """The best time for one unit of each job, given as (function, units). They take turns, so that all meet the same
    disturbances."""
    times = [[timeit.timeit(function, number=1) / units for function, units in jobs] for _ in range(rounds + 1)]
    return np.min(times[1:], axis=0)


def runs(case, count=200, whole=False):
    """Each is of a new copy, so that nothing is kept from the last. A `whole` one has its profiles and warnings too."""

    def run():
        history = sg.run(case.model_copy())
        return whole and (history.strain, history.warnings)

    return lambda: [run() for _ in range(count)], count


def members(case, path, count, workers):
    """Spread 20 % either side of the case."""
    return partial(sg.sweep, case, {path: case.value(path) * np.linspace(0.8, 1.2, count)}, workers=workers), count


def error(name, settlement):
    expected = np.loadtxt(ACCEPTANCE / f"{name}.csv", delimiter=",", skiprows=1)[:, 1]
    return np.abs(settlement - expected).max() / expected.max()


def release():
    """The two versions take turns, job by job. 0.2.0 needs some six minutes for them."""
    alone = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    script, pipes = Path(__file__).with_name("job_costs.py"), {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    rivals = [
        subprocess.Popen([python, script], env=environment, text=True, **pipes)
        for python, environment in ((Path(os.environ["RELEASE"], "bin", "python"), alone), (sys.executable, os.environ))
    ]

    def costs(rival, seed):
        print(seed, file=rival.stdin, flush=True)
        return json.loads(rival.stdout.readline())

    times = 1e3 * np.array([[costs(rival, seed) for rival in rivals] for seed in range(JOBS)])
    has_two_cv = np.array(["cv_recompression" in job(seed)[0] for seed in range(JOBS)])
    print("| Jobs | Run with summary | Profiles | A sweep's run | Slowest run with summary |\n|---|---|---|---|---|")
    for name, kind in (("With `cv_recompression`", times[has_two_cv]), ("Without", times[~has_two_cv])):
        theirs, ours = np.median(kind, axis=0)
        ratios = " | ".join(f"{now:.3g} ms, {then / now:.1f}×" for then, now in zip(theirs, ours, strict=True))
        print(f"| {name} | {ratios} | {kind[:, 1, 0].max() / ours[0]:.1f} times the median |")
    for rival in rivals:
        rival.communicate()


def peer():
    import peer

    print("| Case | The peer's grid and time | `run` | With profiles | `sweep`, a run, two cores | Our error |")
    print("|---" * 6 + "|")
    for name, soil, path, count in (
        ("terzaghi", peer.TERZAGHI, "layer.clay.flow.cv", 40_000),
        ("isotache", peer.ISOTACHE, "layer.clay.flow.k_ref", 5_000),
    ):
        case = sg.load_case(ACCEPTANCE / f"{name}.toml")
        grid = peer.cheapest_grid(soil, case.output_times)
        solve = partial(peer.solve, soil, case.output_times[-1], *grid)
        theirs, *ours = seconds((solve, 1), runs(case), runs(case, 50, True), members(case, path, count, 2), rounds=7)
        ratios = " | ".join(f"{1e6 * each:.3g} µs, {theirs / each:.0f}×" for each in ours)
        accuracy = error(name, sg.run(case).settlement)
        print(f"| {name} | {grid[0]} × {grid[1]}, {1e3 * theirs:.3g} ms | {ratios} | {accuracy:.0e} |")


def baseline():
    print("| Case | `solve_ivp`: cells a layer, time | `run` | Our error |\n|---|---|---|---|")
    for name in ("four-layers", "estate-b"):
        case = sg.load_case(ACCEPTANCE / f"{name}.toml")
        settings = [(cells, rtol) for cells in (5, 10, 15, 20, 30, 40, 60, 80, 120, 160) for rtol in (1e-2, 1e-3, 1e-4)]
        best = next(each for each in settings if error(name, lines.settlement(case, *each)) <= 1e-3)
        theirs, ours = seconds((partial(lines.settlement, case, *best), 1), runs(case))
        accuracy, ratio = error(name, sg.run(case).settlement), f"{1e6 * ours:.3g} µs, {theirs / ours:.0f}×"
        print(f"| {name} | {best[0]}, {1e3 * theirs:.3g} ms | {ratio} | {accuracy:.0e} |")


def layered(case, layers, stages):
    """The case's two soils in so many layers, under 100 kPa in so many stages."""
    soil = [
        {**case.layers[i % 2].as_table(), "name": f"soil {i}", "thickness": f"{5 / layers} m"} for i in range(layers)
    ]
    loads = [
        {"start": f"{500 * i / stages} day", "duration": f"{200 / stages} day", "pressure": f"{100 / stages} kPa"}
        for i in range(stages)
    ]
    return case.with_values({"layer": soil, "load": loads})


def scaling():
    case, path = sg.load_case(ACCEPTANCE / "estate-b.toml"), "layer.peat.creep.a"
    one, two, few = seconds(*(members(case, path, *each) for each in ((30_000, 1), (30_000, 2), (3_000, 2))), rounds=3)
    print(f"Two cores over one: {one / two:.2f}")
    print(f"Ten times the runs: {10 * two / few:.1f} times the time")

    def ground(layers, stages):
        return members(layered(case, layers, stages), "layer.0.creep.a", max(4_000 // (layers + stages), 40), 1)

    base, layers = seconds(ground(10, 10), ground(100, 10), rounds=5)
    print(f"From 10 to 100 layers: {layers / base:.1f} times the time")
    few, more, most = seconds(*(ground(4, stages) for stages in (10, 100, 1000)), rounds=5)
    print(f"From 10 to 100 load stages with dilatancy: {more / few:.1f} times the time; to 1,000: {most / more:.1f}")


def storing():
    """`run -o` under a cap on memory, on estate B's soils."""
    case = sg.load_case(ACCEPTANCE / "estate-b.toml")
    print("| Layers | Loads | Output times | Seconds | Memory, MB | File, MB |\n|---|---|---|---|---|---|")
    sizes = (4, 1, 2_000), (4, 1, 20_000), (4, 200, 0), (4, 2_000, 0), (50, 1, 2_000), (500, 1, 2_000), (500, 1, 20_000)
    for layers, stages, times in sizes:
        outputs = [f"{day:.6g} day" for day in np.linspace(0, 2000, times + 1)[1:]] or None
        built = layered(case, layers, stages).with_values({"analysis.times": outputs, "analysis.end": 2000})
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a.toml").write_text(to_toml(built.as_table()))
            cap, start = partial(resource.setrlimit, resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)), time.perf_counter()
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = subprocess.Popen([COMMAND, "run", "a.toml", "-o", "a.h5"], cwd=folder, preexec_fn=cap, **quiet)
            _, status, usage = os.wait4(process.pid, 0)
            code, spent = os.waitstatus_to_exitcode(status), time.perf_counter() - start
            stored = f"exit {code}" if code else f"{Path(folder, 'a.h5').stat().st_size / 1e6:.0f}"
        given = f"{layers} | {stages:,} | {len(built.output_times):,}"
        print(f"| {given} | {spent:.1f} | {usage.ru_maxrss * 1024 / 1e6:.0f} | {stored} |", flush=True)


def design():
    case, path = sg.load_case("staged-embankment"), "load.2.fill"
    target = {"residual": ("2027-01-01", "2035-04-01"), "limit": "5 cm", "for_each": {path: np.linspace(-2, -1, 10)}}
    chart = partial(sg.design, case, {"drains.spacing": (0.8, 3)}, **target)
    assert all(each.value for each in chart().designs)
    ours, single = seconds((chart, 1), runs(case, 50), rounds=5)
    print(f"A chart of 10 surcharges: {1e3 * ours:.0f} ms, or {ours / single:.0f} runs")


def memory():
    with tempfile.TemporaryDirectory() as folder:
        vary = ["--vary", "layer.peat.creep.a=uniform(0.1,0.25)", "--vary", "layer.peat.flow.cv=lognormal(0.013,0.3)"]
        start = time.perf_counter()
        process = subprocess.Popen(
            [COMMAND, "sweep", "estate-b", *vary, "--samples", "1000000", "-o", f"{folder}/a.h5"]
        )
        usage = os.wait4(process.pid, 0)[2]
        stored = Path(folder, "a.h5").stat().st_size / 1e6
    print(
        f"A million members of estate B: {time.perf_counter() - start:.0f} s, "
        f"{usage.ru_maxrss * 1024 / 1e6:.0f} MB at most, a file of {stored:.0f} MB"
    )


def start():
    run = partial(subprocess.run, check=True, capture_output=True)
    commands = [sys.executable, "-c", "import numba, h5py"], [COMMAND, "run", "estate-b"]
    bare, ours = seconds(*((partial(run, command), 1) for command in commands), rounds=5)
    print(f"`softground run estate-b`: {ours:.2f} s, {ours / bare:.2f} times importing numba and h5py")


if __name__ == "__main__":
    for part in (release, peer, baseline, scaling, storing, design, memory, start):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
            print(flush=True)
