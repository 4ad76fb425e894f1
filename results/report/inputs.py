"""A case's inputs as compact tables, with a layer, a borehole or a load to a row."""

from collections.abc import Container
from itertools import pairwise

from ...cases.case import Case
from ...cases.model.borehole import Borehole
from ...cases.model.layer import Layer, TopAndBottom
from ...cases.model.load import Load
from ...cases.model.series import Series
from ...cases.vertical import vertical_of
from ...constitutive.law import Law, gives_key
from ...constitutive.loops import is_own
from ...inputs.model import Model, Named, measure_of
from ...inputs.presentation.units import LENGTH, is_customary, is_metric, shown
from ...inputs.units import Quantity, written_unit
from .chapter import Chapter

_IDLE_AT_ZERO = ("offset", "offset_along", "x", "y", "preload")  # defaults that say nothing
_LONGEST_SYMBOL = 5  # characters, at the end of a field's description
_NO_BREAK = "\N{NO-BREAK SPACE}"
_LAWS = ("compression", "flow", "creep")
_TIMING = ("start", "duration", "until", "removal_duration")


def input_chapters(case: Case) -> list[Chapter]:
    tables = {"Layers": _layers, "Boreholes": _boreholes, "Loads": _loads, "Site and analysis": _settings}
    chapters = [Chapter("Inputs")]
    for caption, rows_of in tables.items():
        writer = _Writer(case)
        if len(table := _without_empty_columns(rows_of(case, writer))) > 1:
            chapters.append(Chapter("", table=table, notes=writer.key(), caption=caption, is_worded=True))
    return chapters


class _Writer:
    """Writes a model's values briefly, and keeps the meaning of each symbol and each law that it has used."""

    def __init__(self, case: Case) -> None:
        self._case, self._symbols, self._laws = case, dict[str, None](), dict[str, None]()

    def values(self, model: Model) -> dict[str, str]:
        """By key, without those that have no bearing on the sums."""
        found = {}
        for key, value in model:
            is_default = key not in model.model_fields_set
            if value is None or key == "name" or (is_default and _is_idle(self._case, model, key, value)):
                continue
            if isinstance(value, Law):
                found[key] = self._law(value.with_specific_gravity(model.solids) if isinstance(model, Layer) else value)
            elif isinstance(value, Series):
                found[key] = _series(value)
            elif isinstance(value, Model):
                found[key] = self.phrases(value, separator=", ").removeprefix("shape: ")
            else:
                found[key] = _value(model, key, value) + (" (default)" if is_default else "")
        return found

    def phrases(self, model: Model, without: Container[str] = (), separator: str = "\n") -> str:
        """Each value after its label."""
        values = {key: text for key, text in self.values(model).items() if key not in without}
        return separator.join(self._labelled(model, key, text) for key, text in values.items())

    def key(self) -> list[str]:
        return ["; ".join(each) + "." for each in (self._laws, self._symbols) if each]

    def _law(self, law: Law) -> str:
        self._laws[f"{law.name}: {law_in_words(law).removesuffix('.')}"] = None
        return f"{law.name}\n{self.phrases(law)}"

    def _labelled(self, model: Model, key: str, text: str) -> str:
        label = _label(model, key)
        meaning, _, symbol = label.partition(" = ")[0].rpartition(", ")
        if not meaning or len(symbol) > _LONGEST_SYMBOL or symbol in ("x", "y"):
            return f"{label[0].lower()}{label[1:]}: {text}"
        self._symbols[f"{symbol}: {meaning[0].lower()}{meaning[1:]}"] = None
        return f"{symbol}{_NO_BREAK}={_NO_BREAK}{text}"


def _series(series: Series) -> str:
    """Its points are too many to list. The plot of the loads draws them."""
    times, values, unit = series.time or (), series.value or (), series.unit or ""
    first, last = (f"day {each:g}" if isinstance(each, float) else str(each) for each in (times[0], times[-1]))
    source = f" in {series.source}" if series.source else ""
    start, end, least, most = (_text(each, unit) for each in (values[0], values[-1], min(values), max(values)))
    size = f"starting at {start} and ending at {end}, within {least} to {most}"
    return f"{series.kind.replace('_', ' ')} at {len(times):,} points{source}, {first} to {last}, {size}"


