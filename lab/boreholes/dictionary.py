"""What softground reads of the AGS data dictionary: groups, headings and units, under AGS4's names."""

import re
from functools import lru_cache

from ...inputs.errors import InputError
from ...inputs.units import WATER_UNIT_WEIGHT, factor

NUMBERS = {
    "CONG": {
        "CONG_MCI": "%",
        "CONG_SATR": "%",
        "CONG_BDEN": "Mg/m3",
        "CONG_DDEN": "Mg/m3",
        "CONG_PDEN": "Mg/m3",
        "CONG_IVR": "",
    },
    "CONS": {
        "CONS_IVR": "",
        "CONS_INCF": "kPa",
        "CONS_INCE": "",
        "CONS_INMV": "m2/MN",
        "CONS_INSC": "",
        "CONS_CVLG": "m2/yr",
        "CONS_CVRT": "m2/yr",
        "CONS_INCV": "m2/yr",  # AGS3 only: the reported cv, by either method
    },
    "GEOL": {"GEOL_TOP": "m", "GEOL_BASE": "m"},
    "GRAG": {"GRAG_PDEN": "Mg/m3"},
    "GRAT": {"GRAT_SIZE": "mm", "GRAT_PERP": "%"},
    "LLPL": {"LLPL_LL": "%", "LLPL_PL": "%"},
    "LNMC": {"LNMC_MC": "%"},
    "LOCA": {"LOCA_WDEP": "m"},
    "WSTD": {"WSTD_POST": "m"},
    "WSTG": {"WSTG_DPTH": "m"},
}
"""The groups that are read, with the standard's unit for each number. AGS3's units are the same."""

REQUIRED = {"CONS": ("CONS_INCF",), "GEOL": ("GEOL_TOP", "GEOL_BASE"), "GRAT": ("GRAT_SIZE", "GRAT_PERP")}
"""The numbers without which a row is of no use."""

OF_SAMPLES = ("CONG", "CONS", "GRAG", "GRAT", "LLPL", "LNMC")
DEPTHS = {"SAMP_TOP": "m", "SPEC_DPTH": "m"}
"""The groups whose rows belong to a sample, and the depths that those rows give."""

AGS3_GROUPS = {
    "HOLE": {"LOCA": {"HOLE_WDEP": "LOCA_WDEP"}},
    "GRAD": {"GRAT": {"GRAD_SIZE": "GRAT_SIZE", "GRAD_PERP": "GRAT_PERP"}},
    "WSTK": {"WSTG": {"WSTK_DEP": "WSTG_DPTH"}, "WSTD": {"WSTK_POST": "WSTD_POST"}},
    "CLSS": {
        "LLPL": {"CLSS_LL": "LLPL_LL", "CLSS_PL": "LLPL_PL"},
        "LNMC": {"CLSS_NMC": "LNMC_MC"},
        "GRAG": {"CLSS_PD": "GRAG_PDEN"},
    },
}
"""For an AGS3 group, the AGS4 groups that took its place, and their names for its headings."""

_DENSITIES = {
    **dict.fromkeys(("mg/m3", "t/m3", "g/cm3", "g/cc", "g/ml", "kg/l"), 1.0),
    **dict.fromkeys(("kg/m3", "g/l"), 1e-3),
    **dict.fromkeys(("pcf", "lb/ft3"), 0.01601846),
    "kn/m3": 1 / WATER_UNIT_WEIGHT,
}
_SPELLINGS = {
    "kg/cm2": "kgf/cm2",
    "t/m2": "tf/m2",
    "ksf": "kip/ft2",
    "ksi": "kip/in2",
    "bar": "bar",
    "mbar": "mbar",
    **dict.fromkeys(("m2/y", "m2/a", "m2/annum", "sqm/yr"), "m2/yr"),
    **dict.fromkeys(("mbgl", "metres"), "m"),
}
"""Units of the standard's list, and of laboratories, that mean something else or nothing in a case file."""


@lru_cache(maxsize=256)
def unit_factor(written: str, unit: str) -> float:
    """How many of `unit`, which is the standard's, make one of `written`. An empty `unit` is a plain ratio."""
    plain = re.sub(r"[ ^]", "", written.lower())
    if not unit:
        return 0.01 if plain.startswith("%") else 1.0
    if unit == "%" and plain.startswith("%"):  # such as "% dry weight"
        return 1.0
    if unit != "Mg/m3":
        return factor(_SPELLINGS.get(plain, written), unit)
    if plain not in _DENSITIES:
        raise InputError(f"{written[:40]!r} is not a unit of density; use Mg/m3, g/cm3 or kg/m3")
    return _DENSITIES[plain]
