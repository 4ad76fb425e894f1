"""The result of a run."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..inputs.files import PathLike
from ..inputs.presentation.labelled import Contents, Labelled
from .comparison import Comparison
from .data.contents import heading
from .data.history import HistoryData
from .data.summary import summarise
from .data.table import to_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class History(HistoryData, Labelled):
    """What happened to the ground, in m, day and kPa. Settlement, strain and displacement are positive downward.

    The profiles are [time, depth]. They and the rate come from finer passes, which are made when one is first read.
    `error_estimate` is about `settlement`.
    """

    def summary(self, residual: tuple[Any, Any] | None = None) -> dict[str, Any]:
        """The headline figures, as `softground run --json` prints them.

        `residual` is the period for the residual settlement; by default the run's, or else from the last change of
        load to the end.
        """
        return summarise(self, residual)

    def save(self, path: PathLike) -> None:
        """Write an HDF5 file that is also netCDF-4. An existing file is replaced only by a complete one."""
        from .stored.history import save_history

        save_history(self, path)

    def to_csv(self) -> str:
        """The settlement against time."""
        return to_csv(self)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the load, the settlement and the isochrones, and save them if a path is given."""
        from .plots.figures import finish
        from .plots.history import draw_history

        return finish(draw_history(self), path)

    def report(
        self,
        path: PathLike,
        comparison: Comparison | None = None,
        *,
        residual: tuple[Any, Any] | None = None,
        include: Iterable[Any] = (),
    ) -> None:
        """Write one self-contained HTML file from which the sums can be checked.

        A `comparison` with a record is a chapter of it, and so is each result in `include`, such as a section, a plan,
        a design or a forecast. `residual` is as for `summary`.
        """
        from .report.page import write_report

        write_report(self, path, residual, [*filter(None, [comparison]), *include])

    def _contents(self) -> Contents:
        from .stored.history import history_contents

        return history_contents(self)

    def _headline(self) -> str:
        return f"{self.settlement[-1]:.4g} m at day {self.time[-1]:g}, {len(self.time)} times"

    def _figures(self) -> dict[str, Any]:
        """Not the summary, which solves again."""
        layers = zip(self.layer_names, self.layer_settlement[-1], strict=True)
        return {
            "title": heading(self._case, ())[0]["title"],
            "end_day": self.time[-1],
            "settlement_m": self.settlement[-1],
            "error_estimate": self.error_estimate,
            "layers": [{"layer": name, "settlement_m": settlement} for name, settlement in layers],
        }


def load_history(path: PathLike) -> History:
    """Read a history. This runs no code and needs none of its case's laws."""
    from .stored.history import read_history

    return read_history(path, History)
