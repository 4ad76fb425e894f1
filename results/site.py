"""What the results of a section and of a plan share."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from .. import __version__
from ..cases.case import Case
from ..cases.case_file import parse_case
from ..inputs.arrays import Array, Mask
from ..inputs.errors import InputError, located
from ..inputs.files import PathLike
from ..inputs.measures import Given, Interval, When
from ..inputs.notices import Notice, Remarks, remarks
from ..inputs.plain_strings import keeping_notices
from ..inputs.presentation.labelled import Contents, Labelled
from ..inputs.units import magnitude
from .derived.residual import largest_heave, largest_settlement
from .exporting import csv_text, heading, number
from .held import Held, original

GAUGE = 1.0  # m. At a load's upright edge the slope grows without limit as it is taken over less.
SLOPE_LENGTH = 5.0  # m, as in road standards
LEAST_SLOPE = 1e-5  # a slope too small to warn of
_SAME_PLACE = 1e-6  # m
_NUMBERS_AT_ONCE = 1_000_000


class Slope(NamedTuple):
    """A slope in m/m, without its sign, and the middle of where it is."""

    value: float
    x: float
    y: float


class Shape(NamedTuple):
    """The settlement at every vertical that was solved, and its steepest slope, locally and over the stated length."""

    settlement: Array
    slope: Slope
    over_length: Slope


class SiteSummary(Remarks):
    """The keys that both summaries have. A value is None where it is not defined."""

    x_m: list[float]
    title: str
    end_day: float
    residual_from_day: float
    residual_to_day: float
    failed: int
    error_estimate: float
    largest_settlement_m: float
    largest_settlement_x_m: float
    largest_settlement_y_m: float
    largest_heave_m: float
    largest_immediate_m: float
    steepest_slope: float | None
    steepest_slope_x_m: float | None
    steepest_slope_y_m: float | None
    largest_residual_m: float
    largest_residual_settlement_m: float
    largest_residual_heave_m: float
    steepest_residual_slope: float | None
    slope_length_m: float
    slope_over_length: float | None
    slope_over_length_x_m: float | None
    slope_over_length_y_m: float | None
    residual_slope_over_length: float | None


@dataclass(frozen=True, eq=False, repr=False)
class SiteResult(Labelled):
    """Many verticals, in m and day. One that failed has NaN, and its reason in `warnings`.

    Changing an array that you have read changes nothing that it later computes, draws or saves.
    """

    _kind: ClassVar[str]

    time: Held[Array] = Held()
    x: Held[Array] = Held()
    settlement: Held[Array] = Held(large=True)
    """Positive downward. The last axis is time."""
    built_level: Held[Array] = Held()
    """The level that the surface, with its fill, would have at the end if nothing settled."""
    title: Held[str] = Held()
    end: Held[float] = Held()
    """The case's last day. `time` goes further if the residual settlement was asked for beyond it."""
    period: Held[tuple[float, float]] = Held()
    """The days between which the residual settlement is taken, unless others are given."""
    error_estimate: Held[float] = Held()
    """The largest of any vertical, over the largest settlement of all."""
    warnings: Held[tuple[str, ...]] = Held()
    _case: Held[Case | str] = Held()
    _: KW_ONLY
    immediate: Held[Array] = Held(lambda result: np.where(result.failed, np.nan, 0.0))
    """The part of the settlement at the end that came at once, at constant volume."""
    _version: str = __version__
    """Of the softground that solved it."""

    @Held
    def case(self) -> Case:
        """The case that was run. In a loaded result, this needs any laws of the user's own to be defined."""
        return parse_case(self._case) if isinstance(self._case, str) else self._case

    @property
    def failed(self) -> Mask:
        return np.isnan(self.settlement_at())

    @property
    def settled_level(self) -> Array:
        """The level of the surface at the end."""
        return self.built_level - self.settlement_at()

    def settlement_at(self, when: When | None = None) -> Array:
        """At each vertical, on a day or a date among `time`; by default at the end."""
        return self._on(self._index(when))

    def residual_settlement(self, start: When | None = None, end: When | None = None) -> Array:
        """At each vertical, between two days or dates among `time`; by default those of `period`."""
        first, last = self._indices(
            (self.period[0] if start is None else start, self.period[1] if end is None else end)
        )
        return self._on(last) - self._on(first)

    def _on(self, index: int) -> Array:
        return np.array(original(self, "settlement")[..., index])

    def _index(self, moment: When | None = None) -> int:
        moment = self.end if moment is None else moment
        day = float(moment if isinstance(moment, int | float) else self.case.day(moment))
        if not (near := np.isclose(self.time, day, rtol=1e-9, atol=0)).any():
            raise InputError(
                f"day {day:g} was not solved for; run it again with that among its times, or as --residual"
            )
        return int(near.argmax())

    def _indices(self, period: Interval | None) -> tuple[int, int]:
        first, last = map(self._index, period or self.period)
        if last < first:
            raise InputError("the period ends before it starts; give the earlier time first", "residual")
        return first, last

    def _all_solved(self) -> Array:
        """The settlement of every vertical that was solved, with time as the last axis."""
        return np.asarray(original(self, "settlement"))

    def _points(self) -> dict[str, Array]:
        """The coordinates of every vertical, by their names in a table."""
        raise NotImplementedError

    def _columns(self, period: Interval | None) -> dict[str, Array]:
        return {
            "settlement_m": self.settlement_at(),
            "residual_m": self.residual_settlement(*(period or self.period)),
            "built_level_m": self.built_level,
            "settled_level_m": self.settled_level,
            "immediate_m": self.immediate,
        }

    def _site_summary(
        self,
        period: Interval | None,
        at_end: Shape,
        residual: Shape,
        length: float,
        deepest: tuple[float, float],
        warnings: list[Notice],
    ) -> SiteSummary:
        """`warnings` are those that the summary adds."""
        start, stop = self._indices(period)
        first, last = self.time[[start, stop]].tolist()
        rows = self._all_solved()[..., start : stop + 1].reshape(-1, stop + 1 - start)
        blocks = np.array_split(rows, 1 + rows.size // _NUMBERS_AT_ONCE)
        apart = np.nanmax(np.hstack([(largest_settlement(each), largest_heave(each)) for each in blocks]), axis=1)
        return {
            "x_m": self.x.tolist(),
            "title": self.title,
            "end_day": self.end,
            "residual_from_day": first,
            "residual_to_day": last,
            "failed": int(self.failed.sum()),
            "error_estimate": self.error_estimate,
            "largest_settlement_m": float(np.nanmax(at_end.settlement)),
            "largest_settlement_x_m": float(deepest[0]),
            "largest_settlement_y_m": float(deepest[1]),
            "largest_heave_m": max(0.0, -float(np.nanmin(at_end.settlement))),
            "largest_immediate_m": float(np.nan_to_num(self.immediate).max()),
            "steepest_slope": number(at_end.slope.value),
            "steepest_slope_x_m": number(at_end.slope.x),
            "steepest_slope_y_m": number(at_end.slope.y),
            "largest_residual_m": float(np.nanmax(residual.settlement)),
            "largest_residual_settlement_m": float(apart[0]),
            "largest_residual_heave_m": float(apart[1]),
            "steepest_residual_slope": number(residual.slope.value),
            "slope_length_m": length,
            "slope_over_length": number(at_end.over_length.value),
            "slope_over_length_x_m": number(at_end.over_length.x),
            "slope_over_length_y_m": number(at_end.over_length.y),
            "residual_slope_over_length": number(residual.over_length.value),
            **remarks(warnings=[*self.warnings, *warnings]),
        }

    def summary(self, residual: Interval | None = None, *, slope_length: Given | None = None) -> SiteSummary:
        raise NotImplementedError

    def to_csv(self, residual: Interval | None = None) -> str:
        """A row for each vertical, at the end. The cells of one that failed are empty."""
        return csv_text({name: np.ravel(values) for name, values in (self._points() | self._columns(residual)).items()})

    @keeping_notices()
    def save(self, path: PathLike) -> None:
        """Write an HDF5 file that is also netCDF-4. An existing file is replaced only by a complete one."""
        from .stored.site import save_site

        save_site(path, self._kind, self, self._case, self._version)

    def _origin(self) -> list[str]:
        """The note for its chapter in a report, if that is needed."""
        return [] if self._version == __version__ else [f"This chapter was solved by softground {self._version}."]

    def _contents(self) -> Contents:
        from .stored.site import site_variables

        variables = site_variables(self._kind, self)
        return Contents(variables, variables["settlement"].dimensions, *heading(self._case, self.summary()["warnings"]))


def length_of_slope(given: Given | None, longest: float = np.inf) -> float:
    """In m: as it is asked for, but no more than the `longest` that the verticals span."""
    with located(place="--slope-length"):
        length = SLOPE_LENGTH if given is None else magnitude(given, "m")
        if length <= 0:
            raise InputError("must be a length above 0, like '5 m'")
    return min(length, longest or length)


def shortened_slope(given: Given | None, length: float) -> list[Notice]:
    """The warning, if the `length` that fits is less than was asked for."""
    if given is None or (asked := length_of_slope(given)) <= length:
        return []
    text = "the verticals span only {length:.3g m}, so slopes are over that and not over {asked:.3g m}; spread them out"
    return [Notice("slope_length_shortened", text, length=length, asked=asked)]


def index_of(axis: Array, place: Given, name: str) -> int:
    wanted = magnitude(place, "m")
    index = int(abs(axis - wanted).argmin())
    if not abs(axis[index] - wanted) <= _SAME_PLACE:
        raise InputError(f"no vertical stands at {name} = {wanted:g} m; the nearest is at {axis[index]:.10g} m")
    return index


def tilt_of(difference: float, distance: float) -> float:
    if not distance:
        raise InputError("a tilt needs two different points")
    return float(difference / distance)


def steepest(slopes: Array, x: Array | float, y: Array | float) -> Slope:
    if not np.isfinite(slopes).any():
        return Slope(np.nan, np.nan, np.nan)
    where = np.nanargmax(slopes)
    return Slope(*(float(np.broadcast_to(each, slopes.shape).flat[where]) for each in (slopes, x, y)))
