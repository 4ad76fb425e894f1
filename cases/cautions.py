"""What a user should be told about a valid case before it runs."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile

import numpy as np

from ..constitutive.law import AgeingLaw, SecondaryLaw
from ..inputs.errors import InputError
from ..inputs.model import keyword
from .case import Case
from .heads import has_heads, pressure_at_rest
from .layer import Layer
from .load import Load
from .load_rows import total_load
from .site_cautions import site_cautions

_THIN = 0.2  # m; a specimen's own weight does not matter


def cautions(case: Case) -> Iterator[str]:
    yield from case.warnings
    yield from site_cautions(case)
    yield from _layer_cautions(case)
    yield from _load_cautions(case)
    yield from dict.fromkeys(_water_cautions(case))
    if case.drains is None and case.drainage.top == "sealed" and not case.aquifers:
        yield "both faces are sealed and nothing else drains, so no water can leave and the ground cannot settle"
    if case._drains_depth > case.depths[-1] * (1 + 1e-9) and not case.boreholes:
        yield f"the drains are longer than the ground is deep, and are cut at {case.depths[-1]:g} m"
    if case.drains and (case.drains.smear_ratio > 1) != (case.drains.kh_over_ks > 1):
        yield "smear has no effect unless the drains' smear_ratio and kh_over_ks are both above 1"
    end = case._last_day
    if case.drains and case.day(case.drains.start) >= end:
        yield "the drains start after the run ends, so they do nothing"
    if late := [case._label(index) for index, load in enumerate(case.loads) if case.day(load.start) > end]:
        yield f"the run ends before {', '.join(late[:5])} would start"


def pore_pressure_note(case: Case) -> str:
    """To be said wherever pore pressure or effective stress is shown; empty if they are the usual ones."""
    if not any(isinstance(layer.creep, AgeingLaw) for layer in case.layers):
        return ""
    return "With dilatancy, stresses are equivalent ones: excess pore pressure starts at Δσm, not at the load Δp."


def _layer_cautions(case: Case) -> Iterator[str]:
    needs_weight = False
    for layer, thickness in zip(case.layers[::-1], case._thicknesses[::-1], strict=True):
        for law in layer.laws:
            yield from (f"layer '{layer.name}': {caution}" for caution in law.cautions())
        if layer.creep and layer.compression:
            yield from (f"layer '{layer.name}': {caution}" for caution in layer.creep._cautions_on(layer.compression))
        yield from _slurry_cautions(case, layer)
        needs_weight |= layer.compression is not None and layer.compression.remembers
        if needs_weight and not layer._weighs and thickness > _THIN:
            yield (
                f"layer '{layer.name}' is taken as weightless, though the result depends on the initial stress; "
                "give it a unit_weight or a specific_gravity"
            )


def _weights(load: Load) -> tuple[float | None, float | None]:
    return load.unit_weight, load.saturated_unit_weight or load.unit_weight


def _unloads(case: Case, load: Load) -> bool:
    """Whether it takes load off the ground before the run ends."""
    if load.outline is None:
        at_once = load.excavation is not None or getattr(load, load.kind) < 0
    else:
        at_once = any(work.kind in ("trim", "cut") and case.loads[work.load] is load for work in case._earthworks)
    moment = load.start if at_once else load.until
    return moment is not None and case.day(moment) < case._last_day


def _load_cautions(case: Case) -> Iterator[str]:
    ageing = any(isinstance(layer.creep, AgeingLaw) and layer.creep.onset for layer in case.layers)
    removals = [load for load in case.loads if _unloads(case, load)]
    if removals and any(isinstance(layer.creep, SecondaryLaw) for layer in case.layers):
        yield (
            "'secondary' creep knows nothing of unloading, and goes on at its full rate after load is removed; use the "
            "creep law 'isotache' to see what a surcharge saves"
        )
    if ageing and any(load.kind not in ("vacuum", "drawdown") for load in removals):
        yield "dilatancy was published for loading only, and here load is removed; use the creep law 'isotache'"
    if ageing and any(load.vacuum or load.drawdown for load in case.loads):
        yield "under dilatancy, vacuum and drawdown cause no creep; use the creep law 'isotache'"
    blanket, has_vacuum = case.drainage.top == "drained", any(load.vacuum for load in case.loads)
    for layer, top in zip(case.layers, case.depths, strict=False):
        blanket &= layer.free_draining
        if has_vacuum and layer.free_draining and case._drains_depth > top and not blanket:
            yield f"the drains reach the free-draining layer '{layer.name}', which in the field would leak the vacuum"
    placed = {_weights(load) for load in case.loads if (load.fill or 0) > 0}
    for index, load in enumerate(case.loads):
        if (load.fill or 0) < 0 and _weights(load) not in placed:
            yield f"{case._label(index)} removes fill of other unit weights than any placed, so they do not cancel"
    settles_anyway = case.layers[0].is_placed or any(layer._is_underconsolidated for layer in case.layers)
    if not (case.loads or settles_anyway or case._drains_water_depth is not None):
        yield "the case has no [[load]]"


def _slurry_cautions(case: Case, layer: Layer) -> Iterator[str]:
    """A slurry's solids, and so its final thickness, go as 1/(1 + e) at the start."""
    law = layer.compression
    if not (law and layer.is_placed and layer.placed_void_ratio is None and law._fixes_void_ratio and law.remembers):
        return
    if law._solver_fields()["starts_at_floor"]:
        return
    stress = max(law.floor, case.ground.preload * case.layers[-1].is_placed)
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        start = float(law.with_specific_gravity(layer.solids).void_ratio(stress))
        yield (
            f"layer '{layer.name}' starts at a void ratio of {start:.3g}, which its curve gives at {stress:g} kPa; at "
            f"{1.1 * start:.3g} it would end about {100 * (1 - (1 + start) / (1 + 1.1 * start)):.0f} % thinner, so "
            "give its placed_void_ratio"
        )


