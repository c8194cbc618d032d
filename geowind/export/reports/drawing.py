"""Draw a figure of `geowind.plot` as the SVG file of a report."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.axes import Axes

from geowind.export.reports.ticks import fix_ticks
from geowind.plot.axes import report_figures
from geowind.plot.content import NothingToDraw, ReportContent
from geowind.plot.style import house_style

SVG_MEDIA_TYPE = "image/svg+xml"

#: Without a date or a version in it, the same figure always gives the same file.
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


@contextmanager
def report_style() -> Iterator[None]:
    """Setting the style is slow, so the figures of a page share one block."""
    with house_style(), report_figures():
        yield


def svg_bytes(
    draw: Callable[..., Axes], content: ReportContent | list[ReportContent]
) -> bytes | None:
    """The figure as an SVG file, or None if there are no data for it. Call it in `report_style`."""
    try:
        ax = draw(content)
    except NothingToDraw:
        return None
    fix_ticks(ax)
    figure: Any = ax.figure
    stream = io.StringIO()
    figure.savefig(stream, format="svg", metadata=_NO_METADATA)
    document = stream.getvalue()
    # The prologue before the root element names a file on the web, which no reader needs.
    return document[document.index("<svg") :].encode()
