"""The values that a user gives for one parameter: a list, a range or a distribution."""

import re
from collections.abc import Iterator

import numpy as np

from ...cases.case import Case
from ...cases.parameters.links import Link
from ...inputs import limits
from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.measures import Measure, as_date
from ...inputs.notices import Notice
from ...inputs.units import factor, tidy, written_unit
from ..distributions import Distribution, number, parse_distribution, with_shared_unit

_RANGE = re.compile(r"([^:a-z][^:]*):([^:]+): ?([\d.]{1,30}) ?(: ?log)?", re.IGNORECASE)
_FAR = 20  # times the case's own value, or that fraction of it


def read_values(case: Case, varied: Link, spec: object) -> Array | Distribution:
    try:
        with located(place=varied.name):
            return read_spec(case, spec, varied.measure)
    except InputError as error:
        if not varied.is_factor:
            raise
        fix = "linked paths take factors on the case's own values, like 0.8,1,1.2"
        raise InputError(f"{error.problem} ({fix})", varied.name) from None


def read_spec(case: Case, spec: object, measure: Measure, most: int = limits.RUNS) -> Array | Distribution:
    def one(value: object) -> float:
        day = as_date(value) if measure.dates else None
        return float(case.day(day)) if day else number(value, measure.unit)

    if isinstance(spec, str):
        if match := _RANGE.fullmatch(tidy(spec)):
            if not match[3].isdecimal():
                raise InputError(f"a range is START:STOP:COUNT, and {match[3]} is no count; give the number of values")
            check_count(int(match[3]), most)
            start, stop = map(one, with_shared_unit([match[1], match[2]]))
            if match[4] and min(start, stop) <= 0:
                raise InputError("a logarithmic range must be above 0")
            return np.asarray((np.geomspace if match[4] else np.linspace)(start, stop, int(match[3])), float)
        spec = parse_distribution(spec) or spec.split(",")
    if isinstance(spec, Distribution):
        return spec.in_unit(measure.unit)
    if hasattr(spec, "magnitude") and hasattr(spec, "units"):
        spec = np.asarray(spec.magnitude, float) * factor(f"{spec.units:C}", measure.unit or "m/m")
    values = np.atleast_1d(np.asarray(spec))
    if values.ndim != 1 or not values.size:
        raise InputError("give a list of values, a range or a distribution")
    if values.dtype.kind in "iuf" and not (isinstance(spec, list | tuple) and hasattr(spec[0], "magnitude")):
        return values.astype(float)
    items = spec if isinstance(spec, list | tuple) else values  # numpy makes text of the numbers in a mixed list
    return np.array([one(value) for value in with_shared_unit(list(items))])


def check_count(count: int, most: int = limits.RUNS) -> None:
    if not 0 < count <= most:
        raise InputError(f"this makes {count:,} runs or values, and the limit is 1 to {most:,}")


def far_from_case(case: Case, varied: Link, values: Array) -> Iterator[Notice]:
    """Values that are all far from the case's own were probably meant in its unit."""
    if varied.is_factor:
        return
    own = case.value(varied.name)
    unit, size = written_unit(own)
    if size != 1 and own > 0 and ((values > _FAR * own).all() or (values < own / _FAR).all()):
        template = "{path} is swept far from the case's {own}; a bare number is in {held}, not {written}"
        yield Notice("far_from_case", template, path=varied.name, own=own.text, held=own.unit, written=unit)
