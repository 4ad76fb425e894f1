"""Oedometer tests of which an AGS file leaves something out. The synthetic clay has e0 0.9, cc 0.3 and cr 0.03."""

import math

import pytest
from pytest import approx

import softground as sg
from softground.cases.case_file import parse_case
from softground.lab import read_ags

STRESSES = [25, 50, 100, 200, 400, 800, 200]
LOG = [{"GEOL_TOP": 0, "GEOL_BASE": 6, "GEOL_DESC": "Firm brown CLAY"}]


def void_ratios():
    """From the start of the test. It yields at 100 kPa."""
    ratios = [0.9]
    for before, stress in zip([12.5, *STRESSES], STRESSES, strict=False):
        ratios.append(ratios[-1] - (0.3 if stress > before >= 100 else 0.03) * math.log10(stress / before))
    return ratios


def increments(decimals=3, mv_factor=None, starts=False):
    e, rows = void_ratios(), []
    for index, (before, stress) in enumerate(zip([0, *STRESSES], STRESSES, strict=False)):
        row = {"SPEC_REF": 1, "CONS_INCN": index + 1, "CONS_INCF": stress}
        if decimals is not None:
            row["CONS_INCE"] = f"{e[index + 1]:.{decimals}f}"
        if starts:
            row["CONS_IVR"] = f"{e[index]:.{decimals}f}"
        if mv_factor:
            row["CONS_INMV"] = (
                f"{mv_factor * 1000 * (e[index] - e[index + 1]) / (1 + e[index]) / (stress - before):.3f}"
            )
        rows.append(row)
    return rows


@pytest.fixture
def site(tmp_path):
    def read(general, stages, log=LOG):
        groups, lines = {"GEOL": log, "CONG": [{"SPEC_REF": 1, **general}], "CONS": stages}, []
        for name, rows in groups.items():
            rows = [{"LOCA_ID": "A1", "SAMP_TOP": 3, **row} for row in rows]
            lines += [["GROUP", name], ["HEADING", *rows[0]], *(["DATA", *row.values()] for row in rows)]
        (tmp_path / "site.ags").write_text("\n".join(",".join(f'"{cell}"' for cell in line) for line in lines))
        return read_ags(tmp_path / "site.ags")

    return read


@pytest.mark.parametrize(
    ("general", "mv_factor", "remark", "kind"),
    [
        ({"CONG_DDEN": 1.421, "CONG_PDEN": "#2.70"}, None, "the dry density", "notes"),
        ({"CONG_BDEN": 1.847, "CONG_MCI": 30, "CONG_PDEN": 2.7}, None, "the bulk density", "notes"),
        ({"CONG_MCI": 30, "CONG_SATR": 90, "CONG_PDEN": 2.7}, None, "the saturation", "notes"),
        ({"CONG_MCI": 33.33, "CONG_PDEN": 2.7}, None, "assumed saturated", "warnings"),
        ({"CONG_DDEN": 1.395}, None, "assumed particle density", "warnings"),
        ({"CONG_DDEN": 1.2}, 1, "its mv", "notes"),
        ({"CONG_DDEN": 14.21, "CONG_PDEN": 2.7, "CONG_MCI": 33.33}, None, "assumed saturated", "warnings"),
    ],
)
def test_e0_is_worked_out(site, general, mv_factor, remark, kind):
    [specimen] = site(general, increments(mv_factor=mv_factor)).specimens
    assert specimen.e0 == approx(0.9, abs=0.002)
    assert any(remark in text for text in getattr(specimen, kind))


def test_a_whole_e0_gives_way_to_the_densities(site):
    [specimen] = site({"CONG_IVR": 1, "CONG_DDEN": 1.421, "CONG_PDEN": 2.7}, increments(0, 1)).specimens
    assert (specimen.e0, specimen.cc) == approx((0.9, 0.3), rel=0.01)


@pytest.mark.parametrize("decimals", [None, 0, 1, 2])
def test_the_curve_comes_from_mv(site, decimals):
    [specimen] = site({"CONG_IVR": "0.900"}, increments(decimals, mv_factor=1)).specimens
    assert [step.void_ratio for step in specimen.increments] == approx(void_ratios()[1:], abs=0.003)
    assert (specimen.cc, specimen.cr) == approx((0.3, 0.03), rel=0.03)
    assert "from mv" in specimen.notes[0]


def test_an_mv_in_the_wrong_unit_is_not_believed(site):
    [specimen] = site({"CONG_IVR": "0.900"}, increments(2, mv_factor=3)).specimens
    assert [step.void_ratio for step in specimen.increments] == [round(e, 2) for e in void_ratios()[1:]]


@pytest.mark.parametrize("decimals", [0, 1])
def test_coarse_void_ratios_alone_give_no_constants_and_the_run_says_so(site, decimals):
    found = site({"CONG_IVR": "0.900"}, increments(decimals))
    assert found.specimens[0].cc is None
    draft = found.case()
    for said in (draft.text[: draft.text.index("[analysis]")], "\n".join(sg.run(parse_case(draft.text)).warnings)):
        assert "the constants of soft-clay-1 are defaults" in said
        assert "the test on A1 at 3 m is left out, since it gives no constants: the void ratios are rounded" in said


def test_a_cc_from_too_few_loads_is_warned_of(site):
    warnings = site({"CONG_IVR": "0.900"}, increments()[:2]).case().case.warnings
    assert any("only the steepest slope of a test with too few loads" in text for text in warnings)


def test_a_test_in_sand_is_said_to_be_left_out(site):
    log = [*LOG, {"GEOL_TOP": 0, "GEOL_BASE": 5, "GEOL_DESC": "Loose SAND"}][::-1]
    warnings = site({"CONG_IVR": "0.900"}, increments(), log).case().case.warnings
    assert any("left out, since the log has no clay, silt or peat at that depth" in text for text in warnings)


@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.parametrize("starts", [True, False])
def test_increments_numbered_as_specimens(site, numbered, starts):
    rows = [
        row | {"SPEC_REF": 7 + row["CONS_INCN"], "CONS_INCN": row["CONS_INCN"] if numbered else 1}
        for row in increments(starts=starts)
    ]
    rows.sort(key=lambda row: str(row["SPEC_REF"]))
    [specimen] = site({"SPEC_REF": 8, "CONG_IVR": "0.900"}, rows).specimens
    assert (specimen.cc, specimen.cr) == approx((0.3, 0.03), rel=0.02)


def test_two_tests_on_a_sample_stay_apart(site):
    rows = [row | {"SPEC_REF": number} for number, row in enumerate(2 * increments(starts=True), 1)]
    assert [len(specimen.increments) for specimen in site({}, rows).specimens] == [7, 7]


@pytest.mark.parametrize(
    ("name", "count", "e0", "cc"),
    [
        ("300d final", 16, 2.68 / 1.47 - 1, 0.10e-3 * 400 * 1.71 / math.log10(2)),
        ("41546", 1, 0.3346, (0.3050 - 0.2919) / math.log10(2)),
        ("F6102", 5, 0.40, 0.06e-3 * 216 * 1.37 / math.log10(2)),
    ],
)
def test_real_files_keep_their_tests(real_file, name, count, e0, cc):
    found = read_ags(real_file(f"lab/ags3/{name}.ags"))
    assert sum(bool(specimen.cc and specimen.e0) for specimen in found.specimens) == len(found.specimens) == count
    assert (found.specimens[0].e0, found.specimens[0].cc) == approx((e0, cc), rel=0.03)
    for borehole in found.boreholes:
        assert not any("left out, since it" in warning for warning in found.case(borehole).warnings)