def _layers(case: Case, writer: _Writer) -> list[list[str]]:
    rows = [["Layer", LENGTH.heading("Depth"), "Saturated unit weight", "Other properties", *map(str.title, _LAWS)]]
    for layer, (top, base) in zip(case.layers, pairwise(case.depths), strict=True):
        values = writer.values(layer)
        place = (
            f"{LENGTH.number(top)} to {LENGTH.number(base)}".replace(" ", _NO_BREAK) if base > top else "absent here"
        )
        place += f"\n({values['thickness']})" if "thickness" in values else ""
        others = writer.phrases(layer, without=("thickness", "unit_weight", *_LAWS))
        rows.append([layer.name, place, values.get("unit_weight", ""), others, *(values.get(key, "") for key in _LAWS)])
    return rows


def _boreholes(case: Case, writer: _Writer) -> list[list[str]]:
    keys = [key for key in Borehole.model_fields if key != "name"]
    rows = [["Borehole", *(_label(Borehole, key) for key in keys)]]
    for index, hole in enumerate(case.boreholes):
        values = writer.values(hole)
        rows.append([hole.name or str(index), *(values.get(key, "") for key in keys)])
    return rows


def _loads(case: Case, writer: _Writer) -> list[list[str]]:
    rows = [["Load", "What it is", *(_label(Load, key) for key in _TIMING)]]
    for index, load in enumerate(case.loads):
        values = writer.values(load)
        if load.series:
            del values["start"], values["duration"]
        timing = (values.get(key, "").removesuffix(" (default)") for key in _TIMING)
        rows.append([load.name or str(index), writer.phrases(load, _TIMING, "; "), *timing])
    return rows


def _settings(case: Case, writer: _Writer) -> list[list[str]]:
    parts: dict[str, Model | None] = {"Ground": case.ground, "Drainage": case.drainage, "Drains": case.drains}
    parts |= {"Columns": case.columns, "Analysis": case.analysis, "Section": case.section}
    texts = {name: writer.phrases(model, separator="; ") for name, model in parts.items() if model}
    if drains := case.drains:
        texts["Drains"] += (
            f"; from these, the spacing ratio n is {drains.spacing_ratio:.4g}, and Hansbo's μ {drains.mu:.4g}"
        )
    if columns := case.columns:
        texts["Columns"] += f"; from these, their share of the area a is {columns.area_ratio:.4g}"
        texts["Columns"] += f", and Barron's μ {columns.mu:.4g}" if columns.draining else ""
    return [["Part", "Values"], *map(list, texts.items())]


def _without_empty_columns(rows: list[list[str]]) -> list[list[str]]:
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return list(map(list, zip(*columns, strict=True)))


def _label(model: Model | type[Model], key: str) -> str:
    kind = model if isinstance(model, type) else type(model)
    return kind.model_fields[key].description or key.replace("_", " ")


def _value(model: Model, key: str, value: object) -> str:
    measure = measure_of(type(model), key)
    unit = measure.unit if measure else ""
    if isinstance(measure, TopAndBottom) and isinstance(value, tuple):
        return f"{_text(value[0], unit)} at the top, {_text(value[1], unit)} at the base"
    return _text(value, unit)


def law_in_words(law: Law) -> str:
    """A user's law has its name, and the first paragraph of its docstring."""
    if is_own(law):
        return law._in_words
    first = " ".join((vars(type(law)).get("__doc__") or "").strip().split("\n\n")[0].split())
    return f"the user's law '{law.name}': {first}" if first else f"the user's law '{law.name}'"


def _is_idle(case: Case, model: Model, key: str, value: object) -> bool:
    """Whether a default has no bearing on the sums."""
    if isinstance(model, Layer) and key == "kh_over_kv":
        return not vertical_of(case).drains_radially or model.free_draining or gives_key(model.flow, "ch")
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
        return f"{_unbroken(kind.text(value))} [{_unbroken(value.text)}]" if is_foreign else _unbroken(value.text)
    return _unbroken(kind.text(value, "g")) if isinstance(value, float) else str(value)


def _unbroken(quantity: str) -> str:
    return quantity.replace("^", "").replace(" ", _NO_BREAK)
