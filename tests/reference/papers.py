"""Values that the papers print, and the calculations that are set beside them."""

import math

import softground as sg
from softground.lab import SampledClay, perfect_sample

TF = 9.80665  # kPa in 1 tf/m²

# Inada's Table 2 by bundled case: K0, load (kgf/cm²), strain at one day (%), measured α (%), a, mv* (cm²/kgf).
INADA = {
    "a1": (0.42, 0.3, 5.95, 0.55, 0.138, 0.229),
    "a2": (0.42, 1.2, 8.14, 0.55, 0.091, 0.087),
    "a3": (0.42, 4.8, 10.09, 0.58, 0.074, 0.028),  # printed as 0.021
    "b1": (0.28, 0.3, 17.09, 2.10, 0.145, 0.671),
    "b2": (0.28, 1.2, 24.49, 2.30, 0.096, 0.276),
    "b3": (0.28, 4.8, 26.86, 2.30, 0.085, 0.079),
}
# Tsuchida's Table 2: Isv on SC-marine, by effective overburden in kPa.
SC_MARINE = {1: 1.22, 2: 1.17, 5: 1.11, 10: 1.06, 20: 1.01, 50: 0.93, 60: 0.91, 70: 0.90, 80: 0.88, 100: 0.86}
SC_MARINE |= {150: 0.82, 200: 0.79, 300: 0.75, 500: 0.69, 1000: 0.61, 2000: 0.53}
# Tsuchida's equations 25 to 27: Cc/(wL − 10), by water ratio.
CC_SLOPES = {1.0: 0.007, 1.5: 0.009, 2.0: 0.011}
# Okumura's example: what differs from `okumura()`, the residual stress (tf/m²) and the saturation (%).
OKUMURA = {
    "No bubbles (8.5)": ({}, 2.46, 94.2),
    "No bubbles or surface tension (8.18)": ({"surface_tension": "0 N/m"}, 2.45, 94.1),
    "Bubbles (3.14), 100 % saturated": ({"bubble_radius": "7.4e-6 m"}, 2.27, 93.9),
    "Bubbles (3.14), 99 % saturated; computed, not printed": ({"saturation": "99 %"}, 1.645, 92.15),
}


def inada_constants(k0, load, strain, alpha):
    """a and mv* by Inada's equations 6 and 4, with t0 = 1 min and the strain read at 1440 min."""
    mean, deviator = load * (1 + 2 * k0) / 3, load * (1 - k0)
    a = alpha * mean / ((strain - alpha * math.log10(1440)) * deviator)
    return a, alpha / 100 / (a * deviator)


def solved_stage(name):
    """The solver's strain at one day, and its rate a decade from one day to seven, in per cent."""
    case = sg.load_case(f"oedometer-{name}")
    history = sg.run(case)
    day, week = (100 * history.settlement_at(when) / case.layers[0].thickness for when in (1, 7))
    return day, (week - day) / math.log10(7)


def okumura(depth=20.0, **changes):
    """A perfect sample of the clay in Okumura's Table 1."""
    stresses = {"effective_stress": f"{0.6 * depth} tf/m2", "pore_pressure": f"{depth} tf/m2"}
    return perfect_sample(SampledClay(**{"void_ratio": 2, "ms": "0.01 m2/tf", **stresses, **changes}))
