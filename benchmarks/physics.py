"""Count the realistic jobs that break a rule which any sound model obeys.

Usage: python benchmarks/physics.py [JOBS] [FIRST_SEED]
"""

import sys
from concurrent.futures import ThreadPoolExecutor

from reference.physics import broken_rules
from softground.studies.ensemble import cores

if __name__ == "__main__":
    count, first = int(sys.argv[1]) if sys.argv[1:] else 1000, int(sys.argv[2]) if sys.argv[2:] else 0
    seeds = range(first, first + count)
    with ThreadPoolExecutor(cores()) as pool:
        broken = {seed: rules for seed, rules in zip(seeds, pool.map(broken_rules, seeds), strict=True) if rules}
    for seed, rules in broken.items():
        print(f"seed {seed}:", "; ".join(f"{rule} ({100 * size:.1f} %)" for rule, size in rules.items()))
    print(f"{len(broken)} of {count} jobs break a rule")
