"""Connect to a cluster of Dask distributed, which is an optional dependency."""

import importlib.metadata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from geowind._version import __version__
from geowind.errors import ClusterError

_PATIENCE_S = 10
_HOW_TO_START = "Start one with `dask scheduler`, and its workers with `dask worker ADDRESS`."


@contextmanager
def use_scheduler(address: str) -> Iterator[None]:
    """Within this block, the Dask scheduler at `address` runs the tasks."""
    try:
        from distributed import Client
    except ImportError:
        remedy = "Install it with: python -m pip install distributed"
        raise ClusterError(address, "a scheduler needs Dask distributed", remedy) from None
    try:
        client = Client(address, timeout=_PATIENCE_S)
    except (OSError, ValueError):
        raise ClusterError(address, "no Dask scheduler answers there", _HOW_TO_START) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * _PATIENCE_S)
        except TimeoutError:
            raise ClusterError(address, "the scheduler has no workers", _HOW_TO_START) from None
        _check_worker_versions(client, address)
        yield


def _check_worker_versions(client: Any, address: str) -> None:
    # A worker without geowind returns its error, which also differs from the version.
    versions = client.run(importlib.metadata.version, "geowind", on_error="return")
    for worker, version in versions.items():
        if version != __version__:
            cause = f"the worker {worker} lacks geowind {__version__}"
            raise ClusterError(address, cause, "Install the same packages on every machine.")
