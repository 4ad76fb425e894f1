"""Running a sweep's chunks on a Dask cluster, and saying what to do when the cluster fails."""

import asyncio
import logging
import queue
import time
import uuid
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...inputs.errors import InputError, SoftgroundError
from ...inputs.files import PathLike
from ...results.runs import Runs
from .chunks import Job, Values
from .plugins import solve_on_worker

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1.0  # between checks of a cluster that has finished nothing
_PATIENCE_SECONDS = 2.0  # with no workers, before that is said; a local worker starts in about this time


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
    with _without_reconnection_tracebacks(), client:
        yield Connection(client, tuple(plugin.resolve() for plugin in plugins))


@contextmanager
def _without_reconnection_tracebacks() -> Iterator[None]:
    """Dask logs one when a client is closed while it looks for a lost scheduler. The sweep's own message says more."""

    def is_news(record: logging.LogRecord) -> bool:
        return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_news)
    try:
        yield
    finally:
        logger.removeFilter(is_news)


class Cluster:
    """Solves chunks on a Dask cluster. `output` is the sweep's file, if it has one."""

    def __init__(self, job: Job, client: "Client | Connection", output: PathLike | None) -> None:
        from distributed.protocol.pickle import dumps

        self._client, plugins = client if isinstance(client, Connection) else Connection(client)
        self._output = output
        with self._explained():  # the scheduler passes bytes on as they are, so it needs none of the case's laws
            self._solve = partial(solve_on_worker, uuid.uuid4().hex, plugins, dumps(job))
        self.running: dict[Future, int] = {}
        self._done: queue.SimpleQueue[Future] = queue.SimpleQueue()  # `distributed.wait` needs the default client

    def threads(self) -> int:
        with self._explained():
            if self._client.status != "running":  # a question would wait for the scheduler to come back
                raise ConnectionError
            return int(sum(self._client.nthreads().values()))

    def submit(self, start: int, values: Values) -> None:
        with self._explained():
            future = self._client.submit(self._solve, values, pure=False)
            self.running[future] = start
            future.add_done_callback(self._done.put)

    def finished(self) -> Iterator[tuple[int, Runs]]:
        first = self._wait()
        for future in [first, *(self._done.get() for _ in range(self._done.qsize()))]:
            with self._explained():
                runs = future.result()
            yield self.running.pop(future), runs

    def cancel(self) -> None:
        """A failure here must not hide the one that stopped the sweep."""
        if self.running and self._client.status == "running":
            with suppress(Exception):
                self._client.cancel(list(self.running))

    def _wait(self) -> "Future":
        """Workers may be hours in a batch queue, so having none is said, but is no error."""
        last_worker_seen, said = time.monotonic(), False
        while True:
            with suppress(queue.Empty):
                return self._done.get(timeout=_POLL_SECONDS)
            if self.threads():
                last_worker_seen, said = time.monotonic(), False
            elif not said and time.monotonic() - last_worker_seen > _PATIENCE_SECONDS:
                said, address = True, self._client.scheduler.address
                logging.getLogger("softground").warning(
                    f"The cluster has no workers, so the sweep is waiting. Start one with `dask worker {address}`, "
                    f"or stop with Ctrl-C; {self._how_to_go_on()}."
                )

    def _how_to_go_on(self) -> str:
        if self._output is None:
            return "only a sweep with an output file can be finished later, with --resume (resume=True)"
        return "the finished chunks are kept, so repeat the command with --resume (resume=True)"

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except SoftgroundError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            raise InputError(f"{self._trouble(error)}; {self._how_to_go_on()}", file=self._output or "") from error

    def _trouble(self, error: BaseException) -> str:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        if isinstance(error, KilledWorker):
            return "every worker that tried one of the chunks died, perhaps for lack of memory"
        if self._client.status != "running" or isinstance(error, CommClosedError | ConnectionError):
            return "the connection to the cluster's scheduler was lost"
        if isinstance(error, CancelledError | asyncio.CancelledError):
            return "the cluster cancelled a chunk, as it does when it is restarted or shut down"
        return f"the cluster failed with {type(error).__name__} ({error})"
