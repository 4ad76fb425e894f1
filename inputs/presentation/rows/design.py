"""A design in words."""

from typing import TYPE_CHECKING

from ..units import as_written, displayed

if TYPE_CHECKING:
    from ....results.design import Design


def design_rows(design: "Design") -> list[tuple[str, str]]:
    question = design._question
    found, outcome = question.found, question.target.outcome
    rows = [("Target", question.target_text())]
    if design.designs:
        return rows
    if design.value is None:
        return [*rows, (found.name, f"none: {displayed(design.reason or '')}")]
    rows.append((found.name, question.value_text(found, design.value)))
    if found.is_factor:
        for path, value in found.by_path(design.value).items():
            _, own, measure = found.targets[path]
            rows.append((f"  {path}", as_written(own, measure.unit if measure else "").text(value)))
    rows.append(("Values that pass", _passing(design)))
    return [*rows, (f"{outcome.name} there", outcome.shown.text(design.achieved or 0.0, "z.4g"))]


def design_table(design: "Design") -> list[list[str]]:
    """A row for each of `designs`, under headings."""
    question = design._question
    if not (question.given and design.designs):
        return []
    rows = [[question.given.name, question.found.name, "Values that pass"]]
    for each in design.designs:
        given = question.value_text(question.given, each.for_value or 0.0)
        if each.value is None:
            rows.append([given, "none", displayed(each.reason or "")])
        else:
            rows.append([given, question.value_text(question.found, each.value), _passing(each)])
    return rows


def _passing(design: "Design") -> str:
    shown = design._question.shown(design._question.found)
    return "; ".join(shown.span(*part) for part in design.passing) or "none"
