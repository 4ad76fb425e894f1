"""The file of a section or of a plan. docs/format.md describes it."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from ...cases.case import Case
from ...cases.case_file import to_toml
from ...inputs.files import PathLike
from ...inputs.outputs import replacing
from ...inputs.presentation.labelled import Variable
from ..held import original
from . import checksums, netcdf
from .notices import decode, encode

if TYPE_CHECKING:
    from ..site import SiteResult

_SETTLEMENT = "settlement of the surface, positive downward"
_TIME = {"time": (("time",), "day", "time since the start")}
_BUILT = "level of the surface at the end, if nothing settled"
_IMMEDIATE = "immediate settlement at the end, at constant volume"
_TROUGH = "the verticals, and those added to follow the trough"
_VARIABLES: dict[str, dict[str, tuple[tuple[str, ...], str, str]]] = {
    "section": {
        **_TIME,
        "x": (("x",), "m", "position of each vertical"),
        "trough_x": (("trough_x",), "m", _TROUGH),
        "settlement": (("x", "time"), "m", _SETTLEMENT),
        "trough": (("trough_x", "time"), "m", _SETTLEMENT),
        "built_level": (("x",), "m", _BUILT),
        "immediate": (("x",), "m", _IMMEDIATE),
    },
    "section along y": {
        **_TIME,
        "y": (("y",), "m", "position of each vertical"),
        "trough_y": (("trough_y",), "m", _TROUGH),
        "x": (("y",), "m", "position of the line"),
        "trough_x": (("trough_y",), "m", "position of the line"),
        "settlement": (("y", "time"), "m", _SETTLEMENT),
        "trough": (("trough_y", "time"), "m", _SETTLEMENT),
        "built_level": (("y",), "m", _BUILT),
        "immediate": (("y",), "m", _IMMEDIATE),
    },
    "plan": {
        **_TIME,
        "x": (("x",), "m", "position on the site"),
        "y": (("y",), "m", "position on the site"),
        "settlement": (("y", "x", "time"), "m", _SETTLEMENT),
        "built_level": (("y", "x"), "m", _BUILT),
        "immediate": (("y", "x"), "m", _IMMEDIATE),
    },
}
_LOST = {"section": "fill_lost_m3_per_m", "plan": "fill_lost_m3"}


def site_variables(kind: str, result: "SiteResult") -> dict[str, Variable]:
    """What the file holds, and what xarray is given."""
    described = _VARIABLES["section along y" if getattr(result, "along", "") == "y" else kind]
    variables = {name: Variable(*each, original(result, name)) for name, each in described.items()}
    places, period = variables["built_level"].dimensions, "settlement from day {:g} to day {:g}".format(*result.period)
    variables["settled_level"] = Variable(places, "m", "level of the surface at the end", result.settled_level)
    variables["residual"] = Variable(places, "m", period, result.residual_settlement())
    return variables


def save_site(path: PathLike, kind: str, result: "SiteResult", case: Case | str, version: str) -> None:
    summary, text = result.summary(), case if isinstance(case, str) else to_toml(case.as_table())
    # The lists by position are variables, and the warnings that a summary adds are made again from them.
    headline = {key: value for key, value in summary.items() if not isinstance(value, list)}
    attributes = {
        "softground_version": version,
        "title": result.title,
        "case": text,
        "warnings": "\n".join(summary["warnings"]),
        "notices": encode(result.warnings),
        "error_estimate": result.error_estimate,
        "summary": json.dumps({**headline, "warnings": result.warnings}, ensure_ascii=False),
    }
    size = 2 * sum(original(result, name).nbytes for name in _VARIABLES[kind]) + 4 * len(text) + 100_000
    with replacing(path) as temporary, netcdf.create(temporary, kind, size, **attributes) as file:
        netcdf.add_all(file, site_variables(kind, result))
        checksums.seal(file, [*file, "case", "summary", "warnings", "error_estimate"])


def read_site(path: PathLike, kind: str) -> dict[str, Any]:
    """The arguments of `Section` or `Plan`."""
    with netcdf.opened(path, kind) as file:
        checksums.verify(file, path)
        header = netcdf.attributes(file)
        summary = json.loads(header["summary"])
        names = _VARIABLES["section along y" if summary.get("along") == "y" else kind]
        return {
            "y": summary.get("y_m"),
            **{name: file[name][()] for name in names if name in file or name != "immediate"},
            "title": summary["title"],
            "end": summary["end_day"],
            "period": (summary["residual_from_day"], summary["residual_to_day"]),
            "error_estimate": summary["error_estimate"],
            "fill_lost": np.nan if summary[_LOST[kind]] is None else summary[_LOST[kind]],
            "warnings": decode(summary["warnings"], header.get("notices")),
            "_case": header["case"],
            "_version": header["softground_version"],
        }
