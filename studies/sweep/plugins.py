"""Plug-ins on a cluster's worker, which other sweeps share.

Nothing is installed there. Each chunk carries its job, pickled, and the paths of the plug-ins. A worker runs those
files when it first meets the job, unpickles the job, and forgets the plug-ins again. So a worker that joins late needs
no preparation, a sweep that is killed leaves nothing behind, and two sweeps may have different laws of one name.
"""

import pickle
import threading
from functools import lru_cache
from pathlib import Path

from ...constitutive import registry
from ...inputs.errors import InputError
from ...results.runs import Runs
from .chunks import Job, Values

_JOBS_KEPT = 16  # on one worker; any other is unpickled again
_loading = threading.Lock()


def solve_on_worker(sweep_id: str, plugins: tuple[Path, ...], pickled_job: bytes, values: Values) -> Runs:
    with _loading:
        job = _unpickled(sweep_id, plugins, pickled_job)
    return job.solve(values)


@lru_cache(maxsize=_JOBS_KEPT)
def _unpickled(sweep_id: str, plugins: tuple[Path, ...], pickled_job: bytes) -> Job:
    """`sweep_id` is part of the cache's key, since a plug-in may be edited between two sweeps of one case."""
    with registry.plugins_forgotten():
        for plugin in plugins:
            try:
                registry.load_plugin(plugin)
            except InputError as error:
                fix = "every worker needs this file at the same path, and all that it imports; then add --resume"
                raise InputError(f"the cluster cannot load it ({error.problem}); {fix}", file=plugin) from error
        job: Job = pickle.loads(pickled_job)
        job.compile()  # numba may look for a kernel's module
    return job
