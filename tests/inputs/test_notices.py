"""A warning is a string that also has a code and quantities."""

import copy
import json
import pickle

import numpy as np
import pytest

import softground as sg
from softground.inputs.notices import Notice, decode, encode, remarks
from softground.inputs.presentation.units import displayed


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
