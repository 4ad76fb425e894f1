"""How much, and for how long, soft clay and peat settle under fill.

The names in `__init__.pyi` are the whole public interface. Each is imported when it is first used, so that the command
line starts quickly. Values are held in m, day and kPa, and compression is positive.
"""

import lazy_loader as _lazy_loader

__version__ = "0.3.0.dev0"

__getattr__, _, _names = _lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name != "lab"]  # a star import would otherwise load all of the laboratory


def __dir__() -> list[str]:
    return [*_names, "__version__"]
