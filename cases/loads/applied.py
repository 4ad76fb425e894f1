"""What every kind of load has, and what the rest of the code may ask of one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self, cast

import numpy as np

from ...constitutive.law import AgeingLaw
from ...inputs.arrays import Array, Condition, PerRun, or_else
from ...inputs.model import Rule, keyword
from ...inputs.notices import Notice
from ..geometry import footprints
from ..geometry.earthworks import Stage
from .change import Change, Row
from .series import TimedSeries

if TYPE_CHECKING:
    from ..model.load import Load
    from ..packing.pieces import Pieces
    from ..problem import Problem
    from ..vertical import Vertical

ROUNDING = 1e-9


class Lift(NamedTuple):
    """Fill that the load with this index places or removes, with its thickness above some points."""

    load: int
    change: Change
    thickness: PerRun


@dataclass(eq=False)
class AppliedLoad:
    """A `Load` of one kind, with its times in days. Any number may be an array, with one value for each run.

    A kind sets the class attributes and writes `row`. It overrides the rest only where it has something to say.
    """

    key: ClassVar[str]
    """The key of `Load` that makes a load of this kind, and holds its amount."""
    takes: ClassVar[tuple[str, ...]]
    """The other keys that it accepts, beside `name`, `start` and `duration`.

    This class applies `footprint` and `until`. The kind's own `row` must apply any other.
    """
    plotted_as: ClassVar[str] = "Surface load"
    """Its kind's label in the plot of loads against time."""
    has_stress: ClassVar[bool] = True
    """Whether its row has an `amount` in kPa. If not, the solver finds that, and the plot marks only its days."""
    acts_through_water: ClassVar[bool] = False
    places_fill: ClassVar[bool] = False
    """If so, it writes `lifts`."""
    may_dig: ClassVar[bool] = False
    """If so, it writes `dug_depth`."""

    given: "Load"
    index: int
    changes: list[Change]
    """Its going on, which for a series may be several changes, and then its coming off."""
    series: TimedSeries | None = None

    @property
    def amount(self) -> float:
        """The value of its `key`, in that key's own unit; or the largest size of its series."""
        amount: float = self.series.largest if self.series else getattr(self.given, self.key)
        return amount

    @property
    def amount_key(self) -> str:
        """The key to blame for its amount."""
        return "series" if self.series else self.key

    @property
    def stages(self) -> list[Change]:
        """Its changes as a person would list them: a series has its lifts and removals, without its scatter."""
        if not self.series:
            return self.changes
        return self.series.stages + ([] if self.until is None else self.changes[-1:])

    @property
    def events(self) -> list[PerRun]:
        """The days on which it starts, stops or turns."""
        ends = [
            day for change in (*self.changes, *self.stages) for day in (change.start, change.start + change.duration)
        ]
        return ends + (self.series.corners[0].tolist() if self.series else [])

    @property
    def bears_on_ground(self) -> bool:
        """Whether it is a weight or a pressure, which counts in the surface load."""
        return self.has_stress and not self.acts_through_water

    @property
    def start(self) -> PerRun:
        return self.changes[0].start

    @property
    def complete(self) -> PerRun:
        """The day from which it is fully on, or that of a series' last point."""
        return float(self.series.days[-1]) if self.series else self.start + self.given.duration

    @property
    def until(self) -> PerRun | None:
        return None if self.given.until is None else self.changes[-1].start

    @property
    def path(self) -> str:
        return f"load.{self.given.name or self.index}"

    def label_in_plot(self, vertical: "Vertical") -> str:
        """Loads with one label are summed in the plot of loads against time."""
        return self.plotted_as

    # What it does to the ground.

    def row(self, vertical: "Vertical") -> Row:
        """The whole load, as fields of `Load` in solver/records.py: at least its `kind`, and its `amount` in kPa.

        `rows` adds its times and its footprint. Unless it has a `depth`, it stands on the surface as it then is.
        """
        raise NotImplementedError

    def rows(self, vertical: "Vertical", pieces: "Pieces") -> Iterator[Row]:
        """One of the solver's loads for each change."""
        row = self.row(vertical)
        if self.bears_on_ground and "depth" not in row:
            row["depth"] = vertical.surface_depth(self.start)
        if self.given.footprint:
            row |= pieces.of_footprint(self.given.footprint)
        return (change.applied_to(row) for change in self.changes)

    def applied(self, vertical: "Vertical", days: Array) -> PerRun:
        """In kPa on these days, before it spreads or becomes buoyant."""
        amount = self.row(vertical)["amount"]
        return sum(change.sign * amount * change.done(days) for change in self.changes)

    def nominal_stress(self, vertical: "Vertical") -> PerRun | None:
        """The whole load in kPa, at this vertical and before it spreads; None if it has no single size."""
        return cast(PerRun, self.row(vertical)["amount"]) if self.has_stress else None

    def unloading_day(self, vertical: "Vertical") -> PerRun | None:
        """The day on which it starts to take load off the ground, if it does."""
        if self.series and self.series.first_fall is not None:
            return self.series.first_fall
        return self.start if or_else(self.nominal_stress(vertical)) < 0 else self.until

    # What it does to the surface.

    def lifts(self, vertical: "Vertical", x: PerRun, y: PerRun) -> Iterator[Lift]:
        return iter(())

    def dug_depth(self, vertical: "Vertical", day: PerRun) -> PerRun:
        """How deep it has dug the vertical by a day."""
        return 0.0

    def stage(self) -> Stage | None:
        """Its shape along a section, if outlines have to take account of it."""
        return None

    def body(self, vertical: "Vertical", x: Array, y: Array) -> tuple[PerRun, PerRun] | None:
        """The levels from which and to which it moves the surface above some points, for the drawing of a section."""
        return None

    def boundary(self) -> Array | None:
        """Its corners in plan, as [corner, (x, y)]; None if it is wide."""
        return footprints.boundary(self.given.footprint) if self.given.footprint else None

    def edges(self) -> Sequence[PerRun]:
        """Each x at which it starts, ends or changes its slope."""
        if (footprint := self.given.footprint) is None:
            return []
        if footprint.shape in ("embankment", "strip"):
            return [footprints.centre(footprint)[0] + x for x, _ in footprints.cross_section(footprint)]
        across = footprints.boundary(footprint)[:, 0]
        return list(across) if footprint.corners else [across.min(), across.max()]

    def edges_along(self) -> Sequence[PerRun]:
        """The same with y."""
        if (footprint := self.given.footprint) is None or footprints.is_long(footprint):
            return []
        if footprint.crest_length is not None:
            return [footprints.centre(footprint)[1] + y for y, _ in footprints.long_section(footprint)]
        along = footprints.boundary(footprint)[:, 1]
        return list(along) if footprint.corners else [along.min(), along.max()]

    @property
    def has_position(self) -> bool:
        """Whether it is given a place on the site, so that it matters which vertical is solved."""
        footprint = self.given.footprint
        return footprint is not None and bool(footprint.x or footprint.y or footprint.corners)

    # Its errors and warnings. The class methods are given all of a case's loads of their kind, if it has any.

    @classmethod
    def key_rules(cls, load: "Load") -> Iterator[Rule]:
        """The conditions between its own keys."""
        return iter(())

    def rules(self, vertical: "Vertical") -> Iterator[Rule]:
        """The conditions between it and the ground. The keys are relative to the load."""
        layers = vertical.layers
        if self.until is not None:
            early = "is before the load is fully on; it is a time, not a duration"
            if self.series:
                early = f"is before its series' last point, on day {self.complete:g}; give a later time"
            yield Rule(self.until >= self.complete, "until", early)
        if self.given.at_rest:
            plain = not layers[0].is_placed and not any(isinstance(layer.creep, AgeingLaw) for layer in layers)
            yield Rule(plain, "at_rest", "does not go with placed layers or dilatancy; use ground.preload")
        if layers[-1].is_placed:
            first = vertical.arrival(layers[-1]).start
            yield Rule(self.start >= first, "start", "is before any layer is placed; start it later")
        if layers[0].is_placed and self.places_fill:
            last = vertical.arrival(layers[0]).start
            yield Rule(self.start >= last, "start", "fill must follow the last lift; use pressure")
        if layers[0].is_placed and self.bears_on_ground:
            for layer in (layer for layer in layers if layer.placing is not None):
                begun, duration, *_ = vertical.arrival(layer)
                apart = (self.start < begun) | (self.start >= begun + duration)
                yield Rule(apart, "start", f"is while '{layer.name}' is being placed; start it afterwards")

    @classmethod
    def joint_rules(cls, loads: Sequence[Self], vertical: "Vertical") -> Iterator[Rule]:
        """The conditions between the loads. The keys are whole paths."""
        return iter(())

    @classmethod
    def warnings(cls, loads: Sequence[Self], vertical: "Vertical") -> Iterator[Notice]:
        """Those that can be given before solving."""
        return iter(())

    @classmethod
    def run_warnings(
        cls, loads: Sequence[Self], problem: "Problem", time: Array, settlement: Array
    ) -> Iterator[Notice]:
        """Those that need the solution."""
        return iter(())

    def series_warnings(self) -> Iterator[Notice]:
        return (warning.about(self._series_name) for warning in (self.series.warnings() if self.series else ()))

    def notes(self) -> Iterator[Notice]:
        """How its series was read."""
        texts = self.series.given.notes if self.series else ()
        return (Notice.of(text, "series_reading").about(self._series_name) for text in texts)

    @property
    def _series_name(self) -> str:
        return f"{self.path} ({source})" if self.series and (source := self.series.given.source) else self.path

    def assumptions(self) -> Iterator[str]:
        """Sentences for the report."""
        if self.series:
            yield "A series is straight between its points, and stays as it ends."


