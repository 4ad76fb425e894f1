"""Headings, encodings and field records as their writers have them. All the tables are made up."""

import pytest
from conftest import ROOT

import softground as sg
from softground.inputs.files import decode
from softground.inputs.tables.headings import Column


@pytest.fixture
def record(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "a.csv").write_bytes(text.encode(encoding))
        return sg.read_record(tmp_path / "a.csv", **options)

    return read


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("累计天数,填土高度(米),累计沉降量(毫米)", "gbk"),
        ("天數,填土高度(公尺),沉陷量(mm)", "big5"),
        ("경과일수,성토고(m),침하량(mm)", "cp949"),
        ("経過日数,盛土高(m),沈下量(mm)", "euc_jp"),
        ("Время (сут),Высота насыпи (м),Осадка (мм)", "cp1251"),
        ("Tijd (dagen),Ophoging (m),Zetting (mm)", "cp1252"),
        ("Zeit [Tage],Schütthöhe [m],Setzung [mm]", "cp1252"),
        ("Durée (j),Hauteur de remblai (m),Tassement cumulé (mm)", "cp1252"),
        ("Días,Terraplén (m),Asiento (mm)", "cp1252"),
        ("Tempo (dias),Aterro (m),Recalque (mm)", "cp1252"),
    ],
)
def test_a_record_in_each_language(record, header, encoding):
    read = record(f"{header}\n0,0,0\n10,1,20\n20,2,50\n", encoding)
    assert (read.time[-1], read.fill[-1], read.settlement[-1]) == pytest.approx((20, 2, 0.05))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["Ac層", "As砂", "Ac土", "東京"]),
        ("gbk", ["Ac层", "Ac層", "淤泥质黏土"]),
        ("big5", ["Ac層", "軟弱黏土"]),
        ("cp949", ["Ac층", "연약 점토"]),
        ("cp1251", ["Торф", "Мягкая глина"]),
        ("cp1252", ["Bob’s clay", "20°C", "Argile très molle", "Größe", "fundação", "‘wet’ clay", "kN/m²", "5 µm"]),
    ],
)
def test_one_name_tells_the_encoding(encoding, names):
    for name in names:
        assert decode(f'name = "{name}"'.encode(encoding))[0] == f'name = "{name}"'


def test_an_uncertain_encoding_is_called_a_guess():
    _, encoding = decode("부산".encode("cp949"))
    assert encoding.code == "guessed_encoding"
    assert "cp949" in encoding.quantities["others"]


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("Day(s)", "Day"), ("Stunde(n)", "Stunde"), ("Time(s)", "s"), ("S (mm) (M)", "mm"), ("S (mm) (M1)", "mm")],
)
def test_plurals_and_labels_are_not_units(heading, unit):
    assert Column(0, heading).units[0] == unit


@pytest.mark.parametrize("heading", ["Ground level", "No", "Temperature", "Easting"])
def test_another_thing_is_not_taken_for_the_plate(record, heading):
    with pytest.raises(sg.InputError, match="--columns"):
        record(f"Day,{heading}\n0,3\n10,2\n20,1\n")


def test_fill_from_two_levels_and_rows_counted(record):
    read = record("Day,Plate level (m),Fill level (m)\n0,1,1\n5,-,-\n10,0.9,2.9\n20,0.5,3.5\n")
    assert read.fill == pytest.approx([0, 2, 3])
    assert read.settlement == pytest.approx([0, 0.1, 0.5])
    assert any("row 3" in note for note in read.notes)


def test_the_hydrostatic_part_is_subtracted_or_asked_about(record, tmp_path):
    from softground.studies.field.observations import Instruments, Observations

    (tmp_path / "a.toml").write_text(
        '[analysis]\nend = "1 year"\n[ground]\nwater_depth = "1 m"\n[[load]]\npressure = "50 kPa"\n[[layer]]\n'
        'name = "clay"\nthickness = "9 m"\ncompression = { law = "linear", mv = "1 m2/MN" }\n'
        'flow = { law = "constant_cv", cv = "2 m2/yr" }\n'
    )
    case, where = sg.load_case(tmp_path / "a.toml"), Instruments(piezometer_depth="7 m")
    text = "Day,Pore pressure (kPa)\n1,100\n10,90\n20,80\n"
    with pytest.raises(sg.InputError, match="--pore-pressure total"):
        Observations(case, record(text), where)
    for total in (record(text, pore_pressure="total"), record(text.replace("Pore", "Total pore"))):
        assert Observations(case, total, where).measured[0] == pytest.approx(100 - 6 * 9.81)
    assert Observations(case, record(text, pore_pressure="excess"), where).measured[0] == 100
    assert Observations(case, record(text + "30,20\n40,5\n"), where).measured[0] == 100

    fault = ROOT / "tests" / "faults" / "total-pore-pressure.csv"
    with pytest.raises(sg.InputError, match="--pore-pressure total"):
        Observations(case, sg.read_record(fault), where)
