"""The group `details` of a history's file, which holds what its plot and its report show."""

import inspect
from typing import Any

import h5py
import numpy as np

from ...inputs.files import PathLike
from ...inputs.presentation.labelled import Variable, variables_of
from ..derived.course import Course, course_at_output_times
from ..derived.details import DepthCurves, Details
from ..derived.stages import Curves, Stages
from ..derived.strength import Strength
from ..derived.sublayers import Sublayers
from . import checksums, netcdf

_HEADER_BYTES = 200_000  # for all the groups and their attributes, with a wide margin

_PARTS = {
    "curves": Curves,
    "course": Course,
    "stages": Stages,
    "depth_curves": DepthCurves,
    "sublayers": Sublayers,
    "strength": Strength,
}


def _variables(details: Details) -> dict[str, dict[str, Variable]]:
    return {part: variables_of(values) for part in _PARTS if (values := getattr(details, part)) is not None}


def size_of_details(details: Details) -> int:
    """In bytes, at most."""
    arrays = (np.asarray(each.values) for group in _variables(details).values() for each in group.values())
    return _HEADER_BYTES + sum(array.nbytes for array in arrays)


def add_details(file: h5py.File, details: Details) -> None:
    """Each group has checksums of its own, so that a file still opens after another program has dropped the groups."""
    for part, variables in _variables(details).items():
        group = file.create_group(f"details/{part}", track_order=True)
        netcdf.add_all(group, variables)
        checksums.seal(group, variables)


def read_details(file: h5py.File, path: PathLike) -> Details | None:
    if "details" not in file:
        return None
    parts: dict[str, Any] = {"strength": None}
    for part, kind in _PARTS.items():
        if part in file["details"] or kind not in (Strength, Course):
            checksums.verify(group := file["details"][part], path)
            names = inspect.get_annotations(kind)
            values = {name: _values(group[name]) for name in names if name in group or name != "immediate"}
            lacking = {"immediate": np.zeros(len(group["settlement"]))} if len(values) < len(names) else {}
            parts[part] = kind(**values, **lacking)
    if "course" not in parts:
        parts["course"] = course_at_output_times(parts["curves"], np.nan * parts["curves"].time)
    return Details(**parts)


def _values(variable: h5py.Dataset) -> object:
    return tuple(variable.asstr()[()]) if h5py.check_string_dtype(variable.dtype) else variable[()]
