"""Reading a stored result of any kind."""

from collections.abc import Callable

from ..inputs.claims import check_input
from ..inputs.files import PathLike
from .history import History, load_history
from .plan import Plan, load_plan
from .section import Section, load_section
from .stored.netcdf import kind_of
from .sweep import Sweep, load_sweep

Result = History | Sweep | Section | Plan

_READERS: dict[str, Callable[[PathLike], Result]] = {"sweep": load_sweep, "section": load_section, "plan": load_plan}


def load_result(path: PathLike) -> Result:
    """Any other file is taken for a history, whose reader says what is wrong with it."""
    check_input(path)
    return _READERS.get(kind_of(path), load_history)(path)
