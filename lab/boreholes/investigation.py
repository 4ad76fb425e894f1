"""A ground investigation, from its AGS file."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.measures import Given
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.plain_strings import keeping_notices
from ...inputs.presentation.summarised import Summarised
from .ags_file import AgsFile
from .draft import BoreholeCase, draft_case
from .specimens import Specimen, SpecimenSummary, read_specimens

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GROUPS = ("CONG", "CONS", "GEOL")


class InvestigationSummary(Remarks):
    specimens: list[SpecimenSummary]
    boreholes: list[str]


@dataclass(frozen=True, eq=False)
class Investigation(Summarised):
    """The oedometer specimens of a file, or of its chosen `borehole`."""

    file: AgsFile
    all_specimens: tuple[Specimen, ...]
    borehole: str | None = None

    @property
    def specimens(self) -> list[Specimen]:
        return [specimen for specimen in self.all_specimens if self.borehole in (None, specimen.borehole)]

    @property
    def boreholes(self) -> list[str]:
        """Those that have a specimen."""
        return sorted({specimen.borehole for specimen in self.specimens})

    def summary(self) -> InvestigationSummary:
        """The specimens, as `softground lab ags --json` prints them."""
        warnings = self.file.warnings(("CONG", "CONS", "LLPL"), self.borehole)
        for each in self.specimens:
            if flags := each.flags:
                warnings.append(Notice("impossible_values", "impossible: {flags}", subject=str(each), flags=flags))
        for warning in dict.fromkeys(Notice.of(warning) for each in self.specimens for warning in each.warnings):
            warnings.append(warning.about(", ".join(str(each) for each in self.specimens if warning in each.warnings)))
        if not self.specimens:
            text = "{place} has no oedometer specimens (the groups CONG and CONS)"
            warnings.append(Notice("no_specimens", text, place=self.borehole or "the file"))
        specimens = [specimen.summary() for specimen in self.specimens]
        return {"specimens": specimens, "boreholes": self.boreholes, **remarks(self.file.notes, warnings)}

    @keeping_notices()
    def case(
        self, borehole: str | None = None, *, load: Given | None = None, water_depth: Given | None = None
    ) -> BoreholeCase:
        """A first case for a borehole. `load` and `water_depth` are quantities, like `"60 kPa"` and `"1 m"`."""
        if not (name := borehole or self.borehole) and len(self.boreholes) != 1:
            choice = f"; those with a specimen are {', '.join(self.boreholes)}" if self.boreholes else ""
            raise InputError(f"a case is for one borehole; choose it with --borehole{choice}", file=self.file.path)
        hole = self.file.find_borehole(name or self.boreholes[0], *_GROUPS)
        with located(self.file.path, f"borehole {hole}"):
            return draft_case(self.file, self.all_specimens, hole, load, water_depth)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the compression curves and the constants against depth, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_specimens

        with located(self.file.path):
            return finish(draw_specimens(self.specimens), path)


@keeping_notices()
def read_ags(path: PathLike, borehole: str | None = None, *, encoding: str | None = None) -> Investigation:
    """Read an AGS3 or AGS4 file."""
    file = AgsFile(path, encoding)
    specimens = tuple(read_specimens(file))
    return Investigation(file, specimens, file.find_borehole(borehole, *_GROUPS) if borehole else None)
