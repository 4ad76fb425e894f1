"""The page's own elements. Each is a small component in static/, which draws the plain data that it is given."""

from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from nicegui import events, ui

from ...inputs import limits
from ..charts.figures import Figure
from ..workspace import Server

_STATIC = Path(__file__).parent.with_name("static")
Handler = Callable[[], Awaitable[object] | object]


class _Drawn(ui.element):
    def show(self, **data: object) -> None:
        """Only a change is sent to the browser."""
        if data != getattr(self, "_shown", None):
            self._shown = data
            self.props.update(data)


class Form(_Drawn, component=_STATIC / "form.js", dependencies=[_STATIC / "entry.js"]):
    def __init__(self) -> None:
        super().__init__()
        self.show(groups=[])


class Sheet(_Drawn, component=_STATIC / "sheet.js", dependencies=[_STATIC / "entry.js"]):
    def __init__(self) -> None:
        super().__init__()
        self.show(columns=[], rows=[])


class Sliders(_Drawn, component=_STATIC / "sliders.js"):
    def __init__(self) -> None:
        super().__init__()
        self.show(items=[])


class Findings(_Drawn, component=_STATIC / "findings.js"):
    pass


@dataclass
class Button:
    label: str
    """No two in a row have the same."""
    press: Handler
    icon: str = ""
    look: Literal["", "primary", "quiet", "icon", "invalid"] = ""
    enabled: bool = True
    chosen: bool | None = None
    hint: str = ""
    detail: str = ""


class Buttons(_Drawn, component=_STATIC / "buttons.js"):
    def __init__(self, name: str, *buttons: Button) -> None:
        super().__init__()
        self._name = name
        self.offer(buttons)
        self.on("press", self._press)

    def offer(self, buttons: Iterable[Button]) -> None:
        self._buttons = {button.label: button for button in buttons}
        items = [{key: value for key, value in vars(b).items() if key != "press"} for b in self._buttons.values()]
        self.show(name=self._name, items=items)

    def _press(self, event: events.GenericEventArguments) -> object:
        button = self._buttons.get(event.args)
        return button.press() if button and button.enabled else None


def choices(labels: Mapping[Any, str], chosen: object, choose: Callable[[Any], object]) -> list[Button]:
    """A button for each value."""

    def button(value: object, label: str) -> Button:
        return Button(label, lambda: choose(value), chosen=value == chosen)

    return [button(value, label) for value, label in labels.items()]


class Chart(ui.plotly):
    def __init__(self, name: str) -> None:
        super().__init__({"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}})
        self.props.update({"role": "img", "aria-label": name})

    def show(self, figure: Figure | None) -> None:
        self.set_visibility(figure is not None)
        if figure is not None and figure != self.figure:
            self.update_figure(figure)


class DropZone(ui.upload):
    """Takes one file, which is dropped on it or chosen, and keeps it in the server's scratch folder."""

    def __init__(
        self, server: Server, take: Callable[[Path], object], prompt: str = "", limit: int = limits.TABLE_BYTES
    ) -> None:
        async def keep(event: events.UploadEventArguments) -> None:
            name = Path(event.file.name.replace("\\", "/")).name.strip(". ")[-120:] or "file"
            await event.file.save(path := server.new_folder() / name)
            self.reset()
            if isinstance(taking := take(path), Awaitable):
                await taking

        too_large = f"The file is empty, or is larger than the limit of {limit / 1e6:g} MB. Is it the right one?"
        super().__init__(auto_upload=True, max_file_size=limit, on_upload=keep, on_rejected=lambda: warn(too_large))
        with self.classes("drop").add_slot("header"):
            with ui.element("button").on("click", js_handler=f"(click) => runMethod({self.id}, 'pickFiles', [])"):
                ui.icon("upload_file")
                self.prompt = ui.label(prompt)
            with box("hidden"):
                ui.element("q-uploader-add-trigger")


def box(classes: str, tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def heading(text: str, tag: str = "h2") -> ui.label:
    label = ui.label(text)
    label.tag = tag
    return label


def warn(message: str) -> None:
    """It stays until it is closed."""
    ui.notify(message, position="bottom-left", timeout=0, close_button="Close", multi_line=True, classes="caution")


def tell(message: str) -> None:
    ui.notify(message, position="bottom-left", timeout=2500 + 30 * len(message))
