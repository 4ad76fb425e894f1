"""A warning is a string that also has a code and quantities."""

import ast
import copy
import json
import pickle
import string
from collections import defaultdict

import numpy as np
import pytest
from conftest import ROOT

import softground as sg
from softground.inputs.notices import Notice, remarks
from softground.inputs.presentation.units import displayed
from softground.results.stored.notices import decode, encode

SOURCE = ("inputs", "constitutive", "cases", "results", "studies", "lab", "cli")


def nested():
    inner = [Notice("depth", "{depth:.3g m} in '{name}'", depth=np.float64(3.048), name="top {2} m")]
    template = "from {low:.3g [kPa]} to {high:.3g kPa}, at {places}"
    return Notice("range", template, low=4.788, high=47.88, places=inner, option="--at changes that").about("plate 3 m")


def test_only_its_quantities_follow_the_display_units():
    notice = nested()
    assert notice == "plate 3 m: from 4.79 to 47.9 kPa, at 3.05 m in 'top {2} m'; --at changes that"
    with sg.display_units("us"):
        assert displayed(notice.without_option()) == "plate 3 m: from 100 to 1000 psf, at 10 ft in 'top {2} m'"


@pytest.mark.parametrize(
    "again",
    [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each)), lambda each: decode([str(each)], encode([each]))[0]],
    ids=["copied", "pickled", "stored"],
)
def test_it_keeps_its_code_and_quantities(again):
    found = again(nested())
    assert (found, found.code, found.quantities["high"]) == (nested(), "range", 47.88)
    assert found.quantities["places"][0].quantities["depth"] == 3.048


def test_json_has_sentences_and_codes():
    assert json.loads(json.dumps(remarks(["plain"], [nested()]))) == {
        "notes": ["plain"],
        "note_codes": ["other"],
        "warnings": [str(nested())],
        "warning_codes": ["range"],
    }


@pytest.mark.parametrize("template", ["{a.real}", "{a:>99999999999}", "{b}", "{a", "other words"])
def test_a_stored_template_that_is_not_plain_gives_way_to_the_sentence(template):
    stored = [{"code": "c", "template": template, "subject": "", "option": "", "quantities": [["a", 1]]}]
    (found,) = decode(["1"], json.dumps(stored))
    assert (found, found.code) == ("1", "other")


def assignments(node):
    target, value = node.targets[0], node.value
    is_pair = isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple)
    pairs = zip(target.elts, value.elts, strict=False) if is_pair else [(target, value)]
    return [(ast.unparse(name), each) for name, each in pairs]


def written_notices():
    """Each call of `Notice` in the source, with its file and its template, where that is written out."""
    for file in sorted(file for folder in SOURCE for file in (ROOT / folder).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(file.read_text("utf-8"))))
        assigned = [each for node in nodes if isinstance(node, ast.Assign) for each in assignments(node)]
        for call in (node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "Notice"):
            template = call.args[1]
            if isinstance(template, ast.Name):
                earlier = [value for name, value in assigned if name == template.id and value.lineno < call.lineno]
                template = max(earlier, key=lambda value: value.lineno, default=template)
            yield file.relative_to(ROOT), call, template


def test_every_template_is_given_its_quantities():
    """Some warnings are rare, and a field that is missing would be an error only then."""
    checked = 0
    for file, call, template in written_notices():
        given = {each.arg for each in call.keywords}
        if isinstance(template, ast.Constant) and None not in given:
            fields = {name for _, name, _, _ in string.Formatter().parse(template.value) if name}
            assert fields <= given, f"{file}, line {call.lineno}"
            checked += 1
    assert checked > 150


def test_each_code_is_written_in_one_file():
    files = defaultdict(set)
    for file, call, _ in written_notices():
        if isinstance(call.args[0], ast.Constant):
            files[call.args[0].value].add(str(file))
    assert len(files) > 150
    assert {code: found for code, found in files.items() if len(found) > 1} == {}
