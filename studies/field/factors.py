"""What is calibrated in a user's case when the user does not say: a factor on each kind of constant, with its prior."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from ...cases.case import Case
from ...cases.loads.vacuum import Vacuum
from ...cases.model.layer import Layer
from ...cases.parameters import paths
from ...cases.parameters.links import FACTOR, matching
from ...cases.vertical import vertical_of
from ...constitutive.law import gives_key
from ...inputs.notices import Notice
from ..distributions import LogNormal
from .unknowns import Unknown, Vary, factor_on, read_unknowns

_COMPRESSIBILITY, _VACUUM_LOSS = "compressibility", "loss of vacuum"
_FADING = LogNormal(0.2, 1.2)  # the share of a vacuum's time, at its end, over which it may really have been lost
_LEAST_FADING = 0.005
_FURTHEST = 4.0  # σ of its prior that a factor may go: beyond that is no real soil, and may take minutes to solve
_SOFTEST_RECOMPRESSION = 0.6  # of the virgin slope


def case_unknowns(case: Case, vary: Vary | None, kept: Container[paths.Steps] = ()) -> list[Unknown]:
    """An unknown in `vary` that has no prior gets a wide one about the case's value. The usual ones spare `kept`."""
    if vary:
        return [
            replace(each, prior=LogNormal(each.start, 1.0)) if each.low > 0 and not each.prior else each
            for each in read_unknowns(case, vary)
        ]
    found, moduli = [], frozenset(_moduli(case))
    for name, patterns, sigma in _kinds_of_constant(case):
        if own := [path for each in patterns for path in matching(case, each) if _steps(case, path) not in kept]:
            factor, reach = factor_on(case, name, own, LogNormal(1, sigma), moduli), math.exp(_FURTHEST * sigma)
            high = min(factor.high, reach, _most_recompression(case) if name == "recompression" else reach)
            found.append(replace(factor, low=max(factor.low, 1 / reach), high=high))
    losses = [each for each in _vacuum_losses(case) if not any(_steps(case, path) in kept for path in each.weights)]
    return _as_products(found) + losses


def calibration_notes(case: Case, unknowns: Sequence[Unknown], now: float) -> Iterator[Notice]:
    """`now` is the case's day of the last reading that is used."""
    for load in vertical_of(case).loads:
        if load.series and any(stage.start + stage.duration > now + 1 for stage in load.series.stages):
            template = "the series of {load} goes on changing after the last reading used, and is taken as the plan"
            yield Notice("series_as_plan", template, load=load.path)
    if any(each.name == _VACUUM_LOSS for each in unknowns):
        template = (
            "the vacuum is not gauged, so the calibration allows that it fades before its pumps stop; give the gauge's "
            "readings as a series if you have them"
        )
        yield Notice("vacuum_may_fade", template)
    if any(each.name == _COMPRESSIBILITY for each in unknowns):
        yield from _unscaled_curves(case)


def _unscaled_curves(case: Case) -> Iterator[Notice]:
    """No constant scales the virgin curve of a table, or of a law from the liquid limit."""
    if not (layers := [layer.name for layer in case.layers if layer.compression and not _has_virgin_slope(layer)]):
        return
    if _scales_thickness(case):
        template = "no constant scales the compression curve of {layers}, so the calibration scales the thicknesses"
        yield Notice("thickness_calibrated", template, layers=layers)
    else:
        template = (
            "no constant scales the compression curve of {layers}, so the calibration takes it as certain; to change "
            "that, name the parameters to vary, such as its thickness"
        )
        yield Notice("curve_not_calibrated", template, layers=layers)


def _has_virgin_slope(layer: Layer) -> bool:
    law = layer.compression
    return law is not None and any(vars(law).get(key) for key in law.scale_keys if key not in law._recompression_keys)


def _scales_thickness(case: Case) -> bool:
    """Whether the factor on compressibility has nothing else to scale."""
    return not any(map(_has_virgin_slope, case.layers))


def _steps(case: Case, path: str) -> paths.Steps:
    return paths.resolve(case, path).steps


