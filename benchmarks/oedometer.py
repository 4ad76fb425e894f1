"""The oedometer's analyses beside pysigmap's and groundhog's on two real files, and on simulated readings.

Usage: python benchmarks/oedometer.py [--data DIR]
DIR holds compression-curve.csv (the table in testData/ of eamontoyaa/pysigmap) and logged-stage.csv (oedometerdata.csv
in the tests of snakesonabrain/groundhog). Without it, only the simulated readings are analysed.
"""

import argparse
from pathlib import Path

import matplotlib
import numpy as np

from softground.cases.case_file import load_case
from softground.cases.problem import problem_of
from softground.lab import Specimen, analyse_stage, read_curve, read_stages

IN_SITU = 75  # kPa
MINUTES = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])


def pysigmap(path, virgin=None):
    """Its answers with its defaults, or with the virgin line fitted over a range of stress."""
    import pandas as pd
    from pysigmap.bilog import Bilog
    from pysigmap.casagrande import Casagrande
    from pysigmap.data import Data
    from pysigmap.energy import BeckerEtAl

    data = Data(pd.read_csv(path), sigmaV=IN_SITU)
    data.compressionIdx(range2fitCc=virgin)
    data.recompressionIdx()
    found = {"cc": data.idxCc, "cr": data.idxCr}
    for name, kind in {"casagrande": Casagrande, "becker": BeckerEtAl, "butterfield": Bilog}.items():
        (method := kind(data)).getSigmaP()
        found[f"preconsolidation_{name}_kpa"] = method.sigmaP
    return found


def compare_curve(path):
    ours = read_curve(path, in_situ_stress=IN_SITU).summary()
    default, same = pysigmap(path), pysigmap(path, [1500, 7000])
    print("| | softground | pysigmap | Gap | pysigmap, same virgin points | Gap |\n|---|---|---|---|---|---|")
    for key in default:
        cells = " | ".join(f"{peer[key]:.3g} | {100 * (ours[key] / peer[key] - 1):+.0f} %" for peer in (default, same))
        print(f"| `{key}` | {ours[key]:.3g} | {cells} |")


def compare_stage(path):
    ours = read_stages(path, Specimen(height="18 mm")).summary()
    print("\n| | softground | groundhog, picked points | Gap |\n|---|---|---|---|")
    for key, picked in {"cv_root_time_m2_per_year": 6.30, "cv_log_time_m2_per_year": 4.76}.items():
        print(f"| `{key}` | {ours[key]:.2f} | {picked:.2f} | {100 * (ours[key] / picked - 1):+.1f} % |")


def round_trip():
    """The range of each estimate's error over the six bundled stages and 20 seeds, with 1 µm of noise."""
    errors = {}
    for name in ("a1", "a2", "a3", "b1", "b2", "b3"):
        case = load_case(f"oedometer-{name}")
        layer, exact = case.layers[0], problem_of(case).settlement_at(MINUTES / 1440)
        truth = {"cv": layer.flow.cv * 365.25, "a": layer.creep.a, "mv": layer.compression.mv}
        truth["alpha"] = truth["a"] * truth["mv"] * case.loads[0].pressure * (1 - layer.creep.k0)
        specimen = Specimen(height="20 mm", load=case.loads[0].pressure, k0=layer.creep.k0)
        for seed in range(20):
            dial = exact + np.random.default_rng(seed).normal(0, 1e-6, len(exact))
            for key, value in analyse_stage(MINUTES, dial, specimen).summary().items():
                if true := truth.get(key.split("_")[0]):
                    errors.setdefault(key, []).append(100 * (value / true - 1))
    print("\n| | Error |\n|---|---|")
    for key, each in errors.items():
        print(f"| `{key}` | {min(each):+.1f} to {max(each):+.1f} % |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="a folder that holds the two files")
    folder = parser.parse_args().data
    matplotlib.use("agg")
    if folder:
        compare_curve(next(Path(folder).rglob("compression-curve.csv")))
        compare_stage(next(Path(folder).rglob("logged-stage.csv")))
    round_trip()


if __name__ == "__main__":
    main()
