"""A record's fill, load and vacuum as one history of loading."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..notices import Notice
from .record import Record

FILL_WEIGHT = 19.0  # kN/m³, of ordinary fill
_SAME_LOAD = 0.05  # of the largest: a load this near a multiple of the fill is that fill's weight
_DRIFT = 0.15  # of the largest: a gauge that drifts less than this shows one hold
_WINDOW = 7  # readings: a pump that stops for under half of these is not a stage
_MOST_TURNS = 8  # between rising and falling, in a load that is planned and not gauged
_MOST_CORNERS = 12  # of a gauged load


def as_fill(record: Record, now: float) -> Record:
    """The record with all its loads as a thickness of fill. What follows `now` has no effect on what comes before."""
    pressures = _pressures(record)
    if not pressures:
        return record
    total = np.zeros(len(record.time)) if record.fill is None else _without_gaps(record.time, record.fill, now)
    for values in pressures.values():
        total += _smoothed(record.time, values, now) / FILL_WEIGHT
    return replace(record, fill=total, load=None, vacuum=None)


def loading_notes(record: Record) -> list[Notice]:
    """What `as_fill` assumes."""
    pressures = _pressures(record)
    template = "the {load} acts as fill of {unit_weight:g kN/m³} would, adds to any other load, and stays as it ends"
    notes = [Notice("load_as_fill", template, load=key, unit_weight=FILL_WEIGHT) for key in pressures]
    template = (
        "the {load} fluctuates, so it is taken as a few ramps and holds; a drift under {drift:.0%} of it is no change"
    )
    for key, values in pressures.items():
        if _fluctuates(values[np.isfinite(values)]):
            notes.append(Notice("load_smoothed", template, load=key, drift=_DRIFT))
    if _is_weight_of_fill(record):
        template = "the load follows the fill, so it is taken as the fill's own weight, and is not added to it"
        notes.append(Notice("load_is_fill", template))
    return notes


def corners(time: Array, level: Array, tolerance: float, most: int) -> list[int]:
    """The fewest points, up to `most`, that keep the line within tolerance (Douglas and Peucker)."""
    kept = sorted({0, len(time) - 1})
    while len(kept) < most and (gaps := np.abs(level - np.interp(time, time[kept], level[kept]))).max() > tolerance:
        kept = sorted([*kept, int(gaps.argmax())])
    return kept


def _pressures(record: Record) -> dict[str, Array]:
    given = {"load": None if _is_weight_of_fill(record) else record.load, "vacuum": record.vacuum}
    return {key: values for key, values in given.items() if values is not None and np.nan_to_num(values).any()}


def _is_weight_of_fill(record: Record) -> bool:
    if record.load is None or record.fill is None:
        return False
    both = np.isfinite(record.load + record.fill)
    load, fill = record.load[both], record.fill[both]
    if not (fill.any() and load.any()):
        return False
    return bool(np.percentile(np.abs(load - fill * (load @ fill) / (fill @ fill)), 95) < _SAME_LOAD * load.max())


def _without_gaps(time: Array, values: Array, now: float) -> Array:
    """A load is zero before its first reading, and stays as it was last read."""
    known, filled = np.isfinite(values), np.zeros(len(time))
    for used, wanted in ((known, time > now), (known & (time <= now), time <= now)):
        if used.any():
            filled[wanted] = np.interp(time[wanted], time[used], values[used], left=0.0)
    return filled


def _fluctuates(values: Array) -> bool:
    steps = np.diff(values)
    return int(np.count_nonzero(np.diff(np.sign(steps[steps != 0])))) > _MOST_TURNS


def _smoothed(time: Array, values: Array, now: float) -> Array:
    level, past = _without_gaps(time, values, now), time <= now
    if not _fluctuates(level[past]):
        return level
    size = level[past].max()
    level[past] = _stages(time[past], level[past], size)
    held, plan = level[past][-1], level[~past]
    plan = _stages(time[~past], plan, size) if _fluctuates(plan) else plan
    level[~past] = np.where(np.abs(plan - held) < _DRIFT * size, held, plan)
    return level


def _stages(time: Array, gauged: Array, size: float) -> Array:
    """Ramps between holds, each hold at its median."""
    from scipy.ndimage import median_filter

    smooth = median_filter(gauged, _WINDOW, mode="nearest")
    smooth[-(_WINDOW // 2) :] = np.median(gauged[-_WINDOW:])  # or one low last reading would end the hold
    kept = corners(time, smooth, _DRIFT * size / 2, _MOST_CORNERS)
    level, first = smooth[kept], 0
    while first < len(kept) - 1:
        last = first
        while last + 1 < len(kept):
            hold = smooth[kept[first] : kept[last + 1] + 1]
            is_flat = np.abs(hold - np.median(hold)).max() <= _DRIFT * size
            if not is_flat or abs(level[last + 1] - level[last]) > _DRIFT * size:
                break
            last += 1
        level[first : last + 1] = np.median(smooth[kept[first] : kept[last] + 1])
        first = last + 1
    return np.asarray(np.interp(time, time[kept], level))
