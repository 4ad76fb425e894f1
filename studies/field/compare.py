"""Setting a case beside field records."""

from collections.abc import Iterator

import numpy as np

from ...cases.case import Case
from ...cases.cautions import cautions, pore_pressure_note
from ...cases.findings import pressure_findings
from ...cases.solving import solve_case
from ...inputs.arrays import Array
from ...results.comparison import Comparison
from ...results.data.comparison import UNITS, Series
from .observations import Instruments, Observations
from .screening import datum_shift, scatter, stray_warning, strays
from .survey import Records, Sitings, Survey

__all__ = ["Instruments", "Observations", "compare", "compare_with"]

# A misfit is an RMS error above all of: a share of the largest reading, what such an instrument can resolve (m, kPa),
# and a multiple of the readings' own scatter. A piezometer reads one point, so it is allowed more than a plate.
_MISFIT = {"plate": (0.05, 0.002), "piezometer": (0.1, 1.0)}
_SCATTERS = 3


def compare(case: Case, record: Records, instruments: Sitings = None) -> Comparison:
    """Solve the case at the record's times. Errors are computed less measured.

    For several instruments, give a mapping of names to records, and one of the same names to their `Instruments`.
    """
    return compare_with(case, Survey(case, record, instruments))


def compare_with(case: Case, survey: Survey) -> Comparison:
    smooth = case.spread_times(max(*(gauge.time[-1] for gauge in survey.gauges), 1e-6))
    inaccurate: list[str] = []

    def computed(days: Array | None) -> Array:
        times = survey.times(days)
        solution = solve_case(case, times, survey.probes)
        inaccurate.extend(pressure_findings(solution))
        return survey.take(solution.readings, times, days).ravel()

    at_readings, curves = survey.split(computed(None)), np.split(computed(smooth), len(survey.gauges))
    every = {
        gauge.name: Series(gauge.time, gauge.measured, values, smooth, curve, gauge.kind, gauge.depth)
        for gauge, values, curve in zip(survey.gauges, at_readings, curves, strict=True)
    }
    plate, piezometer = (next((each for each in every.values() if each.kind == kind), None) for kind in UNITS)
    warnings = [*cautions(case), *survey.warnings, *inaccurate[:1]]
    if piezometer and (note := pore_pressure_note(case)):
        warnings.append(f"{note} A piezometer will read otherwise.")
    for name, series in every.items():
        warnings += [f"{name}: " * (name != "plate") + doubt for doubt in _doubts(series)]
        warnings += _misfit(name, series)
    return Comparison(case, survey.name, plate, piezometer, tuple(survey.notes), tuple(warnings), every)


def _doubts(series: Series) -> Iterator[str]:
    if series.kind != "plate":
        return
    stray = strays(series.measured)
    yield from stray_warning(series.time[stray], "counts as it is")
    yield from filter(None, [datum_shift(series.time[~stray], series.measured[~stray])])
    if not 1 / 30 < np.abs(series.measured).max() / (np.abs(series.computed).max() + 1e-12) < 30:
        yield "the record and the case differ more than thirtyfold; check --settlement-unit and --time-unit"


def _misfit(name: str, series: Series) -> Iterator[str]:
    (share, least), size, unit = _MISFIT[series.kind], float(np.abs(series.measured).max()), UNITS[series.kind]
    if series.rmse > max(share * size, least, _SCATTERS * scatter(series.error)):
        who = f"the {name}" if name == series.kind else name
        yield (
            f"the case misses {who} by {series.rmse:.3g} {unit} (RMS), on readings of up to {size:.3g} {unit}; "
            "check its depth and datum, and look at the plot"
        )
