"""Synthetic settlement plates, for testing the forecast's band. None of this is a measurement."""

import numpy as np

import softground as sg


def site(seed, creep="dilatancy"):
    """Staged fill on one or two layers, read with lingering noise until some way into the last hold.

    Returns the record, a later day, the true settlement then, and a designer's case: the true ground with the other
    school of creep and wrong constants.
    """
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    corners, fill, loads = [0.0], [0.0], []
    for _ in range(rng.integers(1, 5)):
        duration, rest, thickness = between(10, 50), between(20, 90), between(0.8, 2.5)
        loads.append(
            {
                "start": f"{corners[-1]} day",
                "duration": f"{duration} day",
                "fill": f"{thickness} m",
                "unit_weight": "19 kN/m3",
            }
        )
        corners += [corners[-1] + duration, corners[-1] + duration + rest]
        fill += [fill[-1] + thickness] * 2
    drains = (
        {"pattern": "square", "spacing": f"{between(1.2, 2.5)} m", "diameter": "60 mm"} if rng.random() < 0.6 else None
    )
    soils = [
        (between(2, 7), between(0.15, 0.35), between(2, 30), between(5, 25), between(0.02, 0.06))
        for _ in range(rng.integers(1, 3))
    ]

    def case(law, softness=1.0, pace=1.0):
        layers = [
            {
                "name": f"soil {index}",
                "thickness": f"{thickness} m",
                "unit_weight": "14 kN/m3",
                "pop": f"{pop} kPa",
                "compression": {"law": "e_log_p", "compression_ratio": ratio * softness},
                "flow": {"law": "constant_cv", "cv": f"{cv * pace} m2/year"},
                "creep": {"law": law, "a": 4 * slowness, "k0": 0.5, "reference": "1 day"}
                if law == "dilatancy"
                else {"law": law, "creep_ratio": slowness * ratio},
            }
            for index, (thickness, ratio, cv, pop, slowness) in enumerate(soils)
        ]
        ground = {"preload": "5 kPa", "water_depth": "0.5 m"}
        return sg.Case(analysis={"times": times}, ground=ground, layers=layers, loads=loads, drains=drains)

    hold = between(60, 400)
    days = np.arange(0, corners[-2] + hold, rng.choice([4, 7, 10]))
    later = corners[-2] + hold * between(2.5, 10)
    times = [f"{day} day" for day in (*days, later)]
    truth = sg.run(case(creep)).settlement
    noise, likeness = rng.normal(size=len(days)), rng.uniform(0.3, 0.85)
    for i in range(1, len(days)):
        noise[i] = likeness * noise[i - 1] + np.sqrt(1 - likeness**2) * noise[i]
    record = sg.Record(
        days, truth[:-1] + between(0.002, 0.012) * noise, np.interp(days, corners, fill), name="synthetic"
    )
    other = "isotache" if creep == "dilatancy" else "dilatancy"
    return record, later, truth[-1], case(other, between(0.75, 1.3), between(0.4, 2.5))


def coverage(seeds, with_case, creep="dilatancy"):
    """How often the band holds the truth, and the forecast's errors over the truth."""
    inside, errors = [], []
    for seed in seeds:
        record, later, truth, case = site(seed, creep)
        found = sg.forecast(record, later, case=case if with_case else None)
        if found.settlement is not None:
            inside.append(found.low <= truth <= found.high)
            errors.append(found.settlement / truth - 1)
    return np.mean(inside), np.array(errors)
