"""What the forms and the tables do to a case file, without a browser."""

import re
import tomllib
from datetime import date

import numpy as np
import pytest
from conftest import ROOT

import softground as sg
from softground.app import files
from softground.app.editing import changes, laboratory
from softground.app.editing.columns import Column, possible_columns
from softground.app.editing.document import with_value
from softground.app.editing.entries import problem_with, text_of, unit_of, value_of
from softground.app.editing.parameters import parameters_of, study_parameters
from softground.app.editing.pasting import find_headings, paste_cells, paste_headed, read_cells
from softground.app.editing.schema import every_group, is_same_path, keys_of, laws, path_of, value_at
from softground.app.editing.survey import with_surveyed_fill
from softground.cases.case_file import bundled_cases, case_text, parse_case, parse_table
from softground.cases.model.series import files_in

TEMPLATE = case_text("template")
FILES = [*bundled_cases().values(), *(ROOT / "examples").glob("*.toml"), ROOT / "tests" / "cases" / "bank.sli"]
every_file = pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)


def entries(text):
    return [entry for group in every_group(parse_table(text)) for entry in group.entries]


def comments(text):
    return re.findall(r"#.*", text)


def paste(text, name, clipboard, row=0, columns=()):
    cells = read_cells(clipboard)
    headed = find_headings(parse_table(text), name, cells)
    return paste_headed(text, name, headed) if headed else paste_cells(text, name, cells, row, columns)


def leaves(node, path=()):
    is_nested = isinstance(node, dict) or (isinstance(node, list) and node and isinstance(node[0], dict))
    if not is_nested or path == ("report",):
        return {path}
    steps = node.items() if isinstance(node, dict) else enumerate(node)
    return {leaf for step, inner in steps for leaf in leaves(inner, (*path, step))}


@every_file
def test_every_value_has_a_field_and_typing_it_again_changes_nothing(file):
    text = retyped = case_text(file)
    given = [entry for entry in entries(text) if entry.value is not None]
    assert {entry.path for entry in given} == leaves(parse_table(text))
    for path, key, value in given:
        unit = unit_of(key, [value])
        retyped = with_value(retyped, path, value_of(key, text_of(key, value, unit), unit))
    with files_in(file.parent):
        assert parse_case(retyped) == parse_case(text)
    assert comments(retyped) == comments(text)


@every_file
def test_in_us_units_a_field_shows_the_same_quantity(file):
    for _, key, value in entries(case_text(file)):
        if key.kind == "number" and key.unit and isinstance(value, str):
            with sg.display_units("us"):
                unit = unit_of(key, [value])
                typed = value_of(key, text_of(key, value, unit), unit)
            assert key.measure.read(typed) == pytest.approx(key.measure.read(value), rel=1e-4)


@every_file
def test_each_parameter_is_the_one_that_its_name_picks_in_a_script(file):
    case, table = sg.load_case(file), parse_table(case_text(file))
    for name, parameter in parameters_of(table).items():
        assert is_same_path(path_of(table, name), parameter.path)
        held, (low, high) = case.value(name), parameter.usual_range()
        written = parameter.key.measure.read(parameter.written(parameter.number))
        assert written == (held if isinstance(held, date) else pytest.approx(held, rel=1e-5))
        assert low < high
    assert "analysis.end" not in study_parameters(table)


@pytest.mark.parametrize("kind", changes.LAW_KINDS)
def test_every_key_of_every_law_has_a_field_with_its_help(kind):
    own = {name: law for name, law in laws(kind).items() if law.__module__.startswith("softground.")}
    assert len(own) >= 3
    for name, law in own.items():
        text = changes.set_value(TEMPLATE, ("layer", 0, kind, "law"), name)
        shown = {entry.key.name: entry.key for entry in entries(text) if entry.path[:3] == ("layer", 0, kind)}
        assert set(shown) == {"law", *(law.file_keys.get(field, field) for field in law.model_fields)}
        assert all(key.help for key in shown.values())


