"""Changing the text of a case file, so that its comments and its layout stay as they are.

The text is cut into blocks, one for each table, and each with the comments that stand directly above it. A change of
value rewrites one block, and a row takes its comments with it when it moves.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass
from typing import Any

import tomlkit
from tomlkit.items import Array, InlineTable

from ...cases.case_file import STRING_OR_COMMENT, plain_toml
from .schema import Path, Table, child, is_same_path, spelling

_STRING_OR_COMMENT = re.compile(STRING_OR_COMMENT, re.DOTALL)
_HEADER = re.compile(r"^[ \t]*\[.*\][ \t]*(?:#.*)?$", re.MULTILINE)


@dataclass
class _Block:
    name: str
    """Of its table; empty for the keys at the top of the file."""
    text: str


def with_value(text: str, path: Path, value: object) -> str:
    """The text with a new value at `path`, or without that key for None. A table that is left empty goes too."""
    name, is_row = str(path[0]), len(path) > 1 and isinstance(path[1], int)
    blocks = _with_rows_as_blocks(text, name) if is_row else _blocks(text)
    own = _named(blocks, name)
    is_table = bool(path[1:]) or isinstance(value, Mapping)
    if own and not path[1:]:  # the whole table is replaced, where it stands
        if isinstance(value, Mapping):
            keys = [*(key for key in child(tomllib.loads(own[0].text), name) if key not in value), *value]
            for key in keys:
                own[0].text = _changed(own[0].text, (name, key), value.get(key))
        return _joined([block for block in blocks if value or all(block is not each for each in own)])
    if own:
        block = own[int(path[1])] if is_row else own[0]
        block.text = _changed(block.text, (name, 0, *path[2:]) if is_row else path, value)
        if not is_row and not child(tomllib.loads(block.text), name):
            block.text = "".join(line for line in block.text.splitlines(True) if not _HEADER.match(line))
    elif not is_table or child(tomllib.loads(blocks[0].text), name) is not None:
        blocks[0].text = _changed(blocks[0].text, path, value)
    elif value is not None:
        return with_value(_joined([*blocks, _Block(name, f"[{name}]\n")]), path, value)
    return _joined(blocks)


def with_rows(text: str, name: str, rows: Sequence[int | str | Table]) -> str:
    """The text with these rows. Each is the number of a present row, a block of text, or a table."""
    blocks = _with_rows_as_blocks(text, name)
    own = _named(blocks, name)
    start = next((at for at, block in enumerate(blocks) if own and block is own[0]), len(blocks))
    others = [block for block in blocks if all(block is not each for each in own)]
    spelt = own[0].name if own else name
    new = [_Block(spelt, own[row].text if isinstance(row, int) else _row_text(spelt, row)) for row in rows]
    return _joined([*others[:start], *new, *others[start:]])


def row_texts(text: str, name: str) -> list[str]:
    return [block.text for block in _named(_with_rows_as_blocks(text, name), name)]


def _row_text(name: str, row: str | Table) -> str:
    if isinstance(row, str):
        return re.sub(r"^\[\[.*?\]\]", lambda _: f"[[{name}]]", row, count=1, flags=re.MULTILINE)
    return f"[[{name}]]\n" + "".join(f"{_pair(key, value)}\n" for key, value in row.items())


def _named(blocks: list[_Block], name: str) -> list[_Block]:
    return [block for block in blocks if is_same_path((block.name,), (name,))]


def _with_rows_as_blocks(text: str, name: str) -> list[_Block]:
    """Rows that are written in one list, as `layer = [{ … }]`, each get a table of their own."""
    blocks = _blocks(text)
    if isinstance(rows := child(tomllib.loads(blocks[0].text), name), list):
        blocks[0].text = _changed(blocks[0].text, (name,), None)
        blocks += [_Block(name, _row_text(name, row)) for row in rows]
    return blocks


def _blocks(text: str) -> list[_Block]:
    """A table within a table, such as `[layer.flow]`, is part of its parent's block."""
    blocks: list[_Block] = []
    for piece in _pieces(plain_toml(text)):
        name, table = next(iter(tomllib.loads(piece).items())) if blocks else ("", None)
        parents = [block for block in blocks if block.name == name]
        if parents and not isinstance(table, list):
            parents[-1].text += piece
        else:
            blocks.append(_Block(name, piece))
    return blocks


def _pieces(text: str) -> Iterator[str]:
    start = 0
    for header in _HEADER.finditer(text):
        if not _is_whole(before := text[start : header.start()]):  # the line is within a list or a string
            continue
        lines = before.splitlines(True)
        while lines and lines[-1].lstrip().startswith("#") and _is_whole("".join(lines[:-1])):
            lines.pop()
        yield (piece := "".join(lines) if lines or start else before)  # comments that open the file are about it all
        start += len(piece)
    yield text[start:]


def _is_whole(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _joined(blocks: Sequence[_Block]) -> str:
    """With a blank line between tables."""
    texts = [block.text for block in blocks if block.text.strip()]
    parted = [text if text.endswith("\n\n") else text.rstrip("\n") + "\n\n" for text in texts]
    return "".join(parted).rstrip("\n") + "\n"


def _changed(text: str, path: Path, value: object) -> str:
    """One block. A new key goes after the last one. The comment of a value that goes is kept on a line of its own."""
    lines = text.splitlines(True)
    while lines and lines[-1].lstrip()[:1] in ("", "#") and _is_whole("".join(lines[:-1])):
        lines.pop()
    body = "".join(lines)
    document = tomlkit.parse(body if body.endswith("\n") or not body else body + "\n")
    _set(document, path, value)
    changed = tomlkit.dumps(document)
    left = _comments(changed)
    dropped = [f"{comment}\n" for comment in _comments(body) if comment not in left]
    return changed + "".join(dropped) + text[len(body) :]


def _comments(text: str) -> list[str]:
    return [found for found in _STRING_OR_COMMENT.findall(text) if found.startswith("#")]


def _set(node: Any, path: Path, value: object) -> None:
    step = path[0] if isinstance(path[0], int) else spelling(node, path[0])
    inner = child(node, step)
    if path[1:] and isinstance(inner, MutableMapping | list) and not isinstance(inner, InlineTable):
        _set(inner, path[1:], value)
        return
    if path[1:]:  # a table on one line is written again, since tomlkit would space it unevenly
        table = dict(inner) if isinstance(inner, Mapping) else {}
        _set(table, path[1:], value)
        value = table or None
    if isinstance(inner, Array) and isinstance(value, list) and len(inner) == len(value):  # which may have comments
        for index, item in enumerate(value):
            if inner[index] != item:
                inner[index] = tomlkit.value(_written(item))
    elif value is not None:
        node[step] = tomlkit.value(_written(value))
    elif inner is not None:
        del node[step]


def _written(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pair(key, item) for key, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    return str(tomlkit.item(value).as_string())


def _pair(key: str, value: object) -> str:
    return f"{tomlkit.key(key).as_string()} = {_written(value)}"
