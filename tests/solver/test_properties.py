"""What must hold on any valid ground. The ground is synthetic, and made from a seed that hypothesis picks."""

import re

import numpy as np
import pytest
from hypothesis import Phase, assume, example, given, settings
from hypothesis import strategies as st

import softground as sg
from reference.physics import with_layer_split
from reference.random_ground import random_case, tightened
from reference.random_practice import FIRST_SEED
from softground.cases.case_file import parse_case, to_toml

seeds = st.integers(0, 10**6)
PRACTICE = pytest.mark.parametrize("first", [0, FIRST_SEED], ids=["everyday", "with moduli and columns"])
# A smaller seed is no simpler a case, so nothing is shrunk.
quick = settings(max_examples=30, derandomize=True, deadline=None, database=None, phases=[Phase.generate])


def agree(one, other):
    """Each is within the tolerance of the truth."""
    return one == pytest.approx(other, abs=2e-3 * np.abs(other).max())


@PRACTICE
@quick
@given(seeds)
def test_water_is_conserved_and_the_result_is_within_tolerance_of_a_tighter_run(first, seed):
    case = random_case(first + seed)
    history = sg.run(case)
    assert history.water_balance < 1e-8
    tight = sg.run(tightened(case, 100)).settlement
    assert history.settlement == pytest.approx(tight, abs=1e-3 * np.abs(tight).max())


@PRACTICE
@quick
@example(855770, 2, 0.35186061053284867)  # equal cv and isotache creep, under a pit with a sealed top
@given(seeds, st.integers(0, 9), st.floats(0.1, 0.9))
def test_splitting_a_layer_changes_nothing(first, seed, pick, share):
    case = random_case(first + seed)
    index = pick % len(case.layers)
    layer = case.layers[index].as_table()
    graded = any(isinstance(value, list) for value in layer.values())
    by_layer = "placing" in layer or layer["name"] == "cover"
    assume(not (graded or by_layer))  # these are defined over the whole layer, or a load names it
    assert agree(sg.run(with_layer_split(case, index, share)).settlement, sg.run(case).settlement)


@PRACTICE
@quick
@given(seeds)
def test_other_units_change_nothing(first, seed):
    case = random_case(first + seed)
    others = {"m": (1 / 0.3048, "ft"), "day": (24, "hour"), "kPa": (1 / 98.0665, "kgf/cm2"), "m/s": (6000, "cm/min")}

    def converted(match):
        factor, unit = others[match[2]]
        return f'"{float(match[1]) * factor!r} {unit}"'

    text = re.sub(r'"([-+.\de]+) (m|day|kPa|m/s)"', converted, to_toml(case.as_table()))
    assert " ft" in text
    assert agree(sg.run(parse_case(text)).settlement, sg.run(case).settlement)


@PRACTICE
@quick
@given(seeds, st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_more_output_times_change_nothing(first, seed, fractions):
    case = random_case(first + seed)
    times = [*case.analysis.times, *(f"{fraction * case.output_times[-1]} day" for fraction in fractions)]
    more = sg.run(case.with_values({"analysis.times": times}))
    assert agree(more.settlement[np.isin(more.time, case.output_times)], sg.run(case).settlement)


@PRACTICE
@quick
@given(seeds, st.floats(1, 40))
def test_more_load_never_settles_less(first, seed, extra):
    case = random_case(first + seed, unloading=False)
    assume(not any(isinstance(layer.creep, sg.Secondary) for layer in case.layers))  # a load may put off its start
    less = sg.run(case).settlement
    more = sg.run(case.with_values({"load": [*case.loads, {"start": case.loads[0].start, "pressure": f"{extra} kPa"}]}))
    assert np.all(more.settlement >= less - 2e-3 * less.max())


@PRACTICE
@quick
@given(seeds, st.floats(0.5, 1.5))
def test_a_run_in_a_sweep_equals_the_single_run(first, seed, factor):
    case = random_case(first + seed)
    thickness = case.layers[0].thickness * factor
    runs = sg.sweep(case, {"layer.0.thickness": [case.layers[0].thickness, thickness]})
    assert runs.settlement[1] == pytest.approx(
        sg.run(case.with_values({"layer.0.thickness": thickness})).settlement, rel=1e-9
    )


@settings(quick, max_examples=10)
@given(seed=seeds, title=st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0")))
def test_save_and_load_is_exact(tmp_path_factory, seed, title):
    history, path = (
        sg.run(random_case(seed).with_values({"title": title, "notes": f"a\n{title}"})),
        tmp_path_factory.mktemp("h") / "a.h5",
    )
    history.save(path)
    loaded = sg.load_history(path)
    assert loaded.case == history.case
    for name in (
        "time",
        "settlement",
        "strain",
        "excess_pore_pressure",
        "effective_stress",
        "displacement",
        "void_ratio",
    ):
        np.testing.assert_array_equal(getattr(loaded, name), getattr(history, name))
