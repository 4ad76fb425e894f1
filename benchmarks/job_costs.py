"""The processor time that one realistic job takes. It uses only what 0.2.0 has, so that a release can run it too.

It reads seeds from standard input, and answers each with a line of JSON: the seconds for a run with its summary, for
its profiles, and for one run of a sweep.
"""

import json
import sys
import time

import numpy as np

import softground as sg
from reference.realistic_jobs import job
from softground.cases.case_file import parse_case

RUNS = 32
TOO_SLOW = 1.0  # seconds for a summary: the sweep is left out, and that time stands for one of its runs


def timed(action):
    began = time.process_time()
    action()
    return time.process_time() - began


def costs(seed):
    case, fresh = (parse_case(job(seed)[0]) for _ in range(2))
    history, path = sg.run(case), f"layer.{case.layers[1].name}.thickness"  # any compiling is done here
    summary = timed(lambda: sg.run(fresh).summary())
    vary = {path: case.value(path) * np.linspace(0.95, 1.05, RUNS)}
    swept = timed(lambda: sg.sweep(case, vary)) / RUNS if summary < TOO_SLOW else summary
    return summary, timed(lambda: history.strain), swept


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(costs(int(line))), flush=True)
