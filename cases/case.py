"""A case: the ground, what is done to it, and what is asked. Its fields are the case file's schema."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any, ClassVar

from pydantic import Field, ValidationInfo, field_validator

from ..inputs import limits
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.measures import Given, When, day_of, midnight
from ..inputs.model import Model, Rule
from ..inputs.plain_strings import PlainAttributes
from ..inputs.presentation.case import case_line, case_page
from .checks.rules import case_rules
from .model.borehole import Borehole, Section
from .model.columns import Columns
from .model.drains import Drains
from .model.fields import CalendarDate, Text, TitleBlock, WarningText
from .model.layer import Layer
from .model.load import Load
from .model.settings import Analysis, Drainage, Ground
from .overview import Loading, Profile, loading_of, profile_of
from .parameters import paths
from .vertical import vertical_of


class Case(PlainAttributes, Model):
    """Everything that a run needs. It is frozen; `with_values` makes a changed copy.

    Quantities are given with their units, and are held in m, day and kPa.
    """

    __slots__ = ("_derived",)  # for `kept_with_case`

    file_keys: ClassVar[Mapping[str, str]] = {"layers": "layer", "loads": "load", "boreholes": "borehole"}

    title: Text = ""
    notes: Text = ""
    start_date: CalendarDate | None = None
    analysis: Analysis
    drainage: Drainage = Drainage.model_construct()
    ground: Ground = Ground.model_construct()
    layers: tuple[Layer, ...]
    loads: tuple[Load, ...] = ()
    drains: Drains | None = None
    columns: Columns | None = None
    boreholes: tuple[Borehole, ...] = ()
    section: Section | None = None
    warnings: tuple[WarningText, ...] = ()
    report: TitleBlock | None = Field(None, description="Title block of the report")

    @field_validator("layers", "loads", "boreholes", mode="before")
    @classmethod
    def _within_limit(cls, items: object, info: ValidationInfo) -> object:
        limit = limits.LOADS if info.field_name == "loads" else limits.LAYERS
        if isinstance(items, list | tuple) and len(items) > limit:
            raise InputError(f"there are {len(items)}, and the limit is {limit}; merge some")
        return items

    def rules(self) -> Iterator[Rule]:
        return case_rules(self)

    def with_values(self, values: Mapping[str, object]) -> "Case":
        """A copy with new values at paths such as `layer.peat.creep.a`. Plain numbers are in m, day and kPa."""
        return paths.with_values(self, values)

    def value(self, path: str) -> Any:
        """The value at a path, in m, day and kPa."""
        return paths.resolve(self, path).value

    def at(self, x: Given, y: Given | None = None) -> "Case":
        """The same site, to be run, swept or fitted at the vertical `x`. Plain numbers are in m."""
        given = {key: value for key, value in (("section.at", x), ("section.y", y)) if value is not None}
        return (self if self.section else self.model_copy(update={"section": Section()})).with_values(given)

    @property
    def depths(self) -> list[float]:
        """The initial depth of the top of each layer, and of the base."""
        return [float(depth) for depth in vertical_of(self).depths]

    @property
    def aquifers(self) -> dict[str, int]:
        """Where a drawdown can act: each free-draining layer with its index, and `base` if that is drained."""
        return vertical_of(self).aquifers

    @property
    def profile(self) -> Profile:
        """The depths of the water table, the drains, the columns and each lift of fill, at its vertical."""
        return profile_of(vertical_of(self))

    def loading(self, end: When) -> Loading:
        """The loads at its vertical against time, up to `end`."""
        return loading_of(vertical_of(self), self.day(end))

    def day(self, moment: When) -> float:
        """Days from the start, of a date, a quantity such as `"2 year"`, or a number of days.

        The path of one of the case's own times, such as `load.surcharge.until`, will do too.
        """
        if timed := paths.time_at(self, moment):
            if timed.value is None or isinstance(timed.value, bool):
                raise InputError(f"the case gives no time for {moment}; give it one")
            moment = timed.value
        return day_of(moment, self.start_date)

    def date_of(self, day: float) -> datetime | None:
        """The calendar date of a day, if the case has a `start_date` and the calendar reaches that far."""
        try:
            return midnight(self.start_date) + timedelta(days=day) if self.start_date else None
        except OverflowError:
            return None

    def placement(self, layer: Layer) -> float:
        """The day on which a placed layer arrives."""
        return float(vertical_of(self).arrival(layer).start)

    @property
    def events(self) -> list[float]:
        """The days on which something starts or stops."""
        return list(vertical_of(self).events)

    @property
    def output_times(self) -> Array:
        """In days, ascending."""
        return vertical_of(self).output_times()

    def spread_times(self, end: float) -> Array:
        """Times up to `end` that draw a smooth curve on linear and logarithmic axes, and show each event."""
        return vertical_of(self).spread_times(end)

    def __repr__(self) -> str:
        return case_line(self)

    def _repr_html_(self) -> str:
        return case_page(self)
