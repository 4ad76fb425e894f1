"""Warnings and notes in a stored file, with their codes and quantities."""

import json
from collections.abc import Iterable, Sequence
from string import Formatter
from typing import Any

import numpy as np

from ...inputs.notices import Notice

_LONGEST_FORMAT = 3  # digits in a field's format, so that a file cannot ask for a vast width


def encode(notices: Iterable[str]) -> str:
    """Notices as JSON, with their codes, templates and quantities, for a stored file."""
    return json.dumps([_encoded(Notice.of(text)) for text in notices], ensure_ascii=False)


def decode(sentences: Sequence[str], encoded: str | None) -> tuple[Notice, ...]:
    """Stored sentences as notices. A file from 0.2.0 or before has the sentences alone, which get the code `other`.

    A file's template is not trusted: it is used only if it has plain fields and gives the stored sentence.
    """
    try:
        known = {notice: notice for notice in json.loads(encoded or "[]", object_hook=_decoded)}
    except (ValueError, TypeError, LookupError):
        known = {}
    return tuple(Notice.of(known.get(sentence, sentence)) for sentence in sentences)


def _encoded(value: object) -> object:
    if isinstance(value, Notice):
        quantities = [[name, _encoded(each)] for name, each in value.quantities.items()]
        parts = {"code": value.code, "template": value.template, "option": value.option}
        return {**parts, "subject": _encoded(value.subject), "quantities": quantities}
    if isinstance(value, list | tuple):
        return [_encoded(item) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    return value if isinstance(value, str | int | float) else str(value)


def _decoded(stored: dict[str, Any]) -> Notice:
    for _, name, format_spec, _ in Formatter().parse(stored["template"]):
        form = (format_spec or "").partition(" ")[0]
        is_short = "{" not in form and sum(map(str.isdigit, form)) <= _LONGEST_FORMAT
        if name is not None and not (name.isidentifier() and is_short):
            raise ValueError(f"{name!r} is not a plain field")
    quantities = dict(stored["quantities"])
    return Notice(stored["code"], stored["template"], subject=stored["subject"], option=stored["option"], **quantities)
