"""A history's file. docs/format.md describes it."""

import json
from collections.abc import Mapping
from typing import Any, TypedDict, cast

import h5py
import numpy as np

from ...cases.case import Case
from ...cases.case_file import to_toml
from ...inputs.arrays import Array
from ...inputs.files import PathLike
from ...inputs.notices import remarks
from ...inputs.outputs import replacing
from ...inputs.presentation.labelled import Variable
from ..derived.breakdown import Breakdown
from ..derived.details import Details
from ..derived.profiles import Profiles
from ..derived.strength import Strength
from ..derived.summary import HistorySummary
from . import checksums, netcdf
from .details import add_details, read_details, size_of_details
from .notices import decode, encode

_PROFILE = ("time", "depth")
_VARIABLES = {
    "layer": (("layer",), "", "layer, from the top down"),
    "time": (("time",), "day", "time since the start"),
    "depth": (("depth",), "m", "initial depth"),
    "settlement": (("time",), "m", "settlement of the surface, positive downward"),
    "rate": (("time",), "m/day", "rate of settlement"),
    "layer_settlement": (("time", "layer"), "m", "compression of each layer"),
    "cell_thickness": (("depth",), "m", "initial thickness of each cell"),
    "initial_effective_stress": (("depth",), "kPa", "initial vertical effective stress"),
    "strain": (_PROFILE, "1", "nominal strain, positive in compression"),
    "excess_pore_pressure": (_PROFILE, "kPa", "excess pore pressure"),
    "effective_stress": (_PROFILE, "kPa", "vertical effective stress"),
    "displacement": (_PROFILE, "m", "displacement, positive downward"),
    "void_ratio": (_PROFILE, "1", "void ratio"),
    "primary": (("time",), "m", "settlement of the same case without creep or immediate settlement"),
    "immediate": (("time",), "m", "immediate settlement, at constant volume"),
    "listed_depth": (("listed_depth",), "m", "initial depth whose settlement was asked for"),
    "depth_settlement": (("time", "listed_depth"), "m", "settlement of the soil that starts at that depth"),
    "creep_without_load": (("time",), "m", "settlement with no load"),
    "degree": (("time",), "1", "primary settlement over what the loads in place would give in the end"),
    "thickness": (("time",), "m", "thickness of the soil in place"),
    "placed_thickness": (("time",), "m", "thickness of the placed layers"),
}
_OPTIONAL = (
    "void_ratio",
    "creep_without_load",
    "degree",
    "thickness",
    "placed_thickness",
    "immediate",
    "listed_depth",
    "depth_settlement",
)


class Stored(TypedDict, total=False):
    """What a file holds beside a history's fields, by the names of the attributes that would otherwise be computed."""

    degree: Array
    thickness: Array
    immediate: Array
    _layer_immediate: Array
    _summary: HistorySummary
    _version: str
    _breakdown: Breakdown
    _pore_pressure_note: str
    _placed_thickness: Array | None
    _reported_degree: Array
    _complete_details: Details | None
    _strength: Strength | None


def history_variables(arrays: Mapping[str, object], pore_pressure_note: str) -> dict[str, Variable]:
    """What the file holds, and what xarray is given."""
    found = {name: Variable(*each, arrays[name]) for name, each in _VARIABLES.items() if arrays.get(name) is not None}
    for name in ("excess_pore_pressure", "effective_stress"):
        found[name] = found[name]._replace(comment=pore_pressure_note)
    return found


def save_history(
    path: PathLike,
    case: Case | str,
    variables: Mapping[str, Variable],
    summary: HistorySummary,
    details: Details | None,
    version: str,
) -> None:
    text = case if isinstance(case, str) else to_toml(case.as_table())
    attributes = {
        "softground_version": version,
        "title": summary["title"],
        "case": text,
        "warnings": "\n".join(summary["warnings"]),
        "notices": encode([*summary["warnings"], *summary["notes"]]),
        "error_estimate": summary["error_estimate"],
        "water_balance": summary["water_balance"],
        "summary": json.dumps(summary, ensure_ascii=False),
    }
    size = 8 * sum(np.size(each.values) for each in variables.values()) + 4 * len(text) + 100_000
    size += size_of_details(details) if details else 0
    with replacing(path) as temporary, netcdf.create(temporary, "history", size, **attributes) as file:
        netcdf.add_all(file, variables)
        checksums.seal(file, [*file, "case", "summary", "error_estimate", "water_balance"])
        if details:
            add_details(file, details)


def read_history(path: PathLike) -> dict[str, Any]:
    """The arguments of `History`."""
    with netcdf.opened(path, "history") as file:
        names = [name for name in _VARIABLES if name != "layer" and (name in file or name not in _OPTIONAL)]
        arrays = {name: file[name][()] for name in names}
        checksums.verify(file, path)
        header = netcdf.attributes(file)
        summary = _summary(header["summary"], header.get("notices"))
        if arrays["settlement"][-1] != summary["settlement_m"]:  # all that can be checked in a file with no checksums
            raise ValueError("its settlement and its summary disagree")
        return {
            **{name: arrays.get(name) for name in ("time", "settlement", "layer_settlement", *Profiles._fields)},
            "listed_depths": arrays.get("listed_depth", np.empty(0)),
            "depth_settlement": arrays.get("depth_settlement", np.empty((len(arrays["time"]), 0))),
            "layer_names": tuple(file["layer"].asstr()[()]),
            "error_estimate": float(header["error_estimate"]),
            "water_balance": float(header["water_balance"]),
            "warnings": tuple(summary["warnings"]),
            "_case": header["case"],
            "_stored": _stored(file, arrays, summary, read_details(file, path)),
        }


def _stored(file: h5py.File, arrays: Mapping[str, Array], summary: HistorySummary, details: Details | None) -> Stored:
    course = np.array([summary["final_primary_m"], summary["t50_day"], summary["t90_day"]], float)
    stored: Stored = {
        "immediate": arrays.get("immediate", 0 * arrays["time"]),
        "_layer_immediate": np.array([layer["immediate_m"] for layer in summary["layers"]]),
        "_summary": summary,
        "_version": netcdf.attributes(file)["softground_version"],
        "_breakdown": Breakdown(arrays["primary"], arrays.get("creep_without_load"), *course),
        "_pore_pressure_note": netcdf.attributes(file["excess_pore_pressure"]).get("comment", ""),
        "_complete_details": details,  # none are solved for, since they would not be from the same run
    }
    if details:
        stored["_strength"] = details.strength
    if "degree" in arrays:
        stored["degree"], stored["thickness"] = arrays["degree"], arrays["thickness"]
        stored["_placed_thickness"] = arrays.get("placed_thickness")
    else:  # a file from 0.1.0
        stored["_reported_degree"] = np.nan * arrays["time"]
    return stored


def _summary(text: str, notices: str | None) -> HistorySummary:
    """With the keys that earlier versions did not write."""
    stored = json.loads(text)
    lacking: dict[str, object] = {"degree": None, "thickness_m": None, "placed_thickness_m": None, "strength": []}
    lacking |= {"residual_settlement_m": None, "residual_heave_m": None, "immediate_m": 0.0, "depths": []}
    stored["layers"] = [{**layer, "immediate_m": layer.get("immediate_m", 0.0)} for layer in stored["layers"]]
    coded = remarks(decode(stored.get("notes", ()), notices), decode(stored["warnings"], notices))
    return cast(HistorySummary, {**stored, **{key: stored.get(key, value) for key, value in lacking.items()}, **coded})
