"""A program written against a release keeps working. surface.py says how a release adds its list."""

import hashlib

import pytest
import surface

import softground as sg

# A failure is fixed in the package, never by editing a list.
SHA256 = {
    "0.1.0": "827353dbe3e9386578e7a66a425f82964a9af3146522d817fef9f38b7ae7cdfc",
    "0.2.0": "a6d1a13438305637da5687f1695348806881cd573ef4c3b12a7d550b209e41f4",
}


def promised(version):
    return (surface.RELEASED / f"{version}.txt").read_text("utf-8")


@pytest.fixture(scope="module")
def found():
    return surface.facts()


def test_the_lists_are_as_released():
    versions = [file.stem for file in surface.RELEASED.glob("*.txt")]
    assert {version: hashlib.sha256(promised(version).encode()).hexdigest() for version in versions} == SHA256


@pytest.mark.parametrize("version", SHA256)
def test_all_that_a_release_had_is_still_there(version, found):
    lost = surface.broken(promised(version).splitlines(), found)
    assert not lost, f"no longer true, as it was in {version}:\n" + "\n".join(lost)


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda case, times=None, *, workers=1: None, False),
        (lambda case=None, times=None, workers=1, seed=0: None, False),
        (lambda site, times=None, *, workers=1: None, True),
        (lambda case, seed=0, times=None, *, workers=1: None, True),
        (lambda case, *, times=None, workers=1: None, True),
        (lambda case, times=None, *, workers=2: None, True),
        (lambda case, times=None, *, seed, workers=1: None, True),
        (lambda case, times=None: None, True),
    ],
    ids=["same", "wider", "renamed", "moved", "keyword only", "new default", "newly needed", "removed"],
)
def test_a_break_is_told_from_an_addition(later, breaks):
    released = surface.signature_facts("f", lambda case, times=None, *, workers=1: None)
    assert bool(surface.broken(released, set(surface.signature_facts("f", later)))) == breaks


def test_dir_shows_the_public_names():
    assert set(dir(sg)) == {*sg.__all__, "lab", "__version__"}
