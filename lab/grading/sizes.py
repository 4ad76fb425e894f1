"""The characteristic grain sizes of a soil, as given or from its grading curve. Sizes are in mm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike

from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.measures import Given, Measure
from ...inputs.model import Model, Rule
from ...inputs.notices import Notice
from ...inputs.plain_strings import keeping_notices
from ...inputs.presentation.summarised import Summarised
from ...inputs.tables.table import Choices
from ...results.exporting import number
from ..specimen_tables import SpecimenTable
from .reader import find_gradings, read_points

_Size = Annotated[float, Measure("mm", at_least=1e-7, at_most=2000)]

_LARGEST_DIP = 5.0  # percentage points, as where the hydrometer's curve meets the sieves'
_LONGEST_EXTENSION = 3.0  # decades of size
_FINEST_SIEVE, _MOST_FINES = 0.037, 15.0  # mm, and % passing the last size
_DECIMALS = 9  # of a percentage: beyond them is a spreadsheet's rounding, as in 100.00000000000001


class _GivenSizes(Model):
    d10: _Size
    d50: _Size
    d60: _Size | None = None
    d20: _Size | None = None
    uniformity: Annotated[float, Measure(at_least=1, at_most=1e7)] | None = None

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("d60", "uniformity")) == 1, "d60", "give either d60 or the uniformity, d60/d10")


@dataclass(frozen=True)
class GrainSizes(Summarised):
    """The sizes that 10, 20, 50 and 60 % of the mass is finer than. Make one with `of`, `from_curve` or `read`.

    A size is NaN where the curve stops at the sieves with much of the soil still finer.
    """

    d10: float
    d20: float
    d50: float
    d60: float
    curve: tuple[tuple[float, float], ...] = ()
    """The measured sizes and percentages passing, the finest first."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not 0 < self.d10 <= self.d50 <= self.d60 * (1 + 1e-12) and not (self.curve and math.isnan(self.d10)):
            sizes = f"{self.d10:.3g}, {self.d50:.3g} and {self.d60:.3g} mm"
            raise InputError(f"d10, d50 and d60 must rise in that order, but are {sizes}; check them and their units")

    @property
    def uniformity(self) -> float:
        return self.d60 / self.d10

    @classmethod
    def of(
        cls,
        *,
        d10: Given,
        d50: Given,
        d60: Given | None = None,
        uniformity: float | None = None,
        d20: Given | None = None,
    ) -> Self:
        """From sizes with their units, like `"0.2 mm"`. Give `d60` or `uniformity`."""
        given = _GivenSizes(d10=d10, d50=d50, d60=d60, uniformity=uniformity, d20=d20)
        fine, median = float(given.d10), float(given.d50)
        sizes = cls(fine, fine**0.75 * median**0.25, median, float(given.d60 or fine * (given.uniformity or 1)))
        if given.d20 is None:
            note = Notice("d20_interpolated", "d20, for Creager's k, is interpolated between d10 and d50")
            return replace(sizes, notes=(note,))
        if not fine <= given.d20 <= median:
            raise InputError("must lie between d10 and d50", "d20")
        return replace(sizes, d20=float(given.d20))

    @classmethod
    def from_curve(cls, size_mm: ArrayLike, passing: ArrayLike) -> Self:
        """From sizes in mm and percentages passing, in any order, by interpolation in log size."""
        size, measured = _checked(np.asarray(size_mm, float), np.asarray(passing, float))
        rising = np.minimum.accumulate(measured[::-1])[::-1]
        lacks_fines = _lacks_fines(size, rising)
        d10, d20, d50, d60 = (
            math.nan if lacks_fines and percent < rising[0] else _size_at(percent, size, rising)
            for percent in (10, 20, 50, 60)
        )
        warnings = []
        if dip := float((measured - rising).max()):
            text = "the curve dips by {dip:g} % as the size grows; it is levelled there"
            warnings.append(Notice("curve_dips", text, dip=dip))
        if lacks_fines:
            text = (
                "the curve stops at {passing:g} % passing {size:g} mm, so it gives no d10, no class and no estimates; "
                "add the hydrometer readings"
            )
            warnings.append(Notice("no_hydrometer", text, passing=rising[0], size=size[0]))
        elif rising[0] > 10:
            text = "the curve ends at {passing:g} % passing ({size:g} mm), so d10 = {d10:.2g} mm is extrapolated "
            text += "with the slope of Fukuda's (3.3.1), and every estimate rests on it"
            warnings.append(Notice("d10_extrapolated", text, passing=rising[0], size=size[0], d10=d10))
        curve = tuple(zip(size.tolist(), measured.tolist(), strict=True))
        return cls(d10, d20, d50, d60, curve, warnings=tuple(warnings))

    @classmethod
    def read(
        cls,
        path: PathLike,
        *,
        columns: Choices | str | None = None,
        size_unit: str | None = None,
        sheet: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
    ) -> Self:
        """From a table of one soil's sizes and percentages or masses. `read_gradings` takes several soils."""
        part, *others = find_gradings(path, columns, sheet, decimal, encoding, size_unit)
        if others:
            raise InputError("holds several gradings; read them with read_gradings, or choose a sheet", file=path)
        return cls._from_table(part, size_unit)

    @classmethod
    @keeping_notices()
    def _from_table(cls, part: SpecimenTable, size_unit: str | None) -> Self:
        size, passing = read_points(part, size_unit)
        with located(part.table.file):
            return replace(cls.from_curve(size, passing), notes=tuple(part.table.notes))

    def _figures(self) -> dict[str, object]:
        return {f"d{part}_mm": number(getattr(self, f"d{part}")) for part in (10, 20, 50, 60)} | {"notes": self.notes}


