"""Printing. Results go to standard output; progress, warnings and errors to standard error."""

import io
import shutil
import sys
import textwrap
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from geowind._progress import Progress
from geowind.errors import GeowindWarning

_WIDEST_LINE = 100
_NARROWEST_VALUE = 30
_SECONDS_BETWEEN_LINES = 60


def note(text: str) -> None:
    """Print a line that is not part of the result."""
    print(text, file=sys.stderr, flush=True)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print each of geowind's warnings once, as a sentence with no file name or line number."""
    # Some Windows code pages cannot show signs such as ² or χ. That must not stop a command.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    shown: set[str] = set()
    with warnings.catch_warnings():
        warnings.simplefilter("always", GeowindWarning)
        show_other_warning = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *location: Any) -> None:
            if not issubclass(category, GeowindWarning):
                show_other_warning(message, category, *location)
            elif str(message) not in shown:
                shown.add(str(message))
                note(f"Warning: {message}")

        warnings.showwarning = show  # type: ignore[assignment]
        yield


@contextmanager
def progress(quiet: bool = False) -> Iterator[Progress]:
    """Give a function that reports the current step and the share of it that is done.

    A terminal shows a bar, and a log file gets lines. Work that is usually brief sets `quiet`, and
    then a log file gets nothing.
    """
    if sys.stderr.isatty():
        with _progress_bar() as report:
            yield report
    elif quiet:
        yield lambda step, share: None
    else:
        yield _progress_lines()


def _progress_lines() -> Progress:
    """Write a line at the start of a step, one past its middle, and one a minute in a long step."""
    written: set[tuple[str, bool]] = set()
    last_time = time.monotonic()

    def report(step: str, share: float) -> None:
        nonlocal last_time
        is_second_half = share >= 0.5
        is_known = (step, is_second_half) in written
        if share >= 1 or (is_known and time.monotonic() - last_time < _SECONDS_BETWEEN_LINES):
            return
        written.add((step, is_second_half))
        last_time = time.monotonic()
        note(f"{step}: {share:.0%}" if is_known or is_second_half else f"{step}...")

    return report


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    import rich.console
    import rich.progress

    with rich.progress.Progress(
        rich.progress.SpinnerColumn("line"),
        "{task.description:<24}",
        rich.progress.BarColumn(),
        rich.progress.TimeElapsedColumn(),
        console=rich.console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,  # results must not follow the bar to standard error
    ) as bar:
        task = bar.add_task("", total=1.001)  # never full, or its clock would stop between steps
        yield lambda step, share: bar.update(task, description=step, completed=share)


def print_fields(fields: dict[str, str]) -> None:
    """Print labels with their values beside them. A field with an empty value is left out."""
    indent = max(map(len, fields)) + 4
    for label, value in fields.items():
        if value:
            print(_wrapped(value, f"  {label}".ljust(indent)))


def print_list(sentences: list[str]) -> None:
    for sentence in sentences:
        print(_wrapped(sentence, "  - "))


def print_paragraph(text: str) -> None:
    print(_wrapped(text))


def _wrapped(text: str, prefix: str = "") -> str:
    """Wrap text to the terminal, to the right of `prefix`. Paths and names stay in one piece."""
    terminal_width = shutil.get_terminal_size((_WIDEST_LINE, 24)).columns
    width = min(terminal_width, _WIDEST_LINE)
    return textwrap.fill(
        text,
        max(width, len(prefix) + _NARROWEST_VALUE),
        initial_indent=prefix,
        subsequent_indent=" " * len(prefix),
        break_long_words=False,
        break_on_hyphens=False,
    )
