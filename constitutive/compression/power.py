"""Void ratio as a power of stress, usual for slurries and tailings."""

from typing import Annotated

from pydantic import Field

from ...compiling.fastmath import exp, log
from ...inputs.measures import Measure, Positive, Stress
from ..contract import Constants
from ..law import CompressionLaw


class PowerCompression(CompressionLaw):
    """`e = a (σ′/stress_ref)^b`, with `b` negative and `stress_ref` 1 kPa unless given."""

    name = "power"
    _in_words = "a power of stress, e = a (σ′/σref)^b"

    a: Positive = Field(description="Void ratio at the reference stress, a")
    b: Annotated[float, Measure(above=-2, below=0)] = Field(description="Exponent, b")
    stress_ref: Stress = Field(1.0, description="Reference stress, σref")

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        a, b, stress_ref = c[0], c[1], c[2]
        void_ratio = a * exp(b * log(stress / stress_ref))
        return void_ratio, b * void_ratio / stress
