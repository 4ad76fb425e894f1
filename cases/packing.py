"""Turning a case into the solver's arrays. Any number in the case may be an array, with one value for each member."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..constitutive.compression.linear import Linear
from ..constitutive.law import CreepLaw
from ..constitutive.loops import with_count
from ..inputs.arrays import Array
from ..solver import records
from ..solver.column import Columns
from ..solver.records import Distribution, Reading
from .case import Case
from .heads import Water, water_in_layers
from .layer import Layer, ends
from .load_rows import load_rows
from .pieces import Pieces, Row
from .timeline import or_else

_DISTRIBUTIONS = {
    "boussinesq": Distribution.BOUSSINESQ,
    "buisman": Distribution.BUISMAN,
    "westergaard": Distribution.WESTERGAARD,
    "2:1": Distribution.TWO_TO_ONE,
}


def pack(case: Case, members: int = 1) -> Columns:
    layers, constants = pack_layers(case, members)
    sites = _records([_site(case)], records.Site.dtype(), members).reshape(members)
    return Columns(sites, layers, *pack_loads(case, members), constants)


def pack_layers(case: Case, members: int = 1) -> tuple[NDArray[np.void], Array]:
    """The layers, and their laws' constants."""
    constants: list[Any] = []
    waters = water_in_layers(case)
    layers = [_layer(*each, constants) for each in zip(case.layers, case._thicknesses, waters, strict=True)]
    table = np.array([[0.0 if type(value) is np.ndarray else value for value in constants]], float).repeat(members, 0)
    for column, value in enumerate(constants):
        if type(value) is np.ndarray:
            table[:, column] = value
    return _records(layers, records.Layer.dtype(), members), table


def pack_loads(case: Case, members: int = 1) -> tuple[NDArray[np.void], NDArray[np.void]]:
    """The loads, and the pieces of their footprints."""
    pieces = Pieces(case._position, case.analysis.stress_distribution == "2:1")
    return _records(list(load_rows(case, pieces)), records.Load.dtype(), members), pieces.table(members)


def probes(*others: tuple[Reading, int, float]) -> NDArray[np.void]:
    """The settlement, then the other probes, each as (reading, layer, depth)."""
    return np.array([(Reading.DISPLACEMENT, 0, 0.0), *others], records.Probe.dtype())


def _records(rows: Sequence[Row], dtype: np.dtype[np.void], members: int) -> NDArray[np.void]:
    """What all members share is converted in one go, and the rest is written over it."""
    blank, shared, varied = _blank(dtype), [], []
    for index, row in enumerate(rows):
        whole = blank | row
        for key, value in row.items():
            if type(value) is np.ndarray:
                varied.append((index, key, value))
                whole[key] = 0
        shared.append(tuple(whole.values()))
    table = np.array([shared], dtype)
    table = table if members == 1 else table.repeat(members, axis=0)
    for index, key, value in varied:
        table[key][:, index] = value
    return table


@cache
def _blank(dtype: np.dtype[np.void]) -> Row:
    return dict.fromkeys(dtype.names or (), 0)


def _site(case: Case) -> Row:
    row = {
        "tolerance": case.analysis.tolerance,
        "finite": case.analysis.strain == "finite",
        "submergence": case.analysis.submergence,
        "distribution": _DISTRIBUTIONS[case.analysis.stress_distribution],
        "top_drained": case.drainage.top == "drained",
        "bottom_drained": case.drainage.bottom == "drained",
        "preload": case.ground.preload,
        "water_depth": case._water_depth,
        "water_weight": case.ground.water_unit_weight,
    }
    if drains := case.drains:
        base = case.depths[-1]
        depth = np.minimum(case._drains_depth, base)
        two_outlets = (depth >= base * (1 - 1e-9)) & (case.drainage.bottom == "drained")
        row |= {
            "drain_depth": depth,
            "drain_start": case.day(drains.start),
            "drain_radius": drains.cell_radius,
            "drain_mu": drains.mu,
            "drain_well": math.pi * (1 - drains.spacing_ratio**-2) / or_else(drains.discharge_capacity, math.inf),
            "drain_reach": depth * (2 - two_outlets),
            "drain_level_held": (case._drains_water_depth is not None) & drains._serves(case._position[0]),
        }
    return row


@cache
def _rigid() -> Linear:
    """For a free-draining layer that has no compression law."""
    return Linear.read({"law": "linear", "mv": "1e-20 1/kPa"})


def _layer(layer: Layer, thickness: Any, water: Water, constants: list[Any]) -> Row:
    """A layer's row. Its laws' constants are added to `constants`."""
    row = {
        "thickness": thickness,
        "unit_weight": layer.unit_weight,
        "specific_gravity": layer.solids,
        "moist_unit_weight": layer.moist_unit_weight,
        "placed_void_ratio": layer.placed_void_ratio,
        "anisotropy": layer.kh_over_kv,
        "placed": layer.is_placed,
        "free": layer.free_draining,
        **water._asdict(),
    }
    row["ocr_top"], row["ocr_base"] = ends(or_else(layer.ocr, 1.0))
    row["pop_top"], row["pop_base"] = ends(layer.pop)
    row["preconsolidation_top"], row["preconsolidation_base"] = ends(layer.preconsolidation)
    for given in (layer.compression or _rigid(), layer.flow, layer.creep):
        if given:
            law = given.with_specific_gravity(row["specific_gravity"])
            row |= law._solver_fields()
            row[law._school if isinstance(law, CreepLaw) else law.kind] = law.address()
            row[f"{law.kind}_at"] = len(constants) + 1
            constants.extend(with_count(law.constants()))
    return {key: value for key, value in row.items() if value is not None}
