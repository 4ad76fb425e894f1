"""The group `details` of a history's file, which holds what its plot and its report show."""

from typing import Any

import h5py
import numpy as np

from ...inputs.files import PathLike
from ...inputs.presentation.labelled import Variable
from ..derived.details import DepthCurves, Details
from ..derived.stages import Curves, Stages
from ..derived.strength import Strength
from ..derived.sublayers import Sublayers
from . import checksums, netcdf

_HEADER_BYTES = 200_000  # for all the groups and their attributes, with a wide margin

# Each part has a group, and each of its fields a variable: the dimensions, the units and the meaning.
_CURVES = {
    "time": ("time", "day", "time since the start"),
    "settlement": ("time", "m", "settlement of the surface"),
    "primary": ("time", "m", "settlement of the same case without creep"),
    "placed_thickness": ("time", "m", "thickness of the placed layers"),
}
_STAGES = {
    "instant": ("instant", "day", "when the stage is read"),
    "day": ("instant", "day", "day of the stage"),
    "name": ("instant", "", "what happens"),
    "load": ("instant", "kPa", "load on the surface, as it is applied"),
    "settlement": ("instant", "m", "settlement of the surface"),
    "primary": ("instant", "m", "settlement of the same case without creep"),
    "degree": ("instant", "1", "degree of consolidation"),
}
_DEPTH_CURVES = {
    "depth": ("depth", "m", "initial depth"),
    "day": ("day", "day", "day of each isochrone"),
    "isochrones": ("day depth", "kPa", "excess pore pressure"),
    "initial_stress": ("depth", "kPa", "initial effective stress"),
    "preconsolidation": ("depth", "kPa", "initial preconsolidation stress"),
    "largest_stress": ("depth", "kPa", "largest effective stress during the run"),
    "final_stress": ("depth", "kPa", "effective stress at the end"),
    "final_strain": ("depth", "1", "strain at the end"),
}
_SUBLAYERS = {
    "top": ("top", "m", "initial depth of the sublayer's top"),
    "base": ("top", "m", "initial depth of its base"),
    "layer": ("top", "1", "index of its layer, from 0"),
    "void_ratio": ("top", "1", "initial void ratio at its middle"),
    "initial": ("top", "kPa", "initial effective stress"),
    "preconsolidation": ("top", "kPa", "initial preconsolidation stress"),
    "added": ("top", "kPa", "added stress, before buoyancy"),
    "buoyancy": ("top", "kPa", "weight lost by sinking below the water table"),
    "excess": ("top", "kPa", "excess pore pressure at the end"),
    "final": ("top", "kPa", "effective stress at the end"),
    "largest": ("top", "kPa", "largest effective stress during the run"),
    "strain": ("top", "1", "strain at the end"),
    "creep": ("top", "1", "strain beyond that of the compression law"),
    "settlement": ("top", "m", "compression of the whole sublayer"),
}
_STRENGTH = {
    "day": ("day", "day", "start of each change of load, and last the end of the run"),
    "depth": ("depth", "m", "initial depth"),
    "cell_thickness": ("depth", "m", "initial thickness of each cell"),
    "initial": ("depth", "kPa", "initial undrained strength"),
    "su": ("day depth", "kPa", "undrained strength"),
}
_PARTS = {
    "curves": (Curves, _CURVES),
    "stages": (Stages, _STAGES),
    "depth_curves": (DepthCurves, _DEPTH_CURVES),
    "sublayers": (Sublayers, _SUBLAYERS),
    "strength": (Strength, _STRENGTH),
}


def _variables(details: Details) -> dict[str, dict[str, Variable]]:
    return {
        part: {
            name: Variable(tuple(dimensions.split()), units, meaning, getattr(values, name))
            for name, (dimensions, units, meaning) in described.items()
        }
        for part, (_, described) in _PARTS.items()
        if (values := getattr(details, part)) is not None
    }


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
    for part, (kind, described) in _PARTS.items():
        if part in file["details"] or kind is not Strength:
            checksums.verify(group := file["details"][part], path)
            parts[part] = kind(**{name: _values(group[name]) for name in described})
    return Details(**parts)


def _values(variable: h5py.Dataset) -> object:
    return tuple(variable.asstr()[()]) if h5py.check_string_dtype(variable.dtype) else variable[()]
