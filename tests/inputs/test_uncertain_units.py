"""A settlement whose unit is uncertain is asked about. The readings are synthetic."""

import pytest
from conftest import ROOT

import softground as sg


def plate(tmp_path, heading, last, fill=None):
    rows = [f"Time (day),{heading}", "0,0", f"10,{last / 2}", f"20,{last}"]
    if fill:
        rows = [rows[0] + ",Surcharge", *(f"{row},{fill}" for row in rows[1:])]
    (tmp_path / "plate.csv").write_text("\n".join(rows))
    return tmp_path / "plate.csv"


@pytest.mark.parametrize(
    ("last", "fill"), [(215.5, 5), (-215.5, 5), (48, None), (7, None), (2.5, None), (4, 1), (12, 3)]
)
def test_a_bare_settlement_that_is_absurd_in_metres_is_refused(tmp_path, last, fill):
    path = plate(tmp_path, "Settle", last, fill)
    record = sg.read_record(path)
    assert "not plausible" in record.notes[-1]
    with pytest.raises(sg.InputError, match=r"not plausible.*--settlement-unit"):
        sg.compare(sg.load_case(ROOT / "tests" / "acceptance" / "terzaghi.toml"), record)
    assert sg.read_record(path, settlement_unit="cm").settlement[-1] == pytest.approx(abs(last) / 100)


@pytest.mark.parametrize(("heading", "last", "fill"), [("Settle", 14, 30), ("Settle", 3, 1), ("Settle (m)", 12, 3)])
def test_metres_that_are_plausible_or_stated_are_read(tmp_path, heading, last, fill):
    assert sg.read_record(plate(tmp_path, heading, last, fill)).settlement[-1] == last


@pytest.mark.parametrize("heading", ["Settlement (mm) [cm]", "Settlement (m) (mm)", "Settlement_mm (cm)"])
def test_two_units_that_disagree_are_refused(tmp_path, heading):
    path = plate(tmp_path, heading, 8)
    with pytest.raises(sg.InputError, match=r"headed with both.*--settlement-unit"):
        sg.read_record(path)
    assert sg.read_record(path, settlement_unit="cm").settlement[-1] == pytest.approx(0.08)


@pytest.mark.parametrize("rest", ["(mm) (M)", "at 5 m (mm)", "in (mm)", "mm (mm)"])
def test_a_label_or_a_depth_is_no_second_unit(tmp_path, rest):
    assert sg.read_record(plate(tmp_path, f"Settlement {rest}", 8)).settlement[-1] == pytest.approx(0.008)
