"""Lets a script here import `reference.NAME` from tests/reference, as the tests do."""

from pathlib import Path

__path__ = [str(Path(__file__).resolve().parent.parent / "tests" / "reference")]
