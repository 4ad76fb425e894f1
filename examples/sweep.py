"""Chart drain spacing against the time that a surcharge stays, for the settlement after it is taken off."""

import numpy as np

import softground as sg

case = sg.load_case("staged-embankment")
service = ("2027-06-01", "2035-04-01")
grid = {"drains.spacing": np.linspace(1.2, 3.5, 24), "load.2.start": np.linspace(300, 750, 16)}

runs = sg.sweep(case, grid, times=[*case.spread_times(case.day(service[1])), *service])
print(f"{runs.exceedance('0.1 m', service):.0%} of {len(runs)} designs settle more than 0.1 m in service")
runs.plot("sweep.png", service, limit="0.1 m")
