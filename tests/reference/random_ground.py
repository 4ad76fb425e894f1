"""Synthetic ground for testing the solver: valid cases of every kind, made from a seed."""

import softground as sg
from reference.random_everyday import Dice, add_everyday_keys
from reference.random_practice import FIRST_SEED, with_practice
from reference.realistic_jobs import job
from softground.cases.case_file import parse_case


def random_case(seed, unloading=True):
    dice = Dice(seed)
    rng, between, chance = dice.rng, dice.between, dice.chance

    lifts = int(rng.integers(1, 4)) if chance(0.12) else 0
    count = int(rng.integers(0 if lifts else 1, 3 if lifts else 5))
    end = between(30, 40_000)
    layers = [_slurry(rng, between, f"lift {i}", (lifts - 1 - i) * end / 8) for i in range(lifts)]
    layers += [_soil(rng, between, chance, f"soil {i}") for i in range(count)]
    if count > 1 and chance(0.15):
        layers.insert(-1, {"name": "sand", "thickness": "0.5 m", "unit_weight": "19 kN/m3", "free_draining": True})
    depth = sum(float(layer["thickness"].split()[0]) for layer in layers)
    top, bottom = [("drained", "drained"), ("drained", "sealed"), ("sealed", "drained")][
        rng.choice(3, p=[0.5, 0.45, 0.05])
    ]
    case = {
        "analysis": {
            "strain": "finite" if lifts or chance(0.5) else "small",
            "times": [
                f"{day} day" for day in sorted({end, *(between(end / 1e4, end) for _ in range(rng.integers(9)))})
            ],
        },
        "drainage": {"top": "drained" if lifts else top, "bottom": bottom},
        "ground": {"preload": f"{between(2, 60) if chance(0.6) else 0} kPa"},
        "layers": layers,
        "loads": _loads(rng, between, chance, end, end * lifts / 8, unloading),
    }
    if not lifts and chance(0.3):
        case["ground"]["water_depth"] = f"{rng.uniform(-2, 3)} m"
    if chance(0.3):
        case["drains"] = {
            "pattern": "square",
            "spacing": f"{between(0.9, 3)} m",
            "diameter": "60 mm",
            "smear_ratio": between(1, 4),
            "kh_over_ks": between(1, 4),
            "start": f"{between(end / 100, end / 2) if chance(0.5) else 0} day",
            **({"depth": f"{depth * rng.uniform(0.3, 1)} m"} if chance(0.5) else {}),
            **({"discharge_capacity": f"{between(5, 500)} m3/year"} if chance(0.5) else {}),
        }
        if unloading and chance(0.3):
            vacuum = between(20, 70)
            case["loads"] += [
                {"start": f"{end * day} day", "vacuum": f"{vacuum * sign} kPa"} for day, sign in ((0.4, 1), (0.7, -1))
            ]
    if bottom == "drained" and not lifts and chance(0.1):
        case["loads"].append(
            {"start": f"{end / 5} day", "duration": f"{end / 10} day", "drawdown": f"{between(0.5, 3)} m"}
        )
    add_everyday_keys(case, seed, unloading)
    return with_practice(sg.Case(**case), seed) if seed >= FIRST_SEED else sg.Case(**case)


def tightened(case, times):
    return case.with_values({"analysis.tolerance": case.analysis.tolerance / times})


def _slurry(rng, between, name, day):
    return {
        "name": name,
        "thickness": f"{between(1, 8)} m",
        "placed": f"{day} day",
        "compression": {"law": "sce0", "liquid_limit": "90 %", "water_ratio": rng.uniform(1.3, 3)},
        "flow": {"law": "e_log_k", "k_ref": "1e-9 m/s", "e_ref": 2.0, "ck": 1.6},
    }


