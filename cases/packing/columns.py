"""A vertical as the solver's columns. Any number in it may be an array, with one value for each run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...constitutive.compression.linear import Linear
from ...constitutive.law import Law, law_fields
from ...constitutive.loops import with_count
from ...inputs.arrays import Array, PerRun, only_where, or_else
from ...solver import records
from ...solver.column import Packed
from ...solver.records import Distribution, LoadKind, Reading
from ..geometry.groundwater import Water, water_in_layers
from ..geometry.strata import ends
from ..loads.change import Row
from ..model.layer import Layer
from ..vertical import Vertical, vertical_of
from .pieces import Pieces

if TYPE_CHECKING:
    from ..case import Case

_DISTRIBUTIONS = {
    "boussinesq": Distribution.BOUSSINESQ,
    "buisman": Distribution.BUISMAN,
    "westergaard": Distribution.WESTERGAARD,
    "2:1": Distribution.TWO_TO_ONE,
}


def pack(case: "Case", runs: int = 1) -> Packed:
    return _pack(vertical_of(case), runs)


def pack_primary(case: "Case", runs: int = 1) -> Packed:
    return _pack(primary_only(vertical_of(case)), runs)


def primary_only(vertical: Vertical) -> Vertical:
    """Without creep, and without immediate settlement."""
    layers = [
        layer.model_copy(update={"creep": layer.creep and layer.creep.without_creep(), "undrained_modulus": None})
        for layer in vertical.layers
    ]
    return replace(vertical, layers=layers)


def _pack(vertical: Vertical, runs: int = 1) -> Packed:
    layers, constants = pack_layers(vertical, runs)
    sites = _records([_site(vertical)], records.Site.dtype(), runs).reshape(runs)
    loads, pieces, points = pack_loads(vertical, runs)
    return Packed(sites, layers, loads, pieces, constants, points)


def pack_layers(vertical: Vertical, runs: int = 1) -> tuple[NDArray[np.void], Array]:
    """The layers, and their laws' constants."""
    constants: list[PerRun] = []
    waters = water_in_layers(vertical)
    layers = [
        _layer(layer, _laws(layer, vertical), thickness, water, constants)
        for layer, thickness, water in zip(vertical.layers, vertical.thicknesses, waters, strict=True)
    ]
    table = np.array([[0.0 if type(value) is np.ndarray else value for value in constants]], float).repeat(runs, 0)
    for column, value in enumerate(constants):
        if type(value) is np.ndarray:
            table[:, column] = value
    return _records(layers, records.Layer.dtype(), runs), table


def with_addresses(columns: Packed, vertical: Vertical) -> Packed:
    """The same numbers, with the addresses that the laws' kernels have in this process."""
    layers = columns.layers.copy()
    for index, layer in enumerate(vertical.layers):
        for law in _laws(layer, vertical):
            layers[law._slot][:, index] = law.address()
    return columns._replace(layers=layers)


def pack_loads(vertical: Vertical, runs: int = 1) -> tuple[NDArray[np.void], NDArray[np.void], NDArray[np.void]]:
    """The loads, the pieces of their footprints, and the points of their series."""
    pieces = Pieces((vertical.x, vertical.y), vertical.analysis.stress_distribution == "2:1")
    rows = list(_loads(vertical, pieces))
    points = _take_points(rows)
    return _records(rows, records.Load.dtype(), runs), pieces.table(runs), points


def _take_points(rows: list[Row]) -> NDArray[np.void]:
    """Each row is left with the place of its points in one table. Rows with the same points share them."""
    tables, first_of, count = [np.zeros(0, records.Point.dtype())], dict[int, int](), 0
    for row in rows:
        if isinstance(points := row.pop("points", None), np.ndarray):
            if id(points) not in first_of:
                table = np.zeros(len(points), records.Point.dtype())
                table["time"], table["share"] = points.T
                table["largest_share"] = np.maximum.accumulate(table["share"])
                tables.append(table)
                first_of[id(points)], count = count, count + len(points)
            row |= {"first_point": first_of[id(points)], "point_count": len(points)}
    return np.concatenate(tables) if count else tables[0]


def probes(*others: tuple[Reading, int, float]) -> NDArray[np.void]:
    """The settlement, then the other probes, each as (reading, layer, depth)."""
    return np.array([(Reading.DISPLACEMENT, 0, 0.0), *others], records.Probe.dtype())


