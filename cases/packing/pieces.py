"""Footprints and earthworks as the solver's straight pieces."""

import numpy as np
from numpy.typing import NDArray

from ...inputs.arrays import Array, PerRun, by_run, or_else, per_run
from ...solver import records
from ..geometry import footprints
from ..geometry.earthworks import Earthwork
from ..geometry.strata import THINNEST
from ..loads.change import Row
from ..model.footprint import Footprint

_STRAIGHT = 1e-9  # of a share or a metre: a smaller bend is none


class Pieces:
    """Collects them, and gives the fields of a load's row that point at them. Loads that are alike share theirs."""

    def __init__(self, position: tuple[PerRun, PerRun], two_to_one: bool) -> None:
        self._position, self._two_to_one = position, two_to_one
        self._blocks: list[dict[str, Array]] = []
        self._count = 0
        self._known: dict[tuple[object, ...], Row] = {}

    def table(self, runs: int) -> NDArray[np.void]:
        table, first = np.zeros((runs, self._count), records.Piece.dtype()), 0
        for block in self._blocks:
            count = block["x0"].shape[1]
            for field, values in block.items():
                table[field][:, first : first + count] = values
            first += count
        return table

    def _add(self, **block: Array) -> Row:
        """Each field is [run, piece]."""
        count = block["x0"].shape[1]
        self._blocks.append(block)
        self._count += count
        return {"first_piece": self._count - count, "piece_count": count}

    def of_footprint(self, footprint: Footprint) -> Row:
        key = tuple(
            id(value) if isinstance(value, np.ndarray | tuple) else value for value in footprint.__dict__.values()
        )
        if key not in self._known:
            x, y = (own - centre for own, centre in zip(self._position, footprints.centre(footprint), strict=True))
            self._known[key] = self._about_centre(footprint, x, y)
        return self._known[key]

    def _about_centre(self, footprint: Footprint, x: PerRun, y: PerRun) -> Row:
        row: Row = {"offset": x, "offset_along": y, "width": or_else(footprint.width)}
        if footprint.diameter is not None:
            return row | {
                "footprint": records.Footprint.CIRCLE,
                "width": footprint.diameter,
                "length": footprint.diameter,
            }
        if footprints.is_long(footprint):
            across, share = (each.T for each in footprints.coordinates(footprints.cross_section(footprint)))
            row |= self._add(x0=across[:, :-1], x1=across[:, 1:], share0=share[:, :-1], share1=share[:, 1:])
            return row | {"footprint": records.Footprint.EMBANKMENT}
        if footprint.crest_length is not None:
            row |= self._add(**_faces_of_embankment(footprint))
            return row | {"footprint": records.Footprint.POLYGON, "length": or_else(footprint.length)}
        # The 2:1 rule widens a plan along its own axes, so those are laid along its longest side.
        across, along = footprints.anticlockwise(footprint)
        corners = across + 1j * along
        sides = np.roll(corners, -1, axis=0) - corners
        turn = np.exp(-1j * np.angle(np.take_along_axis(sides, abs(sides).argmax(axis=0)[None], axis=0)[0]))
        turn = turn if footprint.corners else np.ones(1)
        corners = corners * turn
        low, high = (reach(corners.real, axis=0) + 1j * reach(corners.imag, axis=0) for reach in (np.min, np.max))
        start, column = (corners - (low + high) / 2).T, per_run((x + 1j * y) * turn - (low + high) / 2)
        end, size = np.roll(start, -1, axis=1), per_run(high - low)
        row = {"offset": column.real, "offset_along": column.imag, "width": size.real, "length": size.imag}
        row |= self._add(x0=start.real, x1=end.real, y0=start.imag, y1=end.imag, share0=np.ones(start.shape))
        return row | {"footprint": records.Footprint.POLYGON}

    def of_earthwork(self, work: Earthwork, share: Array, base: Array) -> Row:
        x, share, base = _joined(work.x, share, base)
        centre, extent, mean_base = _stretches(x, share, base)
        base = np.stack([mean_base, mean_base], axis=2) if self._two_to_one else base
        ends = {
            f"{name}{end}": each[..., end]
            for name, each in (("x", x), ("share", share), ("base", base))
            for end in (0, 1)
        }
        row = self._add(**ends, centre=centre, extent=extent)
        return row | {"footprint": records.Footprint.OUTLINE, "offset": self._position[0]}


