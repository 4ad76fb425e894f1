"""Synthetic plates, from closed forms, for the tests of field records."""

import numpy as np
from conftest import ROOT

import softground as sg
from reference import closed_forms
from reference.verify import LOAD, clay

SAMPLE = ROOT / "examples" / "synthetic-plate.csv"
DAYS = np.linspace(20, 2000, 34)
CASE = sg.Case(analysis={"end": "10 day"}, layers=[clay()], loads=LOAD)


def terzaghi(days, mv=1e-3, cv=0.02):
    return 1000 * mv * closed_forms.terzaghi(cv * days / 25)
