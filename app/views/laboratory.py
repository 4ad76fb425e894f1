"""Laboratory files: their curves and constants, and taking those into the case."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import softground as sg

from ...cases.case_file import parse_table
from ...inputs.presentation.rows.laboratory import curve_rows, specimen_rows, stage_rows
from ..background import Computation
from ..calls import Call, call
from ..charts.figures import Figure
from ..charts.studies import compression_chart
from ..editing import laboratory
from ..editing.document import row_texts
from ..editing.parameters import differences
from ..editing.schema import Key, keys_of, row_name, rows_of, value_at
from ..files import Document
from ..workspace import Workspace
from .elements import Button, tell
from .fields import FieldGroup, choice_key, number_key, options_group
from .screen import Drop, Rows, Screen, View, picture_of

_INVITATION = """Drop in an AGS file, or an oedometer sheet with a compression curve or readings against time.

You can then see the curves and the constants, and take them into a layer or a new case."""
_KINDS = {"curve": "a compression curve", "stage": "readings against time", "ags": "an AGS file"}
_HEIGHT = number_key("lab.height", "Height", "mm", "Of the specimen, at the start.")
_VOID_RATIO = number_key("lab.void_ratio", "Void ratio", "", "Before the first load in the file.")
_OPTIONS = {
    "ags": (
        number_key("lab.water_depth", "Water depth", "m", "For the new case.", "from the file"),
        number_key("lab.pressure", "Load", "kPa", "For the new case.", "50 kPa"),
    ),
    "curve": (
        number_key("lab.in_situ_stress", "In situ", "kPa", "The effective stress in the ground, for the OCR."),
        choice_key("lab.law", "Law", ("e_log_p", "janbu", "swedish"), "e_log_p"),
        _VOID_RATIO,
        _HEIGHT,
    ),
    "stage": (
        _HEIGHT,
        number_key("lab.load", "Load", "kPa", "The stress that the stage adds."),
        number_key("lab.k0", "K0", "", "For the constants of Inada's dilatancy."),
        _VOID_RATIO,
        number_key("lab.drained_faces", "Drained faces", "", "1 or 2.", "2"),
    ),
}
_FORMAT = {
    "curve": ("columns", "sheet", "stress_unit", "strain_unit", "settlement_unit", "decimal"),
    "stage": ("columns", "sheet", "time_unit", "settlement_unit", "decimal"),
    "ags": ("encoding",),
}
_FORMAT_HELP = {"columns": "Numbers from 1, as in stress=1,void_ratio=3.", "strain_unit": "Either % or ratio."}


class Analysis(NamedTuple):
    file: Path
    kind: str
    parts: list[str]
    """The file's boreholes, specimens or stages."""
    summary: Any
    picture: str
    chart: Figure | None
    layers: str
    """The chosen part's `[[layer]]` blocks; empty if it gives none."""
    case: str
    """The text of a first case."""
    warnings: list[str]


