"""Run tasks through Dask: in this process's threads, or on a cluster."""

import sys
import threading
import uuid
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask
import dask.threaded
from dask.callbacks import Callback
from dask.highlevelgraph import HighLevelGraph
from dask.optimization import cull
from dask.system import CPU_COUNT
from threadpoolctl import threadpool_limits

from geowind.errors import ClusterError

#: Dask's tasks by their keys. A task is a tuple of a function and the keys of its arguments.
Graph = Mapping[Any, Any]

_this_thread = threading.local()


@dataclass(frozen=True)
class Workers:
    """Where tasks run. Without a client of Dask distributed, that is in local threads."""

    client: Any = None
    most_threads: int | None = None

    @classmethod
    def available(cls) -> "Workers":
        """The cluster of the client that the program has opened, if there is one."""
        # If the module was never imported, there can be no client. Importing it would be slow.
        try:
            return cls(sys.modules["distributed"].get_client())
        except (KeyError, ValueError):
            return cls()

    @property
    def count(self) -> int:
        """How many tasks run at once."""
        if self.client:
            return max(sum(self.client.nthreads().values()), 1)
        return self.most_threads or dask.config.get("num_workers", None) or CPU_COUNT

    def all_see(self, folder: Path) -> bool:
        """Whether every worker finds this very folder under the same path, and may write there."""
        if not self.client:
            return True
        marker = folder / f"marker-{uuid.uuid4().hex}"
        marker.touch()
        try:
            answers = self.client.run(_can_change, marker, on_error="return")
        finally:
            marker.unlink()
        return all(answer is True for answer in answers.values())

    def call(
        self, functions: Sequence[Callable[[], Any]], on_share: Callable[[float], None]
    ) -> list[Any]:
        """The result of each function. `on_share` gets the share of them that is done."""
        name = unique_name("call")
        graph = {(name, index): (function,) for index, function in enumerate(functions)}
        results = {}

        def keep(key: Any, result: Any) -> None:
            results[key] = result
            on_share(len(results) / len(graph))

        on_share(0)
        self.compute(graph, list(graph), keep)
        return [results[key] for key in graph]

    def compute(
        self, graph: Graph, keys: Iterable[Any], on_result: Callable[[Any, Any], None]
    ) -> None:
        """Compute these keys of a graph. `on_result` gets each key and its result, as they end."""
        wanted = list(keys)
        if not wanted:
            return
        needed, _ = cull(graph, wanted)
        if self.client:
            _compute_on_cluster(self.client, needed, wanted, on_result)
        else:
            _compute_in_threads(self.count, needed, wanted, on_result)


def unique_name(prefix: str) -> str:
    """A name for tasks that write files. A cluster would skip a task whose key it has seen."""
    return f"{prefix}-{uuid.uuid4().hex}"


def stop_if_cancelled() -> None:
    """A long task calls this often, so that Ctrl-C or another task's error ends it soon."""
    cancelled = getattr(_this_thread, "cancelled", None)
    if cancelled is not None and cancelled.is_set():
        raise CancelledError


def _can_change(file: Path) -> bool:
    file.open("r+b").close()
    return True


def _compute_in_threads(
    count: int, graph: Graph, keys: list[Any], on_result: Callable[[Any, Any], None]
) -> None:
    wanted = set(keys)
    cancelled = threading.Event()

    def after_task(key: Any, result: Any, *_: Any) -> None:
        if key in wanted:
            on_result(key, result)

    # Leaving the pool waits for its tasks, so none of them writes after an error is raised.
    pool = ThreadPoolExecutor(
        count, initializer=setattr, initargs=(_this_thread, "cancelled", cancelled)
    )
    # The tasks already keep every core busy, so numerical libraries get one thread each.
    # Libraries that run in threads can also leave the warning filters changed.
    with threadpool_limits(1), warnings.catch_warnings(), pool:
        try:
            callbacks = [Callback(posttask=after_task)._callback]
            dask.threaded.get(graph, keys, pool=pool, callbacks=callbacks)
        finally:
            cancelled.set()


def _compute_on_cluster(
    client: Any, graph: Graph, keys: list[Any], on_result: Callable[[Any, Any], None]
) -> None:
    from distributed import KilledWorker, as_completed
    from distributed.client import FutureCancelledError
    from distributed.comm import CommClosedError

    # Dask would make a checksum of all that a plain graph holds, which is slow for large layers.
    named_graph = HighLevelGraph.from_collections(unique_name("graph"), graph)
    key_of_future = {}
    try:
        key_of_future = dict(zip(client.get(named_graph, keys, sync=False), keys, strict=True))
        for future in as_completed(key_of_future):
            on_result(key_of_future[future], future.result())
            future.release()  # or the cluster would keep every result in memory
    except (KilledWorker, FutureCancelledError, CommClosedError):
        remedy = "Check its logs and its workers' memory. Then run the same command to resume."
        raise ClusterError("the cluster", "it lost its scheduler or its workers", remedy) from None
    finally:
        for future in key_of_future:
            future.release()
