"""Laws that users write, with the slips that they make."""

import math
from typing import Annotated, Literal

import numba
import pytest
from pydantic import Field

import softground as sg
from reference.verify import LOAD, clay
from softground.constitutive import registry


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {kind: registry.every(kind) for kind in registry._registered})


def law_with(function, **more):
    fields = {"mv": Annotated[float, sg.Measure("1/kPa")], "share": float}
    body = {"name": "mine", "gives": "strain", "remembers": False, "kernel": staticmethod(function), **more}
    kind = type("Mine", (sg.CompressionLaw,), {**body, "__annotations__": fields, "__module__": __name__})
    return kind(mv="1 m2/MN", share=0.5)


def case_with(law):
    return sg.Case(analysis={"times": ["1e6 day"]}, layers=[clay(compression=law)], loads=LOAD)


def right(stress, initial_stress, c):
    return c[0] * c[1] * stress, c[0] * c[1]


def test_a_plain_number_reaches_the_kernel():
    assert sg.run(case_with(law_with(right))).settlement[0] == pytest.approx(0.5)


def test_a_slope_that_is_not_the_curves_is_refused():
    with pytest.raises(sg.InputError, match=r"a slope that is 2\.3 times"):
        case_with(law_with(lambda stress, initial_stress, c: (c[0] * stress, 2.303 * c[0])))


def test_an_integral_that_is_not_the_factors_is_refused():
    class Growing(sg.AgeingLaw):
        name = "growing"

        @staticmethod
        def kernel(age, c):
            return age, age**2

    with pytest.raises(sg.InputError, match=r"a factor that is 0\.5 times"):
        clay(creep=Growing())


def test_constants_written_for_single_numbers_are_explained():
    law = law_with(right, constants=lambda self: [math.sqrt(self.mv**2), self.share])
    with pytest.raises(sg.InputError, match="numpy's functions"):
        sg.sweep(case_with(law), {"layer.clay.compression.mv": [1e-3, 2e-3]})


def test_a_sweep_is_not_resumed_with_another_kernel(tmp_path):
    def sweep(function):
        return sg.sweep(case_with(law_with(function)), {"load.0.pressure": [9]}, output=tmp_path / "a.h5", resume=True)

    assert sweep(right).settlement == sweep(right).settlement
    with pytest.raises(sg.InputError, match="different sweep"):
        sweep(lambda stress, initial_stress, c: (c[0] * stress, c[0]))


@pytest.mark.parametrize(
    ("kind", "given", "held"),
    [
        (float | None, 0.5, 0.5),
        (bool, True, 1.0),
        (int | None, 2, 2.0),
        (Literal[1, 2], 2, 2.0),
        (Annotated[float, Field(gt=0)] | None, 0.25, 0.25),
        (tuple[float, ...], [0.75], 0.75),
    ],
)
def test_every_kind_of_number_reaches_the_kernel(kind, given, held):
    class Mine(sg.CompressionLaw):
        name, gives, remembers = "mine", "strain", False
        label: str = "not a number"
        share: kind
        mv: Annotated[float, sg.Measure("1/kPa")]
        kernel = staticmethod(right)

    assert sg.run(case_with(Mine(share=given, mv="0.1 m2/MN"))).settlement[0] == pytest.approx(0.1 * held)


def test_a_kernel_cannot_read_past_its_own_constants():
    with pytest.raises(sg.SolveError, match=r"IndexError.*c holds 2 numbers"):
        sg.run(case_with(law_with(lambda stress, initial_stress, c: (c[2] * stress, c[2]))))


@pytest.mark.parametrize("decorator", [numba.njit, numba.njit(fastmath=True)])
def test_a_kernel_may_be_compiled_already(decorator):
    assert sg.run(case_with(law_with(decorator(right)))).settlement[0] == pytest.approx(0.5)


def crushing(stress, initial_stress, c):
    if stress > 60.0:
        raise ValueError("crushed")
    return c[0] * stress, c[0]


def test_a_kernel_that_raises_stops_the_run_with_its_own_words(capfd):
    case = case_with(law_with(crushing))
    with pytest.raises(sg.SolveError, match=r"'mine' raises ValueError \(crushed\) in test_plugins.py, line \d+"):
        sg.run(case)
    runs = sg.sweep(case, {"load.0.pressure": [20, 100]})
    assert runs.settlement[0, 0] == pytest.approx(0.2)
    assert "raises an error" in runs.reason(1)
    with pytest.raises(sg.InputError, match="crushed"):
        law_with(crushing).strain(100, 0)
    assert len(capfd.readouterr().err.splitlines()) < 3


@pytest.mark.parametrize("kind", ["flow", "ageing", "viscous"])
def test_so_does_a_kernel_of_any_other_kind(kind):
    class Flow(sg.FlowLaw):
        name, uses = "flow", "strain"

        @staticmethod
        def kernel(void_ratio, strain, storage, c):
            if strain > 0.01:
                raise ValueError("out of range")
            return 1e-4

    class Ageing(sg.AgeingLaw):
        name = "ageing"

        @staticmethod
        def kernel(age, c):
            if age > 100:
                raise ValueError("out of range")
            return 1, age

    class Viscous(sg.ViscousLaw):
        name = "viscous"

        @staticmethod
        def kernel(excess, before, elapsed, volume, c):
            if excess > 0.01:
                raise ValueError("out of range")
            return 0.0, 0.0

    law = {"flow": {"flow": Flow()}, "ageing": {"creep": Ageing()}, "viscous": {"creep": Viscous()}}[kind]
    layer = clay(compression=sg.ELogP(compression_ratio=0.2), **law)
    with pytest.raises(sg.SolveError, match=f"'{kind}' raises ValueError .out of range"):
        sg.run(sg.Case(analysis={"times": ["1e6 day"]}, ground={"preload": "50 kPa"}, layers=[layer], loads=LOAD))
