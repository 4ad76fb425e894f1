"""The chapters of a section and of a plan."""

from typing import TYPE_CHECKING

from ... import __version__
from ...inputs.presentation.rows.site import plan_rows, section_rows, vertical_rows
from ..plots.plan import draw_plan
from ..plots.section import draw_section
from ..site import GAUGE
from .chapter import Chapter

if TYPE_CHECKING:
    from ..plan import Plan
    from ..section import Section


def section_chapter(section: "Section", version: str) -> Chapter:
    summary = section.summary()
    rows, figure = section_rows(summary, GAUGE), draw_section(section, summary)
    return Chapter("Section", rows, summary["warnings"], figure, vertical_rows(summary), _origin(version))


def plan_chapter(plan: "Plan", version: str) -> Chapter:
    summary = plan.summary()
    return Chapter("Plan", plan_rows(summary), summary["warnings"], draw_plan(plan, summary), notes=_origin(version))


def _origin(version: str) -> list[str]:
    return [] if version == __version__ else [f"This chapter is from a file that softground {version} solved."]
