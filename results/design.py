"""The result of a design."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..inputs.files import PathLike
from ..inputs.presentation.labelled import Contents, Labelled, Variable
from .data.design import DesignData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .report.chapter import Chapter


@dataclass(frozen=True, eq=False, repr=False)
class Design(DesignData, Labelled):
    """The `value` that just meets a target, in m, day and kPa, and the `case` that has it.

    Where no one value does, `value` is None and `reason` says why. With `for_each`, the answers are in `designs`.
    """

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the outcome against the value, and with `for_each` the design chart. Save it if a path is given."""
        from .plots.design import draw_design
        from .plots.figures import finish

        return finish(draw_design(self), path)

    def _chapters(self) -> "list[Chapter]":
        from .report.studies import design_chapters

        return design_chapters(self)

    def _contents(self) -> Contents:
        *numbers, (_, reasons) = self._columns().items()
        described = [(self._for.unit, "the value that is given")] if self._for else []
        described += [(self._found.unit, "the value that just meets the target")]
        described += [("1" if self._target.kind == "degree" else "m", "the outcome there")]
        variables = {
            name: Variable(("design",), unit, meaning, values)
            for (name, values), (unit, meaning) in zip(numbers, described, strict=True)
        }
        variables["reason"] = Variable(("design",), "", "why there is no value", [each or "" for each in reasons])
        return Contents(variables, ("design",), {"title": self._case.title, "warnings": "\n".join(self.warnings)})
