"""Count the realistic jobs that break a rule which any sound model obeys.

Usage: python benchmarks/physics.py [JOBS] [FIRST_SEED]
"""

import sys
from concurrent.futures import ThreadPoolExecutor

import softground as sg
from reference.physics import broken_rules
from softground.studies.ensemble import cores


def trial(seed):
    """The rules that the job breaks; or else why it, or one of its variants, cannot be solved."""
    try:
        return broken_rules(seed)
    except sg.SolveError as error:
        return error


if __name__ == "__main__":
    count, first = int(sys.argv[1]) if sys.argv[1:] else 1000, int(sys.argv[2]) if sys.argv[2:] else 0
    seeds, broken, failed = range(first, first + count), 0, 0
    with ThreadPoolExecutor(cores()) as pool:
        for seed, found in zip(seeds, pool.map(trial, seeds), strict=True):
            if isinstance(found, sg.SolveError):
                failed += 1
                print(f"seed {seed}: {found}", flush=True)
            elif found:
                broken += 1
                rules = "; ".join(f"{rule} ({100 * size:.1f} %)" for rule, size in found.items())
                print(f"seed {seed}: {rules}", flush=True)
    print(f"{broken} of {count} jobs break a rule; {failed} more cannot be solved in some variant")