def running_total_rules(loads: Sequence[AppliedLoad], most: float, fault: str) -> Iterator[Rule]:
    """The sum of the loads' amounts must stay between 0 and `most`."""
    steady = [(load, change) for load in loads for change in load.changes if change.points is None]
    numbers = [each for load, change in steady for each in (change.start, change.duration, change.sign * load.amount)]
    table = np.array(np.broadcast_arrays(*numbers))  # a last axis for the runs, if any number is an ensemble's
    starts, durations, amounts = table.reshape(len(steady), 3, *table.shape[1:]).swapaxes(0, 1)
    uneven = [(load.amount, change) for load in loads for change in load.changes if change.points is not None]

    def is_within(day: PerRun) -> Condition:
        total = (Change(starts, durations, 1.0).done(day) * amounts).sum(axis=0)
        total = total + sum(amount * change.sign * change.done(day) for amount, change in uneven)
        within: Condition = (total >= -ROUNDING) & (total <= most)
        return within

    for load in sorted(loads, key=lambda load: load.series is not None):
        key = f"{load.path}.{load.amount_key}"
        if load.series:
            for day in (*load.events, float(load.series.days[load.series.values.argmax()])):
                yield Rule(is_within(day), key, f"{fault}; it adds to the other loads")
        else:
            for change in load.changes:
                yield Rule(is_within(change.start + change.duration), key, f"{fault}; each is an increment")


def places_of(load: "Load") -> list[str]:
    """Where it is said to act, each once."""
    return list(dict.fromkeys(map(keyword, [load.at] if isinstance(load.at, str) else load.at or ())))


def taper_rules(load: "Load") -> Iterator[Rule]:
    yield Rule(load.taper != (), "taper", 'is empty; give pairs of x and share, like [["0 m", 1], ["50 m", 0]]')
    for number, ((before, _), (x, _)) in enumerate(pairwise(load.taper or ()), 1):
        yield Rule(x > before, f"taper.{number}", "turns back; list the points from left to right")
    yield Rule(len(load.given("taper", "footprint")) < 2, "taper", "give it or footprint, not both")


def tapered_share(load: "Load", x: PerRun) -> PerRun:
    """The share of a load that acts at `x`: linear between the points of its taper, and constant beyond them."""
    if load.taper is None:
        return 1.0
    steps = ((last - first) * np.clip((x - x0) / (x1 - x0), 0, 1) for (x0, first), (x1, last) in pairwise(load.taper))
    share: PerRun = load.taper[0][1] + sum(steps)
    return share