class Laboratory(View):
    title = "Laboratory"

    def __init__(self, workspace: Workspace, start_case: Callable[[Document], Any]) -> None:
        super().__init__(workspace)
        self._work: Computation[Analysis] = workspace.computation()
        self._start_case = start_case

    def screen(self) -> Screen:
        screen = Screen(drop=Drop("lab", "Drop a laboratory file here, or choose one"), needs_case=False)
        if (file := self.workspace.state.uploads.get("lab")) is None:
            screen.invitation = _INVITATION
            return screen
        usual = "ags" if file.suffix.lower() == ".ags" else "curve"
        kind = self.options.get("lab.kind", usual)
        given = {name.removeprefix("lab."): value for name, value in self.options.items() if name.startswith("lab.")}
        given = {key: value for key, value in given.items() if not key.startswith("take")}
        asked, work = _call(kind, file, given), self._work
        work.ask((asked, given), lambda _: _analyse(kind, asked, given))
        screen.work, screen.call, screen.is_current = work, asked, work.answers((asked, given))
        keys = [choice_key("lab.kind", "The file holds", _KINDS, usual), *_OPTIONS[kind]]
        rare = [
            Key(f"lab.{key}", key.replace("_", " ").capitalize(), help=_FORMAT_HELP.get(key, ""))
            for key in _FORMAT[kind]
        ]
        found = work.result if work.result and (work.result.file, work.result.kind) == (file, kind) else None
        if found and found.parts[1:]:
            label = {"ags": "Borehole", "curve": "Specimen", "stage": "Stage"}[kind]
            keys.insert(1, choice_key("lab.part", label, found.parts, found.parts[0]))
        screen.options = [options_group("The test", keys, self.options, rare)]
        if found:
            rows = {"ags": specimen_rows, "curve": curve_rows, "stage": stage_rows}[kind](found.summary)
            screen.tables = [Rows(rows, headed=kind == "ags" or bool(found.parts[1:]))]
            screen.chart, screen.picture, screen.warnings = found.chart, found.picture, list(found.warnings)
            screen.remark(found.summary)
            if found.layers:
                self._offer_layers(screen, found)
        elif work.error and kind == "curve":
            screen.invitation = "If the file has readings against time, say so under “The file holds”."
        return screen

    def _offer_layers(self, screen: Screen, found: Analysis) -> None:
        table, tested = self.workspace.table, parse_table(found.layers)
        sources = {str(index): row_name(tested, "layer", index) for index in range(len(rows_of(tested, "layer")))}
        targets = {str(index): row_name(table, "layer", index) for index in range(len(rows_of(table, "layer")))}
        usual = next((row for row in sources if value_at(tested, ("layer", int(row), "compression"))), "0")
        source = each if (each := self.options.get("lab.take from")) in sources else usual
        target = each if (each := self.options.get("lab.take into")) in targets else None
        block = row_texts(found.layers, "layer")[int(source)]
        keys = [choice_key("lab.take from", "Stratum", sources, usual)] if len(sources) > 1 else []
        keys.append(choice_key("lab.take into", "Into", targets, "a new layer, at the base"))
        taken = []
        for name, is_measured in laboratory.constants_of(block).items() if target else ():
            keys.append(Key(f"lab.take {name}", keys_of(sg.Layer)[name].label, "switch", default=is_measured))
            taken += [name] if self.options.get(keys[-1].name, is_measured) else []
        group: FieldGroup = options_group("Take the constants", keys, self.options)
        screen.options.append(group)
        screen.tables.append(Rows([[block.strip()]], "The layer, as a case file has it"))
        may_edit = screen.is_current and not self.workspace.syntax_error
        if target and may_edit:
            after = laboratory.take_constants(self.workspace.document.text, int(target), block, taken)
            rows = [["", "Now", "From the test"], *differences(table, parse_table(after))]
            screen.tables.insert(0, Rows(rows if rows[1:] else [], "What taking them changes", headed=True))
        new = Document(text=found.case, name=f"{found.file.stem}.toml")
        screen.buttons = [
            Button("Take into the case", partial(self._take, block, target, taken), look="primary", enabled=may_edit),
            Button("Start a new case", partial(self._start_case, new), enabled=screen.is_current),
        ]

    def _take(self, block: str, target: str | None, keys: list[str]) -> None:
        row = len(rows_of(self.workspace.table, "layer")) if target is None else int(target)
        if target is None:
            self.workspace.edit(partial(laboratory.add_layer, block=block))
        else:
            self.workspace.edit(partial(laboratory.take_constants, row=row, block=block, keys=keys))
        self.workspace.state.shown |= {"editor": "layer", "layer row": row}
        tell("The case has been changed. Undo takes that back.")


def _call(kind: str, file: Path, given: dict[str, Any]) -> Call:
    def some(*keys: str) -> dict[str, Any]:
        return {key: given.get(key) for key in keys}

    formats = some(*_FORMAT[kind])
    if kind == "ags":
        return call("lab.read_ags", file, **formats)
    if kind == "curve":
        return call("lab.read_curves", file, **some("in_situ_stress", "void_ratio", "height"), **formats)
    specimen = call("lab.Specimen", **some("height", "load", "k0", "void_ratio", "drained_faces"))
    return call("lab.read_stages", file, specimen, **formats)


def _analyse(kind: str, asked: Call, given: dict[str, Any]) -> Analysis:
    """The tables are of the whole file. The plot and the layers are those of the part that is chosen."""
    result, file = asked.make(None), asked.arguments[0]
    assert isinstance(file, Path)
    parts = list(result.boreholes if kind == "ags" else result.specimens if kind == "curve" else result.stages)
    name = given["part"] if given.get("part") in parts else next(iter(parts), None)
    layers, case, warnings = "", "", []
    part = result if kind == "ags" else result.specimen(name) if kind == "curve" else result.stage(name)
    try:
        if kind == "ags":
            draft = result.case(name, load=given.get("pressure"), water_depth=given.get("water_depth"))
            layers, case, warnings = draft.layers, draft.text, list(draft.warnings)
        else:
            layers = part.layer(given.get("law", "e_log_p")) if kind == "curve" else part.layer()
            case = laboratory.first_case(layers, file.name)
    except sg.InputError as error:
        warnings = [f"no layer can be made of it: {error.problem}"]
    chart = compression_chart(part) if kind == "curve" else None
    picture = picture_of(part.plot, "si") if parts else ""
    return Analysis(file, kind, parts, result.summary(), picture, chart, layers, case, warnings)
