"""Synthetic embankment jobs of an ordinary kind, made from a seed. It needs only the standard library.

A job has 3 to 8 layers (a crust, peat, organic and soft clay, silt, sand seams, a stiff base clay) and 1 to 4 lifts of
fill. Many have a surcharge that comes off, a pavement, or band drains with smear.

Usage: python tests/reference/realistic_jobs.py SEED
"""

import math
import random
import sys
from typing import NamedTuple


class Soil(NamedTuple):
    """The ranges that a layer is drawn from."""

    thickness: tuple  # m
    unit_weight: tuple  # kN/m³
    e0: tuple
    compression_ratio: tuple
    cv: tuple  # m²/year
    c_alpha_over_cc: float


SOILS = {
    "crust": Soil((0.6, 2), (16.5, 18.5), (0.8, 1.3), (0.10, 0.18), (2, 10), 0.03),
    "peat": Soil((0.7, 4), (10.4, 11.8), (5, 11), (0.35, 0.48), (1.5, 15), 0.06),
    "organic": Soil((1, 4), (12.5, 14.5), (2.2, 3.8), (0.26, 0.36), (0.4, 2), 0.05),
    "soft": Soil((2, 8), (14.5, 16.8), (1.3, 2.4), (0.18, 0.30), (0.5, 4), 0.04),
    "silt": Soil((0.5, 3), (17.5, 19), (0.7, 1.1), (0.07, 0.13), (8, 50), 0.03),
    "stiff": Soil((2, 6), (18, 20), (0.6, 1.0), (0.08, 0.14), (2, 10), 0.025),
}
SOFT = ("peat", "organic", "soft")
CHANCES = {"surcharge": 0.55, "submergence": 0.75, "footprint": 0.5, "pavement": 0.4, "sealed": 0.3}


class Dice(random.Random):
    def rounded(self, low, high):
        return rounded(self.uniform(low, high))

    def logarithmic(self, low, high):
        return rounded(math.exp(self.uniform(math.log(low), math.log(high))))


def rounded(number):
    return float(f"{number:.3g}")


def job(seed, **forced):
    """The text of a case file, and the job's features. `forced` overrides a feature, and leaves the rest as it is."""
    dice = Dice(seed)
    features = {
        "flow": dice.choices(["two_cv", "equal_cv", "one_cv", "e_log_k"], [55, 10, 20, 15])[0],
        "creep": dice.choices(["none", "secondary", "isotache", "dilatancy"], [25, 33, 34, 8])[0],
        "drains": dice.random() < 0.55,
        "strain": dice.choice(["small", "finite"]),
        **{name: dice.random() < chance for name, chance in CHANCES.items()},
        **forced,
    }
    kinds, layers, depth, soft_base = _kinds(dice), [], 0.0, 0.0
    for index, kind in enumerate(kinds):
        thickness, lines = _sand(dice) if kind == "sand" else _clay(dice, kind, depth, features)
        layers.append("\n".join(["[[layer]]", f'name = "{kind}{index}"', f'thickness = "{thickness} m"', *lines]))
        depth += thickness
        soft_base = depth if kind in SOFT else soft_base
    loads, drains_day = _loads(dice, "peat" in kinds, features)
    drains = _drains(dice, drains_day, soft_base)
    tables = [
        f'title = "Realistic job {seed}"',
        f'[analysis]\nstrain = "{features["strain"]}"\nend = "{dice.choice([20, 30, 50])} year"\n'
        f"submergence = {str(features['submergence']).lower()}",
        f'[drainage]\nbottom = "{"sealed" if features["sealed"] else "drained"}"',
        f'[ground]\nwater_depth = "{dice.uniform(0.3, 1.5):.1f} m"',
        *layers,
        *loads,
    ]
    return "\n\n".join([*tables, drains] if features["drains"] else tables) + "\n", features


def _kinds(dice):
    count, kinds = dice.randint(3, 8), ["crust"]
    while len(kinds) < count:
        is_last = len(kinds) == count - 1
        weights = {"peat": 3 if len(kinds) < 4 else 0.7, "organic": 2, "soft": 5, "silt": 1.2}
        weights |= {"sand": 0 if is_last or kinds[-1] in ("sand", "crust") else 2.5, "stiff": 3 if is_last else 0}
        kinds.append(dice.choices(list(weights), list(weights.values()))[0])
    if not set(SOFT) & set(kinds):
        kinds[1] = "soft"
    return kinds


def _sand(dice):
    """A seam that drains, or a lens that has no outlet of its own."""
    thickness = dice.rounded(0.2, 1.5)
    lines = [
        f'unit_weight = "{dice.rounded(18.5, 20)} kN/m3"',
        f'compression = {{ law = "linear", modulus = "{dice.rounded(10, 40)} MPa" }}',
    ]
    lens = f'flow = {{ law = "constant_k", k = "{dice.logarithmic(1e-6, 1e-4)} m/s" }}'
    return thickness, [*lines, "free_draining = true" if dice.random() < 0.6 else lens]


