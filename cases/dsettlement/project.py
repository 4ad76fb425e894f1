"""A whole project as the table of an ordinary case. What would change the answer and has no key is refused."""

import re
from dataclasses import replace

import numpy as np

from .blocks import Block, read_blocks
from .differences import warn_of_differences
from .draft import Draft, Table, written
from .geometry import read_geometry
from .ground import ground_tables
from .imaginary import spread_weight
from .loads import outlines
from .pressures import pressures
from .profile import superelevation
from .soils import split_heavier_dry
from .water import drain_tables, water_loads

_VERSION = 1011  # of the files that the translation was checked on
_LEFT_OUT = {
    "Fit for settlement plate": ("its fit to a settlement plate is left out", "see `softground fit`"),
    "Probabilistic": ("its reliability analysis is left out, and the mean values are used", "see `softground sweep`"),
    "Horizontal displacements": ("its horizontal displacements are left out", ""),
}
# By the start of their labels. Those not read here steer only D-Settlement's numerics, its reports or Koppejan's model.
_KNOWN_OPTIONS = re.compile(
    "dimension|calculation type|model|strain type|vertical drains|secondary swelling|precon|imaginary surface"
    "|submerging|use end time|maintain profile|time super|gamma |dispersion|stress distribution|iteration stop"
    "|maximum iteration|load column|end of consolidation|number of subtime|reference time|dissipation|x co-ordinate"
    "|use fit factors|predict settlements|fit for settlement plate|probabilistic|horizontal displacements"
)
_KNOWN_BLOCKS = re.compile(
    "VERSION|MODEL|SOIL COLLECTION|GEOMETRY|RUN IDENTIFICATION|VERTICAL|WATER|NON-UNIFORM LOADS|OTHER LOADS"
    "|CALCULATION OPTIONS|RESIDUAL TIMES|FILTER BAND WIDTH|PROBABILISTIC|FIT|PORE PRESSURE METERS|EPS"
)


def translate(data: bytes) -> Table:
    project = read_blocks(data)
    _check_model(project)
    places = verticals(project)
    draft = Draft(project, read_geometry(project), np.unique([x for x, _ in places]))
    _check_options(draft)
    imaginary = spread_weight(draft)
    split_heavier_dry(draft)
    names = [draft.name("layer", stratum.soil.text) for stratum in draft.geometry.strata]
    (preload, others), (drains, pumping) = pressures(draft), drain_tables(draft)
    loads = [*outlines(draft), *imaginary, *others, *water_loads(draft, names), *pumping]
    layers, ground = ground_tables(draft, names, preload, any("at_rest" in load for load in loads))
    title, *notes = [line.text for line in project.block("RUN IDENTIFICATION").lines if line.text] or [""]
    table: Table = {
        "title": title,
        "notes": "\n".join([*notes, "Translated from a D-Settlement project."]),
        "warnings": [],
        "analysis": _analysis(draft, any("outline" in load or "footprint" in load for load in loads)),
        "drainage": _drainage(draft),
        "section": _section(draft, places, loads),
        **ground,
        "drains": drains,
        "load": loads,
    }
    if draft.options.is_on("Maintain profile"):
        loads.append(superelevation(draft, _without_blanks(table), loads))
    warn_of_differences(draft, _without_blanks(table), layers)
    return _without_blanks(table | {"warnings": draft.warnings})


def _without_blanks(table: Table) -> Table:
    return {key: value for key, value in table.items() if value}


def verticals(project: Block) -> list[tuple[float, float]]:
    """The x and the y of each, in the project's order."""
    block = project.block("VERTICALS")
    block = replace(block, lines=[line for line in block.lines if line.label.lower() != "total mesh"])  # in version 19
    places = [(x, y) for x, y in (block.take().numbers(2) for _ in block.entries())]
    if not places:
        raise block.start.error("the project has no vertical; add one in D-Settlement")
    return places


