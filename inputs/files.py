"""Reading text however it was saved."""

import os
import re
from pathlib import Path

from .claims import check_input
from .errors import InputError
from .languages.encodings import likely_encodings
from .notices import Notice

PathLike = str | os.PathLike[str]
HDF5_SIGNATURE = b"\x89HDF"


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
    check_input(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1) if os.fstat(file.fileno()).st_size <= limit else None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path", file=path) from None
    if data is None or len(data) > limit:
        raise InputError(f"is larger than the limit of {limit / 1e6:g} MB; is it the right file?", file=path)
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, Notice]:
    """Text with plain line ends, and the name of its encoding, which is found unless it is given.

    The name has the code `guessed_encoding` where others fit as well: `gb18030 (a guess: it may be cp949)`.
    """
    if data.startswith(HDF5_SIGNATURE):
        raise InputError("is a stored result, not text; open it with `softground show`")
    encoding, *others = [encoding] if encoding else likely_encodings(data)
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError):
        raise InputError(f"is not {encoding} text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError("is not a text file; save it as UTF-8 text")
    text = re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")
    if others:
        guess = "{name} (a guess: it may be {others})"
        return text, Notice("guessed_encoding", guess, name=encoding, others=" or ".join(others))
    return text, Notice("unicode" if encoding.startswith("utf") else "encoding", "{name}", name=encoding)