def _clay(dice, kind, depth, features):
    soil = SOILS[kind]
    thickness, e0 = dice.rounded(*soil.thickness), dice.rounded(*soil.e0)
    cc = rounded(dice.uniform(*soil.compression_ratio) * (1 + e0))
    cr, cv, ratio = rounded(cc / dice.uniform(6, 12)), dice.logarithmic(*soil.cv), dice.uniform(3, 10)
    k = rounded(cv / 3.156e7 * 9.81 * cc / (1 + e0) / 2.303 / (25 + 5 * (depth + thickness / 2)))
    one_cv = f'law = "constant_cv", cv = "{cv} m2/yr"'
    flows = {
        "two_cv": f'{one_cv}, cv_recompression = "{rounded(cv * ratio)} m2/yr"',
        "equal_cv": f'{one_cv}, cv_recompression = "{cv} m2/yr"',
        "one_cv": one_cv,
        "e_log_k": f'law = "e_log_k", k_ref = "{k} m/s", e_ref = {e0}, '
        f"ck = {rounded(e0 * (0.25 if kind == 'peat' else 0.5))}",
    }
    lines = [
        f'unit_weight = "{dice.rounded(*soil.unit_weight)} kN/m3"',
        _stress_history(dice, kind),
        f'compression = {{ law = "e_log_p", cc = {cc}, cr = {cr}, e0 = {e0} }}',
        f"flow = {{ {flows[features['flow']]} }}",
        f"kh_over_kv = {dice.rounded(1, 3)}",
    ]
    c_alpha, a = rounded(cc * soil.c_alpha_over_cc * dice.uniform(0.8, 1.2)), dice.rounded(0.03, 0.1)
    if kind != "stiff" and features["creep"] in ("secondary", "isotache"):
        lines.append(f'creep = {{ law = "{features["creep"]}", c_alpha = {c_alpha} }}')
    elif kind in SOFT and features["creep"] == "dilatancy":
        lines.append(f'creep = {{ law = "dilatancy", a = {a}, k0 = 0.5, reference = "1 day" }}')
    return thickness, lines


def _stress_history(dice, kind):
    form, top, base = dice.random(), dice.random(), dice.random()
    if kind == "crust" and form < 0.4:
        return f'pop = ["{rounded(50 + 50 * top)} kPa", "{rounded(15 + 20 * base)} kPa"]'
    if kind == "crust":
        return f'pop = "{rounded(25 + 45 * top)} kPa"'
    if kind == "stiff":
        return f"ocr = {rounded(2 + 2 * top)}"
    return f"ocr = {rounded(1.1 + 0.7 * top)}" if form < 0.55 else f'pop = "{rounded(5 + 20 * top)} kPa"'


def _loads(dice, has_peat, features):
    """Their tables, and the day on which any drains are installed."""
    height, lifts, weight = dice.uniform(1.5, 4 if has_peat else 6), dice.randint(1, 4), dice.rounded(18, 21)
    crest, surcharge, drains_day = dice.uniform(12, 40), dice.rounded(0.8, 2.5), dice.choice([0, 0, 20])
    day, level, loads = 0, 0.0, []

    def fill(name, duration, thickness, more=""):
        lines = f'[[load]]\nname = "{name}"\nstart = "{day} day"\nduration = "{duration} day"\n'
        lines += f'fill = "{thickness} m"\nunit_weight = "{weight} kN/m3"{more}'
        base, top = (crest + 4 * (height + surcharge - at) for at in (level, level + thickness))
        plan = f'\nfootprint = {{ shape = "embankment", width = "{base:.1f} m", crest_width = "{top:.1f} m" }}'
        return lines + plan if features["footprint"] else lines

    for index in range(lifts):
        duration = dice.randint(5, 45)
        loads.append(fill(f"lift{index}", duration, rounded(height / lifts)))
        level += rounded(height / lifts)
        day += duration + dice.randint(20, 120)
    duration, hold, removal = dice.randint(5, 25), dice.randint(120, 540), dice.choice([0, 7, 14])
    if features["surcharge"]:
        off = f'\nuntil = "{day + duration + hold} day"\nremoval_duration = "{removal} day"'
        loads.append(fill("surcharge", duration, surcharge, off))
    day, pavement = day + duration + hold + removal + 30, dice.rounded(8, 15)
    if features["pavement"]:
        loads.append(
            f'[[load]]\nname = "pavement"\nstart = "{day} day"\nduration = "20 day"\npressure = "{pavement} kPa"'
        )
    return loads, drains_day


def _drains(dice, day, soft_base):
    lines = [
        f'[drains]\npattern = "{dice.choice(["triangular", "square"])}"',
        f'spacing = "{dice.rounded(1, 2.5)} m"\nwidth = "100 mm"\nthickness = "4 mm"',
        f'smear_ratio = {dice.rounded(2, 4)}\nkh_over_ks = {dice.rounded(1.5, 4)}\nstart = "{day} day"',
    ]
    reach, capacity = dice.uniform(0.6, 1), dice.rounded(50, 500)
    if dice.random() < 0.6:
        lines.append(f'depth = "{min(soft_base * reach, 25):.1f} m"')
    if dice.random() < 0.4:
        lines.append(f'discharge_capacity = "{capacity} m3/yr"')
    return "\n".join(lines)


if __name__ == "__main__":
    print(job(int(sys.argv[1]))[0], end="")
