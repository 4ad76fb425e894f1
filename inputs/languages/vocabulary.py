"""The word lists beside this file, taken together.

A list has the `encodings` that its language is saved in, its `[words]` for each idea, and its spellings of `[units]`.
Entries are separated by commas. A new language is a new file. The idea `prose` is only for telling encodings apart.
"""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Language(NamedTuple):
    encodings: list[str]
    words: dict[str, list[str]]
    units: dict[str, list[str]]


@cache
def languages() -> list[Language]:
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    lists = [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]
    return [Language(each["encodings"], _entries(each["words"]), _entries(each.get("units", {}))) for each in lists]


def terms(*ideas: str) -> tuple[str, ...]:
    """The words for these ideas in every language.

    >>> {"void ratio", "間隙比", "porenzahl"} <= set(terms("void_ratio"))
    True
    """
    found: list[str] = []
    for idea in ideas:
        own = [word for language in languages() for word in language.words.get(idea, ())]
        if not own:
            raise KeyError(f"no language has words for {idea!r}")
        found += own
    return tuple(dict.fromkeys(found))


@cache
def unit_spellings() -> dict[str, str]:
    """The name of the unit for each lower-case spelling."""
    lists = [language.units for language in languages()]
    return {word.lower(): name for units in lists for name, spellings in units.items() for word in spellings}


def with_any_ending(word: str) -> str:
    """A pattern for a word that may be inflected. A short one must stand whole."""
    return rf"\b{re.escape(word)}" + (r"\b" if len(word) < 4 else "")


def _entries(table: dict[str, str]) -> dict[str, list[str]]:
    return {key: [entry.strip() for entry in text.split(",")] for key, text in table.items()}
