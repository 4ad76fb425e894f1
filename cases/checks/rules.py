"""The conditions between the parts of a case. They hold for numbers and for an ensemble's arrays alike."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ...inputs import limits
from ...inputs.model import Rule, keyword
from ..geometry.strata import ends
from ..loads.applied import ROUNDING
from ..vertical import Vertical, vertical_of
from .borehole_rules import borehole_rules

if TYPE_CHECKING:
    from ..case import Case


def case_rules(case: "Case") -> Iterator[Rule]:
    """The caller stops at a rule that fails. So the vertical is resolved only once its days and depths are known."""
    yield Rule(len(case.layers) > 0, "layer", "is missing; add a [[layer]]")
    yield from borehole_rules(case)
    yield from _time_rules(case)
    vertical = vertical_of(case)
    yield Rule(vertical.last_day > 0, "analysis.end", "the run ends at its start; give a later time")
    yield from _layer_rules(vertical)
    if case.columns:
        fix = "stand in the ground from the start, so they cannot pass through placed layers; make those ground at rest"
        yield Rule(not case.layers[0].is_placed, "columns", fix)
    yield from _head_rules(vertical)
    yield from _load_rules(vertical)


def _time_rules(case: "Case") -> Iterator[Rule]:
    times = case.analysis.times or ()
    yield Rule(len(times) <= limits.OUTPUT_TIMES, "analysis.times", f"the limit is {limits.OUTPUT_TIMES}; list fewer")
    moments: dict[str, object] = {f"analysis.times.{i}": time for i, time in enumerate(times)}
    for index, load in enumerate(case.loads):
        moments |= {f"load.{load.name or index}.start": load.start, f"load.{load.name or index}.until": load.until}
    moments |= {f"layer.{layer.name}.placed": layer.placed for layer in case.layers}
    moments |= {"analysis.end": case.analysis.end, "drains.start": case.drains and case.drains.start}
    for key, moment in moments.items():
        if isinstance(moment, date):
            yield Rule(case.start_date is not None, key, "is a date; give the case a start_date, or use days")
            yield Rule(case.day(moment) >= 0, key, f"is before the start_date, {case.start_date}; move one of them")


def _layer_rules(vertical: Vertical) -> Iterator[Rule]:
    names = [keyword(layer.name) for layer in vertical.layers]
    for index, (layer, base) in enumerate(zip(vertical.layers, vertical.depths[1:], strict=True)):
        key = f"layer.{layer.name}"
        yield Rule(names.index(names[index]) == index, f"{key}.name", "is used twice; give each layer its own name")
        if layer.unit_weight is not None:
            sinks = (layer.unit_weight >= vertical.ground.water_unit_weight) | (base <= vertical.water_depth)
            yield Rule(sinks, f"{key}.unit_weight", "is less than water's; give the saturated, not the buoyant weight")
        if layer.is_placed and index:
            above = vertical.layers[index - 1]
            yield Rule(above.is_placed, f"{key}.placed", "lies under ground at rest; list placed layers first")
            in_order = vertical.arrival(above).start >= vertical.arrival(layer).start
            yield Rule(in_order, f"{key}.placed", "is later than the layer above; list the latest lift first")
            if layer.placing is not None:
                done = vertical.arrival(above).start >= vertical.arrival(layer).start + layer.placing
                yield Rule(done, f"{key}.placing", "lasts until after the layer above is placed; place that later")


def _head_rules(vertical: Vertical) -> Iterator[Rule]:
    if vertical.ground.base_head is not None:
        key, bottom = "ground.base_head", vertical.layers[-1]
        yield Rule(vertical.drainage.bottom == "drained", key, "needs a drained bottom; drain it, or remove this key")
        yield Rule(not bottom.free_draining, key, f"lies under the aquifer '{bottom.name}'; give that a head instead")
        yield Rule(not isinstance(vertical.heads[-1], tuple), key, f"is set by the heads in '{bottom.name}'; remove it")
        yield Rule(not bottom.is_placed, key, "lies under no ground at rest; remove it")
    if (top := vertical.layers[0]).head is not None and not isinstance(top.head, tuple):
        fix = "the water in the top layer is the water table; set ground.water_depth instead"
        yield Rule(top.head == 0, f"layer.{top.name}.head", fix)
    for (upper, above), (lower, below) in pairwise(zip(vertical.layers, vertical.heads, strict=True)):
        if upper.free_draining and lower.free_draining:
            same = np.abs(ends(above)[1] - ends(below)[0]) < ROUNDING
            fix = f"differs from that in '{upper.name}', and the two are one aquifer; give both the same head"
            yield Rule(same, f"layer.{lower.name}.head", fix)


def _load_rules(vertical: Vertical) -> Iterator[Rule]:
    names: set[str] = set()
    for load in vertical.loads:
        if (name := load.given.name) is not None:
            yield Rule(keyword(name) not in names, f"load.{load.index}.name", "is used twice; rename one load")
            names.add(keyword(name))
        yield from (Rule(holds, f"{load.path}.{key}", fix) for holds, key, fix in load.rules(vertical))
    for kind, loads in vertical.loads_by_kind().items():
        yield from kind.joint_rules(loads, vertical)
