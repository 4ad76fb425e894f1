"""A history's report: which chapters it has, and in what order."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ... import __version__
from ...cases.case import Case
from ...cases.checks.case_warnings import pore_pressure_note
from ...cases.vertical import Vertical, vertical_of
from ...inputs.errors import InputError
from ...inputs.files import PathLike
from ...inputs.notices import Notice
from ...inputs.presentation.rows.history import depth_rows, strength_rows, summary_rows
from ..derived.details import Details
from ..derived.summary import HistorySummary
from ..plots.column import draw_strength_alone
from ..plots.loads import where
from .chapter import Chapter, HasChapters
from .document import write_document
from .inputs import input_chapters
from .sums import course_chapter, stage_chapter, sublayer_chapter

if TYPE_CHECKING:
    from ..history import History

_SIGNED = ("job", "client", "author", "checker")  # always in the title block, to be filled in by hand if need be
_MOST_REPEATED = 3  # warnings of a later chapter, on the first page
_DISTRIBUTIONS = {
    "boussinesq": "Boussinesq (1885) and Osterberg (1957)",
    "buisman": "Buisman's concentration factor of 4",
    "westergaard": "Westergaard's solution",
    "2:1": "The 2:1 rule",
}
_INCOMPLETE = (
    "This run holds only its output times, and has not been solved again. So its curves are straight between "
    "those times, a dash marks what is not known, and the added stress is net of buoyancy. Run the case again for the "
    "whole tables."
)


def write_report(
    path: PathLike,
    history: "History",
    summary: HistorySummary,
    details: Details,
    version: str,
    others: Sequence[HasChapters],
) -> None:
    """`version` is that of the softground that solved it."""
    case, vertical = history.case, vertical_of(history.case)
    mixed = [_other_version(version)] if others and version != __version__ else []
    coded = dict(zip(map(_sentence, summary["notes"]), summary["note_codes"], strict=True))
    chapters = [
        *input_chapters(case),
        course_chapter(history, details),
        stage_chapter(case, details.stages),
        sublayer_chapter(vertical, details, summary),
    ]
    if table := depth_rows(summary):
        chapters.append(Chapter("Settlement with depth", table=table))
    if table := strength_rows(summary):
        notes = [note for note, code in coded.items() if code.startswith("strength_")]
        figure = draw_strength_alone(vertical, details.strength) if details.strength else None
        chapters.append(Chapter("Undrained strength", figure=figure, table=table, notes=notes))
    if mixed:
        chapters.append(Chapter("Other results", warnings=mixed))
    for other in others:
        if not hasattr(other, "_chapters"):
            fix = "give results such as a section, a plan, a design, a comparison or a forecast"
            raise InputError(f"a {type(other).__name__} has no chapter in a report; {fix}", "include")
        chapters += other._chapters()
    chapters.append(Chapter("Assumptions", notes=list(dict.fromkeys(_assumptions(vertical)))))
    chapters.append(Chapter("Sources of the methods", notes=list(dict.fromkeys(_sources(vertical)))))
    warnings = [*summary["warnings"], *mixed]
    warnings += _later_warnings(chapters, warnings)
    notes = [] if warnings else ["There are no warnings, here or in any later chapter."]
    notes += [note for note, code in coded.items() if not code.startswith("strength_")]
    notes += [] if details.is_complete else [_INCOMPLETE]
    results = Chapter(f"Results{where(vertical)}", summary_rows(summary), warnings, notes=notes)
    write_document(path, case.title, [results, *chapters], _title_block(case, version), case.notes)


def _later_warnings(chapters: list[Chapter], said: Sequence[str]) -> list[Notice]:
    """For the first page: each chapter's warnings under its title, or their number if they are many."""
    by_title: dict[str, list[str]] = {}
    title = ""
    for chapter in chapters:
        title = chapter.title or title
        by_title.setdefault(title, []).extend(warning for warning in chapter.warnings if warning not in said)
    found = []
    for title, warnings in by_title.items():
        if len(warnings) > _MOST_REPEATED:
            warnings = [Notice("later_warnings", "{count} warnings, which are listed there", count=len(warnings))]
        found += [Notice.of(warning).about(f"in '{title}'") for warning in warnings]
    return found


def _other_version(version: str) -> Notice:
    return Notice(
        "chapters_from_other_version",
        "this run was solved by softground {stored}, and the chapters after 'Other results' by {present}, unless they "
        "say otherwise; the two may differ for the same vertical, so run the case again before you compare them",
        stored=version,
        present=__version__,
    )


def _sentence(note: str) -> str:
    """One that starts with what it is about, such as a path, keeps its first letter."""
    return f"{note}." if Notice.of(note).subject else f"{note[0].upper()}{note[1:]}."


def _title_block(case: Case, version: str) -> list[tuple[str, str]]:
    given = list(case.report.items()) if case.report else []
    rows = [(key, (case.report.of(key) or "") if case.report else "") for key in _SIGNED]
    rows += [(key.replace("_", " "), text) for key, text in given if key.lower() not in _SIGNED]
    rows += [("Day 0", str(case.start_date))] if case.start_date else []
    rows += [("Run by", f"softground {version}")] if version != __version__ else []
    return [(key[:1].upper() + key[1:], text) for key, text in rows]


def _assumptions(vertical: Vertical) -> Iterator[str]:
    way = "consolidates" if vertical.has_immediate else "strains"
    yield f"The soil is saturated, and {way} only vertically. Stability and lateral spreading are not checked."
    if vertical.has_immediate:
        yield (
            "Immediate settlement is elastic, at constant volume, under the stresses of a uniform half-space. It does "
            "not change the consolidation."
        )
    outlets = {"drains": vertical.drains_depth, "columns": vertical.columns_drain and vertical.columns_depth}
    radially = " and the ".join(name for name, depth in outlets.items() if depth)
    radially = radially and f", and radially to the {radially}"
    yield f"Strain is treated as {vertical.analysis.strain}. Water flows vertically{radially}."
    laws = [layer.compression for layer in vertical.layers if layer.compression and layer.compression.remembers]
    if any(law.recompression is None for law in laws):
        yield "Where no recompression slope is given, it is a tenth of the virgin slope."
    if laws and not vertical.ground.preload:
        yield Notice(
            "minimum_stress",
            "Near the surface the initial effective stress is at least {low:g [kPa]} to {high:g kPa}; SCe0 starts at "
            "its own.",
            low=0.001,
            high=0.1,
        )
    if any(load.places_fill for load in vertical.loads) or vertical.water_depth > 0:
        sinking = "become buoyant" if vertical.analysis.submergence else "keep their weight"
        yield f"Fill and soil that sink below the water table {sinking}."
    for load in vertical.loads:
        yield from load.assumptions()
    if note := pore_pressure_note(vertical):
        yield f"{note} Each load increment creeps by its own age."
    yield "The error estimate is the solver's alone. It says nothing of the uncertainty in the soil's constants."


def _sources(vertical: Vertical) -> Iterator[str]:
    yield "Mikasa (1963), The consolidation of soft clay"
    for layer in vertical.layers:
        yield from (law.source for law in layer.laws if law.source)
    if vertical.drains:
        yield "Hansbo (1981), Consolidation of fine-grained soils by prefabricated drains"
    if vertical.columns:
        yield "Han and Ye (2001), Simplified method for consolidation rate of stone column reinforced foundations"
    if any(load.boundary() is not None for load in vertical.loads):
        yield f"{_DISTRIBUTIONS[vertical.analysis.stress_distribution]}, for the stress under a load of finite width"
