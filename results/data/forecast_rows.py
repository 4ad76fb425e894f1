"""The summary of a forecast in words."""

from typing import Any

from ...inputs.presentation.units import RATE, SETTLEMENT, reworded


def forecast_rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    def day(found: dict[str, Any], key: str) -> str:
        if found[f"{key}day"] is None:
            return "not within 100 years"
        return f"day {found[f'{key}day']:.0f}" + (f" ({found[f'{key}date']})" if found[f"{key}date"] else "")

    def band(*keys: str) -> str:
        likeliest, low, high = (SETTLEMENT.number(summary[key], ".3f") for key in keys)
        return f"{likeliest} {SETTLEMENT.unit} (90 %: {low} to {high})"

    hold = f"from day {summary['hold_from_day']:g}" if summary["hold_from_day"] >= 0 else "since before day 0"
    reach = f", {summary['reach_over_hold']:.1f} times the hold so far" if summary["reach_over_hold"] else ""
    rows = [("Readings used", f"to day {summary['last_reading_day']:g}; the load is held {hold}")]
    if summary["settlement_m"] is not None:
        rows += [
            (f"Settlement at {day(summary, 'at_')}", band("settlement_m", "low_m", "high_m")),
            ("Still to come", band("residual_m", "residual_low_m", "residual_high_m")),
            ("Of that, assumed creep", SETTLEMENT.text(summary["assumed_creep_m"], ".3f") + ", or a slow layer"),
            ("Beyond the readings", f"{summary['reach_days']:.0f} days{reach}"),
            ("The model's RMS error", SETTLEMENT.text(summary["rmse_m"], ".3f")),
            ("Rate now", RATE.text(summary["rate_m_per_year"], ".0f")),
        ]
    for label, key in (("The rate is reached", "rate_reached"), ("The residual is reached", "residual_reached")):
        if found := summary[key]:
            rows.append((label, f"{day(found, '')}; 90 %: {day(found, 'earliest_')} to {day(found, 'latest_')}"))
    for name, found in summary["models"].items():
        if found["weight"]:
            value = SETTLEMENT.text(found["settlement_m"], ".3f")
            rows.append(
                (f"Weighed: {name.replace('_', ' ')}", f"{value}, with {100 * found['weight']:.0f} % of the weight")
            )
    for name, found in summary["methods"].items():
        if name.startswith(summary["method"].split()[0]) and not found["reason"]:
            continue  # it is among the weighed
        final = "" if found["final_m"] is None else f", and {SETTLEMENT.text(found['final_m'], '.3f')} in the end"
        if found["reason"]:
            text = f"no number: {reworded(found['reason'])}"
        else:
            text = (
                SETTLEMENT.text(found["settlement_m"], ".3f") + final + ", if the load stayed" * found["if_load_stayed"]
            )
        rows.append((f"By {name.replace('_', ' ')}", text))
    return rows