@pytest.mark.parametrize(
    ("key", "typed", "held"),
    [
        ("thickness", "6", "6 ft"),
        ("thickness", "６．５ｍ", "6.5m"),
        ("thickness", "6,5", "6.5 ft"),
        ("thickness", "0,125", "0.125 ft"),
        ("thickness", " ", None),
        ("ocr", "1,5", 1.5),
        ("ocr", "2, 1.5", [2, 1.5]),
        ("pop", "20; 1 tsf", ["20 ft", "1 tsf"]),
        ("placed", "yes", True),
        ("placed", "2026/4/1", date(2026, 4, 1)),
        ("name", "12", "12"),
    ],
)
def test_what_is_typed(key, typed, held):
    assert value_of(keys_of(sg.Layer)[key], typed, "ft") == held


@pytest.mark.parametrize("typed", ["1,500", "six", "6 kPa", "-1", "1e999", "nan", "2026-13-01"])
@pytest.mark.parametrize("name", ["thickness", "ocr"])
def test_a_bad_value_is_kept_and_explained(name, typed):
    key = keys_of(sg.Layer)[name]
    text = with_value(TEMPLATE, ("layer", 0, name), value_of(key, typed, key.unit))
    assert problem_with(key, value_at(parse_table(text), ("layer", 0, name)))
    with pytest.raises(sg.InputError) as refusal:
        parse_case(text)
    assert path_of(parse_table(text), refusal.value.place) == ("layer", 0, name)


ODD = '''# The site
Title = “Quay”
notes = """
[[layer]]
# is not a table
"""
ground = { water_depth = "1 m" }  # measured
load = [{ pressure = "10 kPa" }]

[Analysis]
end = "1 year"

# BH1, 0 to 2 m
[[Layers]]
name = "upper"
thickness = "2 m"  # logged
[Layers.compression]
law = "linear"
mv = "1 m2/MN"
[Layers.flow]
law = "constant_cv"
cv = "1 m2/year"

# BH1, 2 to 5 m
[[Layers]]
name = "lower"
thickness = "3 m"
compression = { law = "linear", mv = "2 m2/MN" }
flow = { law = "constant_cv", cv = "1 m2/year" }
'''


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("title",), "Berth"),
        (("start_date",), date(2026, 1, 1)),
        (("ground", "preload"), "5 kPa"),
        (("analysis", "strain"), "finite"),
        (("drainage", "bottom"), "sealed"),
        (("load", 0, "pressure"), "20 kPa"),
        (("layer", 0, "kh_over_kv"), 2),
        (("layer", 0, "compression", "mv"), "3 m2/MN"),
        (("layer", 1, "flow", "cv"), "3 m2/year"),
    ],
    ids=str,
)
def test_any_way_of_writing_a_case_can_be_edited(path, value):
    text = with_value(ODD, path, value)
    assert parse_case(text) == parse_case(ODD).with_values({".".join(map(str, path)): value})
    assert comments(text) == comments(ODD)


def test_a_law_that_has_a_table_of_its_own_can_be_replaced_or_removed():
    text = changes.set_value(ODD, ("layer", 0, "flow", "law"), "constant_k")
    assert parse_case(with_value(text, ("layer", 0, "flow", "k"), "1e-9 m/s")).layers[0].flow == sg.ConstantK(
        k="1e-9 m/s"
    )
    assert (
        value_at(
            parse_table(changes.set_value(ODD, ("layer", 0, "compression", "law"), None)), ("layer", 0, "compression")
        )
        is None
    )


def test_a_row_takes_its_comments_with_it():
    text = changes.move_row(ODD, "layer", 0, 1)
    assert parse_case(text).layers == parse_case(ODD).layers[::-1]
    assert text.index("2 to 5 m") < text.index('"lower"') < text.index("0 to 2 m") < text.index('"upper"')
    assert "0 to 2 m" not in (left := changes.remove_row(ODD, "layer", 0))
    assert "2 to 5 m" in left
    assert [layer.name for layer in parse_case(changes.add_row(ODD, "layer", 1, 0)).layers] == [
        "upper",
        "upper 2",
        "lower",
    ]


@pytest.mark.parametrize("value", [[3, 1.2], 1.5, None])
def test_no_comment_is_lost_with_a_value(value):
    text = '# Quay 4\n[[layer]]\nocr = [\n  2,  # top\n  1.2,  # base\n]\nname = "a # b"\n'
    changed = with_value(text, ("layer", 0, "ocr"), value)
    assert (value_at(parse_table(changed), ("layer", 0, "ocr")), sorted(comments(changed))) == (
        value,
        sorted(comments(text)),
    )
    assert changes.remove_row(text, "layer", 0) == "# Quay 4\n"


