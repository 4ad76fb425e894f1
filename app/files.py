"""Opening and saving a case."""

import hashlib
import os
import warnings
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel

import softground as sg

from ..cases.case_file import case_text, parse_table
from ..inputs import limits
from ..inputs.files import read_bytes
from ..inputs.outputs import is_stream, write_text
from .editing.document import with_value
from .editing.schema import rows_of, value_at


class ChangedOnDiskError(sg.InputError):
    """Saving would replace something that the user has not seen."""


class Document(BaseModel):
    """The text of a case, and where it came from."""

    text: str
    name: str
    source: str | None = None
    """What `load_case` was given for it, or would be."""
    file: Path | None = None
    """Where it is saved. A bundled case and a D-Settlement project have none, so they are never written over."""
    saved: str = ""
    """The digest of the text as it was opened, or last saved."""
    on_disk: str = ""
    """The digest of the file's bytes then."""
    line_end: str = "\n"
    remark: str = ""
    """What was assumed in reading it."""

    @classmethod
    def unchanged(cls, text: str, name: str, **more: Any) -> Self:
        return cls(text=text, name=name, saved=_digest(text.encode(errors="replace")), **more)

    @property
    def is_changed(self) -> bool:
        return _digest(self.text.encode(errors="replace")) != self.saved

    @property
    def folder(self) -> Path:
        """That in which its loads find their files."""
        return self.file.parent if self.file else Path.cwd()


def typed_path(text: str) -> Path:
    """It may be in the quotes that Windows copies a path with, or start with the home folder's `~`."""
    path = Path(text.strip().strip('"').replace("\0", ""))
    return Path.home().joinpath(*path.parts[1:]) if path.parts[:1] == ("~",) else path


def open_case(source: str | Path) -> Document:
    """A case file, a bundled case or a D-Settlement project. A case with a mistake opens too, to be corrected."""
    path = Path(source)
    if path.exists() and not path.is_file() and path.parts[1:]:
        raise sg.InputError("is not a file; choose a case file", file=path)
    is_own = path.is_file() and path.suffix.lower() != ".sli"
    # This comes first, so that a change while the case is read counts as a change.
    data = read_bytes(path, limits.CASE_BYTES) if is_own else b""
    with warnings.catch_warnings(record=True, action="always") as caught:
        text = case_text(path)
    return Document.unchanged(
        text,
        path.name,
        source=str(path.absolute() if path.is_file() else path),
        file=path.absolute() if is_own else None,
        on_disk=_digest(data),
        line_end="\r\n" if b"\r\n" in data else "\n",
        remark=" ".join(str(each.message) for each in caught or () if each.category is UserWarning),
    )


def save_case(document: Document, path: Path, replace: bool = False) -> Document:
    """Without `replace`, it writes only a new file, or over the very bytes that were opened."""
    if path.exists() and (path.is_dir() or is_stream(path)):
        raise sg.InputError("is not a file; give a name such as road.toml", file=path)
    if path.exists() and not replace:
        if path != document.file:
            raise ChangedOnDiskError("already exists", file=path)
        if _digest_of(path) != document.on_disk:
            raise ChangedOnDiskError("has changed on disk since it was opened here", file=path)
    text = _moved(document.text, document.folder, path.parent)
    written = text.replace("\n", document.line_end)
    write_text(path, written)
    kept = {"on_disk": _digest(written.encode()), "line_end": document.line_end}
    return Document.unchanged(text, path.name, source=str(path), file=path, **kept)


def _moved(text: str, old: Path, new: Path) -> str:
    """The text for another folder, from which its loads still find their files."""
    try:
        case = parse_table(text)
    except sg.InputError:
        return text
    for row in range(len(rows_of(case, "load")) if old != new else 0):
        path = ("load", row, "series", "file")
        if isinstance(file := value_at(case, path), str) and not Path(file).is_absolute():
            same_drive = old.drive == new.drive
            found = Path(os.path.relpath(old.resolve() / file, new.resolve())) if same_drive else old / file
            text = with_value(text, path, found.as_posix())
    return text


def stamp(path: Path) -> tuple[object, ...]:
    """It differs once the file has changed, and is the same by whatever path the file is reached."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return (path,)
    return status.st_ino, status.st_size, status.st_mtime_ns


def _digest_of(path: Path) -> str:
    return _digest(read_bytes(path, limits.CASE_BYTES))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
