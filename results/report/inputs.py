"""A case's inputs, in words."""

from collections.abc import Iterator
from itertools import pairwise

from ...cases.case import Case
from ...cases.model.layer import Layer, TopAndBottom
from ...cases.vertical import vertical_of
from ...constitutive.law import Law, gives_key
from ...constitutive.loops import is_own
from ...inputs.model import Model, Named, measure_of
from ...inputs.presentation.units import LENGTH, is_customary, is_metric, shown
from ...inputs.units import Quantity, written_unit
from ..derived.stages import load_title
from .chapter import Chapter

_IDLE_AT_ZERO = ("offset", "offset_along", "x", "y", "preload")  # defaults that say nothing


def input_chapters(case: Case) -> Iterator[Chapter]:
    yield Chapter("Inputs: the ground", _rows(case, case.ground) + _rows(case, case.drainage))
    for layer, (top, base) in zip(case.layers, pairwise(case.depths), strict=True):
        place = f"{LENGTH.span(top, base)} deep" if base > top else "absent at this vertical"
        yield Chapter("", _rows(case, layer), caption=f"{layer.name}, {place}")
    for index, hole in enumerate(case.boreholes):
        yield Chapter("", _rows(case, hole), caption=f"Borehole {hole.name or index}")
    yield Chapter("Inputs: loads and settings")
    for load in vertical_of(case).loads:
        yield Chapter("", _rows(case, load.given), caption=load_title(load))
    if drains := case.drains:
        derived = [
            ("Spacing ratio, n (derived)", f"{drains.spacing_ratio:.4g}"),
            ("Hansbo's μ (derived)", f"{drains.mu:.4g}"),
        ]
        yield Chapter("", _rows(case, drains) + derived, caption="Drains")
    yield Chapter(
        "", _rows(case, case.analysis) + (_rows(case, case.section) if case.section else []), caption="Analysis"
    )


def _rows(case: Case, model: Model, indent: str = "") -> list[tuple[str, str]]:
    rows = []
    for key, value in model:
        is_default = key not in model.model_fields_set
        if value is None or key == "name" or (is_default and _is_idle(case, model, key, value)):
            continue
        label = indent + (type(model).model_fields[key].description or key.replace("_", " "))
        if isinstance(value, Law):
            law = value.with_specific_gravity(model.solids) if isinstance(model, Layer) else value
            rows += [(label, law_in_words(law)), *_rows(case, law, " ")]
        elif isinstance(value, Model):
            rows += [(label, ""), *_rows(case, value, " ")]
        else:
            measure = measure_of(type(model), key)
            unit = measure.unit if measure else ""
            if isinstance(measure, TopAndBottom) and isinstance(value, tuple):
                text = f"{_text(value[0], unit)} at the top, {_text(value[1], unit)} at the base"
            else:
                text = _text(value, unit)
            rows.append((label, f"{text} (default)" if is_default else text))
    return rows


def law_in_words(law: Law) -> str:
    """A user's law has its name, and the first paragraph of its docstring."""
    if is_own(law):
        return law._in_words
    first = " ".join((vars(type(law)).get("__doc__") or "").strip().split("\n\n")[0].split())
    return f"the user's law '{law.name}': {first}" if first else f"the user's law '{law.name}'"


def _is_idle(case: Case, model: Model, key: str, value: object) -> bool:
    """Whether a default has no bearing on the sums."""
    if isinstance(model, Layer) and key == "kh_over_kv":
        return case.drains is None or model.free_draining or gives_key(model.flow, "ch")
    if isinstance(model, Layer) and key == "strength_exponent":
        return model.strength_ratio is None
    return value is False or (isinstance(value, tuple) and not value) or (key in _IDLE_AT_ZERO and value == 0)


def _text(value: object, unit: str) -> str:
    """As it was written; converted first, if that was in the other system of units."""
    if isinstance(value, Named):
        return "; ".join(f"{name} {_text(item, unit)}" for name, item in value.items())
    if isinstance(value, tuple | list):
        return ", ".join(f"({_text(item, unit)})" if isinstance(item, tuple) else _text(item, unit) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    kind = shown(unit)
    if isinstance(value, Quantity):
        is_foreign = kind.us != kind.si and is_customary(written_unit(value)[0]) == is_metric()
        return f"{kind.text(value)} [{value.text}]" if is_foreign else value.text
    return kind.text(value, "g").replace("^", "") if isinstance(value, float) else str(value)
