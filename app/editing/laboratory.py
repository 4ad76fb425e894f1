"""Taking a `[[layer]]` block from a laboratory test into a case."""

import re
from collections.abc import Sequence

from ...cases.case_file import parse_table, to_toml
from .changes import add_row, add_warning, set_value
from .schema import keys_of, law_of, rows_of, value_at

_NOT_MEASURED = re.compile(r"^(\w+) = .*# (?:replace|assumed)\b", re.MULTILINE)  # as the laboratory's comments say


def constants_of(block: str) -> dict[str, bool]:
    """The block's keys for the soil, and whether the test gave each."""
    assumed = _NOT_MEASURED.findall(block)
    return {key: key not in assumed for key in parse_table(block)["layer"][0] if key not in ("name", "thickness")}


def take_constants(text: str, row: int, block: str, keys: Sequence[str]) -> str:
    layer = parse_table(block)["layer"][0]
    if (ch := value_at(parse_table(text), ("layer", row, "flow", "ch"))) and "flow" in keys:
        law = law_of("flow", layer["flow"])
        layer["flow"] |= {"ch": ch} if law and "ch" in keys_of(law) else {}  # an oedometer does not measure it
    for key in keys:
        text = set_value(text, ("layer", row, key), layer[key])
    return _with_warning(text, row, [key for key in keys if key in _NOT_MEASURED.findall(block)])


def add_layer(text: str, block: str) -> str:
    row = len(rows_of(parse_table(text), "layer"))
    return _with_warning(add_row(text, "layer", row, block), row, _NOT_MEASURED.findall(block))


def first_case(block: str, file: str) -> str:
    assumed = "the load of 50 kPa and the period of 30 years are assumptions; correct them, and delete this warning"
    start = {"title": f"From {file}", "warnings": [assumed], "analysis": {"end": "30 year"}}
    return add_row(add_layer(to_toml(start), block), "load", 0, {"duration": "30 day", "pressure": "50 kPa"})


def _with_warning(text: str, row: int, assumed: list[str]) -> str:
    if not assumed:
        return text
    name, keys = value_at(parse_table(text), ("layer", row, "name")), ", ".join(assumed)
    return add_warning(text, f"layer '{name}': no test gave its {keys}; correct that, and delete this warning")
