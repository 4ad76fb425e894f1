"""Two names that other modules still import from here. `Runs` belongs to results/runs.py."""

from typing import Any

from ..runs import Runs

Members = Runs
Period = tuple[Any, Any]