def _check_model(project: Block) -> None:
    model = project.block("MODEL")
    if (line := model.labelled("Model")).choice(3) == 0:
        raise line.refusal("the NEN-Koppejan model", "choose NEN-Bjerrum or Isotache in D-Settlement, with constants")


def _check_options(draft: Draft) -> None:
    model, options = draft.model, draft.options
    for line in (*model.lines, *options.lines):
        if line.label and line.text[0].isdigit() and not _KNOWN_OPTIONS.match(line.label.lower()):
            line.choice(1)
    for block in draft.project.blocks:
        if not _KNOWN_BLOCKS.match(block.name):
            raise block.start.refusal(f"[{block.name}], which is not understood,", "save it in D-Settlement 23")
    if options.is_on("Use fit factors"):
        raise options.labelled("Use fit factors").refusal("'Use fit factors'", "put the fitted values in the soils")
    if draft.reference_time != 1:
        draft.warn(
            "unit_of_time",
            "the reference time of creep is {count:g}, so the project counts time in 1/{count:g} of a day; its times "
            "are kept, each 'day' here is one of those units, and cv and k are converted to them",
            count=draft.reference_time,
        )
    if model.labelled("Strain type").choice() != draft.is_abc:
        template = "its strain type is not used: NEN-Bjerrum is solved in linear strain, and Isotache in natural"
        draft.warn("strain_type", template)
    if (version := draft.project.block("VERSION").keyed("Soil").value) != _VERSION:
        template = "the file's format is {version:g}, and only {tested} was tested"
        draft.warn("untested_format", template, "check the case from `new --from`", version=version, tested=_VERSION)
    if not model.is_on("Dimension") and len(draft.geometry.strata) > 1:
        template = "this 1D project is read with '{soil}' as its top layer; check that it is"
        draft.warn("order_of_layers", template, soil=draft.geometry.strata[0].soil.text)
    for label, (part, option) in _LEFT_OUT.items():
        if model.find(label) and model.is_on(label):
            draft.warn("analysis_left_out", "only the project's settlement is carried over: {part}", option, part=part)


def _analysis(draft: Draft, spreads: bool) -> Table:
    options, block = draft.options, draft.project.block("RESIDUAL TIMES")
    for _ in block.entries():
        block.take().numbers(1)
    analysis: Table = {
        "strain": "finite" if draft.is_abc else "small",
        "end": written(options.labelled("End of consolidation").value, "day"),
        "submergence": options.is_on("Submerging"),
    }
    law = "boussinesq" if options.is_on("Stress distribution soil") else "buisman"
    return analysis | ({"stress_distribution": law, "spread_from": "lift"} if spreads else {})


def _drainage(draft: Draft) -> Table:
    """Under its Darcy option, D-Settlement's top drains whatever the flag says."""
    faces = ("top", "bottom") if draft.is_terzaghi else ("bottom",)
    label = "Dispersion conditions layer boundaries"
    sealed = [face for face in faces if not draft.options.is_on(f"{label} {face}")]
    held = [face for face in sealed if draft.has_drawdowns or (draft.has_water_loads and face == "top")]
    if held:
        draft.warn(
            "sealed_face_drained",
            "the project seals the {faces}, but its water loads set the head there; it is drained here so as to hold "
            "that head, and consolidation is quicker for it",
            faces=" and the ".join(held),
        )
    return {face: "sealed" for face in sealed if face not in held}


def _section(draft: Draft, places: list[tuple[float, float]], loads: list[Table]) -> Table:
    if not any(isinstance(plan := load.get("footprint"), dict) and "y" in plan for load in loads):
        return {"x": [written(x) for x in draft.verticals]}
    y = places[0][1]
    if others := [f"({x:g}, {own:g})" for x, own in places if own != y]:
        option = f"for the verticals at {', '.join(others)} give --y"
        draft.warn("verticals_off_section", "the section is along y = {y:g m}", option, y=y)
    return {"x": [written(x) for x in sorted({x for x, own in places if own == y})], "y": written(y)}
