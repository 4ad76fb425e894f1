"""The result of a sweep."""

from typing import TYPE_CHECKING, Any

from ..inputs.files import PathLike
from ..inputs.presentation.labelled import Contents, Labelled, dataset
from ..inputs.units import magnitude
from .data.grid import on_grid
from .data.sweep import Period, SweepData

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset


class Sweep(SweepData, Labelled):
    """Members' settlements in m against `time` in days. A stored sweep is read from its file only as it is needed.

    Where a method takes a `period`, it is about the residual settlement between those two days or dates, which must be
    among the sweep's times. Without one it is about the settlement at the end. Failed members are left out.
    """

    def plot(self, path: PathLike | None = None, period: Period | None = None, limit: Any = None) -> "Figure":
        """Draw the percentile bands and the chance of passing a limit; for a grid of two parameters a contour chart,
        and for a sensitivity sweep the indices."""
        from .plots.figures import finish
        from .plots.sweep import draw_sweep

        return finish(draw_sweep(self, period, None if limit is None else magnitude(limit, "m")), path)

    def to_xarray(self, grid: bool = False) -> "Dataset":
        """A copy of all members in memory, with each path as a coordinate. With `grid`, the paths are dimensions."""
        return dataset(on_grid(self._contents(), self._plan.design) if grid else self._contents())

    def _contents(self) -> Contents:
        from .stored.sweep import sweep_contents

        return sweep_contents(self)

    def _headline(self) -> str:
        return f"{len(self)} members over {', '.join(self._plan.paths)}"

    def _cautions(self) -> tuple[str, ...]:
        """Without reading the file."""
        return self.warnings

    def _figures(self) -> dict[str, Any]:
        """Not the summary, which reads every member's settlement."""
        paths = zip(self._plan.paths, self._plan.units, self.parameters.values(), strict=True)
        return {
            "runs": len(self),
            "failed": int(self.failed.sum()),
            "end_day": self.time[-1],
            "parameters": [{"path": path, "min": at.min(), "max": at.max(), "unit": unit} for path, unit, at in paths],
        }


def load_sweep(path: PathLike) -> Sweep:
    """Open a finished sweep. This runs no code and needs none of its case's laws."""
    from .stored.sweep import read_sweep

    return read_sweep(path, Sweep)
