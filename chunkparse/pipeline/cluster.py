"""Runs a model on the workers of a Dask cluster. The scheduler and the workers import this too."""

import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, KilledWorker, SchedulerPlugin, WorkerPlugin, get_worker

from chunkparse.support.errors import ChunkparseError, UsageError
from chunkparse.workers.calls import Call, Loader, Workers, pack

CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 1
_DELIVERIES = 3
"""How often the delivery of a model may fail although no worker has left."""
_INSTALL = "Install the same 'chunkparse[dask]' for the scheduler and every worker."


class _ModelFile(WorkerPlugin):
    """The scheduler hands a plugin once to each worker, present or to come.

    The file is opened by the first task, since a fault in `setup` would keep a worker from joining.
    """

    def __init__(self, data: bytes, load: Loader) -> None:
        self.data = data
        self.load = load
        self.opened: Any = None

    def setup(self, worker: Any) -> None:
        self.opening = threading.Lock()

    def model(self) -> Any:
        with self.opening:
            if self.opened is None:
                self.opened = self.load(self.data)
                self.data = b""
            return self.opened


class _ModelCleanup(SchedulerPlugin):
    """Takes a model off the cluster when its client goes, even if that was killed."""

    def __init__(self, client: str, name: str) -> None:
        self.client = client
        self.name = name

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self.client:
            scheduler.remove_plugin(self.name)
            if self.name in scheduler.worker_plugins:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, self.name)


def _parse(name: str, request: bytes) -> bytes:
    """Bytes go in and out, so that Dask does not look through every token for futures."""
    call, batch = pickle.loads(request)
    return pack(call(get_worker().plugins[name].model(), batch))


class Cluster:
    """A connection to a scheduler."""

    def __init__(self, client: Client, address: str, tell: Callable[[str], None]) -> None:
        self.client = client
        self.address = address
        self._tell = tell
        self._threads = -1
        self._counted = -float("inf")
        self._counting = threading.Lock()

    def share(self, data: bytes, load: Loader) -> Workers:
        """Put a model file on every worker."""
        name = f"chunkparse-{uuid.uuid4().hex}"
        with self.explained():
            self.client.register_plugin(_ModelCleanup(self.client.id, name), name=name)
            delivered = self._deliver(_ModelFile(data, load), name)
        if not delivered:
            raise ChunkparseError(
                f"{self.address}: the scheduler cannot send the model to one of its workers. "
                "Its log names the worker. Stop that one, or let the scheduler reach its port."
            )
        return _ClusterWorkers(self, name)

    def _deliver(self, model: _ModelFile, name: str) -> bool:
        """Dask fails the whole delivery if one worker dies during it, so it is made again."""
        unexplained = 0
        while unexplained < _DELIVERIES:
            workers = set(self.client.nthreads())
            try:
                self.client.register_plugin(model, name=name)
            except OSError:
                time.sleep(_RECOUNT_SECONDS)  # for the scheduler to drop the dead worker
                # If it is the scheduler that was lost, this question fails too.
                unexplained += workers <= set(self.client.nthreads())
            else:
                return True
        return False

    def capacity(self) -> int:
        with self.explained():
            self._recount()
        return 3 * max(self._threads, 1)

    def run(self, name: str, request: bytes) -> bytes:
        with self.explained():
            future = self.client.submit(_parse, name, request, key=f"parse-{uuid.uuid4().hex}")
            try:
                while not future.done():
                    with suppress(TimeoutError):
                        return future.result(_RECOUNT_SECONDS)
                    self._recount()
                return future.result()
            finally:
                future.release()  # a timeout's traceback would keep the result on its worker

    def _recount(self) -> None:
        with self._counting:
            if time.monotonic() > self._counted + _RECOUNT_SECONDS:
                threads = sum(self.client.nthreads().values())
                if self._threads and not threads:
                    self._tell(f"The cluster at {self.address} has no worker. Waiting for one.")
                self._threads = threads
                self._counted = time.monotonic()

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Dask passes on any fault of any machine, so each kind gets its remedy here."""
        try:
            yield
        except KilledWorker:
            cause = "several workers died on one batch. See their logs; they may need more memory."
        except ChunkparseError as error:
            cause = f"a worker says: {error}"
        except (Exception, CancelledError) as error:
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                cause = "the scheduler was lost. Start it, and run this again."
            else:
                cause = f"the cluster failed ({type(error).__name__}: {error}). {_INSTALL}"
        else:
            return
        raise ChunkparseError(f"{self.address}: {cause}")


class _ClusterWorkers:
    """The `Workers` of one model."""

    def __init__(self, cluster: Cluster, name: str) -> None:
        self.cluster = cluster
        self.name = name
        self.capacity = cluster.capacity

    def answer(self, call: Call, batch: Any) -> Any:
        return pickle.loads(self.cluster.run(self.name, pack((call, batch))))


@contextmanager
def connect(address: str, tell: Callable[[str], None]) -> Iterator[Cluster]:
    """`tell` hears when the work has to wait for a worker."""
    try:
        if not address.strip():
            raise ValueError("it is blank")
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise ChunkparseError(
            f"no Dask scheduler answered at {address} within {CONNECT_SECONDS} s. "
            "Check the address, or start one with 'dask scheduler'."
        ) from None
    except (ValueError, TypeError, RuntimeError, ImportError) as error:
        raise UsageError(
            f"cannot use the scheduler address {address!r}: {error}. Write it as tcp://HOST:PORT."
        ) from None
    try:
        yield Cluster(client, address, tell)
    finally:
        client.close()
