"""A case beside a record. Records made here are synthetic, from closed forms."""

import datetime

import numpy as np
import pytest
from synthetic_plates import CASE, DAYS, terzaghi

import softground as sg
from reference import closed_forms


def test_compare_gives_the_errors_of_a_known_offset():
    summary = sg.compare(CASE, sg.Record(DAYS, terzaghi(DAYS) + 0.05 * np.log10(DAYS))).summary()
    offset = 0.05 * np.log10(DAYS)
    assert summary["readings"] == 34
    assert [summary["rmse_m"], summary["bias_m"], summary["final_error_m"]] == pytest.approx(
        [np.sqrt(np.mean(offset**2)), -offset.mean(), -offset[-1]], abs=5e-4
    )
    gap = summary["late_rate_measured_m_per_decade"] - summary["late_rate_computed_m_per_decade"]
    assert gap == pytest.approx(0.05, abs=1e-3)


def test_a_late_plate_a_plate_at_depth_and_a_piezometer():
    late = sg.compare(CASE, sg.Record(DAYS, terzaghi(DAYS) - terzaghi(DAYS)[0]))
    assert late.settlement.rmse < 5e-4
    assert "set then" in late.notes[0]
    pressure = [100 * closed_forms.terzaghi_pressure(0.4, 0.02 * day / 25) for day in DAYS]
    record = sg.Record(DAYS, (terzaghi(DAYS) - terzaghi(10.0)) / 2, pore_pressure=pressure)
    deep = sg.compare(CASE, record, sg.Instruments(depth="5 m", installed="10 day", piezometer_depth="2 m"))
    assert deep.settlement.rmse < 5e-4
    assert deep.pore_pressure.rmse < 0.1
    assert deep.plot().axes


def test_a_comparison_keeps_its_own_copy_of_the_readings():
    days, settlement = DAYS.copy(), terzaghi(DAYS)
    found = sg.compare(CASE, sg.Record(days, settlement))
    days /= 365.25
    settlement *= 1000
    assert np.array_equal(found.settlement.time, DAYS)
    assert found.summary()["rmse_m"] < 5e-4


def test_dates_line_a_record_up_with_its_case():
    record = sg.Record(DAYS - 20, terzaghi(DAYS), start_date=datetime.date(2020, 1, 21))
    assert sg.compare(CASE.with_values({"start_date": "2020-01-01"}), record).settlement.rmse < 5e-4
