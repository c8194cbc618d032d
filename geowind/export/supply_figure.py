"""The printed supply curve: capacity and energy side by side, with a title and a note."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geowind import plot
from geowind.atlas.cells import Cells
from geowind.export.assumptions import atlas_lines
from geowind.export.print_text import NO_CONNECTION, connection_clause, wrapped
from geowind.plot.legends import add_legend
from geowind.plot.map_style import fitted_text
from geowind.plot.style import COLOURS
from geowind.screening.curtailment import Curtailment
from geowind.screening.result import Screening

# In inches.
_WIDTH = 7.2
_HEIGHT_WITHOUT_NOTE = 3.3
_BELOW_AXES = 0.58
_ABOVE_AXES = 0.41
_NOTE_MARGIN = 0.07
_NOTE_LINE_HEIGHT = 0.1

_LEFT = 0.08  # as a share of the width
_TEXT_WIDTH = 0.9 * _WIDTH
_NOTE_SIZE = 6


def supply_page(cells: Cells, screening: Screening) -> Figure:
    """The page with both supply curves."""
    note = _note(cells, screening)
    note_height = _NOTE_LINE_HEIGHT * len(note)
    height = _HEIGHT_WITHOUT_NOTE + note_height
    bottom = (_BELOW_AXES + note_height) / height
    top = 1 - _ABOVE_AXES / height
    figure = Figure(figsize=(_WIDTH, height))
    figure.subplots_adjust(left=_LEFT, bottom=bottom, right=0.98, top=top, wspace=0.08)
    capacity_axes, energy_axes = figure.subplots(1, 2, sharey=True)
    plot.supply_curve(screening, capacity_axes, quantity="capacity")
    plot.supply_curve(screening, energy_axes, quantity="energy")
    energy_axes.set_ylabel("")

    _add_curve_at_shortfall(capacity_axes, Curtailment.of(cells.metadata), screening)

    subject = ": supply curve of the available land"
    title = fitted_text(cells.metadata.name, _TEXT_WIDTH, 11, suffix=subject, is_bold=True)
    figure.suptitle(title, x=_LEFT, ha="left", fontsize=11, fontweight="bold")
    figure.text(_LEFT, _NOTE_MARGIN / height, "\n".join(note), fontsize=_NOTE_SIZE, color="#444444")
    return figure


def _add_curve_at_shortfall(ax: Axes, curtailment: Curtailment, screening: Screening) -> None:
    if curtailment.shortfall is None or math.isnan(curtailment.lcoe_factor):
        return
    curve = screening.supply_curve
    costs = curtailment.lcoe_factor * curve["lcoe"]
    title = f"P50 at {curtailment.shortfall.share:.0%} loss"
    ax.plot(curve["capacity_gw"], costs, ":", color=COLOURS[3], label=title, scalex=False)
    add_legend(ax, "lower right", relative_size=0.93)


def _note(cells: Cells, screening: Screening) -> list[str]:
    """The lines below the curves."""
    settings = cells.metadata.screening
    connection = connection_clause(cells.metadata, screening._context.regional_prices)
    sentences = [
        *cells.model_warnings,
        f"At {settings.choices.mw_per_km2:g} MW/km² and assumed costs.",
        f"They include the flat, assumed wake loss{connection}.",
    ]
    # The prices of a connection would contradict a curve that leaves it out.
    if connection != NO_CONNECTION:
        sentences.append(f"{settings.connection}.")
    sentences.append(atlas_lines(cells.metadata)["Curtailment"])
    if screening.supply_curve.empty:
        sentences.append("No available land costs under 1,000 USD/MWh.")
    return wrapped([" ".join(sentences)], _TEXT_WIDTH, _NOTE_SIZE)
