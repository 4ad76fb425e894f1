"""The result of fitting a case to a record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..cases.case import Case
from ..inputs.arrays import Array
from ..inputs.files import PathLike
from ..inputs.notices import remarks
from ..inputs.presentation.labelled import Contents, Labelled, Variable
from .comparison import Comparison, ComparisonSummary, comparison_contents

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FitSummary(ComparisonSummary):
    parameters: dict[str, float]
    intervals: dict[str, list[float]]
    units: dict[str, str]
    correlation: list[list[float]]
    rmse_before_m: float | None


@dataclass(frozen=True, eq=False)
class Fit(Labelled):
    """Values are in m, day and kPa, or are factors on the case's own values."""

    case: Case
    """The case with the fitted values."""
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    """90 %, from the curvature at the best fit, widened for readings whose errors are autocorrelated."""
    units: dict[str, str]
    correlation: Array
    before: Comparison
    after: Comparison
    warnings: tuple[str, ...]

    def summary(self) -> FitSummary:
        """As `softground fit --json` prints it."""
        return {
            "parameters": dict(self.parameters),
            "intervals": {name: list(interval) for name, interval in self.intervals.items()},
            "units": dict(self.units),
            "correlation": self.correlation.tolist(),
            "rmse_before_m": self.before.summary()["rmse_m"],
            **self.after.summary(),
            **remarks(self.after.notes, [*self.after.warnings, *self.warnings]),
        }

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the readings over the case as given and as fitted."""
        from .plots.comparison import draw_comparison
        from .plots.figures import finish

        return finish(draw_comparison(self.after, self.before), path)

    def _contents(self) -> Contents:
        contents = comparison_contents(self.after, [*self.after.warnings, *self.warnings], self.before)
        paths, along, mixed = list(self.parameters), ("parameter",), "see parameter_units"
        low, high = zip(*(self.intervals[path] for path in paths), strict=True)
        fitted = {
            "parameter": Variable(along, "", "path of each fitted parameter", paths),
            "parameter_units": Variable(along, "", "unit of each parameter", [self.units[path] for path in paths]),
            "parameter_value": Variable(along, mixed, "value of each parameter", list(self.parameters.values())),
            "parameter_low": Variable(along, mixed, "lower end of the 90 % interval", low),
            "parameter_high": Variable(along, mixed, "upper end of the 90 % interval", high),
        }
        return contents._replace(variables={**contents.variables, **fitted})

    def _headline(self) -> str:
        return ", ".join(f"{path} = {value:.4g} {self.units[path]}".strip() for path, value in self.parameters.items())

    def _figures(self) -> Mapping[str, object]:
        figures = {key: value for key, value in self.summary().items() if not isinstance(value, dict)}
        figures["parameters"] = [
            {"path": path, "value": self.parameters[path], "low": low, "high": high, "unit": self.units[path]}
            for path, (low, high) in self.intervals.items()
        ]
        return figures | {"correlation": None}
