"""How a forecast is scored against a plate's later readings, and what is fitted to the peat embankment."""

import numpy as np

import softground as sg

CUTS = (1 / 6, 1 / 4, 1 / 3, 5 / 12, 1 / 2, 7 / 12, 2 / 3)  # of the last hold
CLASSICAL = ("asaoka", "hyperbolic", "hoshino", "log_t")
FOUR_FACTORS = [
    "layer.*.compression.compression_ratio",
    "layer.*.compression.recompression_ratio",
    "layer.*.pop",
    "layer.*.flow.cv",
]


def scores(record, hold_from, cuts=CUTS, case=None):
    """[cut, 8]: the error, the interval's coverage and width, and the error of each classical method and the column.

    Errors and widths are over what was still to come at the last reading. No number is a full miss.
    """
    end, last, rows = record.time[-1], record.settlement[-1], []
    names = *CLASSICAL, "fitted_case" if case else "generic_column"
    for part in cuts:
        found = sg.forecast(record, end, until=hold_from + part * (end - hold_from), case=case)
        to_come = last - record.settlement[record.time == found.now][0]
        values = [found.settlement, *(found.summary()["methods"][name]["settlement_m"] for name in names)]
        own, *classical = (-1 if value is None else (value - last) / to_come for value in values)
        band = (
            (0, 1)
            if found.settlement is None
            else (found.low <= last <= found.high, (found.high - found.low) / to_come)
        )
        rows.append((own, *band, *classical))
    return np.array(rows, float)
