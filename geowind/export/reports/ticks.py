"""Draw all the ticks of an axis with one tick that is moved along it.

Matplotlib makes five artists for each tick, and measures each label before it draws it. That
takes a third of the time of a report's figure, whose layout is fixed and which is drawn only once.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, Tick
from matplotlib.backend_bases import RendererBase
from matplotlib.ticker import NullLocator

_TOLERANCE = 1e-10  # of the view's length, for a tick at its very end


class _RepeatedTick(Artist):
    def __init__(self, tick: Tick, labels: dict[float, str]) -> None:
        super().__init__()
        self.tick = tick
        self.labels = labels  # by their position

    def draw(self, renderer: RendererBase) -> None:
        for position, label in self.labels.items():
            self.tick.update_position(position)
            self.tick.label1.set_text(label)
            self.tick.label2.set_text(label)
            self.tick.draw(renderer)


def fix_ticks(ax: Axes) -> None:
    """Replace the ticks in the figure of these axes. Nothing may change its views afterwards."""
    if ax.name == "polar":  # its labels turn, each by its own angle
        return
    ax.apply_aspect()
    for axis in (ax.xaxis, ax.yaxis):
        labels = _labels_in_view(axis, axis.get_majorticklocs(), axis.get_major_formatter())
        # Matplotlib writes a common factor, such as 1e6, only beside its own ticks.
        if not axis.get_major_formatter().get_offset():
            _repeat(axis, axis.get_major_ticks(1)[0], labels)
            axis.set_major_locator(NullLocator())

    # A colour bar keeps its major ticks, because its title is placed beside their labels.
    for axis in (each.yaxis for each in ax.figure.axes):
        labels = _labels_in_view(axis, axis.get_minorticklocs(), axis.get_minor_formatter())
        if labels:
            _repeat(axis, axis.get_minor_ticks(1)[0], labels)
            axis.set_minor_locator(NullLocator())


def _labels_in_view(axis: Axis, positions: Any, formatter: Any) -> dict[float, str]:
    low, high = np.sort(axis.get_view_interval())
    margin = _TOLERANCE * (high - low)
    labels = zip(positions, formatter.format_ticks(positions), strict=True)
    return {place: text for place, text in labels if low - margin <= place <= high + margin}


def _repeat(axis: Axis, tick: Tick, labels: dict[float, str]) -> None:
    ticks = _RepeatedTick(tick, labels)
    ticks.set_zorder(axis.get_zorder())
    axis.axes.add_artist(ticks)
