"""What a study varies under one name: a single value, or one factor on several."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from ...constitutive.law import gives_key
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.measures import Measure
from ...inputs.notices import Notice
from ...inputs.units import written_unit
from ..vertical import vertical_of
from . import paths

if TYPE_CHECKING:
    from ..case import Case

FACTOR = "factor"  # in place of a unit
_Value = TypeVar("_Value", float, Array)


@dataclass(frozen=True)
class Link:
    """A path; or `PATH,PATH` or `layer.*.…`, whose values are all multiplied by one factor."""

    name: str
    measure: Measure
    """Of the number that is varied."""
    targets: dict[str, paths.Target]
    weights: dict[str, float]
    """Each path is set to its weight times that number."""

    @property
    def is_factor(self) -> bool:
        return _is_factor(self.name)

    @property
    def unit(self) -> str:
        return FACTOR if self.is_factor else self.measure.unit

    def by_path(self, value: _Value) -> dict[str, _Value]:
        return {path: weight * value for path, weight in self.weights.items()}

    def by_steps(self, value: _Value) -> dict[paths.Steps, _Value]:
        return {self.targets[path].steps: each for path, each in self.by_path(value).items()}


def link(case: "Case", name: str) -> Link:
    found = [path for pattern in name.split(",") for path in matching(case, pattern.strip())]
    if not found:
        raise InputError("no layer or load has this value; check the path", name)
    targets, weights, measure = {}, {}, Measure()
    for path in found:
        targets[path], own = paths.numeric(case, path)
        value = targets[path].value
        if not _is_factor(name):
            weights[path], measure = 1.0, own
        elif value:
            weights[path] = float(case.day(value) if own.dates else value)
        else:
            raise InputError("has no value in the case for a factor to multiply; give it one", path)
    return Link(name, measure, targets, weights)


def _is_factor(name: str) -> bool:
    return "*" in name or "," in name


def are_distinct(links: Iterable[Link]) -> bool:
    """Whether there is something to vary, and nothing is varied twice."""
    steps = [target.steps for each in links for target in each.targets.values()]
    return 0 < len(steps) == len(set(steps))


def matching(case: "Case", pattern: str) -> list[str]:
    """The paths that `layer.*.…` or `load.*.…` stands for: those that have a value. `….*` is each number of a list."""
    table, star, rest = pattern.removesuffix(".*").partition(".*.")
    if not star:
        return _numbers_at(table, case.value(table)) if pattern.endswith(".*") else [pattern]
    found = []
    if (table, rest) == ("layer", "thickness"):  # on a site, boreholes hold them too
        for index, hole in enumerate(case.boreholes):
            found += [f"borehole.{index}.thickness.{name}" for name, value in hole.thickness.items() if value]
    for index in range(len(case.value(table))):
        try:
            path = f"{table}.{case.layers[index].name if case.field_of(table) == 'layers' else index}.{rest}"
            value = case.value(path)
        except InputError:
            continue
        found += _numbers_at(path, value)
    return found


def _numbers_at(path: str, value: object) -> list[str]:
    if isinstance(value, tuple):
        return [f"{path}.{index}" for index, item in enumerate(value) if isinstance(item, float)]
    return [path] if isinstance(value, float) else []


def as_written(case: "Case", path: str, value: float, digits: int) -> str | float:
    """In the unit that the case has for it."""
    unit, size = written_unit(case.value(path))
    return f"{value / size:.{digits}g} {unit}" if unit else float(f"{value:.{digits}g}")


def unlinked_values(case: "Case", links: Sequence[Link]) -> Iterator[Notice]:
    """The warnings of values that stay as they are, though they go with one that is varied."""
    varied = {target.steps for each in links for target in each.targets.values()}
    yield from _unlinked_removals(case, varied)
    yield from unlinked_ch(case, varied)


def unlinked_ch(case: "Case", varied: Container[paths.Steps]) -> Iterator[Notice]:
    fixed = [
        layer.name
        for index, layer in enumerate(case.layers)
        if vertical_of(case).drains_radially and gives_key(layer.flow, "ch")
        if ("layers", index, "flow", "cv") in varied and ("layers", index, "flow", "ch") not in varied
    ]
    if fixed:
        yield Notice(
            "ch_not_linked",
            "cv is varied in {layers}, but ch stays as it is given, and the flow to the drains with it; link the two "
            "as layer.*.flow.cv,layer.*.flow.ch, or give kh_over_kv in place of ch",
            layers=fixed,
        )


def _unlinked_removals(case: "Case", varied: Container[paths.Steps]) -> Iterator[Notice]:
    """A load that is varied, while another that seems to take it off is not, changes what stays for good."""
    for kind, loads in vertical_of(case).loads_by_kind().items():
        is_varied = {load: ("loads", load.index, kind.key) in varied for load in loads}
        for load in (load for load in loads if is_varied[load] and load.until is None and load.amount >= 0):
            removals = [each for each in loads if each.amount < 0 and each.start > load.start and not is_varied[each]]
            if removals:
                yield Notice(
                    "removal_not_linked",
                    "{varied} is varied, but {removal} takes off the same amount whatever it is, so the difference "
                    "stays for good; write a surcharge as one load with `until`, or link the two as PATH,PATH",
                    varied=f"{load.path}.{kind.key}",
                    removal=removals[0].path,
                )
