"""A history's file. docs/format.md describes it."""

import json
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from ...cases.case_file import to_toml
from ...cases.cautions import pore_pressure_note
from ...inputs.errors import InputError
from ...inputs.files import PathLike, replacing
from ...inputs.presentation.labelled import Contents, Variable
from ...inputs.units import DAYS_PER_YEAR
from ..data.breakdown import Breakdown
from ..data.contents import heading
from ..data.history import HistoryData
from ..data.summary import summarise
from . import checksums, netcdf

_History = TypeVar("_History", bound=HistoryData)
_PROFILE = ("time", "depth")
_VARIABLES = {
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
}
_DERIVED = {
    "degree": ("degree", "1", "primary settlement over what the loads in place would give in the end"),
    "thickness": ("thickness", "m", "thickness of the soil in place"),
    "placed_thickness": ("_placed_thickness", "m", "thickness of the placed layers"),
}


def history_contents(history: HistoryData) -> Contents:
    """What the file holds, and what xarray is given."""
    parts = history._breakdown
    note = history._stored["note"] if history._stored else pore_pressure_note(history.case)
    variables = {
        "layer": Variable(("layer",), "", "layer, from the top down", history.layer_names),
        **{name: Variable(*described, getattr(history, name)) for name, described in _VARIABLES.items()},
        "primary": Variable(("time",), "m", "settlement of the same case without creep", parts.primary),
        "creep_without_load": Variable(("time",), "m", "settlement with no load", parts.creep_without_load),
    }
    with suppress(InputError):  # a loaded file that lacks these needs its case's laws for them
        for name, (attribute, units, meaning) in _DERIVED.items():
            variables[name] = Variable(("time",), units, meaning, getattr(history, attribute))
    for name in ("excess_pore_pressure", "effective_stress"):
        variables[name] = variables[name]._replace(comment=note)
    present = {name: each for name, each in variables.items() if each.values is not None}
    return Contents(present, ("time",), *heading(history._case, history.warnings))


def save_history(history: HistoryData, path: PathLike) -> None:
    source, variables = history._case, history_contents(history).variables
    summary = summarise(history)
    attributes = {
        "title": summary["title"],
        "case": source if isinstance(source, str) else to_toml(source.as_table()),
        "warnings": "\n".join(history.warnings),
        "error_estimate": history.error_estimate,
        "water_balance": history.water_balance,
        "summary": json.dumps(summary, ensure_ascii=False),
    }
    size = 8 * (6 * history.strain.size + history.layer_settlement.size) + 4 * len(attributes["case"]) + 100_000
    with replacing(path) as temporary, netcdf.create(temporary, "history", size, **attributes) as file:
        netcdf.add_all(file, variables)
        checksums.seal(file, [*file, "case", "summary", "error_estimate", "water_balance"])


def read_history(path: PathLike, kind: type[_History]) -> _History:
    """The file's history, as an instance of `kind`."""
    with netcdf.opened(path, "history") as file:
        arrays: dict[str, Any] = {name: file[name][()] for name in _VARIABLES if name != "void_ratio"}
        checksums.verify(file, path)
        header = netcdf.attributes(file)
        summary = json.loads(header["summary"])
        if arrays["settlement"][-1] != summary["settlement_m"]:  # all that can be checked in a file with no checksums
            raise ValueError("its settlement and its summary disagree")
        course = [np.nan if summary[key] is None else summary[key] for key in ("final_primary_m", "t50_day", "t90_day")]
        unloaded, void_ratio = (
            file[name][()] if name in file else None for name in ("creep_without_load", "void_ratio")
        )
        return kind(
            **arrays,
            void_ratio=void_ratio,
            layer_names=tuple(file["layer"].asstr()[()]),
            error_estimate=float(header["error_estimate"]),
            water_balance=float(header["water_balance"]),
            warnings=tuple(summary["warnings"]),
            _case=header["case"],
            _last_rate=summary["rate_m_per_year"] / DAYS_PER_YEAR,
            _stored={
                **({name: file[name][()] if name in file else None for name in _DERIVED} if "degree" in file else {}),
                "summary": summary,
                "version": header["softground_version"],
                "breakdown": Breakdown(file["primary"][()], unloaded, *course),
                "note": netcdf.attributes(file["excess_pore_pressure"]).get("comment", ""),
            },
        )