def _records(rows: Sequence[Row], dtype: np.dtype[np.void], runs: int) -> NDArray[np.void]:
    """What all runs share is converted in one go, and the rest is written over it."""
    blank, shared, varied = _blank(dtype), [], []
    for index, row in enumerate(rows):
        whole = blank | row
        for key, value in row.items():
            if type(value) is np.ndarray:
                varied.append((index, key, value))
                whole[key] = 0
        shared.append(tuple(whole.values()))
    table = np.array([shared], dtype)
    table = table if runs == 1 else table.repeat(runs, axis=0)
    for index, key, value in varied:
        table[key][:, index] = value
    return table


@cache
def _blank(dtype: np.dtype[np.void]) -> Row:
    return dict.fromkeys(dtype.names or (), 0)


def _site(vertical: Vertical) -> Row:
    row: Row = {
        "tolerance": vertical.analysis.tolerance,
        "finite": vertical.analysis.strain == "finite",
        "submergence": vertical.analysis.submergence,
        "distribution": _DISTRIBUTIONS[vertical.analysis.stress_distribution],
        "top_drained": vertical.drainage.top == "drained",
        "bottom_drained": vertical.drainage.bottom == "drained",
        "preload": vertical.ground.preload,
        "water_depth": vertical.water_depth,
        "water_weight": vertical.ground.water_unit_weight,
    }
    if drains := vertical.drains:
        base = vertical.base
        depth = np.minimum(vertical.drains_depth, base)
        two_outlets = (depth >= base * (1 - 1e-9)) & (vertical.drainage.bottom == "drained")
        row |= {
            "drain_depth": depth,
            "drain_start": vertical.day(drains.start),
            "drain_radius": drains.cell_radius,
            "drain_mu": drains.mu,
            "drain_well": math.pi * (1 - drains.spacing_ratio**-2) / or_else(drains.discharge_capacity, math.inf),
            "drain_reach": np.where(two_outlets, depth, 2 * depth)[()],
            "drain_level_held": (vertical.drains_water_depth is not None) & vertical.in_zone_of_drains,
        }
    if columns := vertical.columns:
        row |= {
            "column_depth": np.minimum(vertical.columns_depth, vertical.base),
            "column_share": columns.area_ratio,
            "column_stress_ratio": or_else(columns.stress_ratio),
            "column_modulus": or_else(columns.modulus),
            "column_intake": 2 / (columns.cell_radius**2 * columns.mu) if columns.draining else 0.0,
        }
    return row


def _loads(vertical: Vertical, pieces: Pieces) -> Iterator[Row]:
    """Placed layers come first, from the bottom up. A level of water held in the drains is a drawdown there."""
    for index, layer in reversed(list(enumerate(vertical.layers))):
        if layer.is_placed:
            yield vertical.arrival(layer).applied_to(
                {"kind": LoadKind.PLACEMENT, "layer": index, "depth": vertical.depths[index]}
            )
    for load in vertical.loads:
        yield from load.rows(vertical, pieces)
    if vertical.drains and (depth := vertical.drains_water_depth) is not None:
        fall = only_where(vertical.in_zone_of_drains, depth - vertical.water_depth)
        start, amount = vertical.day(vertical.drains.start), fall * vertical.ground.water_unit_weight
        yield {"kind": LoadKind.DRAWDOWN, "layer": records.DRAINS, "start": start, "amount": amount}


@cache
def _rigid() -> Linear:
    """For a free-draining layer that has no compression law."""
    return Linear.read({"law": "linear", "mv": "1e-20 1/kPa"})


def _laws(layer: Layer, vertical: Vertical) -> list[Law]:
    laws = layer.laws if layer.compression else [_rigid(), *layer.laws]
    return [law.with_specific_gravity(layer.solids)._in_water(vertical.ground.water_unit_weight) for law in laws]


def _layer(layer: Layer, laws: list[Law], thickness: PerRun, water: Water, constants: list[PerRun]) -> Row:
    """A layer's row. Its laws' constants are added to `constants`."""
    row: dict[str, PerRun | None] = {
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
    row["ocr_top"], row["ocr_base"] = ends(layer.ocr, 1.0)
    row["pop_top"], row["pop_base"] = ends(layer.pop)
    row["preconsolidation_top"], row["preconsolidation_base"] = ends(layer.preconsolidation)
    if layer.undrained_modulus is not None:
        row["undrained_modulus_top"], row["undrained_modulus_base"] = ends(layer.undrained_modulus)
    for law in laws:
        row |= law_fields(law)
        row[f"{law.kind}_at"] = len(constants) + 1
        constants.extend(with_count(law.constants()))
    return {key: value for key, value in row.items() if value is not None}
