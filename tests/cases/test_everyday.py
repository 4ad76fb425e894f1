"""The keys of everyday ground: what is refused, what is warned of, and that each is a parameter like any other."""

import html
import re

import numpy as np
import pytest

import softground as sg

ONE_CV = {"law": "constant_cv", "cv": "2 m2/year", "cv_recompression": "2 m2/year"}
BARE_CV = {"law": "constant_cv", "cv": "2 m2/year"}
LINEAR = {"law": "linear", "modulus": "2 MPa"}
ABC = {"law": "natural_strain", "a": 0.01, "b": 0.1}
SECONDARY = {"law": "secondary", "c_alpha": 0.02}
ISOTACHE = {"law": "isotache", "c_alpha": 0.02}
SAND = {"name": "sand", "thickness": "3 m", "unit_weight": "20 kN/m3", "free_draining": True}
GRAVEL = {**SAND, "name": "gravel"}
CLAY = {
    "name": "clay",
    "thickness": "4 m",
    "unit_weight": "17 kN/m3",
    "compression": {"law": "e_log_p", "cc": 0.5, "cr": 0.05, "e0": 1.5},
    "flow": ONE_CV,
}
SLURRY = {
    "name": "slurry",
    "thickness": "2 m",
    "specific_gravity": 2.7,
    "placed": True,
    "compression": {"law": "power", "a": 4, "b": -0.2},
    "flow": {"law": "power", "k_ref": "1e-5 m/day", "exponent": 4},
}
PRESSURE = {"name": "tank", "pressure": "40 kPa"}
FILL = {"name": "bank", "fill": "2 m", "unit_weight": "18 kN/m3"}
DRAINS = {"pattern": "square", "spacing": "2 m", "diameter": "5 cm"}


def ground(*loads, layers=None, tables=None, **clay):
    """Sand over clay, with the water 1 m down."""
    usual = {"analysis": {"times": ["100 day", "400 day", "30 year"]}, "ground": {"water_depth": "1 m"}}
    parts = {"layers": layers or [SAND, {**CLAY, **clay}], "loads": list(loads or [PRESSURE])}
    return {**usual, **parts, **(tables or {})}


def pond(**slurry):
    analysis = {"strain": "finite", "times": ["100 day", "30 year"]}
    return {"analysis": analysis, "drainage": {"bottom": "sealed"}, "layers": [{**SLURRY, **slurry}]}


REFUSED = [
    ("head", "only with free_draining", ground(head="1 m")),
    ("head", "water_depth", ground(layers=[{**SAND, "head": "1 m"}, CLAY])),
    ("head", "one aquifer", ground(layers=[CLAY, SAND, {**GRAVEL, "head": "1 m"}])),
    ("base_head", "drained bottom", ground(tables={"ground": {"base_head": "1 m"}, "drainage": {"bottom": "sealed"}})),
    ("base_head", "under the aquifer", ground(layers=[CLAY, SAND], tables={"ground": {"base_head": "1 m"}})),
    ("moist_unit_weight", "swapped", ground(moist_unit_weight="19 kN/m3")),
    ("moist_unit_weight", "saturated", ground(moist_unit_weight="15 kN/m3", unit_weight=None)),
    ("pop", "top, bottom", ground(pop=["1 kPa"] * 3)),
    ("ocr", "no excess pore pressure", ground(ocr=0.5, free_draining=True)),
    ("kh_over_kv", "not both", ground(kh_over_kv=2, flow={**ONE_CV, "ch": "4 m2/year"})),
    ("cv_recompression", "no stress history", ground(compression=LINEAR)),
    ("compression", "modulus", ground(compression={**LINEAR, "mv": "1 m2/MN"}, flow=BARE_CV)),
    ("compression", "swapped", ground(compression={**ABC, "a": 0.2})),
    ("creep", "takes c", ground(compression={**ABC, "e0": 2}, creep=ISOTACHE)),
    ("creep.c", "natural strain", ground(creep={"law": "isotache", "c": 0.005})),
    ("start", "either degree or start", ground(creep={**SECONDARY, "degree": 0.9, "start": "1 year"})),
    ("creep.start", "free-draining", ground(creep=SECONDARY, free_draining=True)),
    ("placing", "placed layer", ground(placing="1 year")),
    ("placed_void_ratio", "placed layer", ground(placed_void_ratio=5)),
    ("placed_void_ratio", "curve of void ratio", pond(placed_void_ratio=5, compression=CLAY["compression"])),
    ("ocr", "no stress history", pond(placed_void_ratio=5, ocr=2)),
    ("ocr", "below 1", pond(ocr=0.5)),
    ("placing", "no single age", pond(placing="1 year", creep={"law": "dilatancy", "a": 0.1, "k0": 0.5})),
    ("start", "being placed", {**pond(placing="1 year"), "loads": [{**PRESSURE, "start": "9 day"}]}),
    ("excavation", "placed layers", {**pond(), "loads": [{"excavation": "1 m"}]}),
    ("until", "before the load is fully on", ground({**FILL, "duration": "30 day", "until": "10 day"})),
    ("until", "goes only with", ground({"excavation": "1 m", "until": "1 year"})),
    ("removal_duration", "needs until", ground({**FILL, "removal_duration": "1 day"})),
    ("depth", "only with pressure", ground({**FILL, "depth": "1 m"})),
    ("depth", "below the ground's base", ground({**PRESSURE, "depth": "7 m"})),
    ("name", "used twice", ground(FILL, FILL)),
    ("name", "must be a word", ground({**FILL, "name": "1"})),
    ("excavation", "leaves no ground", ground({"excavation": "7 m"})),
    ("excavation", "under fill", ground(FILL, {"excavation": "1 m", "start": "1 year"})),
    ("excavation", "must be deeper", ground({"excavation": "2 m"}, {"excavation": "1 m", "start": "1 year"})),
    ("excavation", "no weight", ground({"excavation": "4 m"}, unit_weight=None)),
    ("at", "water table is in clay", ground({"drawdown": "1 m", "at": "top"}, layers=[CLAY])),
]


