"""What a user should be told about a valid case before it runs."""

from collections.abc import Iterator

from ..constitutive.law import AgeingLaw
from .case import Case
from .parts import Load

_THIN = 0.2  # m; a specimen's own weight does not matter


def cautions(case: Case) -> Iterator[str]:
    yield from _layer_cautions(case)
    yield from _load_cautions(case)
    if case.drains is None and case.drainage.top == "sealed" and not case.aquifers:
        yield "both faces are sealed and nothing else drains, so no water can leave and the ground cannot settle"
    if case.drains and case.drains.depth and case.drains.depth > case.depths[-1] * (1 + 1e-9):
        yield f"the drains are longer than the ground is deep, and are cut at {case.depths[-1]:g} m"
    if case.drains and (case.drains.smear_ratio > 1) != (case.drains.kh_over_ks > 1):
        yield "smear has no effect unless the drains' smear_ratio and kh_over_ks are both above 1"
    end = case._last_day
    if case.drains and case.day(case.drains.start) >= end:
        yield "the drains start after the run ends, so they do nothing"
    if late := [f"load.{index}" for index, load in enumerate(case.loads) if case.day(load.start) > end]:
        yield f"the run ends before {', '.join(late[:5])} would start"


def pore_pressure_note(case: Case) -> str:
    """To be said wherever pore pressure or effective stress is shown; empty if they are the usual ones."""
    if not any(isinstance(layer.creep, AgeingLaw) for layer in case.layers):
        return ""
    return "With dilatancy, stresses are equivalent ones: excess pore pressure starts at Δσm, not at the load Δp."


def _layer_cautions(case: Case) -> Iterator[str]:
    needs_weight = False
    for layer in reversed(case.layers):
        for law in layer.laws:
            yield from (f"layer '{layer.name}': {caution}" for caution in law.cautions())
        needs_weight |= layer.compression is not None and layer.compression.remembers
        if needs_weight and layer.unit_weight is None and layer.solids is None and layer.thickness > _THIN:
            yield (
                f"layer '{layer.name}' is taken as weightless, though the result depends on the initial stress; "
                "give it a unit_weight or a specific_gravity"
            )


def _weights(load: Load) -> tuple[float | None, float | None]:
    return load.unit_weight, load.saturated_unit_weight or load.unit_weight


def _load_cautions(case: Case) -> Iterator[str]:
    ageing = any(isinstance(layer.creep, AgeingLaw) and layer.creep.onset for layer in case.layers)
    if ageing and any((load.pressure or load.fill or 0) < 0 for load in case.loads):
        yield "dilatancy was published for loading only, and here load is removed; use the creep law 'isotache'"
    if ageing and any(load.vacuum or load.drawdown for load in case.loads):
        yield "under dilatancy, vacuum and drawdown cause no creep; use the creep law 'isotache'"
    blanket = case.drainage.top == "drained"
    for layer, top in zip(case.layers, case.depths, strict=False):
        blanket &= layer.free_draining
        pierced = case.drains is not None and (case.drains.depth is None or case.drains.depth > top)
        if layer.free_draining and pierced and not blanket and any(load.vacuum for load in case.loads):
            yield f"the drains reach the free-draining layer '{layer.name}', which in the field would leak the vacuum"
    if case.drains and any(load.drawdown for load in case.loads):
        yield "drawdown does not lower the head in the drains; if they reach the aquifer, the ground will settle more"
    placed = {_weights(load) for load in case.loads if (load.fill or 0) > 0}
    for index, load in enumerate(case.loads):
        if (load.fill or 0) < 0 and _weights(load) not in placed:
            yield f"load.{index} removes fill with other unit weights than any that was placed, so they do not cancel"
    if not case.loads and not case.layers[0].is_placed:
        yield "the case has no [[load]]"
