"""What a user should be told about immediate settlement."""

from collections.abc import Iterator

from ...inputs.notices import Notice
from ..vertical import Vertical


def immediate_warnings(vertical: Vertical) -> Iterator[Notice]:
    if not vertical.has_immediate:
        return
    if all(load.boundary() is None for load in vertical.loads):
        text = "there is no immediate settlement, since every load is infinitely wide; give the loads a footprint"
        yield Notice("immediate_needs_footprint", text)
        return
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
