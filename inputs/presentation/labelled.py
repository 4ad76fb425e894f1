"""A result's arrays with their names, dimensions and units: what its file holds, and what xarray and pandas get."""

import importlib
import inspect
from collections.abc import Mapping
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array
from ..errors import InputError, SoftgroundError, suggestion
from ..measures import days_between, midnight
from ..units import SECONDS_PER_DAY
from .summarised import Summarised

if TYPE_CHECKING:
    from pandas import DataFrame
    from xarray import Dataset


class MissingExtraError(SoftgroundError, ImportError):
    """An optional library is not installed."""


class Variable(NamedTuple):
    """One that is named like its only dimension is that dimension's coordinate."""

    dimensions: tuple[str, ...]
    units: str
    meaning: str
    values: Any
    comment: str = ""


class Along(NamedTuple):
    """Marks a field as a variable: `Annotated[Array, Along("day depth", "kPa", "excess pore pressure")]`."""

    dimensions: str
    units: str
    meaning: str


def variables_of(holder: object) -> dict[str, Variable]:
    """From an object whose fields are all marked with `Along`."""
    marks = {name: get_args(hint)[1] for name, hint in inspect.get_annotations(type(holder)).items()}
    return {
        name: Variable(tuple(dimensions.split()), units, meaning, getattr(holder, name))
        for name, (dimensions, units, meaning) in marks.items()
    }


class Contents(NamedTuple):
    """All that a result hands to xarray."""

    variables: Mapping[str, Variable]
    rows: tuple[str, ...]
    """The dimensions along which its table runs, unless others are asked for."""
    attributes: Mapping[str, object]
    start_date: date | None = None
    """That of day 0. With it, `time` gains the coordinate `date`."""
    labels: tuple[str, ...] = ()
    """More variables that are coordinates."""


class Labelled(Summarised):
    """Gives a result `to_xarray` and `to_dataframe`, from its `_contents`."""

    def _contents(self) -> Contents:
        raise NotImplementedError

    def to_xarray(self) -> "Dataset":
        """A copy of the arrays, in m, day and kPa, with their units. `time` has a `date` where day 0 has one."""
        return dataset(self._contents())

    def to_dataframe(self, *dimensions: str) -> "DataFrame":
        """A table along these of `to_xarray`'s dimensions, or the main ones. `attrs["units"]` has the units."""
        contents = self._contents()
        data, rows = dataset(contents), list(dict.fromkeys(dimensions or contents.rows))
        for name in rows:
            if name not in data.dims:
                raise InputError(f"{name!r} is not a dimension; {suggestion(name, map(str, data.dims))}")
        kept = data.drop_dims([name for name in data.dims if name not in rows])
        table = kept.to_dataframe(rows)[[name for name in (*kept.coords, *kept.data_vars) if name not in rows]]
        units = {name: each.attrs["units"] for name, each in kept.variables.items() if "units" in each.attrs}
        table.attrs = {"units": units, **data.attrs}
        return table


def dataset(contents: Contents) -> "Dataset":
    try:
        xarray = importlib.import_module("xarray")
    except ImportError as error:
        fix = "install softground with the extra [notebook], or run: pip install xarray pandas"
        raise MissingExtraError(f"this needs xarray and pandas ({error}); {fix}") from None
    variables = {
        name: (each.dimensions, np.array(each.values), _attributes(each)) for name, each in contents.variables.items()
    }
    data: Dataset = xarray.Dataset(variables, attrs=dict(contents.attributes)).set_coords(contents.labels)
    if contents.start_date is None:
        return data
    dates = _dates(contents.start_date, contents.variables["time"].values)
    return data.assign_coords(date=("time", dates, {"long_name": "date"}))


def _attributes(variable: Variable) -> dict[str, str]:
    comment = {"comment": variable.comment} if variable.comment else {}
    return {"units": variable.units, "long_name": variable.meaning, **comment}


def _dates(start: date, days: Array) -> NDArray[np.datetime64]:
    """To the second, since nanoseconds end in 2262. Days beyond the calendar have none."""
    known = (days > days_between(start, datetime.min)) & (days < days_between(start, datetime.max))
    seconds = np.round(np.where(known, days, 0) * SECONDS_PER_DAY).astype("timedelta64[s]")
    return np.where(known, np.datetime64(midnight(start), "s") + seconds, np.datetime64("NaT", "s"))
