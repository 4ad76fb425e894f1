"""From the laboratory to a case. The names below are this package's whole public interface."""

from .ags import read_ags
from .clay import Clay, estimate_clay
from .clay_profile import clay_profile
from .curve import analyse_curve
from .curve_reader import read_curve
from .grading import analyse_grading
from .grading_profile import grading_profile
from .grading_sizes import GrainSizes
from .sample import Sampling, perfect_sample
from .stage import Specimen, analyse_stage
from .stage_reader import read_stages

__all__ = [
    "Clay",
    "GrainSizes",
    "Sampling",
    "Specimen",
    "analyse_curve",
    "analyse_grading",
    "analyse_stage",
    "clay_profile",
    "estimate_clay",
    "grading_profile",
    "perfect_sample",
    "read_ags",
    "read_curve",
    "read_stages",
]
