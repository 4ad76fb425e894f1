"""The keys of a history's summary. A value is None where it is not defined, or cannot be solved for."""

from typing import TypedDict

from ...inputs.notices import Remarks


class LayerSettlement(TypedDict):
    name: str
    settlement_m: float


class LayerStrength(TypedDict):
    name: str
    mean_kpa: float
    gain_kpa: float
    middle_kpa: float


class StageStrength(TypedDict):
    day: float
    date: str | None
    layers: list[LayerStrength]


class Residual(TypedDict):
    residual_from_day: float
    residual_to_day: float
    residual_m: float


class HistorySummary(Residual, Remarks):
    title: str
    end_day: float
    end_date: str | None
    settlement_m: float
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
