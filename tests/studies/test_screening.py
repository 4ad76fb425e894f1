"""Records with the faults that real ones have. They are synthetic: Terzaghi's curve under 5 m of fill."""

import numpy as np
import pytest
from synthetic_plates import CASE, DAYS, terzaghi

import softground as sg

CLEAN, FILL = terzaghi(DAYS), np.full(len(DAYS), 5.0)


def forecast(settlement, fill=FILL, **more):
    return sg.forecast(sg.Record(DAYS, settlement, fill), 4000, **more)


def changed(where, values):
    settlement = CLEAN.copy()
    settlement[where] = values
    return settlement


def test_a_clean_record_gives_no_warning():
    assert forecast(CLEAN).warnings == ()
    assert sg.compare(CASE, sg.Record(DAYS, CLEAN, FILL)).warnings == ()


@pytest.mark.parametrize(("where", "factor"), [(20, 10), (20, 0), (-1, 0.1)])
def test_a_mistyped_reading_is_named_and_left_out(where, factor):
    settlement = changed(where, factor * CLEAN[where])
    found = forecast(settlement)
    assert found.settlement == forecast(changed(where, np.nan)).settlement
    assert f"day {DAYS[where]:g} is far" in found.warnings[0]
    assert f"day {DAYS[where]:g} is far" in sg.compare(CASE, sg.Record(DAYS, settlement)).warnings[0]


@pytest.mark.parametrize("settlement", [changed(slice(20, None), CLEAN[20:] - 0.6), changed(slice(-2, None), 0)])
def test_a_plate_that_was_reset_gets_no_number(settlement):
    for method in forecast(settlement).summary()["methods"].values():
        assert method["settlement_m"] is None
        assert "one datum" in method["reason"]


def test_millimetres_taken_for_metres_are_refused():
    with pytest.raises(sg.InputError, match="--settlement-unit"):
        forecast(1000 * CLEAN)


def test_a_plate_that_speeds_up_or_never_slows_is_warned_of():
    assert "rate_rising" in forecast(CLEAN + (DAYS / 2000) ** 12).summary()["warning_codes"]
    steady = sg.forecast(sg.Record(DAYS, DAYS / 4000, FILL / 5), 40_000)
    assert "has not begun to fall" in steady.warnings[0]
    assert steady.settlement is None


def test_a_load_that_the_model_lacks_is_warned_of_and_the_last_hold_is_used():
    found = forecast(CLEAN / 9 + (DAYS > 1000))
    assert "unrecorded_load" in found.summary()["warning_codes"]
    assert "misses the readings" in found.summary()["methods"]["generic_column"]["reason"]
    assert found.settlement == pytest.approx(1 + terzaghi(4000.0) / 9, abs=0.02)


def test_fill_that_the_case_lacks_is_warned_of():
    record = sg.Record(DAYS, CLEAN, np.where(DAYS < 1500, 5.0, 3.0))
    assert "does not follow the case's loads" in sg.compare(CASE, record).warnings[0]