def _checked(size: Array, passing: Array) -> tuple[Array, Array]:
    """The points of a curve, the finest first, without gaps, repeats or the pan."""
    if size.ndim != 1 or size.shape != passing.shape:
        raise InputError("the sizes and the percentages differ in number; give one percentage for each size")
    kept = ~np.isnan(size + passing) & (size != 0)
    size, passing = np.unique(np.column_stack([size[kept], passing[kept].round(_DECIMALS)]), axis=0).T
    if len(size) < 2:
        raise InputError("the grading curve has fewer than two points; add the others")
    for one, percent in zip(size, passing, strict=True):
        if not (1e-7 < one <= 2000 and 0 <= percent <= 100):
            raise InputError(f"{percent:g} % passing {one:g} mm is impossible; check the columns and their units")
    dips = np.maximum.accumulate(passing) - passing
    if dips.max() > _LARGEST_DIP:
        raise InputError(
            f"less passes {size[dips.argmax()]:g} mm than a finer sieve; give one soil's percentage passing, "
            "not retained"
        )
    if passing[-1] < 60 or (passing[0] > 50 and not _lacks_fines(size, passing)):
        raise InputError(
            f"the curve runs from {passing[0]:g} to {passing[-1]:g} % passing, so d50 or d60 is not on it; "
            "give the whole curve, in percent"
        )
    return size, passing


def _lacks_fines(size: Array, passing: Array) -> bool:
    """The slope of the sand says nothing of the silt and clay, so the curve is extended only a little way."""
    return bool(size[0] >= _FINEST_SIEVE and passing[0] > _MOST_FINES)


def _size_at(percent: float, size: Array, passing: Array) -> float:
    """In log size. Below the curve's end, the slope is Fukuda's, from the two points before the last.

    The line starts from the last point, so the size found is always finer than the finest measured.
    """
    upper = int(np.searchsorted(passing, percent))
    if passing[upper] == percent:
        return float(size[upper])
    start = max(upper - 1, 0)
    upper = upper or 2
    lower = upper - 1
    if upper < len(size) and passing[upper] > passing[lower]:
        slope = math.log10(size[upper] / size[lower]) / (passing[upper] - passing[lower])
        decades = slope * (percent - passing[start])
        if decades > -_LONGEST_EXTENSION:
            return float(size[start] * 10**decades)
    raise InputError(
        f"the curve ends at {passing[0]:g} % passing, too flat or short to extend to {percent:g} %; add finer sizes"
    )
