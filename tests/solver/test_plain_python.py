"""With NUMBA_DISABLE_JIT=1 the solver and the laws run as plain Python, and give the same answers."""

import json
import os
import subprocess
import sys
from typing import Annotated

import numpy as np
import pytest

import softground as sg

CLAY = {
    "name": "clay",
    "thickness": "2 m",
    "unit_weight": "16 kN/m3",
    "compression": {"law": "e_log_p", "cc": 0.6, "cr": 0.06, "e0": 1.6},
    "flow": {"law": "constant_cv", "cv": "1 m2/year"},
}
LINEAR = {**CLAY, "compression": {"law": "linear", "mv": "1 m2/MN"}}
DRAINS = {"pattern": "square", "spacing": "1.5 m", "diameter": "0.05 m"}
JANBU = {"law": "janbu", "m": 20, "j": 0.3, "modulus_recompression": "6 MPa"}
CV_TABLE = {"law": "cv_table", "stress": ["20 kPa", "60 kPa"], "cv": ["3 m2/year", "1 m2/year"]}
PYRAMID = {"width": "10 m", "crest_width": "0 m", "length": "20 m", "crest_length": "4 m"}
RAMP = {"pressure": "50 kPa", "duration": "10 day"}


def case(layer, load=RAMP, strain="small", **more):
    analysis = {"times": ["20 day", "200 day"], "tolerance": 0.02, "strain": strain}
    return sg.Case(
        analysis=analysis,
        ground={"preload": "20 kPa"},
        layers=[layer],
        loads=[load],
        drainage={"bottom": "drained"},
        **more,
    )


def users_law():
    class Mine(sg.CompressionLaw):
        name, gives, remembers = "mine_in_plain_python", "strain", False
        mv: Annotated[float, sg.Measure("1/kPa")]

        @staticmethod
        def kernel(stress, initial_stress, c):
            if stress > 500.0:
                raise ValueError("crushed")
            return c[0] * stress, c[0]

    return Mine(mv="1 m2/MN")


def own_laws():
    cases = {
        "drains and two cv": case(
            {**CLAY, "ocr": 2, "flow": {**CLAY["flow"], "cv_recompression": "5 m2/year"}}, drains=DRAINS
        ),
        "isotache creep in finite strain": case(
            {**CLAY, "creep": {"law": "isotache", "c_alpha": 0.02}}, strain="finite"
        ),
        "secondary compression under fill": case(
            {**CLAY, "thickness": "0.5 m", "creep": {"law": "secondary", "c_alpha": 0.02}},
            {"fill": "2 m", "unit_weight": "20 kN/m3"},
        ),
        "moduli, a table of cv, columns and immediate settlement": case(
            {**CLAY, "compression": JANBU, "flow": CV_TABLE, "undrained_modulus": "5 MPa"},
            {**RAMP, "footprint": {"shape": "embankment", **PYRAMID}},
            columns={"pattern": "square", "spacing": "2 m", "diameter": "0.6 m", "modulus": "9 MPa", "draining": True},
        ),
    }
    found = {name: sg.run(each).settlement.tolist() for name, each in cases.items()}
    return found | {"profiles": sg.run(case(LINEAR)).excess_pore_pressure.ravel().tolist()}


def plug_in():
    layer = {**CLAY, "compression": users_law()}
    with pytest.raises(sg.SolveError) as failure:
        sg.run(case(layer, {"pressure": "900 kPa"}))
    return {"plug-in": sg.run(case(layer, {"pressure": "50 kPa"})).settlement.tolist(), "error": str(failure.value)}


@pytest.fixture(scope="module")
def plain():
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, __file__], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def test_it_agrees_with_compiled_code(plain):
    for name, compiled in own_laws().items():
        assert plain[name] == pytest.approx(compiled, rel=1e-8), name


def test_a_users_law_follows_terzaghi(plain):
    """Both faces drain, so the path is 1 m."""
    roots = np.pi * (np.arange(100) + 0.5)
    degree = [1 - np.sum(2 / roots**2 * np.exp(-(roots**2) * day / 365.25)) for day in (20, 200)]
    assert plain["plug-in"] == pytest.approx(0.1 * np.array(degree), abs=0.02 * 0.1 * degree[-1])


def test_a_users_law_stops_the_run_with_its_own_words(plain):
    assert "raises ValueError (crushed)" in plain["error"]


if __name__ == "__main__":
    print(json.dumps(own_laws() | plug_in()))
