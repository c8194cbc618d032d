"""The corridor at 100 m: beside the first release, within Dask, and after a kill."""

import io
import json
import math
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import Case, Run, time_python

_RELEASE = "6e31d02"
_ROOT = Path(__file__).parents[1]
_KILLED_AT = b"Scoring sites:"  # this step passes its middle after about 90% of a run

# Runs the command of the geowind in a given folder.
RELEASE_SCRIPT = """
import sys
sys.path.insert(0, sys.argv.pop(1))
from geowind.cli import program
program()
"""

# Runs the command, and writes the seconds that it waits for Dask into a given file.
TIMED_SCRIPT = """
import atexit, pathlib, sys, time
from geowind._tasks import Workers
from geowind.cli import program

compute, durations = Workers.compute, []
def timed(*arguments):
    start = time.perf_counter()
    compute(*arguments)
    durations.append(time.perf_counter() - start)

Workers.compute = timed
record = pathlib.Path(sys.argv.pop(1))
atexit.register(lambda: record.write_text(str(sum(durations))))
program()
"""


def fine_atlas() -> Iterator[Case]:
    release, release_summary = _release_run()
    with tempfile.TemporaryDirectory() as folder:
        out, record = Path(folder, "maps"), Path(folder, "seconds.txt")
        ours = time_python("-c", TIMED_SCRIPT, record, *_arguments(out))
        outside_dask = ours.seconds - float(record.read_text())
        summary = _summary(out)
        gigabytes = sum(path.stat().st_size for path in out.rglob("*")) / 1e9

    # The release had another wind model, so only the mapped area can agree.
    area_error = abs(summary["results"]["area_km2"] / release_summary["results"]["area_km2"] - 1)
    layer_counts = f"{len(summary['layers'])} layers against {len(release_summary['layers'])}"
    yield Case(
        work="The corridor at 100 m, with layouts",
        peer="The first release, which has none",
        ours=ours,
        peer_seconds=release.seconds,
        target_speedup=1 / 0.6,
        difference=f"area {area_error:.1%}; {layer_counts}; {gigabytes:.1f} GB written",
        agrees=area_error < 0.01,
        most_megabytes=2000,
        is_share=True,
    )
    yield Case(
        work="The part of that run outside Dask",
        peer="The whole run",
        ours=Run(outside_dask, ours.megabytes),
        peer_seconds=ours.seconds,
        target_speedup=1 / 0.1,
        difference="",
        agrees=True,
        is_share=True,
    )

    yield resumed_run(summary)


def resumed_run(whole_summary: dict[str, Any] | None = None) -> Case:
    """A run is killed at a line of its progress, since its speed varies too much to use a clock.

    All that the second run does before it prints that line is work done again.
    """
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "maps")
        until_kill, _ = _run_past_line(out, kill=True)
        time.sleep(1)  # until the system has freed the folder's lock
        done_again, resumed = _run_past_line(out, kill=False)
        summary = _summary(out)
    whole = until_kill + resumed - done_again
    is_same = whole_summary in (None, summary)
    return Case(
        work=f"Work done again after a kill at {until_kill / whole:.0%}",
        peer="The whole run",
        ours=Run(done_again, math.nan),
        peer_seconds=whole,
        target_speedup=1 / 0.15,
        difference="" if is_same else "another `summary.json`",
        agrees=is_same,
        is_share=True,
    )


def _arguments(out: Path) -> list[str]:
    return ["atlas", "--out", str(out), "--resolution", "100"]


def _summary(out: Path) -> dict[str, Any]:
    return json.loads((out / "summary.json").read_bytes())


def _release_run() -> tuple[Run, dict[str, Any]]:
    """The release's code comes from git, and runs on the libraries that are installed now."""
    archive = subprocess.check_output(["git", "archive", _RELEASE, "geowind"], cwd=_ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        out = Path(folder, "maps")
        return time_python("-c", RELEASE_SCRIPT, folder, *_arguments(out)), _summary(out)


def _run_past_line(out: Path, kill: bool) -> tuple[float, float]:
    """The seconds until the command prints `_KILLED_AT`, and until it ends."""
    command = [sys.executable, "-m", "geowind", *_arguments(out)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
        assert run.stderr
        if not any(line.startswith(_KILLED_AT) for line in run.stderr):
            sys.exit(f"This command failed: {' '.join(command)}")
        until_line = time.perf_counter() - start
        if kill:
            run.kill()
        run.communicate()
    return until_line, time.perf_counter() - start
