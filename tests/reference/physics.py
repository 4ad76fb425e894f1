"""Rules that any sound model obeys, tried on realistic jobs."""

import random

import numpy as np

import softground as sg
from reference.random_ground import job_case
from reference.realistic_jobs import job

NOISE = 3e-3  # of the largest settlement: two runs at the default tolerance, and a margin
PUT_OFF = 0.01  # of it: a load may delay secondary compression a little, or make a denser skin at a drained face


def with_pressure(case, pressure, day):
    return case.with_values({"load": [*case.loads, {"start": f"{day:.0f} day", "pressure": f"{pressure} kPa"}]})


def with_layer_split(case, index, share):
    """A stress history or a modulus that varies with depth is cut where the layer is."""
    layer = case.layers[index]
    upper = {**layer.as_table(), "name": "upper part", "thickness": f"{share * layer.thickness} m"}
    lower = {**layer.as_table(), "name": "lower part", "thickness": f"{(1 - share) * layer.thickness} m"}
    for key in ("pop", "undrained_modulus"):
        if isinstance(ends := getattr(layer, key), tuple):
            middle = f"{ends[0] + share * (ends[1] - ends[0])} kPa"
            upper[key], lower[key] = [upper[key][0], middle], [middle, lower[key][1]]
    return case.with_values({"layer": [*case.layers[:index], upper, lower, *case.layers[index + 1 :]]})


def with_load_split(case, index, share):
    load = case.loads[index]
    key, unit = ("fill", "m") if load.fill else ("pressure", "kPa")
    parts = [
        {**load.as_table(), "name": f"part {number}", key: f"{part * getattr(load, key)} {unit}"}
        for number, part in enumerate((share, 1 - share))
    ]
    return case.with_values({"load": [*case.loads[:index], *parts, *case.loads[index + 1 :]]})


def broken_rules(seed, **forced):
    """Each rule that this job breaks, and by what share of its settlement."""
    case, features, dice = job_case(seed, **forced), job(seed, **forced)[1], random.Random(seed)
    days = np.geomspace(10, case.output_times[-1], 40)

    def curve(changed):
        return sg.run(changed).settlement_at(list(days))

    def change(changed):
        return np.abs(curve(changed) - base).max()

    late = dice.uniform(0.3, 0.9) * days[-1]
    base, overlay = curve(case), curve(with_pressure(case, 2, late))
    layer, load, share = dice.randrange(len(case.layers)), dice.randrange(len(case.loads)), dice.uniform(0.1, 0.9)
    changes = {
        "a load changes the past": np.abs(overlay - base)[days < late].max(),
        "0.01 kPa more changes much": change(with_pressure(case, 0.01, dice.choice(days[10:35]))),
        "0.01 kPa less changes much": change(with_pressure(case, -0.01, dice.choice(days[10:35]))),
        "an overlay lessens settlement": (base - overlay).max() - PUT_OFF * base.max(),
        "splitting a layer changes much": change(with_layer_split(case, layer, share)),
        "splitting a load changes much": change(with_load_split(case, load, share)),
        "the order of the loads matters": change(case.with_values({"load": case.loads[::-1]})),
    }
    if features["surcharge"]:
        without = curve(job_case(seed, **{**forced, "surcharge": False}))
        changes["a surcharge lessens settlement"] = without[-1] - base[-1] - PUT_OFF * base.max()
    return {rule: float(size / base.max()) for rule, size in changes.items() if not size <= NOISE * base.max()}
