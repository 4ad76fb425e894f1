"""A history's headline figures. One is None where it is not defined, or cannot be solved for."""

from typing import TYPE_CHECKING, NamedTuple, TypedDict

from ...cases.checks.immediate_warnings import sudden_settlement
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.notices import Remarks, remarks
from ...inputs.units import DAYS_PER_YEAR
from ..exporting import iso_date, number
from .breakdown import Breakdown
from .strength import StageStrength, Strength, strength_by_stage, strength_notes

if TYPE_CHECKING:
    from ..history import History


class LayerSettlement(TypedDict):
    name: str
    settlement_m: float
    immediate_m: float


class DepthSettlement(TypedDict):
    depth_m: float
    settlement_m: float
    residual_m: float


class Residual(TypedDict):
    residual_from_day: float
    residual_to_day: float
    residual_m: float
    residual_settlement_m: float | None
    residual_heave_m: float | None
    depths: list[DepthSettlement]


class HistorySummary(Residual, Remarks):
    title: str
    end_day: float
    end_date: str | None
    settlement_m: float
    immediate_m: float
    primary_m: float | None
    creep_m: float | None
    creep_without_load_m: float | None
    layers: list[LayerSettlement]
    final_primary_m: float | None
    t50_day: float | None
    t90_day: float | None
    degree: float | None
    thickness_m: float | None
    placed_thickness_m: float | None
    rate_m_per_year: float
    error_estimate: float
    water_balance: float
    strength: list[StageStrength]


class AtEnd(NamedTuple):
    """What the summary needs of the last day only, so that it need not be solved for at every time."""

    rate: float
    degree: float
    placed_thickness: float | None
    immediate: Array
    """Of each layer."""


def summarise(
    history: "History", parts: Breakdown, at_end: AtEnd, residual: Residual, strength: Strength | None
) -> HistorySummary:
    case, end, unloaded = history.case, float(history.time[-1]), parts.creep_without_load
    vertical, first = vertical_of(case), residual["residual_from_day"]
    notes = [*vertical.notes(), *strength_notes(vertical)]
    notes += sudden_settlement(vertical, first) if vertical.has_immediate and first > 0 else ()
    layers = zip(history.layer_names, history.layer_settlement[-1].tolist(), at_end.immediate.tolist(), strict=True)
    return {
        "title": case.title,
        "end_day": end,
        "end_date": iso_date(case, end),
        "settlement_m": float(history.settlement[-1]),
        "immediate_m": float(history.immediate[-1]),
        "primary_m": number(parts.primary[-1]),
        "creep_m": number(history.creep[-1]),
        "creep_without_load_m": None if unloaded is None else number(unloaded[-1]),
        "layers": [{"name": name, "settlement_m": whole, "immediate_m": part} for name, whole, part in layers],
        "final_primary_m": number(parts.final_primary),
        "t50_day": number(parts.t50),
        "t90_day": number(parts.t90),
        "degree": number(at_end.degree),
        "thickness_m": float(history.thickness[-1]),
        "placed_thickness_m": at_end.placed_thickness,
        "rate_m_per_year": at_end.rate * DAYS_PER_YEAR,
        **residual,
        "error_estimate": history.error_estimate,
        "water_balance": history.water_balance,
        "strength": strength_by_stage(case, strength),
        **remarks(notes, history.warnings),
    }