def _water_cautions(case: Case) -> Iterator[str]:
    table = case._water_depth
    if has_heads(case):
        yield from _head_cautions(case)
    for index, load in enumerate(case.loads):
        if load.excavation and load.excavation > table and not any(each.drawdown for each in case.loads):
            yield (
                f"{case._label(index)}: the pit holds {load.excavation - max(table, 0):.3g} m of water, so only the "
                'buoyant weight of that soil comes off; to pump it dry, add a drawdown with at = "top"'
            )
    for where in dict.fromkeys(keyword(load.at) for load in case.loads if load.drawdown):
        if where == "drains":
            continue
        loads = tuple(load for load in case.loads if load.drawdown and keyword(load.at) == where)
        events = np.array(case.events)
        days = np.concatenate([events, np.nextafter(events, -np.inf)])
        fall = total_load(case.model_copy(update={"loads": loads}), ["drawdown"], days).max()
        for name in [where] if where else _default_aquifers(case):
            yield from _drawdown_cautions(case, name, fall / case.ground.water_unit_weight)


def _head_cautions(case: Case) -> Iterator[str]:
    buried = list(dropwhile(lambda layer: layer.free_draining or layer.is_placed, case.layers))
    heads = dict(zip((layer.name for layer in case.layers), case._heads, strict=True))
    unset = [f"in '{layer.name}' (head)" for layer in buried if layer.free_draining and heads[layer.name] is None]
    is_set = case.ground.base_head is not None or case.layers[-1].free_draining or case._heads[-1] is not None
    if case.drainage.bottom == "drained" and not is_set:
        unset.append("at the base (base_head)")
    if unset:
        yield f"the level of the water {' and '.join(unset)} is not given, and is taken as the water table's"
    if case._drains_depth and case._drains_water_depth is None:
        yield "the drains hold the level of the water table, so any other head around them is relieved, and settles"


def _default_aquifers(case: Case) -> list[str]:
    buried = [keyword(layer.name) for layer in dropwhile(lambda layer: layer.free_draining, case.layers)]
    return [name for name in case.aquifers if name in ("base", *buried) or len(case.aquifers) == 1]


def _drawdown_cautions(case: Case, name: str, fall: float) -> Iterator[str]:
    """`fall` is the largest, in m."""
    table, layers = case._water_depth, case.layers
    index = case.aquifers.get(name, 0) % len(layers)
    first, last = index, index + layers[index].free_draining
    while layers[index].free_draining and first and layers[first - 1].free_draining:
        first -= 1
    while last < len(layers) and layers[index].free_draining and layers[last].free_draining:
        last += 1
    if name == "base" and not layers[index].free_draining:
        first = last = len(layers)
    top, base = case.depths[first], max(case.depths[last], case._surface(np.inf) * (first == 0))
    is_unconfined = first < len(layers) and not np.any(case._heads[first]) and (first == 0 or top <= table)
    if is_unconfined and fall > base - table + 1e-9:
        yield (
            f"a drawdown of {fall:.3g} m is asked at '{name}', but the water there can fall only "
            f"{max(base - table, 0):.3g} m, to {base:.3g} m down, and stops there"
        )
    held = pressure_at_rest(case, top) / case.ground.water_unit_weight
    if not is_unconfined and fall > held + 1e-9:
        yield (
            f"a drawdown of {fall:.3g} m at '{name}' is more than the {held:.3g} m of water over it, and is applied in "
            "full; if the column starts below the real surface, give a negative water_depth, or else ask for less"
        )
    if case.drains and first:
        yield "drawdown does not lower the head in the drains; if they reach the aquifer, the ground will settle more"
