"""The types of the fields that several of a case's tables share."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, PlainValidator, ValidatorFunctionWrapHandler, WrapValidator

from ...inputs.errors import InputError
from ...inputs.measures import Measure, as_date
from ...inputs.model import Named
from ...inputs.notices import Notice
from ...inputs.units import tidy

_MOST_POINTS = 500


def _storable(text: str) -> str:
    if "\0" in text or text.encode(errors="replace").decode() != text:
        raise InputError("holds a character that is not text; remove it")
    return text


def _keeping_notice(text: object, check: ValidatorFunctionWrapHandler) -> object:
    checked = check(text)
    return text if isinstance(text, Notice) else checked


def _calendar_date(value: object) -> date:
    if day := as_date(value):
        return day
    raise InputError(f"{str(value)[:40]!r} is not a date; write it like 2024-04-01")


def _pairs(points: object) -> object:
    if not isinstance(points, list | tuple) or not all(
        isinstance(point, list | tuple) and len(point) == 2 for point in points
    ):
        raise InputError('must be a list of pairs, like [["-10 m", "0 m"], ["-4 m", "3 m"], ["10 m", "0 m"]]')
    if not 2 <= len(points) <= _MOST_POINTS:
        raise InputError(f"has {len(points)} points; give from 2 to {_MOST_POINTS}")
    return points


def _title_block(table: object) -> Named[str]:
    table = dict(table.items()) if isinstance(table, Named) else table
    if not isinstance(table, Mapping):
        raise InputError('must be a table of texts, like [report] with job = "Ring road" under it')
    for key, value in table.items():
        if value is None or isinstance(value, Mapping | list | tuple):
            raise InputError("must be text; write it in quotes", str(key))
    return Named([_storable(str(value)) for value in table.values()], [_storable(str(key)) for key in table])


Text = Annotated[str, AfterValidator(_storable)]
WarningText = Annotated[Text, WrapValidator(_keeping_notice)]
Name = Annotated[Text, AfterValidator(tidy)]
CalendarDate = Annotated[date, PlainValidator(_calendar_date)]
Coordinate = Annotated[float, Measure("m", at_least=-1e8, at_most=1e8)]  # a map grid's will do
Points = Annotated[tuple[tuple[Coordinate, Coordinate], ...], BeforeValidator(_pairs)]
TitleBlock = Annotated[Named[str], PlainValidator(_title_block)]
