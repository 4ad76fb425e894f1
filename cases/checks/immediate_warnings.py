"""What a user should be told about immediate settlement."""

from collections.abc import Iterator

import numpy as np

from ...inputs.notices import Notice
from ..geometry.strata import ends
from ..vertical import Vertical

_LARGEST_LOAD = 0.1  # of the undrained modulus. Clay fails at five times its strength, which is about 0.005 of that


def immediate_warnings(vertical: Vertical) -> Iterator[Notice]:
    if not vertical.has_immediate:
        return
    if all(load.boundary() is None for load in vertical.loads):
        text = "there is no immediate settlement, since every load is infinitely wide; give the loads a footprint"
        yield Notice("immediate_needs_footprint", text)
        return
    yield from _soft_layers(vertical)
    clays = [layer for layer in vertical.layers if not (layer.free_draining or layer.is_placed)]
    if names := [layer.name for layer in clays if layer.undrained_modulus is None]:
        text = "the immediate settlement leaves out {layers}; give each an undrained_modulus"
        yield Notice("immediate_omits_layers", text, layers=names)
    sands = [layer for layer in vertical.layers if layer.free_draining and layer.compression]
    if names := [layer.name for layer in sands if layer.undrained_modulus is not None]:
        text = (
            "free-draining soil settles at once by its compression law, so the undrained_modulus of {layers} may "
            "count that twice; remove it"
        )
        yield Notice("immediate_in_drained_layer", text, layers=names)


def _soft_layers(vertical: Vertical) -> Iterator[Notice]:
    load = np.abs(vertical.total_load(vertical.surface_loads, np.array(vertical.events))).max()
    for layer in vertical.layers:
        if layer.undrained_modulus is not None and load > _LARGEST_LOAD * sum(ends(layer.undrained_modulus)) / 2:
            text = (
                "the load of {load:.3g kPa} is over a tenth of its undrained_modulus, so the soil would fail, and its "
                "elastic settlement means little; check the unit"
            )
            yield Notice("undrained_modulus_too_low", text, subject=f"layer '{layer.name}'", load=load)


def sudden_settlement(vertical: Vertical, first_day: float) -> Iterator[Notice]:
    """Of a residual period that starts on the day of a sudden load, in ground that settles at once."""
    for load in vertical.surface_loads if vertical.settles_at_once else ():
        is_sudden = load.start == first_day and not (load.changes[0].duration or load.given.at_rest)
        if is_sudden and load.unloading_day(vertical) != first_day:
            text = (
                "the residual period starts just after {load} goes on, so it leaves out what that settles at once; to "
                "count it, give the load a duration"
            )
            yield Notice("period_omits_sudden_settlement", text, load=load.path)
            return
