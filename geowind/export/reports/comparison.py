"""The page that compares the masts of a project."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import quote

from matplotlib.axes import Axes

from geowind import plot
from geowind._version import __version__
from geowind.export.assumptions import assumed_words, assumption_lines
from geowind.export.reports.drawing import SVG_MEDIA_TYPE, report_style, svg_bytes
from geowind.export.reports.sheets import FormattedTable, Rows, csv_bytes, data_url
from geowind.export.templates import TEMPLATES
from geowind.plot.content import ReportContent, main_height

TABLE_FILE = "masts.csv"

_WIND_COLUMNS = (
    "mean_speed",
    "speed_uncertainty",
    "weibull_k",
    "shear_exponent",
    "power_density",
    "wind_class",
    "trust",
)
_COST_COLUMNS = (
    "capacity_factor",
    "lcoe",
    "lcoe_p90",
    "best_turbine",
    "best_hub_height_m",
    "best_lcoe",
)
_MOST_ROWS = 30
_MOST_LINES = 7


class ComparisonFigure(NamedTuple):
    draw: Callable[..., Axes]
    #: The figure shows only this many of the cheapest masts, so that it stays readable.
    most_masts: int
    caption: str


FIGURES = (
    ComparisonFigure(
        plot.compare_speeds,
        _MOST_ROWS,
        "The mean speed from each mast's own measurements, and the speed of the atlas at its "
        "position. The uncertainty is ± one standard deviation. "
        f"At most {_MOST_ROWS} masts are shown.",
    ),
    ComparisonFigure(
        plot.compare_lcoe,
        _MOST_ROWS,
        "The levelised cost of energy (LCOE) with the project's turbine.",
    ),
    ComparisonFigure(
        plot.compare_shear_profiles,
        _MOST_LINES,
        f"The mean speed against height, for at most {_MOST_LINES} masts. Markers are sensors. "
        "A dotted line means that the shear is modelled, not measured.",
    ),
    ComparisonFigure(
        plot.compare_monthly_cycles,
        _MOST_LINES,
        "The mean speed by month, for those of the same masts that have monthly means.",
    ),
)


def comparison_rows(masts: list[ReportContent]) -> Rows:
    """A row of the main figures for each mast."""
    return [_comparison_row(mast) for mast in masts]


def cheapest_first(masts: list[ReportContent]) -> list[int]:
    """The masts' indices by P90 LCOE, so that an uncertain mast does not outrank a certain one."""
    costs = [mast["lcoe_p90"] or math.inf for mast in masts]
    return sorted(range(len(masts)), key=lambda index: costs[index])


def comparison_page(masts: list[ReportContent], stems: list[str], title: str) -> tuple[str, bytes]:
    """The page, and its table as CSV. `stems` names the page of each mast, without ".html"."""
    order = cheapest_first(masts)
    ranked_masts = [masts[index] for index in order]
    rows = comparison_rows(ranked_masts)
    cost_columns = ("name", *_COST_COLUMNS)
    cost_rows = [{column: row[column] for column in cost_columns} for row in rows]
    csv_file = csv_bytes(rows)
    page = TEMPLATES.get_template("comparison.html").render(
        title=title,
        companion_files=[TABLE_FILE],
        tables={
            "Wind": FormattedTable.of(rows, without=_COST_COLUMNS),
            "Cost": FormattedTable.of(cost_rows),
        },
        links=[quote(f"{stems[index]}.html") for index in order],
        csv_url=data_url(csv_file, "text/csv"),
        figures=_figures(ranked_masts),
        assumptions=_shared_assumptions(ranked_masts),
        version=__version__,
    )
    return page, csv_file


def _comparison_row(mast: ReportContent) -> dict[str, Any]:
    heights = [sensor["height_m"] for sensor in mast["heights"]]
    assumed = list(mast["assumed"])
    if not mast["shear_measured"]:
        assumed.append("shear")
    return {
        "name": mast["name"],
        "top_height_m": main_height(mast, heights),
        "hub_height_m": mast["hub_height_m"],
        **{key: mast[key] for key in _WIND_COLUMNS + _COST_COLUMNS},
        "assumed": assumed_words(assumed),
    }


@report_style()
def _figures(ranked_masts: list[ReportContent]) -> list[tuple[str, str]]:
    """The URL and the caption of each figure that the masts have data for."""
    figures = []
    for figure in FIGURES:
        svg = svg_bytes(figure.draw, ranked_masts[: figure.most_masts])
        if svg is not None:
            figures.append((data_url(svg, SVG_MEDIA_TYPE), figure.caption))
    return figures


def _shared_assumptions(masts: list[ReportContent]) -> dict[str, str]:
    """The assumptions, if all masts have the same. Otherwise only the masts' pages give them."""
    first, *others = [assumption_lines(mast["assumptions"]) for mast in masts]
    return first if all(other == first for other in others) else {}
