"""From the laboratory to a case. The names below are this package's whole public interface."""

from .ags import read_ags
from .clay import Clay, estimate_clay
from .clay_profile import read_clay_profile
from .curve import analyse_curve
from .curve_reader import read_curve
from .grading import analyse_grading
from .grading_profile import read_grading_profile
from .grading_sizes import GrainSizes
from .sample import SampledClay, perfect_sample
from .stage import Specimen, analyse_stage
from .stage_reader import read_stages

__all__ = [
    "Clay",
    "GrainSizes",
    "SampledClay",
    "Specimen",
    "analyse_curve",
    "analyse_grading",
    "analyse_stage",
    "estimate_clay",
    "perfect_sample",
    "read_ags",
    "read_clay_profile",
    "read_curve",
    "read_grading_profile",
    "read_stages",
]
