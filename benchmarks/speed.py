"""Speed as ratios beside a peer, in one run."""

import timeit
from pathlib import Path

import peer

import softground as sg

ACCEPTANCE = Path(__file__).resolve().parent.parent / "tests" / "acceptance"


def seconds(function, number=1):
    function()
    return min(timeit.repeat(function, number=number, repeat=5)) / number


case = sg.load_case(ACCEPTANCE / "terzaghi.toml")
grid = peer.cheapest_grid(peer.TERZAGHI, case.output_times)
theirs = seconds(lambda: peer.solve(peer.TERZAGHI, case.output_times[-1], *grid))
print(f"terzaghi: {theirs / seconds(lambda: sg.run(case), 200):.0f} times the peer at {grid}")