def test_a_file_from_windows_keeps_its_line_ends(tmp_path):
    (file := tmp_path / "site.toml").write_bytes(written := TEMPLATE.replace("\n", "\r\n").encode())
    files.save_case(files.save_case(files.open_case(file), file), file)
    assert file.read_bytes() == written


def test_a_layer_with_a_comma_in_its_name_can_be_swept():
    text = changes.set_value(TEMPLATE, ("layer", 0, "name"), "Clay, soft")
    (name,) = (name for name in study_parameters(parse_table(text)) if name.endswith(".cc"))
    assert not sg.sweep(parse_case(text), {name: [0.4, 0.6]}).failed.any()


def test_drains_come_and_go():
    text = with_value(TEMPLATE, ("drains",), changes.EXAMPLES["drains"])
    assert parse_case(text).drains.spacing == 1.5
    assert with_value(text, ("drains",), None) == TEMPLATE


def test_a_layers_new_name_reaches_the_boreholes():
    text, case = case_text("road-section"), sg.load_case("road-section")
    renamed = parse_case(changes.set_value(text, ("layer", 1, "name"), "fen"))
    assert [hole.thickness.of("fen") for hole in renamed.boreholes] == [
        hole.thickness.of(case.layers[1].name) for hole in case.boreholes
    ]


def test_a_table_with_headings_replaces_the_rows_and_leaves_no_old_constant():
    cells = (
        "Soil\tH\tUnit weight\tOCR\tCc\tCr\te0\tcv\tDrains freely\n"
        "\tft\tpcf\t-\t\t\t\t(cm2/s)\t\n"
        "sand\t3\t120\t\t\t\t\t\tyes\n"
        "clay\t20\t100\t1.3\t0.6\t0.06\t1.8\t5E-04\t\n"
    )
    sand, clay = parse_case(paste(TEMPLATE, "layer", cells).text).layers
    assert (sand.free_draining, sand.compression) == (True, None)
    assert (clay.thickness, clay.unit_weight, clay.flow.cv) == pytest.approx((6.096, 15.709, 4.32e-3), rel=1e-4)
    assert (clay.compression, clay.ocr, clay.pop, clay.creep) == (sg.ELogP(cc=0.6, cr=0.06, e0=1.8), 1.3, None, None)


def test_a_heading_says_what_was_assumed_and_tells_ratios_from_indices():
    pasted = paste(
        TEMPLATE, "layer", "Name\tThickness\tCR\tRR\tCα\tγ [kN/m3]\tcv (m2/yr)\nclay\t4\t0.2\t0.02\t0.01\t16\t1"
    )
    assert tomllib.loads(pasted.text)["layer"][0]["compression"] == {
        "law": "e_log_p",
        "compression_ratio": 0.2,
        "recompression_ratio": 0.02,
    }
    assert "“Thickness” has no unit, so it is taken to be in m" in " ".join(pasted.remarks)
    with pytest.raises(sg.InputError, match="divide it by 100"):
        paste(TEMPLATE, "layer", "Name\tCR (%)\nclay\t20")


def test_what_a_pasted_row_implies_is_filled_in_and_said():
    layers = "Stratum\tThickness, m\tγ kN/m3\te0\tCc\tCs\tcv m2/yr\n"
    layers += "clay\t5\t16\t1.5\t0.5\t0.05\t2\nsand\t2\t20\t0.6\t-\t-\t-"
    text, remarks = paste(TEMPLATE, "layer", layers)
    loads = "Stage\tHeight (m)\tγ (kN/m3)\tBase width (m)\tCrest (m)\tRemoved (day)\nlift\t2\t19\t30\t22\t400"
    case = parse_case(paste(text, "load", loads).text)
    assert (case.layers[0].compression.cr, case.layers[1].free_draining) == (0.05, True)
    assert remarks[1:] == ["“sand” has no cv or permeability, so it is taken to drain freely, and not to compress."]
    assert case.loads[0].footprint == sg.Footprint(shape="embankment", width="30 m", crest_width="22 m")
    assert case.loads[0].until == 400


