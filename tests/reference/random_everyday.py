"""The everyday keys, put at random into a synthetic case's table: one of them alone, or several mixed.

Each function changes the table where it can, and keeps it valid and the soil physical.
"""

import numpy as np


class Dice:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def between(self, low, high):
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def chance(self, p):
        return bool(self.rng.random() < p)

    def some(self, items):
        """At least one, if there are any."""
        items = list(items)
        return [item for item in items if self.chance(0.5)] or items[:1]


def number(text):
    return float(text.split()[0])


def clays(case):
    return [layer for layer in case["layers"] if "flow" in layer and "placed" not in layer]


def logarithmic(case):
    return [layer for layer in clays(case) if layer["compression"]["law"] != "linear"]


def end_of(case):
    return number(case["analysis"]["times"][-1])


def has_lifts(case):
    return "placed" in case["layers"][0]


def natural_strain(case, dice):
    for layer in dice.some(logarithmic(case)):
        layer.pop("creep", None)
        if layer["compression"]["law"] not in ("usc", "sce0"):
            b = dice.between(0.03, 0.12)
            layer["compression"] = {"law": "natural_strain", "a": b * dice.between(0.05, 0.3), "b": b, "e0": 6}
            layer["flow"] = {"law": "constant_cv", "cv": f"{dice.between(0.3, 100)} m2/year"}
        if dice.chance(0.7):
            layer["creep"] = {"law": "isotache", "c": dice.between(0.001, 0.005)}


def strain_k(case, dice):
    for layer in dice.some(clays(case)):
        layer["flow"] = {"law": "strain_k", "k0": f"{dice.between(1e-10, 1e-7)} m/s", "modulus": dice.between(0.1, 0.5)}


def cv_recompression(case, dice):
    for layer in dice.some(logarithmic(case)):
        cv = dice.between(0.3, 100)
        below = cv * (1 if dice.chance(0.4) else dice.between(0.7, 15))
        layer["flow"] = {"law": "constant_cv", "cv": f"{cv} m2/year", "cv_recompression": f"{below} m2/year"}


def ch(case, dice):
    for layer in clays(case):
        if layer["flow"]["law"] == "constant_cv":
            layer["flow"]["ch"] = f"{number(layer['flow']['cv']) * layer.pop('kh_over_kv')} m2/year"


def secondary(case, dice):
    for layer in dice.some(layer for layer in case["layers"] if "flow" in layer):
        slope = (
            {"c_alpha": dice.between(0.003, 0.04)} if dice.chance(0.5) else {"creep_ratio": dice.between(1e-3, 0.01)}
        )
        start = [{}, {"degree": dice.rng.uniform(0.8, 0.99)}, {"start": f"{end_of(case) * dice.between(0.01, 1)} day"}]
        layer["creep"] = {"law": "secondary", **slope, **start[dice.rng.integers(3)]}


def graded_history(case, dice):
    for layer in dice.some(logarithmic(case)):
        layer.pop("ocr", None), layer.pop("pop", None)
        key, low, high, unit = [("ocr", 1, 4, ""), ("pop", 1, 60, " kPa"), ("preconsolidation", 10, 200, " kPa")][
            dice.rng.integers(3)
        ]
        layer[key] = [f"{dice.between(low, high)}{unit}" for _ in range(2)]


def underconsolidated(case, dice):
    for layer in dice.some(clays(case)):
        if layer["compression"]["law"] != "linear":
            layer.pop("pop", None), layer.pop("preconsolidation", None)
            layer["ocr"] = dice.rng.uniform(0.6, 1) if dice.chance(0.7) else [1.3, dice.rng.uniform(0.6, 1)]


def _sand_on_top(case, dice):
    """With the water table in it. Returns its thickness."""
    if case["layers"][0]["name"] != "cover":
        thickness = dice.between(1, 6)
        cover = {"name": "cover", "thickness": f"{thickness} m", "unit_weight": "19 kN/m3", "free_draining": True}
        case["layers"].insert(0, cover)
        case["ground"]["water_depth"] = f"{thickness * dice.rng.uniform(0, 1)} m"
    return number(case["layers"][0]["thickness"])


def water_table(case, dice):
    if not has_lifts(case):
        _sand_on_top(case, dice)
        fall = (
            dice.between(0.3, 6)
            if dice.chance(0.7)
            else -dice.rng.uniform(0, 1) * number(case["ground"]["water_depth"])
        )
        duration = end_of(case) * dice.between(1e-3, 0.2) * dice.chance(0.5)
        start = end_of(case) * dice.rng.uniform(0, 0.3)
        case["loads"].append(
            {"start": f"{start} day", "duration": f"{duration} day", "drawdown": f"{fall} m", "at": "cover"}
        )


def excavation(case, dice):
    if has_lifts(case):
        return
    if dice.chance(0.6):
        _sand_on_top(case, dice)
    depth = min(dice.between(0.3, 4), 0.5 * sum(number(layer["thickness"]) for layer in case["layers"]))
    pit = {"excavation": f"{depth} m", "duration": f"{end_of(case) * dice.between(1e-3, 0.1) * dice.chance(0.5)} day"}
    if dice.chance(0.3):
        pit["footprint"] = {"shape": "strip", "width": f"{dice.between(4, 40)} m"}
    case["loads"].append(pit)


def modulus(case, dice):
    if not has_lifts(case):
        _sand_on_top(case, dice)
        case["layers"][0]["compression"] = {"law": "linear", "modulus": f"{dice.between(5, 80)} MPa"}


