"""A design in words."""

from typing import TYPE_CHECKING

from ..units import SETTLEMENT, as_written, displayed, shown

if TYPE_CHECKING:
    from ....results.design import Design


def design_rows(design: "Design") -> list[tuple[str, str]]:
    return _answer_rows(design) + _calibration_rows(design)


def _calibration_rows(design: "Design") -> list[tuple[str, str]]:
    if not (calibrated := design._question.calibrated):
        return []
    summary, date = calibrated.comparison.summary(), design._question.case.date_of(calibrated.day)
    last = f"day {calibrated.day:g}" + (f" ({date.date()})" if date else "")
    rmse = SETTLEMENT.text(summary["rmse_m"] or 0.0, ".2g")
    rows = [("Calibrated on", f"{summary['readings']} readings to {last}, with an RMS error of {rmse}")]
    for name, (value, low, high, held) in calibrated.factors.items():
        unit = shown("" if held == "factor" else held)
        size = f"× {value:.3g}" if held == "factor" else unit.text(value, ".3g")
        rows.append((f"  {name}", f"{size} (90 %: {unit.number(low, '.3g')} to {unit.number(high, '.3g')})"))
    if len(laws := calibrated.creep_laws) > 1:
        rows.append(("  creep law", ", ".join(f"{name} {100 * chance:.0f} %" for name, chance in laws.items())))
    return rows


def _answer_rows(design: "Design") -> list[tuple[str, str]]:
    question = design._question
    found, outcome = question.found, question.target.outcome
    rows = [("Target", question.target_text())]
    if design.designs:
        return rows
    if design.value is None:
        rows.append((found.name, f"none: {displayed(design.reason or '')}"))
        if design.probabilities and not design.passing:
            value, chance = max(design.probabilities, key=lambda pair: pair[1])
            rows.append(("Highest probability", f"{100 * chance:.0f} %, at {question.value_text(found, value)}"))
        return rows
    rows.append((found.name, question.value_text(found, design.value, design.date)))
    if found.is_factor:
        for path, value in found.by_path(design.value).items():
            _, own, measure = found.targets[path]
            rows.append((f"  {path}", as_written(own, measure.unit if measure else "").text(value)))
    rows.append(("Values that pass", passing_text(design)))
    achieved = outcome.shown.text(design.achieved or 0.0, "z.4g")
    if question.target.probability:
        achieved += " or better, with that probability"
    return [*rows, (f"{outcome.name} there", achieved)]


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
            rows.append([given, question.value_text(question.found, each.value, each.date), passing_text(each)])
    return rows


def passing_text(design: "Design") -> str:
    unit = design._question.shown(design._question.found)
    return "; ".join(unit.span(*part) for part in design.passing) or "none"
