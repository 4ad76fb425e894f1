"""Every kind of load, by the key that makes it."""

from .applied import AppliedLoad
from .drawdown import Drawdown
from .excavation import Excavation
from .fill import Fill
from .outline import Outline
from .pressure import Pressure
from .vacuum import Vacuum

KINDS: dict[str, type[AppliedLoad]] = {
    kind.key: kind for kind in (Pressure, Fill, Vacuum, Drawdown, Excavation, Outline)
}
