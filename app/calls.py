"""A call of a public function, which can be made, or written out as Python or as a command.

So the script that the workbench shows is the very one that gave what is on the screen.
"""

import json
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path
from typing import Any

import softground as sg

from .background import Progress

_VARIABLES = {"load_case": "case", "read_record": "record", "Instruments": "instruments", "lab.Specimen": "specimen"}
_COMMANDS = {"lab.read_ags": "lab ags", "lab.read_curves": "lab curve", "lab.read_stages": "lab stage"}
_FLAGS = {"depths": "depth", "for_each": "for", "in_situ_stress": "in-situ"}
_WITH_PROGRESS = ("section", "plan", "design", "sweep")


@dataclass(frozen=True)
class Call:
    """An argument may be another call. A `Path` is a file that was dropped in, which a script knows by its name."""

    function: str
    arguments: tuple[object, ...] = ()
    options: Mapping[str, object] = field(default_factory=dict)
    summary: Mapping[str, object] = field(default_factory=dict)
    """The options of the result's `summary`."""

    def make(self, case: sg.Case | None, progress: Progress | None = None, **more: object) -> Any:
        """`case` stands for the call of `load_case`, since the one on the screen may not have been saved."""
        if self.function == "load_case":
            return case

        def made(value: object) -> object:
            return value.make(case) if isinstance(value, Call) else value

        function: Any = reduce(getattr, self.function.split("."), sg)
        options = {name: made(value) for name, value in self.options.items()} | more
        if self.function in _WITH_PROGRESS:
            options["progress"] = progress
        return function(*map(made, self.arguments), **options)

    def without_names(self) -> "Call":
        """The same call, whatever the case's file is called."""

        def bare(value: object) -> object:
            return value.without_names() if isinstance(value, Call) else value

        arguments = () if self.function == "load_case" else tuple(map(bare, self.arguments))
        return replace(self, arguments=arguments, options={name: bare(each) for name, each in self.options.items()})

    @property
    def uses_case(self) -> bool:
        inner = (value for value in (*self.arguments, *self.options.values()) if isinstance(value, Call))
        return self.function == "load_case" or any(each.uses_case for each in inner)

    def as_python(self, plugins: Sequence[str]) -> str:
        loading = [f"runpy.run_path({_literal(file)})" for file in plugins if self.uses_case]
        lines = [*(["import runpy", ""] if loading else []), "import softground as sg", "", *loading]
        lines += self.assignments("result")
        return "\n".join([*lines, f"print(result.summary({', '.join(_keywords(self.summary))}))"])

    def assignments(self, variable: str) -> Iterator[str]:
        for value in (*self.arguments, *self.options.values()):
            if isinstance(value, Call):
                yield from value.assignments(_VARIABLES[value.function])
        given = [*map(_literal, self.arguments), *_keywords(self.options)]
        line = f"{variable} = sg.{self.function}({', '.join(given)})"
        lines = [f"{variable} = sg.{self.function}(", *(f"    {each}," for each in given), ")"]
        yield from [line] if len(line) <= 88 else lines

    def as_command(self, units: str, plugins: Sequence[str]) -> str:
        words = ["softground", *_COMMANDS.get(self.function, self.function).split(), *self.words()]
        words += [word for file in plugins if self.uses_case for word in ("--plugin", file)]
        if self.function == "sweep":
            words += ["-o", "sweep.h5"]
        if units != "si" and self.function not in _COMMANDS:
            words += ["--units", units]
        return " ".join(map(_quoted, words))

    def words(self) -> Iterator[str]:
        for value in self.arguments:
            yield from value.words() if isinstance(value, Call) else [_word(value)]
        for name, value in {**self.options, **self.summary}.items():
            flag = "--" + _FLAGS.get(name, name.replace("_", "-"))
            if isinstance(value, Call):
                yield from [flag, *value.words()] if value.arguments else value.words()
            elif isinstance(value, Mapping):
                yield from (word for path, given in value.items() for word in (flag, f"{path}={given}"))
            elif isinstance(value, list):
                yield from (word for each in value for word in (flag, _word(each)))
            else:
                yield from (flag, *map(_word, value if isinstance(value, tuple) else [value]))


def call(function: str, *arguments: object, summary: Mapping[str, object] | None = None, **options: object) -> Call:
    """Options that have no value are left out."""

    def given(values: Mapping[str, object]) -> dict[str, object]:
        return {name: value for name, value in values.items() if value not in (None, "", [], {})}

    return Call(function, arguments, given(options), given(summary or {}))


def _keywords(options: Mapping[str, object]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in options.items()]


def _literal(value: object) -> str:
    if isinstance(value, Call):
        return _VARIABLES[value.function]
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))})"
    return json.dumps(value.name if isinstance(value, Path) else value, ensure_ascii=False)


def _word(value: object) -> str:
    return value.name if isinstance(value, Path) else str(value)


def _quoted(word: str) -> str:
    """In double quotes where those are safe, since Windows knows no others."""
    if re.fullmatch(r"[\w./:=,+-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`!]|\\\\|\\$', word) else f'"{word}"'
