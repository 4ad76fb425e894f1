"""The summaries of laboratory tests as tables. They are in metric units, which their headings give."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...notices import Notice

PLACE_COLUMNS = {"borehole": ("Borehole", "{}"), "depth_m": ("Depth m", "{:.2f}")}
_SPECIMEN_COLUMNS = {
    **PLACE_COLUMNS,
    "water_content_percent": ("w %", "{:.1f}"),
    "liquid_limit_percent": ("wL %", "{:.0f}"),
    "e0": ("e0", "{:.3f}"),
    "cc": ("cc", "{:.3g}"),
    "cr": ("cr", "{:.2g}"),
    "preconsolidation_kpa": ("σp kPa", "{:.0f}"),
    "cv_m2_per_year": ("cv m²/year", "{:.3g}"),
    "flags": ("Impossible", "{0[0]}"),
}
_STAGE_ROWS = {
    "load_kpa": "Load added (kPa)",
    "cv_root_time_m2_per_year": "cv by root time (m²/year)",
    "cv_log_time_m2_per_year": "cv by log time (m²/year)",
    "cv_curve_fit_m2_per_year": "cv by fitting to 50 % (m²/year)",
    "alpha": "Secondary strain a decade, α",
    "c_alpha": "c_alpha",
    "cv_m2_per_year": "Inada's model, whole curve: cv (m²/year)",
    "a": "Inada's model, whole curve: a",
    "mv_star_per_kpa": "Inada's model, whole curve: mv* (1/kPa)",
}
_CURVE_ROWS = {
    "cc": "cc",
    "cr": "cr",
    "preconsolidation_kpa": "Preconsolidation stress (kPa), the median",
    "preconsolidation_casagrande_kpa": "  by Casagrande's method",
    "preconsolidation_becker_kpa": "  by Becker's work method",
    "preconsolidation_butterfield_kpa": "  by Butterfield's log f",
    "ocr": "OCR",
    "c": "Tsuchida's C",
    "f10": "Tsuchida's f10",
}
_MODULI_ROWS = {
    "janbu": {
        "m": "Janbu's m",
        "j": "  j",
        "modulus_recompression_kpa": "  modulus in recompression (kPa)",
        "m_recompression": "  m in recompression",
    },
    "swedish": {
        "m0_kpa": "Swedish M0 (kPa)",
        "ml_kpa": "  ML (kPa)",
        "m_prime": "  M′",
        "limit_stress_kpa": "  σL (kPa)",
        "points_on_ml": "  readings on ML; under 2 leave it uncertain",
    },
}
_FIT_ROWS = {"preconsolidation_kpa": "  preconsolidation stress (kPa)", "misfit": "  misfit, over the range of strain"}


def table(items: Sequence[Mapping[str, object]], columns: Mapping[str, tuple[str, str]]) -> list[list[str]]:
    """`columns` gives each key's heading and format."""
    rows = [
        ["-" if item.get(key) in (None, []) else form.format(item[key]) for key, (_, form) in columns.items()]
        for item in items
    ]
    return [[heading for heading, _ in columns.values()], *rows]


def specimen_rows(summary: Mapping[str, Any]) -> list[list[str]]:
    """The specimens of an AGS file, under headings."""
    return table(summary["specimens"], _SPECIMEN_COLUMNS)


def stage_rows(summary: Mapping[str, Any]) -> list[list[str]]:
    """One stage's constants; or those of several, under their names."""
    if stages := summary.get("stages"):
        return [["Stage", *(each["stage"] for each in stages)], *_rows(_STAGE_ROWS, stages, {})]
    reasons = {key: Notice.of(text) for key, text in summary["reasons"].items()}
    return _rows(_STAGE_ROWS, [summary], {key: why for key, why in reasons.items() if why.code == "option_missing"})


def curve_rows(summary: Mapping[str, Any]) -> list[list[str]]:
    """One compression curve's constants; or those of several, under their names."""
    if specimens := summary.get("specimens"):
        return [["Specimen", *(each["specimen"] for each in specimens)], *_curve_rows(specimens)]
    return _curve_rows([summary])


def _curve_rows(summaries: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    """A law's rows are left out where no specimen has their value."""
    rows = _rows(_CURVE_ROWS, summaries, {})
    for law, own in _MODULI_ROWS.items():
        labels = own | _FIT_ROWS
        fits = [summary[law] or dict.fromkeys(labels) for summary in summaries]
        rows += _rows(
            {key: text for key, text in labels.items() if any(fit[key] is not None for fit in fits)}, fits, {}
        )
    return rows


def _rows(
    labels: Mapping[str, str], summaries: Sequence[Mapping[str, object]], needs: Mapping[str, str]
) -> list[list[str]]:
    """A row for each key, with a column for each summary. `needs` says which option would give a missing value."""

    def cell(value: object, key: str) -> str:
        return needs.get(key, "-") if value is None else f"{float(f'{value:.3g}'):g}"

    return [[label, *(cell(each[key], key) for each in summaries)] for key, label in labels.items()]
