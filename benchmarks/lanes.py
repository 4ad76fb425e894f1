"""A prototype: would a sweep be quicker with its runs side by side in vector lanes?

One Newton iteration of creeping clay, with the product's own laws, is timed in two layouts: one run with its cells in
the vectors, as the solver has it, and eight runs with their cells interleaved. Runs in lanes must share the grid and
the steps of the hardest among them, so the price of that is measured too, on sweeps of realistic jobs.

Usage: python benchmarks/lanes.py
"""

import timeit
from typing import Annotated

import numba
import numpy as np

import softground as sg
from reference.realistic_jobs import job
from softground.cases.case_file import parse_case
from softground.cases.packing.columns import pack, probes
from softground.cases.parameters import paths
from softground.compiling.block import opener
from softground.compiling.fastmath import log
from softground.compiling.kernels import OPTIONS, compiled, inlined
from softground.compiling.records import Record, Row
from softground.solver.column import solve

LANES, ITERATIONS, DAYS = 8, 400, 30.0
PerCell = Annotated[Row[float], 4096 + 24]
FIELDS = "stress strain slope excess resistivity growth flux from_above from_below residual diagonal change coupling"
Cells = type("Lanes", (Record,), {"__annotations__": dict.fromkeys(FIELDS.split(), PerCell)})
open_cells = opener(Cells)
curve, creep, flow = (inlined(law.kernel) for law in (sg.ELogP, sg.Isotache, sg.ELogK))


def iteration(lanes):
    """Cell i of run m is element `i · lanes + m`. The load is 150 kPa, on clay at 50 kPa that yields at 75."""

    @compiled
    def respond(c, first, last):
        for i in range(first, last):
            virgin, c.slope[i] = curve(c.stress[i], 0.0, (-0.49, 0.116))
            c.strain[i] = 0.0116 * log(c.stress[i] / 50.0)
            c.excess[i] = virgin - c.strain[i]
        for i in range(first, last):
            strain, share = creep(c.excess[i], -0.04, DAYS, 3.0, (77.0, 1.0, 1.0))
            c.strain[i] += strain
            c.slope[i] = share * c.slope[i] + (1.0 - share) * 0.0116 / c.stress[i]
        for i in range(first, last):
            k = flow(2.0 - 3.0 * c.strain[i], 0.0, 0.0, (1e-4, 1.8, 2.56))
            nearby = flow(2.0 - 3.0 * (c.strain[i] + 1e-7), 0.0, 0.0, (1e-4, 1.8, 2.56))
            c.resistivity[i], c.growth[i] = 9.81 / k, (nearby - k) * 1e7 * c.slope[i] / k

    @compiled
    def assemble(c, first, last, cell):
        for i in range(first, last + lanes):
            upper, lower = 0.5 * cell * c.resistivity[i - lanes], 0.5 * cell * c.resistivity[i]
            conductance = 1.0 / (upper + lower)
            c.flux[i] = conductance * (c.stress[i] - c.stress[i - lanes])
            c.from_above[i] = conductance * (1.0 - c.flux[i] * upper * c.growth[i - lanes])
            c.from_below[i] = conductance * (1.0 + c.flux[i] * lower * c.growth[i])
        for i in range(first, last):
            c.residual[i] = cell / DAYS * c.strain[i] - (c.flux[i + lanes] - c.flux[i])
            c.diagonal[i] = cell / DAYS * c.slope[i] + c.from_below[i] + c.from_above[i + lanes]

    @inlined
    def eliminate(c, i, behind, from_behind, onward):
        per_pivot = 1.0 / (c.diagonal[i] - from_behind * c.coupling[behind])
        c.change[i], c.coupling[i] = (c.residual[i] + from_behind * c.change[behind]) * per_pivot, onward * per_pivot

    @compiled
    def sweep_from_both_ends(c, first, last):
        """The halves of the column are mirror images, so the middle face needs no equation of its own."""
        half = (last - first) // 2
        for k in range(half):
            i = first + k
            eliminate(c, i, i - lanes, c.from_above[i], c.from_below[i + lanes])
            if lanes == 1:
                eliminate(c, last - 1 - k, last - k, c.from_below[last - k], c.from_above[last - 1 - k])
        for i in range(last - lanes, first + half - 1 if lanes > 1 else last, -lanes):
            for lane in range(i, i + lanes):
                eliminate(c, lane, lane + lanes, c.from_below[lane + lanes], c.from_above[lane])
        for i in range(first + half - lanes, first + half):
            c.change[i] = c.change[i + lanes] = c.change[i] / (1.0 - c.coupling[i])
        for k in range(1, half // lanes):
            above, below = first + half - (k + 1) * lanes, first + half + k * lanes
            for i in range(above, above + lanes):
                c.change[i] += c.coupling[i] * c.change[i + lanes]
            for i in range(below, below + lanes):
                c.change[i] += c.coupling[i] * c.change[i - lanes]

    @numba.njit(**OPTIONS)
    def iterate(address, cells):
        c, first, last = open_cells(address), LANES, LANES + cells * lanes
        for i in range(last + lanes):
            c.stress[i] = 50.0 if first <= i < last else 150.0
        for _ in range(ITERATIONS):
            respond(c, first, last)
            assemble(c, first, last, 10.0 / cells)
            sweep_from_both_ends(c, first, last)
            for i in range(first, last):
                c.stress[i] -= min(max(c.change[i], -10.0), 10.0)
        return c.stress[first]

    return iterate


def price_of_sharing(spread, jobs=40):
    """The work of the hardest among eight runs, over their mean, where a layer's thickness is spread so far."""
    prices = []
    for seed in range(jobs):
        case = parse_case(job(seed)[0])
        thickness = case.layers[1].thickness * np.linspace(1 - spread, 1 + spread, LANES)
        varied = paths.with_arrays(case, {("layers", 1, "thickness"): thickness})
        outcomes = solve(pack(varied, LANES), case.output_times, probes()).outcomes
        cells, steps = outcomes["cells"], outcomes["steps"]
        prices.append(cells.max() * steps.max() / np.mean(cells * steps))
    return np.mean(prices)


if __name__ == "__main__":
    layouts = {lanes: iteration(lanes) for lanes in (1, LANES)}
    print("| Cells | One run, ns for a cell | Eight in lanes | Gain |\n|---|---|---|---|")
    for cells in (16, 32, 64, 128, 256):
        times, stresses = {lanes: [] for lanes in layouts}, []
        for _ in range(40):
            for lanes, iterate in layouts.items():
                memory = Cells.aligned(index=0)
                began = timeit.default_timer()
                stresses.append(iterate(memory.ctypes.data, cells))
                times[lanes].append(1e9 * (timeit.default_timer() - began) / (ITERATIONS * cells * lanes))
        assert np.ptp(stresses) < 1e-6, "the two layouts must solve the same problem"
        one, many = (min(times[lanes]) for lanes in layouts)
        print(f"| {cells} | {one:.1f} | {many:.1f} | {one / many:.2f} |")
    for spread in (0.05, 0.5):
        print(
            f"Sharing the hardest run's grid and steps, at ±{spread:.0%}: {price_of_sharing(spread):.2f} times the work"
        )
