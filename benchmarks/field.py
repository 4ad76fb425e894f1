"""Two real settlement plates: as given, fitted, and forecast from several days by every method. Then synthetic sites.

Usage: python benchmarks/field.py [--data DIR] [--sites N]
Without --data, the two records are downloaded from their public sources. Both are under the MIT licence.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
import synthetic_sites

import softground as sg

SOURCES = {
    "peat-embankment-plate.txt": (
        "Deltares/GEOLib/ae3b2ab/tests/test_data/dsettlement/tutorials/Tutorial-3.txt",
        "c7580c81bcb72ccd17ed4dcf8bd09eff4f9be57e5747103fabb84706660334ef",
    ),
    "E790M.csv": (
        "cemsbv/BAEC/da2102e/docs/_static/data/E790M.csv",
        "c0683636a963996162a4909eed9b22a7a8cb80cb9bd1ac5d63d1840fea161f73",
    ),
}

FIVE_FACTORS = [
    "layer.*.compression.compression_ratio",
    "layer.*.compression.recompression_ratio",
    "layer.*.creep.creep_ratio",
    "layer.*.pop",
    "layer.*.flow.cv",
]


def fetch(name, folder):
    if folder:
        return next(Path(folder).rglob(name))
    import pooch

    place, checksum = SOURCES[name]
    return pooch.retrieve(f"https://raw.githubusercontent.com/{place}", f"sha256:{checksum}", name)


def with_fill(record, case):
    """The embankment's record has no fill column, so its lifts are added as rows without readings."""
    lifts = np.array([(load.start, load.fill) for load in case.loads if load.fill and load.start <= record.time[-1]])
    time = np.unique([*record.time, *lifts[:, 0], *(lifts[:, 0] - 0.01)])
    settlement = np.where(np.isin(time, record.time), np.interp(time, record.time, record.settlement), np.nan)
    return replace(record, time=time, settlement=settlement, fill=(time[:, None] >= lifts[:, 0]) @ lifts[:, 1])


def forecasts(label, record, hold_from, case=None):
    """Errors in the last reading, from a third, a half and two thirds of the last hold."""
    end, last = record.time[-1], record.settlement[-1]
    for part in (1 / 3, 1 / 2, 2 / 3):
        until = hold_from + part * (end - hold_from)
        found = sg.forecast(record, end, until=until, case=case)
        values = [method["settlement_m"] for method in found.summary()["methods"].values()]
        errors = ["no number" if value is None else f"{100 * (value / last - 1):+.1f} %" for value in values]
        inside = "yes" if found.low <= last <= found.high else "no"
        print(f"| {label} | {until:.0f} | {errors[0]} | {inside} | {' | '.join(errors[1:])} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="a folder that holds the two records")
    parser.add_argument("--sites", type=int, default=200, help="how many synthetic sites")
    options = parser.parse_args()
    case = sg.load_case("peat-embankment")
    peat = sg.read_record(fetch("peat-embankment-plate.txt", options.data))
    plate = sg.read_record(fetch("E790M.csv", options.data), columns="time=2,settlement=7,fill=8")

    fitted = sg.fit(case, peat, FIVE_FACTORS)
    print(f"Peat: RMS {fitted.before.settlement.rmse:.3f} m as given, {fitted.after.settlement.rmse:.3f} fitted")
    for name, factor in fitted.parameters.items():
        print("  {} × {:.2f} ({:.2f} to {:.2f})".format(name, factor, *fitted.intervals[name]))
    print(f"E790M (no soil data), by the generic column: RMS {sg.forecast(plate, 400).summary()['rmse_m']:.3f} m\n")

    print("| Record | Readings to day | Recommended | In its band | Asaoka | Hyperbolic | Hoshino | log t |")
    print("|---" * 8 + "|")
    forecasts("E790M", plate, 205)
    forecasts("Peat, with its fill", with_fill(peat, case), 379)
    forecasts("Peat, readings alone", peat, 379)
    forecasts("Peat, with its case", peat, 379, case)

    print("\n| Synthetic sites made with | Forecast by | Band holds the truth | Mean error |\n|---|---|---|---|")
    for creep, with_case, label in (
        ("dilatancy", False, "the generic column (isotache)"),
        ("dilatancy", True, "a fitted case with isotache"),
        ("isotache", True, "a fitted case with dilatancy"),
    ):
        covered, errors = synthetic_sites.coverage(range(1000, 1000 + options.sites), with_case, creep)
        print(f"| {creep} | {label} | {100 * covered:.0f} % of {len(errors)} | {100 * np.abs(errors).mean():.1f} % |")


if __name__ == "__main__":
    main()
