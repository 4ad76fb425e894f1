"""Chapters as one HTML file that needs nothing else, and prints."""

import base64
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from ... import __version__
from ...inputs.files import PathLike
from ...inputs.notices import Notice
from ...inputs.outputs import write_text
from ...inputs.presentation.units import displayed
from ..plots.figures import render
from .chapter import Chapter


def write_document(
    path: PathLike, title: str, chapters: Iterable[Chapter], block: Sequence[tuple[str, str]] = (), preface: str = ""
) -> None:
    """`block` is the title block's labels and text."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters.update(image=_image, remark=_remark, css=_css_text, unbroken=_unbroken)
    template = environment.from_string(Path(__file__).with_name("document.html.jinja").read_text("utf-8"))
    title = title or "Settlement report"
    write_text(path, template.render(title=title, chapters=chapters, block=block, preface=preface, version=__version__))


def _remark(text: str) -> str:
    """A report's reader has no command line, so options are left out."""
    return displayed(text.without_option()) if isinstance(text, Notice) else text


def _unbroken(cell: str) -> Markup:
    """Dates, and words that are joined by no-break spaces, are each kept on one line."""
    parts = re.split(r"([^ \n]*(?:\N{NO-BREAK SPACE}|\d-\d\d-\d)[^ \n]*)", cell)
    whole = Markup('<span class="whole">{}</span>')
    return Markup().join(
        whole.format(part.replace("\N{NO-BREAK SPACE}", " ")) if index % 2 else part for index, part in enumerate(parts)
    )


def _image(figure: Figure) -> str:
    picture = io.BytesIO()
    render(figure, picture, "png")
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()


def _css_text(text: str) -> str:
    """For a string in a style sheet, where HTML's escapes mean nothing."""
    return "".join(letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in text)