def _faces_of_embankment(footprint: Footprint) -> dict[str, Array]:
    """The sides of its crest and of its four slopes, each with the plane that the top of that face lies in."""
    places = by_run(place for place, _ in (*footprints.cross_section(footprint), *footprints.long_section(footprint)))
    x, y = places[:4], places[4:]
    foot = [x[i] + 1j * y[j] for i, j in ((0, 0), (3, 0), (3, 3), (0, 3))]
    crest = [x[i] + 1j * y[j] for i, j in ((1, 1), (2, 1), (2, 2), (1, 2))]
    faces = [(crest, np.ones(x.shape[1]), np.zeros(x.shape[1], complex))]
    for side, inward in enumerate((1j, -1, -1j, 1)):
        following = (side + 1) % 4
        run = ((crest[side] - foot[side]) / inward).real
        gradient = inward * (run > THINNEST) / np.maximum(run, THINNEST)  # an upright face carries nothing
        corners = [foot[side], foot[following], crest[following], crest[side]]
        faces.append((corners, -(gradient.conj() * foot[side]).real, gradient))
    start = np.concatenate([corners for corners, _, _ in faces]).T
    end = np.concatenate([np.roll(corners, -1, axis=0) for corners, _, _ in faces]).T
    share, slope = (np.repeat([face[part] for face in faces], 4, axis=0).T for part in (1, 2))
    sides = {"x0": start.real, "x1": end.real, "y0": start.imag, "y1": end.imag}
    return sides | {"share0": share, "slope_x": slope.real, "slope_y": slope.imag}


def _joined(x: Array, *lines: Array) -> list[Array]:
    """With neighbours that run straight on, in every run, made one."""
    width = np.diff(x)[..., 0]
    joins = (x[:, :-1, 1] == x[:, 1:, 0]) & (width[:, :-1] > THINNEST) & (width[:, 1:] > THINNEST)
    for line in lines:
        slope = np.diff(line)[..., 0] / np.maximum(width, THINNEST)
        joins &= (abs(line[:, :-1, 1] - line[:, 1:, 0]) < _STRAIGHT) & (abs(np.diff(slope)) < _STRAIGHT)
    parts = ~joins.all(axis=0)
    return [np.stack([each[:, np.r_[True, parts], 0], each[:, np.r_[parts, True], 1]], axis=2) for each in (x, *lines)]


def _stretches(x: Array, share: Array, base: Array) -> tuple[Array, Array, Array]:
    """For each piece: the centre, the width and the mean base of the unbroken stretch of load that it is in."""
    left, right = x[..., 0], x[..., 1]
    load = share.mean(axis=2) * (right - left)
    reached = np.maximum.accumulate(np.where(load > 0, right, -np.inf), axis=1)
    begins = (load > 0) & (left > np.column_stack([np.full(len(x), -np.inf), reached[:, :-1]]) + THINNEST)
    stretch = np.cumsum(begins).reshape(load.shape) * (load > 0)
    low, high = np.full(stretch.max() + 1, np.inf), np.full(stretch.max() + 1, -np.inf)
    np.minimum.at(low, stretch, left)
    np.maximum.at(high, stretch, right)
    total, moment = (np.bincount(stretch.ravel(), each.ravel()) for each in (load, load * base.mean(axis=2)))
    return (low[stretch] + high[stretch]) / 2, high[stretch] - low[stretch], (moment / (total + 1e-300))[stretch]