def _kinds_of_constant(case: Case) -> list[tuple[str, list[str], float]]:
    """The name of each factor, its paths, and the σ of its logarithm, which is the uncertainty of a design value.

    A plate under load hardly shows how the soil unloads, so recompression has a factor of its own beside the first.
    """
    compression = ["layer.*.thickness"] if _scales_thickness(case) else _scaling_paths(case, "compression")
    recompression = [
        f"layer.{layer.name}.compression.{key}"
        for layer in case.layers
        if (law := layer.compression)
        for key in law._recompression_keys
        if key in law.scale_keys and vars(law).get(key)
    ]
    radial = [
        f"layer.{layer.name}.{'flow.ch' if gives_key(layer.flow, 'ch') else 'kh_over_kv'}"
        for layer in case.layers
        if vertical_of(case).drains_radially and not layer.free_draining
    ]
    stiffness = case.columns.given("stress_ratio", "modulus") if case.columns else []
    return [
        (_COMPRESSIBILITY, compression, 0.4),
        ("recompression", recompression, 0.5),
        ("permeability", _scaling_paths(case, "flow"), 1.0),
        ("creep", _scaling_paths(case, "creep"), 0.5),
        ("preconsolidation", _nonzero(case, "pop", "preconsolidation"), 0.5),
        ("OCR", _nonzero(case, "ocr"), 0.2),
        ("flow to drains", radial, 0.5),
        ("undrained modulus", _nonzero(case, "undrained_modulus"), 0.5),
        ("stiffness of the columns", [f"columns.{key}" for key in stiffness], 0.3),
    ]


def _most_recompression(case: Case) -> float:
    """The largest factor that leaves every soil much stiffer in recompression than on its virgin line."""
    shares = [layer.compression._recompression_share for layer in case.layers if layer.compression]
    return max(_SOFTEST_RECOMPRESSION / float(max(shares)), 1.1)


def _scaling_paths(case: Case, kind: str) -> list[str]:
    """The paths of the keys that scale the laws of a kind."""
    return [
        f"layer.{layer.name}.{kind}.{key}" + (".*" if isinstance(value, tuple) else "")
        for layer in case.layers
        for law in layer.laws
        if law.kind == kind
        for key in law.scale_keys
        if isinstance(value := vars(law).get(key), float | tuple) and value
    ]


def _moduli(case: Case) -> Iterator[str]:
    """The paths that a factor on the soil's compressibility divides."""
    for layer in case.layers:
        for law in layer.laws:
            yield from (f"layer.{layer.name}.{law.kind}.{key}" for key in law._stiffness_keys)


def _nonzero(case: Case, *keys: str) -> list[str]:
    return [path for key in keys for path in matching(case, f"layer.*.{key}") if case.value(path)]


def _as_products(unknowns: Sequence[Unknown]) -> list[Unknown]:
    """Where two factors share a path, the second multiplies what the first has made of it."""
    found, seen = [], set[str]()
    for each in unknowns:
        found.append(
            replace(each, weights={path: 1.0 if path in seen else size for path, size in each.weights.items()})
        )
        seen.update(each.weights)
    return found


def _vacuum_losses(case: Case) -> Iterator[Unknown]:
    """A vacuum that is not gauged may have been lost before its pumps stop, and then their stopping changes nothing.

    The unknown is the share of its time over which it fades. It lengthens the removal, whose end stays where it is.
    """
    vacuums = vertical_of(case).loads_of(Vacuum)
    for load in (load for load in vacuums if not load.series):
        if load.until is not None and load.amount > 0:
            keys, on, off = ("until", "removal_duration"), load.complete, load.changes[-1]
        elif load.until is None and load.amount < 0 and not any(each.series for each in vacuums):
            earlier = [float(day) for each in vacuums if each is not load for day in each.events if day <= load.start]
            keys, on, off = ("start", "duration"), max(earlier, default=load.start), load.changes[0]
        else:
            continue
        if span := float(off.start - on):
            start, duration = (f"load.{load.index}.{key}" for key in keys)
            weights, offsets = {start: -span, duration: span}, {start: float(off.start), duration: float(off.duration)}
            yield Unknown(_VACUUM_LOSS, FACTOR, weights, float(_FADING.median), _LEAST_FADING, 0.98, _FADING, offsets)
