"""Moduli, cv against stress, immediate settlement, columns and embankments with ends, put at random into a case.

Each function changes the case's table where it can, and keeps it valid and the soil about as soft as it was.
"""

import math
import warnings

import softground as sg
from reference.random_everyday import Dice, number

FIRST_SEED = 1_000_000  # the generators add these keys from this seed on, so that lower seeds keep their cases


def _clays(case):
    return [layer for layer in case["layer"] if "flow" in layer and "placed" not in layer]


def _logarithmic(case):
    return [layer for layer in _clays(case) if layer["compression"]["law"] != "linear"]


def _replace_compression(layer, make):
    """`make` takes the old law's modulus number about 70 kPa."""
    old = sg.CompressionLaw.read(layer["compression"])
    with warnings.catch_warnings(action="ignore"):
        modulus_number, e0 = (
            math.log(2) / float(old.strain(100, 50)),
            old.initial_void_ratio or float(old.void_ratio(20)),
        )
    layer["compression"] = {**make(max(modulus_number, 6)), "e0": max(e0, 1.5)}
    if "c" in layer.get("creep", {}):
        layer["creep"] = {"law": "isotache", "creep_ratio": math.log(10) * layer["creep"]["c"]}


def janbu(case, dice):
    def law(m):
        j = dice.rng.uniform(0, 0.6) * dice.chance(0.6)
        recompression = [{}, {"m_recompression": m * dice.between(4, 20)}]
        recompression.append({"modulus_recompression": f"{m * dice.between(400, 1500)} kPa"})
        return {"law": "janbu", "m": m, "j": j, **recompression[dice.rng.integers(3)]}

    for layer in dice.some(_logarithmic(case)):
        _replace_compression(layer, law)


def swedish(case, dice):
    def law(m):
        ml = m * dice.between(50, 100)
        moduli = {"m0": f"{ml * dice.between(6, 20)} kPa", "ml": f"{ml} kPa", "m_prime": m * dice.between(0.9, 1.5)}
        return {"law": "swedish", **moduli, "limit_stress": f"{dice.between(40, 150)} kPa"}

    for layer in dice.some(_logarithmic(case)):
        _replace_compression(layer, law)


def cv_table(case, dice):
    """High before yield, least just after it, and rising slowly."""
    for layer in dice.some(_clays(case)):
        cv = number(layer["flow"]["cv"]) if "cv" in layer["flow"] else dice.between(0.5, 20)
        first, factors = dice.between(5, 25), (dice.between(1, 10), dice.between(1, 4), 1, dice.between(0.8, 1.3), 1.5)
        stresses = [f"{first * 2**step} kPa" for step in range(len(factors))]
        layer["flow"] = {"law": "cv_table", "stress": stresses, "cv": [f"{cv * each} m2/year" for each in factors]}


def undrained_modulus(case, dice):
    for layer in dice.some(_clays(case)):
        top = dice.between(2, 20)
        layer["undrained_modulus"] = f"{top} MPa" if dice.chance(0.7) else [f"{top} MPa", f"{2.5 * top} MPa"]


def columns(case, dice):
    if "placed" in case["layer"][0]:
        return
    diameter, depth = dice.between(0.5, 1), sum(number(layer["thickness"]) for layer in case["layer"])
    stiffness = {"stress_ratio": dice.between(2, 8)} if dice.chance(0.5) else {"modulus": f"{dice.between(8, 80)} MPa"}
    case["columns"] = {
        "pattern": "square" if dice.chance(0.5) else "triangular",
        "diameter": f"{diameter} m",
        "spacing": f"{diameter * dice.between(1.5, 4)} m",
        "draining": dice.chance(0.5),
        **stiffness,
        **({"depth": f"{depth * dice.rng.uniform(0.3, 1)} m"} if dice.chance(0.5) else {}),
    }


def sloping_ends(case, dice):
    """The vertical is anywhere from the middle of the crest to its end."""
    if any("outline" in load for load in case["load"]):
        return
    crest, centre = dice.between(10, 80), dice.rng.uniform(0, 0.5)
    for load in case["load"]:
        if (footprint := load.get("footprint", {})).get("shape") in (
            "strip",
            "embankment",
        ) and "excavation" not in load:
            width = number(footprint["width"])
            top = number(footprint.get("crest_width", f"{0.6 * width} m"))
            footprint |= {"shape": "embankment", "crest_width": f"{top} m", "crest_length": f"{crest} m"}
            footprint |= {"length": f"{crest + width - top} m", "y": f"{centre * crest} m"}


KEYS = janbu, swedish, cv_table, undrained_modulus, columns, sloping_ends


def with_practice(case, seed, keys=None):
    """With these keys; or else with one at random, and by chance with others."""
    dice, table = Dice([seed, 2]), case.as_table()
    sure = KEYS[dice.rng.integers(len(KEYS))]
    for key in keys or [key for key in KEYS if dice.chance(0.3) or key is sure]:
        key(table, dice)
    return sg.Case(**table)