@pytest.mark.parametrize(("key", "said", "keys"), REFUSED, ids=[f"{key}: {said}" for key, said, _ in REFUSED])
def test_a_combination_with_no_meaning_is_refused_by_name(key, said, keys):
    with pytest.raises(sg.InputError) as refusal:
        sg.Case(**keys)
    assert key in refusal.value.place
    assert said in refusal.value.problem


WARNED = {
    "recompression": (r"\d m of its movement.*\d times.*cv_recompression", ground(pop="60 kPa", flow=BARE_CV)),
    "idle creep": (r"\d m of the .* no load at all.*ocr or pop", ground(creep=ISOTACHE)),
    "no at": (r'no `at`.*\d m on day .* at = "sand"', ground({"drawdown": "1 m"})),
    "slurry": (r"void ratio of 6\.34.*\d % thinner.*placed_void_ratio", pond()),  # 4 × 0.1^−0.2
    "dry sand": (r"drawdown of 10 m.*only 2 m", ground({"drawdown": "10 m", "at": "sand"})),
    "flooded pit": (r'holds 0\.5 m of water.*at = "top"', ground({"excavation": "1.5 m"})),
    "unloading": (r"no account of unloading.*isotache", ground({**FILL, "until": "1 year"}, creep=SECONDARY)),
}
QUIET = {
    "one cv": ground(pop="60 kPa"),
    "normally consolidated": ground(flow=BARE_CV),
    "little recompression": ground(pop="2 kPa", flow=BARE_CV),
    "old clay": ground({"pressure": "150 kPa"}, ocr=2.5, creep=ISOTACHE),
    "secondary": ground(creep=SECONDARY),
    "at given": ground({"drawdown": "1 m", "at": "sand"}),
    "one aquifer": ground({"drawdown": "1 m"}, layers=[{**CLAY, "pop": "10 kPa"}]),
    "slurry": pond(placed_void_ratio=6),
    "dry pit": ground({"excavation": "1 m"}),
    "unloading after the end": ground({**FILL, "until": "50 year"}, creep=SECONDARY),
}


@pytest.mark.parametrize(("pattern", "keys"), WARNED.values(), ids=WARNED)
def test_a_warning_has_its_size_and_key_in_runs_sweeps_and_reports(pattern, keys, tmp_path):
    case = sg.Case(**keys)
    history = sg.run(case)
    (warning,) = (each for each in history.warnings if re.search(pattern, each))
    assert warning in sg.sweep(case, {"ground.water_unit_weight": [9.81, 10]}).summary()["warnings"]
    history.report(tmp_path / "report.html")
    assert warning in html.unescape((tmp_path / "report.html").read_text("utf-8"))


@pytest.mark.parametrize("keys", QUIET.values(), ids=QUIET)
def test_no_warning_where_it_makes_no_difference(keys):
    assert not sg.run(sg.Case(**keys)).warnings


