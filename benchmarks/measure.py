"""Time a function or a process, with its peak memory."""

import os
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil


class Run(NamedTuple):
    seconds: float
    megabytes: float
    result: Any = None


class Case(NamedTuple):
    """One piece of work, done by geowind and by a peer."""

    work: str
    peer: str
    ours: Run
    peer_seconds: float
    target_speedup: float  # the peer's time over ours; below 1 where ours may take longer
    difference: str  # between the two results, in words
    agrees: bool
    most_megabytes: float = float("inf")
    is_share: bool = False  # whether our time is shown as a share of the peer's


def time_function(function: Callable[[], Any], repeats: int = 5, memory: bool = True) -> Run:
    """The quickest of some runs. Memory is what one more run allocates at its peak."""
    durations = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        durations.append(time.perf_counter() - start)
    # Tracing slows the function down, so it has a run of its own.
    megabytes = _traced_megabytes(function) if memory else 0.0
    return Run(min(durations), megabytes, result)


def _traced_megabytes(function: Callable[[], Any]) -> float:
    """The most memory that a call has allocated at any moment."""
    tracemalloc.start()
    function()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6


def time_python(*arguments: object, repeats: int = 1, output: Path | None = None) -> Run:
    """The quickest of some runs of Python. Memory is resident, over it and its children.

    What it prints goes into the file `output`.
    """
    command = [sys.executable, *map(str, arguments)]
    runs = [_run_once(command, output) for _ in range(repeats)]
    return Run(min(run.seconds for run in runs), max(run.megabytes for run in runs))


def _run_once(command: list[str], output: Path | None) -> Run:
    # An installed geowind is compiled once, as its libraries are, and not at every start.
    variables = {key: text for key, text in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    with (
        Path(output or os.devnull).open("wb") as file,
        psutil.Popen(command, stdout=file, stderr=subprocess.DEVNULL, env=variables) as process,
    ):
        peak_bytes = _watch_memory(process, start)
    if process.returncode:
        sys.exit(f"This command failed: {' '.join(command)}")
    return Run(time.perf_counter() - start, peak_bytes / 1e6)


def _watch_memory(process: psutil.Popen, start: float) -> int:
    """Wait for a process to end, and return the peak bytes of it and its children."""
    watched = [process]
    last_search = start
    peak_bytes = 0
    while process.poll() is None:
        now = time.perf_counter()
        with suppress(psutil.Error):  # a process may end at any moment
            # Searching for children is costly. Done more often, it would slow what is timed.
            if now - last_search > 1:
                watched = [process, *process.children(recursive=True)]
                last_search = now
            resident_bytes = sum(each.memory_info().rss for each in watched if each.is_running())
            peak_bytes = max(peak_bytes, resident_bytes)
        # A short run needs short waits, or they would add to its time.
        time.sleep(0.05 if now - start > 1 else 0.002)
    return peak_bytes
