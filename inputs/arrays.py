"""The types of arrays and numbers, for annotations."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

PerRun = float | Array
"""A number, or one for each run of an ensemble."""

Condition = bool | np.bool_ | Mask
"""Whether something holds, or whether it does in each run of an ensemble."""
