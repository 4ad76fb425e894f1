"""The papers' tables beside ours, as Markdown, and their figures redrawn.

python benchmarks/papers.py [FOLDER]
"""

import sys
from pathlib import Path

import fukuda
import numpy as np

import softground as sg
from reference.papers import CC_SLOPES, INADA, OKUMURA, SC_MARINE, TF, inada_constants, okumura, solved_stage
from softground.lab import Clay, estimate_clay
from softground.lab.clay.correlations import virgin_curve
from softground.results.plots.figures import downward, finish, log_axis, new_figure, styled


def table(title, header, rows):
    yield from (f"## {title}", "")
    for cells in (header, ["---"] * len(header), *rows):
        yield f"| {' | '.join(cells)} |"
    yield ""


def inada_lines():
    rows = []
    for name, (k0, load, strain, alpha, a, mv) in INADA.items():
        our_a, our_mv = inada_constants(k0, load, strain, alpha)
        our_strain, our_alpha = solved_stage(name)
        constants = [f"{a:.3f} / {our_a:.3f}", f"{mv:.3f} / {our_mv:.3f}"]
        rows.append([name, *constants, f"{strain:.2f} / {our_strain:.2f}", f"{alpha:.2f} / {our_alpha:.3f}"])
    header = ["Stage", "a, by (6)", "mv* by (4), cm²/kgf", "Strain at one day, solved, %", "α, solved, %"]
    yield from table("Inada and others, Table 2 (paper / ours)", header, rows)
    yield from ("The paper prints 0.021 for a3's mv*; its own equation 4 gives 0.028.", "")


def tsuchida_lines():
    limits = (50, 80, 120)
    clays = [Clay(liquid_limit=f"{limit} %") for limit in limits]
    header = [f"wL {limit} %" for limit in limits]
    rows = [[f"{p}", f"{isv:.2f}", *(f"{c.marine_index(p):.3f}" for c in clays)] for p, isv in SC_MARINE.items()]
    yield from table("Tsuchida, Table 2: Isv on SC-marine", ["kPa", "Paper", *header], rows)
    rows = []
    for ratio, slope in CC_SLOPES.items():
        ours = {limit: estimate_clay(Clay(liquid_limit=f"{limit} %", water_ratio=ratio)).cc["sce0"] for limit in limits}
        rows.append([f"{ratio:g}", *(f"{slope * (limit - 10):.3f} / {cc:.3f}" for limit, cc in ours.items())])
    yield from table("Tsuchida, equations 25 to 27: Cc (paper / SCe₀)", ["Water ratio", *header], rows)


def nishihara_lines():
    rows = []
    for limit in ("50 %", "80 %", "110 %"):
        found = estimate_clay(Clay(liquid_limit=limit, water_content=limit), [10, 100, 1000])
        cone = estimate_clay(Clay(liquid_limit=limit, water_content=limit, method="fall_cone"))
        pairs = zip(found.void_ratio["icl"], found.void_ratio["ncl"], strict=True)
        at_limit = [f"{found.vane_strength:.2f} / {cone.vane_strength:.2f}", f"{cone.cone_penetration:.1f}"]
        rows.append([limit, *(f"{icl:.3f} / {ncl:.3f}" for icl, ncl in pairs), *at_limit])
    header = ["wL", "e at 10 kPa", "100", "1000", "kPa at the limit, cup / cone", "Cone at its limit (10 mm)"]
    yield from table("Nishihara and Shibata (Burland's line / theirs)", header, rows)


def okumura_lines():
    rows = []
    for name, (changes, stress, saturation) in OKUMURA.items():
        ours = okumura(**changes).fresh
        rows.append([name, f"{stress} / {ours.effective_stress / TF:.3f}", f"{saturation} / {ours.saturation:.2f}"])
    yield from table("Okumura (paper / ours)", ["Case", "Residual stress, tf/m²", "Saturation, %"], rows)


def fukuda_lines():
    yield from ("## Fukuda", "")
    yield from fukuda.lines()


@styled()
def draw_inada():
    figure = new_figure(9, 4, "Inada's three cases of dilatancy")
    minutes = np.geomspace(0.1, 1e4, 100)
    for axes, name in zip(figure.subplots(1, 2), ("a2", "b2"), strict=True):
        k0, _, strain, _, a, _ = INADA[name]
        stage = sg.load_case(f"oedometer-{name}").as_table()
        stage["analysis"] = {"times": [f"{each} min" for each in minutes]}
        for label, creep in {"D = 0": {"d": 0}, "D = 2/3 (Terzaghi)": {"d": 2 / 3}, "D = a log t": {"a": a}}.items():
            stage["layer"][0]["creep"] = {"law": "dilatancy", "k0": k0, **creep}
            history = sg.run(sg.Case(**stage))
            later = history.time > 0
            axes.plot(1440 * history.time[later], 100 * history.settlement[later] / 0.02, label=label)
        axes.plot(1440, strain, "o", color="black", label="Measured at one day")
        axes.set(title=f"Soil {name[0].upper()}, 1.2 kgf/cm², all with the same mv*", xlabel="Time (min)")
        log_axis(axes)
        downward(axes, "Strain (%)")
        axes.legend()
    return figure


@styled()
def draw_tsuchida():
    figure = new_figure(9, 7, "Tsuchida's standard compression curves")
    for axes, limit in zip(figure.subplots(2, 2).flat, (50, 80, 100, 120), strict=True):
        for ratio in (1, 1.5, 2, 4):
            laws = Clay(liquid_limit=f"{limit} %", water_ratio=ratio).laws
            stress = np.geomspace(max(laws["sce0"].floor, 0.01), 1e4, 200)
            axes.plot(stress, virgin_curve(laws["sce0"], stress), label=f"SCe₀ from {ratio:g} wL")
        axes.plot(stress, virgin_curve(laws["usc"], stress), "--", color="black", label="USC")
        axes.set(title=f"wL = {limit} %", xlabel="Effective stress (kPa)", ylabel="Void ratio")
        log_axis(axes)
        axes.legend()
    return figure


@styled()
def draw_okumura():
    figure = new_figure(9, 7, "Okumura's perfect sample")
    depths, saturations = np.linspace(0.5, 60, 120), np.linspace(90, 100, 101)
    families = {
        "Depth (m), at 99 % saturation": {z: okumura(z, saturation="99 %") for z in depths},
        "Saturation in the ground (%), at 20 m": {
            s: okumura(saturation=f"{s} %", bubble_radius="7.4e-6 m") for s in saturations
        },
    }
    for (above, below), (label, family) in zip(figure.subplots(2, 2, sharex="col").T, families.items(), strict=True):
        x, samples = list(family), family.values()
        above.plot(x, [each.fresh.effective_stress / TF for each in samples], label="Perfect sample")
        above.plot(x, [each.sampling.airless_stress / TF for each in samples], "--", label="With no air")
        below.plot(x, [each.fresh.saturation for each in samples])
        above.set(ylabel="Residual effective stress (tf/m²)")
        below.set(xlabel=label, ylabel="The sample's saturation (%)")
        above.legend()
    return figure


def main(folder="out"):
    for lines in (inada_lines, tsuchida_lines, nishihara_lines, okumura_lines, fukuda_lines):
        print(*lines(), sep="\n")
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, draw in {"inada": draw_inada, "tsuchida": draw_tsuchida, "okumura": draw_okumura}.items():
        finish(draw(), path := Path(folder) / f"{name}.png")
        print(f"Wrote {path}", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:2])
