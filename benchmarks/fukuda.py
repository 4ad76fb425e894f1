"""Worked and measured values from Fukuda's thesis (1998), beside softground's."""

import math

from softground.lab import GrainSizes, analyse_grading

# d10 and d50 in mm, d60/d10, specific gravity, void ratio, and the thesis's results.
SOILS = [
    (0.19002, 0.43592, 0.49564 / 0.19002, 2.68, 1.14, {"dc": 0.08827, "pore_size": 0.03755, "friction_angle": 38.0}),
    (0.133, 5.01, 9.758 / 0.133, 2.708, 0.734, {"friction_angle": 37.3, "k": 3.18e-4}),
    (0.056, 0.79, 25.2, 2.62, None, {"dc": 0.0437, "e_min": 0.336, "e_max": 0.605}),
    (0.0042, 0.45, 209.3, 2.65, None, {"dc": 0.00327, "e_min": 0.419}),
]
LABELS = {"dc": "dc (mm)", "pore_size": "h (mm)", "friction_angle": "φ′ (°)", "k": "k (m/s)"}

# Tsuboi and others' silty sands, as the thesis gives them: d10, d50 and d60 in mm (Table 2.6.2), then the measured k
# in cm/s and φ′ in degrees, by relative density in per cent (Table 3.4.6). Soils E and F have none in our copy.
MEASURED = {
    "A": ((0.012, 0.690, 1.030), {60: 8.09e-3, 85: 1.85e-3}, {60: 43.2, 85: 43.9, 90: 44.8}),
    "B": ((0.056, 0.790, 1.410), {60: 1.93e-3, 85: 7.89e-4}, {60: 39.5, 85: 41.0, 90: 43.5}),
    "C": ((0.024, 0.600, 0.880), {60: 1.94e-4, 85: 7.68e-5}, {60: 36.0, 85: 38.5, 90: 42.0}),
    "D": ((0.013, 0.580, 0.890), {60: 10.0e-5, 85: 4.21e-5}, {60: 34.5, 85: 38.0, 90: 41.8}),
}
MEASURED_SPECIFIC_GRAVITY = 2.62
CM_PER_M = 100


def at_density(soil, relative_density):
    """Our estimate for a measured soil. As in the thesis, its void ratio lies between the estimated limits."""
    d10, d50, d60 = (f"{size} mm" for size in MEASURED[soil][0])
    sizes = GrainSizes.of(d10=d10, d50=d50, d60=d60)
    limits = analyse_grading(sizes, specific_gravity=MEASURED_SPECIFIC_GRAVITY)
    void_ratio = limits.e_max - relative_density / 100 * (limits.e_max - limits.e_min)
    return analyse_grading(sizes, void_ratio=void_ratio, specific_gravity=MEASURED_SPECIFIC_GRAVITY)


def measured_lines():
    yield "| Soil | Relative density | Quantity | Measured (Table 3.4.6) | softground | Difference |"
    yield "|---|---|---|---|---|---|"
    for soil, (_, permeabilities, angles) in MEASURED.items():
        for density, measured in permeabilities.items():
            ours = CM_PER_M * at_density(soil, density).k
            orders = math.log10(ours / measured)
            yield f"| {soil} | {density} % | k (cm/s) | {measured:.2e} | {ours:.2e} | {orders:+.2f} orders |"
        for density, measured in angles.items():
            ours = at_density(soil, density).friction_angle
            yield f"| {soil} | {density} % | φ′ (°) | {measured:.1f} | {ours:.1f} | {ours - measured:+.1f}° |"
    yield ""
    yield "Two of the six soils, E and F, are left out: their ten measured cells are blank in our scanned copy."
    yield "Soil A is taken as printed, though a d10 of 0.012 mm cannot go with its 6.4 % of fines."


def worked_lines():
    yield "| d50 (mm) | Uc | Quantity | Thesis | softground | Difference |"
    yield "|---|---|---|---|---|---|"
    for d10, d50, uniformity, gravity, void_ratio, printed in SOILS:
        sizes = GrainSizes.of(d10=f"{d10} mm", d50=f"{d50} mm", uniformity=uniformity)
        estimate = analyse_grading(sizes, void_ratio=void_ratio, specific_gravity=gravity)
        for name, theirs in printed.items():
            ours, label = getattr(estimate, name), LABELS.get(name, name)
            difference = 100 * (ours / theirs - 1)
            yield f"| {d50:g} | {uniformity:.4g} | {label} | {theirs:g} | {ours:.4g} | {difference:+.1f} % |"


def lines():
    """Two Markdown tables."""
    yield from worked_lines()
    yield ""
    yield from measured_lines()


if __name__ == "__main__":
    print(*lines(), sep="\n")
