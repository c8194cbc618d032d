"""Draw the masts' reports in a second process, while the first one computes the atlas.

Matplotlib holds Python's global lock, so drawing in the first process would stop all its threads.
The command starts the second process before its own slow imports. If that process fails, the
reports are drawn in the first one.
"""

import gc
import json
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

#: The name and the content of each file.
ReportFiles = list[tuple[str, bytes]]

#: Takes the masts and a title, and gives the files, or None on a failure. Call it only once.
Aside = Callable[[list[dict[str, Any]], str], Future[ReportFiles | None]]


@contextmanager
def drawing_aside() -> Iterator[Aside | None]:
    """Start the second process, and give the function that uses it. With one core, give None."""
    if (os.cpu_count() or 1) < 2:
        yield None
        return
    with _start_process() as process, ThreadPoolExecutor(1) as waiting_thread:

        def draw(masts: list[dict[str, Any]], title: str) -> ReportFiles | None:
            request = json.dumps([masts, title]).encode()
            answer, _ = process.communicate(request)
            if process.returncode != 0:
                return None
            return pickle.loads(answer)

        try:
            yield lambda masts, title: waiting_thread.submit(draw, masts, title)
        finally:
            process.kill()


def _start_process() -> subprocess.Popen[bytes]:
    # The process must import this very geowind. With -P, it ignores the working folder.
    search_paths = [str(Path(__file__).parents[3])]
    if os.environ.get("PYTHONPATH"):
        search_paths.append(os.environ["PYTHONPATH"])
    variables = {"PYTHONPATH": os.pathsep.join(search_paths), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | variables,
    )


def _answer_request() -> None:
    """The work of the second process: read the masts, and write their reports' files."""
    # Imports and figures make many small objects. Collecting them less often saves time.
    gc.set_threshold(50_000)
    from geowind.export.reports.write import report_files

    masts, title = json.load(sys.stdin.buffer)
    files = list(report_files(masts, title))
    sys.stdout.buffer.write(pickle.dumps(files))
    sys.stdout.flush()
    os._exit(0)  # an orderly exit takes time, and there is nothing to clean up


if __name__ == "__main__":
    _answer_request()
