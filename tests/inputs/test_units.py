import pickle

import pint
import pytest

from softground import InputError
from softground.inputs import units


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("1 kgf/cm^2", "kPa", 98.0665),
        ("1kgf/cm2", "kPa", 98.0665),
        ("2 kN/m²", "kPa", 2),
        ("2 kN m^-2", "kPa", 2),
        ("1 tf/m2", "kPa", 9.80665),
        ("1 ksf", "kPa", 47.880259),
        ("1 psi", "kPa", 6.894757),
        ("100 pcf", "kN/m^3", 15.708746),
        ("100 cm2/day", "m^2/day", 0.01),
        ("365.25 m2/yr", "m^2/day", 1),
        ("1 m2/MN", "1/kPa", 1e-3),
        ("1 /MPa", "1/kPa", 1e-3),
        ("1 kPa⁻¹", "1/kPa", 1),
        ("1 1/(kN/m2)", "1/kPa", 1),
        ("１２．５　ｋＮ／㎡", "kPa", 12.5),
        (" 3 KPA ", "kPa", 3),
        ("2 年", "day", 730.5),
        ("5 µm", "m", 5e-6),
        ("1 L/min", "m^3/day", 1.44),
        ("90%", "%", 90),
    ],
)
def test_quantities(text, unit, value):
    assert units.quantity(text, unit) == pytest.approx(value)


@pytest.mark.parametrize("name", units._EVERYDAY)
def test_the_everyday_table_agrees_with_pint(name):
    size, dimension = units._parse_with_pint(name)
    if name == "percent":
        size = pint.Quantity(1, name).to("").magnitude
    assert (size, dimension) == (pytest.approx(units._EVERYDAY[name][0], rel=1e-12), units._EVERYDAY[name][1])


@pytest.mark.parametrize(
    "text",
    [
        5,
        "5",
        "5 kPa",
        "9**9**9 m",
        "1 m**9**9**9",
        "nan m",
        "inf m",
        "1e999 m",
        "1,5 m",
        "5 furlongz",
        "2 m + 3 m",
        "1 m)",
        True,
    ],
)
def test_refused(text):
    with pytest.raises(InputError):
        units.quantity(text, "m")


@pytest.mark.parametrize(
    ("written", "unit", "size"),
    [
        *(
            (each, "kPa", 9.80665)
            for each in (
                "t/m2",
                "T/m²",
                "ton/m2",
                "ton/(m2)",
                "ton*m^-2",
                "tons per sq m",
                "ton/(m*m)",
                "(ton)/metre2",
                "mH2O",
                "m H₂O",
                "тс/м2",
                "MT/m2",
                "ton_force/m2",
            )
        ),
        *((each, "kPa", 98.0665) for each in ("kg/cm2", "Kg/cm²", "kg/sq cm", "ksc")),
        *(
            (each, "kPa", 95.76052)
            for each in ("ton/ft2", "TSF", "t/ft2", "t/(ft2)", "t*ft^-2", "tf/foot2", "tons/sq ft")
        ),
        *((each, "kN/m3", 9.80665) for each in ("t/m3", "g/cm3", "Mg/m3", "mg/m3", "MG/M3")),
        *((each, "kPa", 95.76052 / 9) for each in ("t/yd2", "ton/yd2")),
        ("lb/ft2", "kPa", 0.04788026),
        ("PSI", "kPa", 6.894757),
        ("cm2/kg", "1/kPa", 1 / 98.0665),
        ("jours", "hour", 24),
    ],
)
def test_units_as_engineers_write_them(written, unit, size):
    assert units.quantity(f"1 {written}", unit) == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(("written", "size"), [("kgf/cm**2", 98.0665), ("lbf/ft**2", 0.04788026), ("psi", 6.894757)])
def test_pint_quantities_in_weights(written, size):
    assert units.quantity(pint.Quantity(1, written), "kPa") == pytest.approx(size, rel=1e-6)


def test_pint_quantities_and_pickling():
    length = units.quantity(pint.Quantity(250, "cm"), "m")
    assert length == 2.5
    assert pickle.loads(pickle.dumps(length)).text == length.text


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("kPa/(day)", "kPa/day"),
        ("m2/(ton)", "m2/tf"),
        ("kN/(m*(m/m)*m)", "kPa"),
        ("1/(kN/(m2))", "1/kPa"),
        ("MPa/(s)", "MPa/s"),
    ],
)
def test_brackets_do_not_change_a_unit(written, plain):
    assert units.factor(written, plain) == pytest.approx(1)
