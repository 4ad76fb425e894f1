"""Speed and memory, as ratios beside a peer in one run. It takes some minutes; close other programs first.

Usage: python benchmarks/speed.py [peer] [baseline] [scaling] [memory] [start]
"""

import os
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import lines
import numpy as np

import softground as sg

ACCEPTANCE = Path(__file__).resolve().parent.parent / "tests" / "acceptance"
COMMAND = str(Path(sys.executable).with_name("softground"))


def seconds(function, number=1, repeat=5):
    function()
    return min(timeit.repeat(function, number=number, repeat=repeat)) / number


def per_member(case, path, count, workers):
    """Members spread 20 % either side of the case."""
    values = case.value(path) * np.linspace(0.8, 1.2, count)
    return seconds(lambda: sg.sweep(case, {path: values}, workers=workers), repeat=3) / count


def error(name, settlement):
    expected = np.loadtxt(ACCEPTANCE / f"{name}.csv", delimiter=",", skiprows=1)[:, 1]
    return np.abs(settlement - expected).max() / expected.max()


def peer():
    import peer

    print("| Case | The peer's grid and time | `run`, one core | `sweep`, a member, two cores | Our error |")
    print("|---|---|---|---|---|")
    for name, soil, path, count in (
        ("terzaghi", peer.TERZAGHI, "layer.clay.flow.cv", 100_000),
        ("isotache", peer.ISOTACHE, "layer.clay.flow.k_ref", 10_000),
    ):
        case = sg.load_case(ACCEPTANCE / f"{name}.toml")
        grid = peer.cheapest_grid(soil, case.output_times)
        theirs = seconds(partial(peer.solve, soil, case.output_times[-1], *grid), repeat=10)
        ours = seconds(partial(sg.run, case), 200), per_member(case, path, count, 2)
        ratios = " | ".join(f"{1e6 * each:.3g} µs, {theirs / each:.0f}×" for each in ours)
        accuracy = error(name, sg.run(case).settlement)
        print(f"| {name} | {grid[0]} × {grid[1]}, {1e3 * theirs:.3g} ms | {ratios} | {accuracy:.0e} |")


def baseline():
    print("| Case | `solve_ivp`: cells a layer, time | `run` | Our error |\n|---|---|---|---|")
    for name in ("four-layers", "estate-b"):
        case = sg.load_case(ACCEPTANCE / f"{name}.toml")
        settings = [(cells, rtol) for cells in (5, 10, 15, 20, 30, 40, 60, 80, 120, 160) for rtol in (1e-2, 1e-3, 1e-4)]
        best = next(each for each in settings if error(name, lines.settlement(case, *each)) <= 1e-3)
        theirs, ours = seconds(partial(lines.settlement, case, *best)), seconds(partial(sg.run, case), 200)
        accuracy, ratio = error(name, sg.run(case).settlement), f"{1e6 * ours:.3g} µs, {theirs / ours:.0f}×"
        print(f"| {name} | {best[0]}, {1e3 * theirs:.3g} ms | {ratio} | {accuracy:.0e} |")


def scaling():
    case, path = sg.load_case(ACCEPTANCE / "estate-b.toml"), "layer.peat.creep.a"
    two = per_member(case, path, 40_000, 2)
    print(f"Two cores over one: {per_member(case, path, 40_000, 1) / two:.2f}")
    print(f"Ten times the members: {10 * two / per_member(case, path, 4_000, 2):.1f} times the time")

    def ground(layers, stages):
        soil = [
            case.layers[i % 2].model_copy(update={"name": f"soil {i}", "thickness": 5 / layers}) for i in range(layers)
        ]
        loads = [
            {"start": f"{500 * i / stages} day", "duration": f"{200 / stages} day", "pressure": f"{100 / stages} kPa"}
            for i in range(stages)
        ]
        return per_member(
            case.with_values({"layer": soil, "load": loads}), "layer.0.creep.a", 20_000 // (layers + stages) // 10, 1
        )

    usual = ground(4, 4)
    for times in (10, 100):
        print(f"{times} times 4 layers: {ground(4 * times, 4) / usual:.1f} times the time")
        print(f"{times} times 4 load stages, with dilatancy: {ground(4, 4 * times) / usual:.1f} times the time")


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
    bare = seconds(lambda: run([sys.executable, "-c", "import numba, h5py"]), repeat=10)
    ours = seconds(lambda: run([COMMAND, "run", "estate-b"]), repeat=10)
    print(f"`softground run estate-b`: {ours:.2f} s, {ours / bare:.2f} times importing numba and h5py")
    with tempfile.TemporaryDirectory() as empty:
        first = timeit.timeit(
            lambda: run([COMMAND, "run", "estate-b"], env={**os.environ, "NUMBA_CACHE_DIR": empty}), number=1
        )
    print(f"The first run, which compiles: {first:.0f} s")


if __name__ == "__main__":
    for part in (peer, baseline, scaling, memory, start):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
            print(flush=True)
