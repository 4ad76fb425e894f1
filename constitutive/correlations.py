"""What the laws that are correlations with index tests share."""

from collections.abc import Iterator

from ..inputs.notices import Notice


def outside_range(what: str, value: float, unit: str, low: float, high: float, author: str) -> Iterator[Notice]:
    """The warning for a correlation that is used outside the range that it was fitted on, if it is."""
    if not low <= value <= high:
        text = "the {what} of {value:g}{unit} is outside {author}'s range of {low:g} to {high:g}{unit}"
        yield Notice("outside_correlation", text, what=what, value=value, unit=unit, author=author, low=low, high=high)