SURCHARGE = {**FILL, "until": "200 day", "removal_duration": "10 day"}
PARAMETERS = {
    "layer.clay.flow.cv_recompression": ([0.005, 0.05], ground(pop="30 kPa")),
    "layer.clay.flow.ch": ([0.005, 0.02], ground(flow={**ONE_CV, "ch": "4 m2/year"}, tables={"drains": DRAINS})),
    "layer.clay.flow.modulus": ([0.02, 0.2], ground(flow={"law": "strain_k", "k0": "1e-9 m/s", "modulus": 0.1})),
    "layer.clay.compression.modulus": ([1000, 3000], ground(compression=LINEAR, flow=BARE_CV)),
    "layer.clay.compression.b": ([0.08, 0.15], ground(compression=ABC)),
    "layer.clay.creep.c": ([0.003, 0.006], ground(compression=ABC, creep={"law": "isotache", "c": 0.005})),
    "layer.clay.creep.c_alpha": ([0.01, 0.03], ground(creep=SECONDARY)),
    "layer.clay.creep.degree": ([0.8, 0.99], ground(creep={**SECONDARY, "degree": 0.9})),
    "layer.clay.creep.start": ([100, 1000], ground(creep={**SECONDARY, "start": "1 year"})),
    "layer.clay.ocr": ([0.6, 1.5], ground(ocr=0.8)),
    "layer.clay.pop.0": ([5, 35], ground(pop=["30 kPa", "10 kPa"])),
    "layer.sand.moist_unit_weight": ([12, 20], ground(layers=[{**SAND, "moist_unit_weight": "17 kN/m3"}, CLAY])),
    "layer.gravel.head": ([-1, 2], ground(layers=[SAND, CLAY, {**GRAVEL, "head": "1 m"}])),
    "ground.base_head": ([-1, 2], ground(tables={"ground": {"base_head": "1 m"}})),
    "layer.slurry.placed_void_ratio": ([5, 7], pond(placed_void_ratio=6)),
    "layer.slurry.placing": ([50, 300], pond(placed_void_ratio=6, placing="1 year")),
    "load.bank.fill": ([1, 3], ground(SURCHARGE)),
    "load.bank.until": ([50, 300], ground(SURCHARGE)),
    "load.bank.removal_duration": ([0, 300], ground(SURCHARGE)),
    "load.tank.depth": ([1, 5], ground({**PRESSURE, "depth": "2 m"})),
    "load.pit.excavation": ([1, 3.5], ground({"name": "pit", "excavation": "2 m"})),
    "load.wells.drawdown": ([-0.5, 5], ground({"name": "wells", "drawdown": "1 m", "at": "sand"})),
}


@pytest.mark.parametrize("path", PARAMETERS)
def test_a_swept_key_equals_its_single_run(path):
    values, keys = PARAMETERS[path]
    case = sg.Case(**keys)
    singles = np.array([sg.run(case.with_values({path: value})).settlement for value in values])
    size = np.abs(singles).max()
    assert np.abs(singles[0] - singles[1]).max() > 0.02 * size
    assert sg.sweep(case, {path: values}).settlement == pytest.approx(singles, abs=1e-3 * size)


@pytest.mark.parametrize("path", PARAMETERS)
def test_a_case_saves_and_loads_exactly(path, tmp_path):
    values, keys = PARAMETERS[path]
    for case in (sg.Case(**keys), sg.Case(**keys).with_values({path: values[1] * 0.987654321})):
        sg.save_case(case, tmp_path / "case.toml")
        assert sg.load_case(tmp_path / "case.toml") == case


def test_a_named_load_is_fitted():
    """The record is synthetic: Terzaghi's first term for 60 kPa, which is exact this late."""
    days = np.linspace(300, 2000, 12)
    degree = 1 - 8 / np.pi**2 * np.exp(-(np.pi**2) / 4 * (2 / 365.25) * days / 2**2)
    case = sg.Case(**ground(compression=LINEAR, flow=BARE_CV)).with_values({"analysis.submergence": False})
    found = sg.fit(case, sg.Record(days, 60 * 4 / 2000 * degree), ["load.tank.pressure"])
    assert found.case.value("load.tank.pressure") == pytest.approx(60, rel=2e-3)


def test_a_new_case_gives_the_textbook_answer_with_no_warning(cli):
    assert cli("new", "site.toml").code == 0
    summary = cli("run", "site.toml", "--json").json
    depth = (np.arange(8000) + 0.5) / 1000
    stress = 16 * depth - 9.81 * np.maximum(depth - 1, 0)
    primary = 8 / 2.6 * np.mean(0.05 * np.log10(1 + 20 / stress) + 0.5 * np.log10((stress + 38) / (stress + 20)))
    # Terzaghi's t95 is 6.1 years, but takes mv as uniform. This is by the method of lines, with mv varying in depth.
    end_of_primary = 5.51
    assert summary["warnings"] == []
    assert summary["primary_m"] == pytest.approx(primary, rel=2e-3)
    assert summary["creep_m"] == pytest.approx(8 * 0.015 / 2.6 * np.log10(30 / end_of_primary), rel=0.02)


def test_a_report_names_the_loads_and_shows_what_was_turned_off(tmp_path):
    sg.run(sg.Case(**ground(FILL)).with_values({"analysis.submergence": False})).report(tmp_path / "report.html")
    words = " ".join(re.sub(r"<[^>]*>", " ", (tmp_path / "report.html").read_text("utf-8")).split())
    assert "Load 'bank'" in html.unescape(words)
    assert "become buoyant as they sink: no" in words


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ({"law": "ncl", "liquid_limit": "35 %"}, "range of 41 to 117 %"),
        ({"law": "sce0", "liquid_limit": "80 %", "water_ratio": 0.9}, "range of 1 to 4"),
    ],
)
def test_a_run_warns_of_a_correlation_outside_its_range(law, words):
    layer = {"name": "clay", "thickness": "2 m", "unit_weight": "16 kN/m3", "compression": law}
    layer["flow"] = {"law": "constant_cv", "cv": "1 m2/year"}
    case = sg.Case(analysis={"end": "1 year"}, layers=[layer], loads=[{"pressure": "20 kPa"}])
    assert words in " ".join(sg.run(case).warnings)