def moist(case, dice):
    if not has_lifts(case):
        case["ground"].setdefault("water_depth", f"{dice.between(0.3, 4)} m")
    for layer in case["layers"]:
        if "unit_weight" in layer:
            layer["moist_unit_weight"] = f"{number(layer['unit_weight']) * dice.rng.uniform(0.8, 1)} kN/m3"


def heads(case, dice):
    """Never so high that it would lift the ground."""
    if not clays(case):
        return
    lightest = sum(number(layer["thickness"]) * 0.5 for layer in clays(case)) / 9.81
    head = -dice.between(0.2, 3) if dice.chance(0.5) else lightest * dice.rng.uniform(0, 0.5)
    if case["drainage"]["bottom"] == "drained" and dice.chance(0.5):
        case["ground"]["base_head"] = f"{head} m" if head < 0 or len(clays(case)) == 1 else "-1 m"
    else:
        aquifer = {"name": "aquifer", "thickness": "2 m", "unit_weight": "20 kN/m3", "free_draining": True}
        case["layers"].append({**aquifer, "head": f"{head if head < 0 or len(clays(case)) == 1 else -1} m"})


def no_submergence(case, dice):
    case["analysis"]["submergence"] = False


def surcharge(case, dice):
    end = end_of(case)
    start, duration = end * dice.rng.uniform(0.4, 0.5), end * dice.between(1e-3, 0.1) * dice.chance(0.5)
    load = {"name": "surcharge", "start": f"{start} day", "duration": f"{duration} day"}
    load["until"] = f"{start + duration + end * dice.between(0.01, 0.3)} day"
    if dice.chance(0.5):
        load["removal_duration"] = f"{end * dice.between(1e-3, 0.1)} day"
    amount = {"fill": f"{dice.between(0.3, 2)} m", "unit_weight": "19 kN/m3"}
    case["loads"].append(load | (amount if dice.chance(0.5) else {"pressure": f"{dice.between(5, 40)} kPa"}))


def footing(case, dice):
    depth = dice.rng.uniform(0.05, 0.6) * sum(number(layer["thickness"]) for layer in case["layers"])
    plan = {"shape": "rectangle", "width": f"{dice.between(1, 20)} m", "length": f"{dice.between(2, 30)} m"}
    load = {"pressure": f"{dice.between(10, 80)} kPa", "depth": f"{depth} m", "start": case["loads"][0]["start"]}
    case["loads"].append(load | ({"footprint": plan} if dice.chance(0.7) else {}))


def placed_void_ratio(case, dice):
    """One slurry throughout, since a lift that is denser than the one below it traps water."""
    a = dice.between(3, 8)
    wet = a * dice.between(1.1, 2)
    for layer in case["layers"]:
        if "placed" in layer:
            layer["compression"] = {"law": "power", "a": a, "b": -0.2}
            layer["flow"] = {"law": "power", "k_ref": "3e-7 m/day", "exponent": 4.5}
            layer |= {"specific_gravity": 2.75, "placed_void_ratio": wet}


def placing(case, dice):
    for layer in dice.some(layer for layer in case["layers"] if "placed" in layer):
        layer["placing"] = f"{end_of(case) / 8 * dice.rng.uniform(0.05, 0.999)} day"


def spreading(case, dice):
    case["analysis"]["stress_distribution"] = str(dice.rng.choice(["buisman", "westergaard", "2:1"]))
    case["analysis"]["spread_from"] = "lift" if dice.chance(0.5) else "ground"


def embankment(case, dice):
    """Two lifts drawn as outlines, in place of any fill, and a vertical anywhere across them."""
    if has_lifts(case) or any("excavation" in load for load in case["loads"]):
        return
    case["loads"] = [load for load in case["loads"] if "fill" not in load]
    toe, height, start = dice.between(8, 40), dice.between(0.5, 2.5), 0.0
    for base in (0, height):
        points = [(-toe, base), (-0.7 * toe, base + height), (0.7 * toe, base + height), (toe, base)]
        load = {"outline": [[f"{x} m", f"{level} m"] for x, level in points], "unit_weight": "19 kN/m3"}
        case["loads"].append(
            load | {"start": f"{start} day", "duration": f"{end_of(case) * 0.02 * dice.chance(0.5)} day"}
        )
        toe, start = 0.6 * toe, end_of(case) * dice.between(0.03, 0.5)
    case["section"] = {"at": f"{toe / 0.36 * dice.rng.uniform(-1.3, 1.3)} m"}


def drains_level(case, dice):
    if "drains" in case and not has_lifts(case):
        case["drains"]["water_depth"] = f"{number(case['ground'].get('water_depth', '0 m')) + dice.between(0.2, 3)} m"


KEYS = (
    natural_strain, strain_k, cv_recompression, ch, secondary, graded_history, underconsolidated, water_table,
    modulus, excavation, moist, heads, no_submergence, surcharge, footing, placed_void_ratio, placing,
    spreading, embankment, drains_level,
)  # fmt: skip
UNLOADING = (water_table, excavation, surcharge)


def add_everyday_keys(case, seed, unloading):
    """A quarter of the cases get none, a quarter one, and the rest several."""
    dice = Dice([seed, 1])
    keys = [key for key in KEYS if unloading or key not in UNLOADING]
    how = dice.rng.integers(4)
    chosen = [[], [keys[dice.rng.integers(len(keys))]], *[[key for key in keys if dice.chance(0.25)]] * 2][how]
    slurry = [key for key in (placed_void_ratio, placing) if how and has_lifts(case) and dice.chance(0.4)]
    for key in keys:
        if key in chosen + slurry:
            key(case, dice)
