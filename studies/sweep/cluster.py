"""Running a sweep's chunks on a Dask cluster, and saying what to do when the cluster fails."""

import asyncio
import logging
import pickle
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...constitutive import registry
from ...inputs.errors import InputError, SoftgroundError
from ...inputs.files import PathLike
from ...results.runs import Runs
from ..ensemble import CHUNKS_PER_THREAD, Finished, Values
from .job import Job

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1.0  # between checks of a cluster that has finished nothing
_WARNING_SECONDS = 2.0  # with no workers, before that is warned of; a local worker starts in about this time
_JOBS_KEPT = 16  # on one worker; any other is unpickled again
_loading = threading.Lock()


class Connection(NamedTuple):
    """A client, and the plug-ins that its workers need for a sweep."""

    client: "Client"
    plugins: tuple[Path, ...] = ()


@contextmanager
def connected(address: str, plugins: Iterable[Path]) -> Iterator[Connection]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("needs Dask; install softground with its extra [cluster]", "--scheduler") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise InputError(f"no scheduler answers at {address}; start one, or fix the address", "--scheduler") from None
    logger = logging.getLogger("distributed.client")
    logger.addFilter(_is_worth_logging)
    try:
        with client:
            yield Connection(client, tuple(plugin.resolve() for plugin in plugins))
    finally:
        logger.removeFilter(_is_worth_logging)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Dask logs a traceback if a client is closed while it looks for a lost scheduler. The sweep's error says more."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


class Cluster:
    """Solves chunks on a Dask cluster. `output` is the sweep's file, if it has one."""

    def __init__(self, client: "Client | Connection", output: PathLike | None) -> None:
        self._client, self._plugins = client if isinstance(client, Connection) else Connection(client)
        self._output = output
        self._done: queue.SimpleQueue[Future] = queue.SimpleQueue()  # `distributed.wait` needs the default client

    def solve(self, job: Job, values: Callable[[int], Values], starts: Iterable[int]) -> Finished:
        """Solve the chunks that start at these runs."""
        from distributed.protocol.pickle import dumps

        waiting = iter(starts)
        running: dict[Future, int] = {}
        try:
            # The scheduler passes bytes on as they are, so it needs none of the case's laws.
            solve_chunk = partial(_solve_on_worker, uuid.uuid4().hex, self._plugins, dumps(job))
            while True:
                wanted = CHUNKS_PER_THREAD * max(self._threads(), 1)
                for start in islice(waiting, max(wanted - len(running), 0)):
                    future = self._client.submit(solve_chunk, values(start), pure=False)
                    running[future] = start
                    future.add_done_callback(self._done.put)
                if not running:
                    return
                for future in self._wait():
                    yield running.pop(future), future.result()
        except SoftgroundError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            raise InputError(f"{self._cause(error)}; {self._how_to_go_on()}", file=self._output or "") from error
        finally:
            if running and self._client.status == "running":
                with suppress(Exception):  # a failure here must not hide the one that stopped the sweep
                    self._client.cancel(list(running))

    def _threads(self) -> int:
        if self._client.status != "running":  # a question would wait for the scheduler to come back
            raise ConnectionError
        return int(sum(self._client.nthreads().values()))

    def _wait(self) -> "list[Future]":
        """For at least one chunk. Workers may be hours in a batch queue, so having none is only warned of."""
        last_worker_seen, warned = time.monotonic(), False
        while True:
            with suppress(queue.Empty):
                first = self._done.get(timeout=_POLL_SECONDS)
                return [first, *(self._done.get() for _ in range(self._done.qsize()))]
            if self._threads():
                last_worker_seen, warned = time.monotonic(), False
            elif not warned and time.monotonic() - last_worker_seen > _WARNING_SECONDS:
                warned, address = True, self._client.scheduler.address
                logging.getLogger("softground").warning(
                    f"The cluster has no workers, so the sweep is waiting. Start one with `dask worker {address}`, "
                    f"or stop with Ctrl-C; {self._how_to_go_on()}."
                )

    def _how_to_go_on(self) -> str:
        if self._output is None:
            return "only a sweep with an output file can be finished later, with --resume (resume=True)"
        return "the finished chunks are kept, so repeat the command with --resume (resume=True)"

    def _cause(self, error: BaseException) -> str:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        if isinstance(error, KilledWorker):
            return "every worker that tried one of the chunks died, perhaps for lack of memory"
        if self._client.status != "running" or isinstance(error, CommClosedError | ConnectionError):
            return "the connection to the cluster's scheduler was lost"
        if isinstance(error, CancelledError | asyncio.CancelledError):
            return "the cluster cancelled a chunk, as it does when it is restarted or shut down"
        return f"the cluster failed with {type(error).__name__} ({error})"


def _solve_on_worker(sweep_id: str, plugins: tuple[Path, ...], pickled_job: bytes, values: Values) -> Runs:
    """Nothing is installed on a worker, which other sweeps share. Each chunk carries its job and the plug-ins' paths.

    A worker runs those files when it first meets the job, unpickles the job, and forgets the plug-ins again. So one
    that joins late needs no preparation, a sweep that is killed leaves nothing behind, and two sweeps may have
    different laws of one name.
    """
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
