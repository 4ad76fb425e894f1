"""D-Settlement's tutorials and benchmarks, translated and solved beside its own results.

Usage: python benchmarks/dsettlement.py DIR [PROJECT ...]
DIR holds the `.sli` projects of Deltares/GEOLib (tests/test_data/dsettlement, MIT licence), and `expected.csv` with
D-Settlement's output for them in the columns project, vertical, x_m, time_day and settlement_m.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

import softground as sg
from softground.cases.dsettlement.blocks import read_blocks
from softground.cases.dsettlement.project import verticals
from softground.cases.problem import problem_of
from softground.inputs.plain_strings import keeping_notices

NEAR = 0.02  # of the project's largest settlement
JUST_BEFORE = 1 - 1e-9  # D-Settlement reports the state before a load, at that load's own time


def expected_results(folder):
    """By project and vertical, rows of time and settlement."""
    found = defaultdict(lambda: defaultdict(list))
    with (folder / "expected.csv").open() as file:
        for row in csv.DictReader(file):
            found[row["project"]][int(row["vertical"])].append((float(row["time_day"]), float(row["settlement_m"])))
    return found


def gaps(path, expected):
    """The project's largest settlement; and over that, the worst gap at the end, and at any time; and its warnings."""
    case, places = sg.load_case(path), verticals(read_blocks(path.read_bytes()))
    largest, misses = 0.0, []
    for vertical, rows in expected.items():
        days, theirs = np.transpose(rows)
        misses.append(problem_of(case.at(*places[vertical])).settlement_at(days * JUST_BEFORE) - theirs)
        largest = max(largest, abs(theirs).max())
    at_end, ever = max((miss[-1] for miss in misses), key=abs), max(np.concatenate(misses), key=abs)
    with keeping_notices():
        codes = dict.fromkeys(warning.code for warning in case.warnings)
    return largest, at_end / largest, ever / largest, list(codes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("projects", nargs="*")
    arguments = parser.parse_args()
    expected, ends = expected_results(arguments.folder), []
    names = arguments.projects or sorted(expected)
    print("| Project | Largest, m | Gap at the end, % | Worst gap on the way, % | Warnings |\n|---|---|---|---|---|")
    for name in names:
        try:
            largest, at_end, ever, codes = gaps(arguments.folder / f"{name}.sli", expected[name])
        except sg.SoftgroundError as error:
            print(f"| {name} | | | | {error.problem} |", flush=True)
            continue
        ends.append(at_end)
        print(f"| {name} | {largest:.3g} | {100 * at_end:+.2f} | {100 * ever:+.1f} | {', '.join(codes)} |", flush=True)
    near = sum(abs(gap) <= NEAR for gap in ends)
    print(f"\nOf {len(names)} projects, {len(ends)} run and {near} end within {NEAR:.0%} at every vertical.")


if __name__ == "__main__":
    main()
