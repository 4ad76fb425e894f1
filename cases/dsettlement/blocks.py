"""The text of a `.sli` file: blocks of numbered lines, and the numbers on them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...inputs.errors import InputError

_TAG = re.compile(r"\[(END OF )?([A-Z][A-Z0-9 -]*)\]", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?", re.IGNORECASE)
_LABEL = re.compile(r"[=:]|\s-(?=\s|$)")
_LARGEST = 1e30
_FIX = "open the project in D-Settlement and save it again"


class Line(NamedTuple):
    number: int
    text: str

    def error(self, problem: str) -> InputError:
        return InputError(problem, f"line {self.number}")

    def damaged(self, problem: str) -> InputError:
        return self.error(f"{problem}; {_FIX}")

    def refusal(self, what: str, fix: str) -> InputError:
        return self.error(f"{what} cannot be carried over; {fix}")

    @property
    def label(self) -> str:
        return " ".join("".join(_LABEL.split(self.text, maxsplit=1)[1:]).split())

    def numbers(self, count: int | None = None) -> list[float]:
        """Those before the label."""
        words = _LABEL.split(self.text, maxsplit=1)[0].split()
        if not words or not all(_NUMBER.fullmatch(word) and abs(float(word)) < _LARGEST for word in words):
            raise self.damaged(f"a number is expected, not {self.text[:40]!r}")
        if count not in (None, len(words)):
            raise self.damaged(f"has {len(words)} numbers, where there should be {count}")
        return [float(word) for word in words]

    def integers(self, count: int | None = None) -> list[int]:
        values = self.numbers(count)
        if not all(value.is_integer() and value >= 0 for value in values):
            raise self.damaged(f"a whole number is expected, not {self.text[:40]!r}")
        return [int(value) for value in values]

    @property
    def value(self) -> float:
        return self.numbers(1)[0]

    @property
    def integer(self) -> int:
        return self.integers(1)[0]

    def choice(self, count: int = 2) -> int:
        """A code from 0."""
        if self.integer >= count:
            raise self.error(f"the option {self.text[:70]!r} is not understood; choose another in D-Settlement")
        return self.integer


@dataclass
class Block:
    """From `[NAME]` to `[END OF NAME]`. Its lines are taken in turn, or found by their labels."""

    name: str
    start: Line
    end: Line
    lines: list[Line] = field(default_factory=list)
    blocks: list["Block"] = field(default_factory=list)
    taken: int = 0

    def all(self, name: str) -> list["Block"]:
        return [block for block in self.blocks if block.name == name]

    def block(self, name: str) -> "Block":
        if not (found := self.all(name)):
            raise self.end.damaged(f"[{name}] is missing")
        if len(found) > 1:
            raise found[1].start.damaged(f"[{name}] is given twice")
        return found[0]

    def take(self) -> Line:
        """The next line that is not blank."""
        while not (line := self.take_name()).text:
            pass
        return line

    def take_name(self) -> Line:
        """The next line, which may be blank."""
        if self.taken == len(self.lines):
            raise self.end.damaged(f"[{self.name}] ends too soon")
        self.taken += 1
        return self.lines[self.taken - 1]

    def entries(self) -> Iterator[int]:
        """For a block that is a count and so many entries. Each is to be taken in turn, and nothing may be left."""
        self.taken = 0
        yield from range(self.take().integer)
        for line in self.lines[self.taken :]:
            if line.text:
                raise line.damaged(f"[{self.name}] holds more than it counts")

    def counted_rows(self, width: int) -> list[list[float]]:
        """A count, and then so many lines of `width` numbers."""
        return [self.take().numbers(width) for _ in range(self.take().integer)]

    def counted_list(self) -> list[int]:
        """A count, and then so many whole numbers on any number of lines."""
        head, found = self.take(), list[int]()
        while len(found) < head.integer:
            found += self.take().integers()
        if len(found) != head.integer or not found:
            raise head.damaged(f"{len(found)} numbers follow this count")
        return found

    def find(self, label: str) -> Line | None:
        """The first line whose label starts so."""
        return next((line for line in self.lines if line.label.lower().startswith(label.lower())), None)

    def labelled(self, label: str) -> Line:
        if (line := self.find(label)) is None:
            raise self.end.damaged(f"[{self.name}] lacks '{label}'")
        return line

    def is_on(self, label: str) -> bool:
        return bool(self.labelled(label).choice())

    def keyed(self, key: str) -> Line:
        """The value on a line `key=value`."""
        for line in self.lines:
            name, _, value = line.text.partition("=")
            if name.strip().lower() == key.lower():
                return Line(line.number, value.strip())
        raise self.end.damaged(f"[{self.name}] lacks '{key}'")


def _lines(data: bytes) -> list[Line]:
    """D-Settlement writes in the code page of Windows, but an editor may have saved the file again."""
    try:
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", errors="replace")
    parts = re.split(r"\r*\n|\r", text.rstrip())
    return [Line(number, re.sub(r"[\x00-\x1f\x7f]", " ", each).strip()) for number, each in enumerate(parts, 1)]


def read_blocks(data: bytes) -> Block:
    """The block `[INPUT DATA]`; or the whole of a file from version 19, which has none."""
    lines = _lines(data)
    opened = [Block("the file", lines[0], lines[-1])]
    for line in lines:
        inner, tag = opened[-1], _TAG.fullmatch(line.text)
        if tag is None or (inner.name == "RUN IDENTIFICATION" and not tag[1]):
            inner.lines.append(line)
        elif not tag[1]:
            opened.append(Block(tag[2].upper(), line, line))
            inner.blocks.append(opened[-1])
        elif tag[2].upper() == inner.name:
            opened.pop().end = line
        elif len(opened) > 1:
            raise line.damaged(f"[END OF {inner.name}] is expected here, for line {inner.start.number}")
    if len(opened) > 1:
        raise lines[-1].error(f"the file ends inside [{opened[-1].name}], so it is cut short; copy it again")
    if opened[0].all("INPUT DATA"):
        return opened[0].block("INPUT DATA")
    if not opened[0].blocks or lines[-1].text.upper() != "[END OF INPUT FILE]":
        raise lines[-1].error(
            "has neither [INPUT DATA] nor [END OF INPUT FILE]; is it a whole D-Settlement input file?"
        )
    return opened[0]
