"""What a user should be told about stone or soil–cement columns."""

from collections.abc import Iterator

from ...inputs.arrays import or_else
from ...inputs.notices import Notice
from ..vertical import Vertical

_FEWEST = 0.002  # of the area
_SOFTEST = 1000.0  # kPa


def column_warnings(vertical: Vertical) -> Iterator[Notice]:
    if (columns := vertical.columns) is None or not vertical.columns_depth:
        return
    if vertical.columns_depth > vertical.base * (1 + 1e-9) and not vertical.boreholes:
        text = "the columns are longer than the ground is deep, and are cut at {depth:g m}"
        yield Notice("columns_below_base", text, depth=vertical.base)
    if columns.area_ratio < _FEWEST or or_else(columns.modulus, _SOFTEST) < _SOFTEST:
        text = (
            "the columns are too thin or too soft to matter as real ones do; check the units of their sizes and modulus"
        )
        yield Notice("columns_implausible", text)
    if "draining" not in columns.model_fields_set:
        text = "the columns are taken not to drain; give draining = true for stone or sand, or false to confirm it"
        yield Notice("columns_assumed_not_draining", text)
    layers = zip(vertical.layers, vertical.depths, strict=False)
    treated = [layer for layer, top in layers if top < vertical.columns_depth]
    if names := [layer.name for layer in treated if layer.undrained_modulus is not None]:
        text = (
            "the columns do not lessen the immediate settlement; give {layers} the treated ground's undrained_modulus"
        )
        yield Notice("immediate_ignores_columns", text, layers=names)
