"""The file of a section or of a plan. docs/format.md describes it."""

import json
from typing import Any, TypeVar

import numpy as np

from ...cases.case_file import to_toml
from ...inputs.files import PathLike, replacing
from ...inputs.presentation.labelled import Contents, Variable
from ..data.contents import heading
from ..data.site import PlanData, SectionData
from . import checksums, netcdf

_Site = TypeVar("_Site", bound=SectionData | PlanData)
_SETTLEMENT = "settlement of the surface, positive downward"
_TIME = {"time": (("time",), "day", "time since the start")}
_BUILT = "level of the surface at the end, if nothing settled"
_VARIABLES: dict[str, dict[str, tuple[tuple[str, ...], str, str]]] = {
    "section": {
        **_TIME,
        "x": (("x",), "m", "position of each vertical"),
        "trough_x": (("trough_x",), "m", "the verticals, and those added to follow the trough"),
        "settlement": (("x", "time"), "m", _SETTLEMENT),
        "trough": (("trough_x", "time"), "m", _SETTLEMENT),
        "built_level": (("x",), "m", _BUILT),
    },
    "plan": {
        **_TIME,
        "x": (("x",), "m", "position on the site"),
        "y": (("y",), "m", "position on the site"),
        "settlement": (("y", "x", "time"), "m", _SETTLEMENT),
        "built_level": (("y", "x"), "m", _BUILT),
    },
}
_LOST = {"section": "fill_lost_m3_per_m", "plan": "fill_lost_m3"}


def site_contents(result: SectionData | PlanData) -> Contents:
    """What the file holds, and what xarray is given."""
    described = _VARIABLES["section" if isinstance(result, SectionData) else "plan"]
    variables = {name: Variable(*each, getattr(result, name)) for name, each in described.items()}
    places, period = described["built_level"][0], "settlement from day {:g} to day {:g}".format(*result.period)
    variables["settled_level"] = Variable(places, "m", "level of the surface at the end", result.settled_level)
    variables["residual"] = Variable(places, "m", period, result.residual_settlement())
    return Contents(variables, (*places, "time"), *heading(result._case, result.summary()["warnings"]))


def save_site(result: SectionData | PlanData, path: PathLike) -> None:
    kind, source = "section" if isinstance(result, SectionData) else "plan", result._case
    summary, variables = result.summary(), _VARIABLES[kind]
    # The lists by position are variables, and the warnings that a summary adds are made again from them.
    headline = {key: value for key, value in summary.items() if not isinstance(value, list)}
    attributes: dict[str, Any] = {
        "title": result.title,
        "case": source if isinstance(source, str) else to_toml(source.as_table()),
        "warnings": "\n".join(summary["warnings"]),
        "error_estimate": result.error_estimate,
        "summary": json.dumps({**headline, "warnings": result.warnings}, ensure_ascii=False),
    }
    size = 2 * sum(getattr(result, name).nbytes for name in variables) + 4 * len(attributes["case"]) + 100_000
    with replacing(path) as temporary, netcdf.create(temporary, kind, size, **attributes) as file:
        netcdf.add_all(file, site_contents(result).variables)
        checksums.seal(file, [*file, "case", "summary", "warnings", "error_estimate"])


def read_site(path: PathLike, result: type[_Site]) -> _Site:
    """The file's section or plan, as an instance of `result`."""
    kind = "section" if issubclass(result, SectionData) else "plan"
    with netcdf.opened(path, kind) as file:
        checksums.verify(file, path)
        header = netcdf.attributes(file)
        summary = json.loads(header["summary"])
        fields: dict[str, Any] = {"y": summary.get("y_m")} | {name: file[name][()] for name in _VARIABLES[kind]}
        fields |= {
            "title": summary["title"],
            "end": summary["end_day"],
            "period": (summary["residual_from_day"], summary["residual_to_day"]),
            "error_estimate": summary["error_estimate"],
            "fill_lost": np.nan if summary[_LOST[kind]] is None else summary[_LOST[kind]],
            "warnings": tuple(summary["warnings"]),
            "_case": header["case"],
        }
        make: Any = result
        loaded: _Site = make(**fields)
        return loaded
