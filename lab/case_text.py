"""Laboratory constants as the text of a case file, with comments beside the values."""

from collections.abc import Iterable, Mapping

PLACEHOLDER_FLOW = {"law": "constant_cv", "cv": "1 m2/year", "cv_recompression": "1 m2/year"}


def rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")


def commented_table(header: str, values: Mapping[str, object], comments: Mapping[str, str], width: int = 0) -> str:
    """A table with a line for each value. A line that has a comment is first padded to `width`."""
    from ..cases.case_file import to_toml

    _, *lines = to_toml({"table": values}).removesuffix("\n").split("\n")
    text = f"{header}\n"
    for key, line in zip(values, lines, strict=True):
        text += f"{line:<{width}}  # {comments[key]}\n" if key in comments else f"{line}\n"
    return text


def layer_block(values: Mapping[str, object], placeholders: Iterable[str] = (), why: str = "") -> str:
    """A `[[layer]]` block. Each key of `placeholders` is marked for replacing, with the reason."""
    return commented_table("[[layer]]", values, dict.fromkeys(placeholders, f"replace: {why}"))


def oedometer_layer(measured: Mapping[str, object], unknown: Mapping[str, object]) -> str:
    """The layer for a test, which gives neither a thickness, a unit weight nor the other `unknown` values."""
    unknown = {"thickness": "5 m", "unit_weight": "16 kN/m3", **unknown}
    return layer_block({"name": "clay", **unknown, **measured}, unknown, "not from this test")
