"""Case files: reading, writing, and the cases that come with the package."""

import re
import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..inputs import limits
from ..inputs.errors import InputError, located, suggestion
from ..inputs.files import PathLike, decode, read_bytes
from ..inputs.model import keyword
from ..inputs.outputs import write_text
from ..inputs.units import tidy
from .case import Case
from .model.series import files_in

_BUNDLED = Path(__file__).with_name("bundled")

STRING_OR_COMMENT = r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\#[^\n]*'''
# A string or a comment, which is kept as it is; or else what a keyboard may have made of TOML's own signs.
_KEPT_OR_TYPED = re.compile(
    f"(?P<kept>{STRING_OR_COMMENT})"
    r"""|(?P<quoted>[“”＂][^“”＂"\n]*[“”＂"])|(?P<truth>\b(?i:true|false)\b)|[^\x00-\x7f]""",
    re.DOTALL,
)


def bundled_cases() -> dict[str, Path]:
    """The file of each bundled case, by name."""
    return {file.stem: file for file in sorted(_BUNDLED.glob("*.toml"))}


def case_text(source: PathLike) -> str:
    """The text of a case file, a bundled case, or the case that a D-Settlement project stands for."""
    path, bundled = Path(source), bundled_cases()
    if _is_project(source):
        return _translated(source)[0]
    if not path.is_file() and len(path.parts) == 1 and not path.suffix:
        name = keyword(path.name).replace("_", "-")
        if name not in bundled:
            raise InputError(f"is neither a file nor a bundled case; {suggestion(name, bundled)}", file=source)
        path = bundled[name]
    with located(source):
        text, encoding = decode(read_bytes(path, limits.CASE_BYTES))
    if encoding.code == "guessed_encoding":
        warnings.warn(f"{source} is read as {encoding}; if its names look wrong, save it as UTF-8", stacklevel=2)
    return text


def _is_project(source: PathLike) -> bool:
    return Path(source).suffix.lower() == ".sli"


def _translated(project: PathLike) -> tuple[str, Case]:
    """The text, and the case, whose warnings keep the codes that the text cannot hold."""
    from .dsettlement.project import translate

    with located(project):
        table = translate(read_bytes(Path(project), limits.CASE_BYTES))
    try:
        return to_toml(table), Case(**table)
    except InputError as error:
        raise InputError(f"cannot be carried over, since as a case it is refused at {error}", file=project) from None


def load_case(source: PathLike) -> Case:
    """Read a case from a TOML file or a D-Settlement `.sli` project, or a bundled one by its name."""
    with located(source), files_in(Path(source).parent):
        return _translated(source)[1] if _is_project(source) else parse_case(case_text(source))


def parse_case(text: str) -> Case:
    return Case(**parse_table(text))


def parse_table(text: str) -> dict[str, Any]:
    """The values in a case file, unchecked."""
    try:
        return tomllib.loads(plain_toml(text))
    except (ValueError, RecursionError) as error:
        problem, _, place = str(error).removesuffix(")").partition(" (at ")
        fix = 'check the quotes and brackets there; a quantity goes in quotes, like "5 m"'
        raise InputError(f"not valid TOML ({problem[:100]}); {fix}", place) from None


def plain_toml(text: str) -> str:
    """With TOML's own signs in place of what a keyboard or a word processor has made of them."""
    return _KEPT_OR_TYPED.sub(_retyped, text)


def _retyped(match: re.Match[str]) -> str:
    if match["quoted"]:
        return f'"{match[0][1:-1]}"'
    return match["kept"] or tidy(match[0]).lower() or " "


def save_case(case: Case, path: PathLike) -> None:
    """Write a case file that reads back as the same case."""
    write_text(path, to_toml(case.as_table()))


def to_toml(table: Mapping[str, object]) -> str:
    """A case, or a part of one, in the case file's style: laws and footprints on one line."""
    import tomlkit

    def inner(values: Mapping[str, object]) -> "tomlkit.items.Table":
        section = tomlkit.table()
        for key, value in values.items():
            if isinstance(value, Mapping):
                line = tomlkit.inline_table()
                line.update(value)
                value = line
            section[key] = value
        return section

    document = tomlkit.document()
    for key, value in table.items():
        if isinstance(value, Mapping):
            document[key] = inner(value)
        elif isinstance(value, list) and key == "warnings":
            document[key] = lines = tomlkit.array().multiline(True)
            lines.extend(value)
        elif isinstance(value, list):
            if document and value:  # tomlkit parts the later tables of a list, but not the first
                document.add(tomlkit.nl())
            document[key] = sections = tomlkit.aot()
            sections.extend(inner(item) for item in value)
        elif isinstance(value, str) and "\n" in value.strip("\n") and "\r" not in value and value[0] != "\n":
            document[key] = tomlkit.string(value, multiline=True)
        else:
            document[key] = value
    return tomlkit.dumps(document)