def test_a_title_an_empty_column_and_a_total_are_no_layers():
    cells = "Borehole BH1\n\tLayer\tH (m)\tDrains freely\n\tsand\t2\tyes\n\tgravel\t3\tyes\n\tTotal\t5\t"
    text, remarks = paste(TEMPLATE, "layer", cells)
    assert (parse_case(text).depths, remarks[-1]) == ([0, 2, 5], "The row “Total” is left out.")


def test_cells_without_headings_fill_from_the_cursor_and_add_rows():
    keys = possible_columns("load")
    columns = [
        Column((name,), keys[name,], unit) for name, unit in (("start", "day"), ("fill", "m"), ("unit_weight", "kN/m3"))
    ]
    loads = parse_case(paste(TEMPLATE, "load", "10\t1\t18\n3 month\t150 cm\t20", 0, columns).text).loads
    assert [(load.name, load.start, load.fill, load.unit_weight) for load in loads] == [
        ("fill", 10, 1, 18),
        (None, 365.25 / 4, 1.5, 20),
    ]


def test_a_fitted_value_is_written_in_the_files_unit():
    text = with_value(with_value(TEMPLATE, ("notes",), "3 m of fill"), ("layer", 0, "pop"), ["20 kPa", "10 kPa"])
    before = parse_case(text)
    after = before.with_values(
        {"layer.clay.flow.cv": 6 / 365.25, "layer.clay.pop.1": 12, "notes": "3 m of fill, fitted"}
    )
    adopted = changes.adopt(text, before, after)
    assert ('cv = "6 m2/year"' in adopted, comments(adopted)) == (True, comments(text))
    assert (parse_case(adopted).layers[0].pop, parse_case(adopted).notes) == ((20, 12), after.notes)


def test_the_surveyed_fill_as_a_load_is_that_of_a_series_from_the_file():
    file = ROOT / "examples" / "monitoring.toml"
    case, record = sg.load_case(file), sg.read_record(file.with_name("synthetic-survey.xlsx"))
    surveyed = parse_case(with_surveyed_fill(case_text(file), case, record)[0])
    assert sg.run(surveyed).settlement[-1] == pytest.approx(sg.run(case).settlement[-1], rel=2e-3)


def test_the_surveyed_fill_replaces_the_lifts_so_far_and_the_surcharge_still_comes_off():
    text = with_value(TEMPLATE, ("load", 0, "until"), "500 day")
    text = changes.add_row(text, "load", 1, {"start": "600 day", "fill": "1 m", "unit_weight": "19 kN/m3"})
    record = sg.Record([0, 40, 100], [0, 0.1, 0.2], fill=[0, 2.2, 2.2])
    loading = parse_case(with_surveyed_fill(text, parse_case(text), record)[0]).loading(1000)
    assert np.interp([20, 300, 550, 900], loading.time, loading.curves[0].stress) / 19 == pytest.approx(
        [1.1, 2.2, 0.2, 1.2]
    )


def test_a_tests_flow_law_leaves_the_layers_ch():
    text = with_value(TEMPLATE, ("layer", 0, "flow", "ch"), "8 m2/year")
    block = '[[layer]]\nflow = { law = "constant_cv", cv = "1 m2/year" }\n'
    taken = parse_case(laboratory.take_constants(text, 0, block, ["flow"]))
    assert taken.layers[0].flow == sg.ConstantCv(cv="1 m2/year", ch="8 m2/year")


def test_what_a_test_did_not_measure_is_a_warning_of_every_run():
    block = sg.lab.read_curve(ROOT / "examples" / "synthetic-curve.csv").layer()
    warnings = sg.run(parse_case(laboratory.first_case(block, "curve.csv"))).warnings
    assert any("no test gave its thickness, unit_weight, flow" in warning for warning in warnings)


def test_a_case_that_is_saved_elsewhere_still_finds_its_files(tmp_path):
    source = ROOT / "examples" / "monitoring.toml"
    files.save_case(files.open_case(source), copy := tmp_path / "copy.toml")
    assert sg.load_case(copy) == sg.load_case(source)
    with pytest.raises(files.ChangedOnDiskError, match="already exists"):
        files.save_case(files.open_case("template"), copy)