def _soil(rng, between, chance, name):
    """The constants keep the strain below 100 % under the largest load."""
    e0, k, limit = between(0.8, 12), between(1e-10, 1e-7), f"{between(50, 120)} %"
    cc = e0 * between(0.1, 0.25)
    compression = [
        {"law": "linear", "mv": f"{between(1e-4, 1.2e-3)} 1/kPa", "e0": 1 + e0},
        {"law": "e_log_p", "cc": cc, "cr": cc * between(0.02, 0.3), "e0": e0},
        {"law": "e_log_p", "compression_ratio": between(0.05, 0.1), "e0": 1 + e0},
        {"law": "sce0", "liquid_limit": limit, "water_ratio": between(1, 2)},
        {"law": str(rng.choice(["usc", "icl", "ncl", "nagaraj"])), "liquid_limit": limit},
        {"law": "power", "a": 2 * e0, "b": -between(0.08, 0.2)},
    ][kind := rng.choice(6, p=[0.25, 0.3, 0.1, 0.15, 0.1, 0.1])]
    e = 2.0 if kind in (3, 4) else e0
    flow = [
        {"law": "constant_cv", "cv": f"{between(0.3, 100)} m2/year"},
        {"law": "constant_k", "k": f"{k} m/s"},
        {"law": "e_log_k", "k_ref": f"{k} m/s", "e_ref": e, "ck": e * between(0.35, 0.7)},
        {"law": "taylor", "k_ref": f"{k} m/s", "e_ref": e},
    ][rng.choice(4, p=[0.35, 0.15, 0.4, 0.1])]
    layer = {"name": name, "thickness": f"{between(0.05, 1) if chance(0.1) else between(1, 15)} m"}
    layer |= {"compression": compression, "flow": flow, "kh_over_kv": between(1, 3)}
    layer |= {"specific_gravity": 2.65} if chance(0.5) else {"unit_weight": f"{between(10.5, 18)} kN/m3"}
    if kind and chance(0.6):
        layer |= {"ocr": between(1, 3)} if chance(0.5) else {"pop": f"{between(2, 50)} kPa"}
    if chance(0.25):
        layer["creep"] = {
            "law": "dilatancy",
            "a": between(0.03, 0.15),
            "k0": rng.uniform(0.3, 0.6),
            "reference": "1 day",
        }
    elif kind and chance(0.4):
        layer["creep"] = {
            "law": "isotache",
            "creep_ratio": (cc / (1 + e0) if kind == 1 else 0.08) * between(0.005, 0.06),
        }
    return layer


def _loads(rng, between, chance, end, earliest, unloading):
    loads = []
    for index in range(rng.integers(1, 5)):
        start = earliest + (between(end / 1000, end / 2) if index else 0)
        load = {"start": f"{start} day", "duration": f"{between(end / 1000, end / 5) if chance(0.5) else 0} day"}
        load |= (
            {"fill": f"{between(0.3, 3)} m", "unit_weight": "19 kN/m3"}
            if chance(0.3)
            else {"pressure": f"{between(5, 60)} kPa"}
        )
        if chance(0.15):
            load["footprint"] = {"shape": "strip", "width": f"{between(4, 40)} m"}
        loads.append(load)
    if unloading and "pressure" in loads[0] and chance(0.3):
        removed = float(loads[0]["pressure"].split()[0]) * min(rng.uniform(0.2, 1.2), 1)
        loads.append(
            {**loads[0], "start": f"{earliest + end * rng.uniform(0.3, 0.6)} day", "pressure": f"{-removed} kPa"}
        )
    return loads


def job_case(seed, **forced):
    case = parse_case(job(seed, **forced)[0])
    return with_practice(case, seed) if seed >= FIRST_SEED else case


def case_of(seed):
    """Random ground and realistic jobs by turns.

    Every fourth has the few output times of `random_case`, and the others the many that `end` alone gives.
    """
    if seed % 2:
        return job_case(seed // 2)
    case = random_case(seed // 2)
    return (
        case if seed % 4 else case.with_values({"analysis.times": None, "analysis.end": float(case.output_times[-1])})
    )
