"""A map's scale bar and north arrow."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from geowind.plot.map_style import HALO, MapSizes

_FONT_SIZE = 7.5
#: Distances from the map's edges, as shares of its width and height.
_BAR_INSET = 0.03
_ARROW_X = 0.965
_ARROW_TIP_Y = 0.98
# On a small map those shares are too little, so each distance has a least size in points.
_LEAST_INSET_POINTS = 6
_LEAST_ARROW_POINTS = 19
_ARROW_SHARE = 0.055


def add_scale_bar(ax: Axes, sizes: MapSizes) -> None:
    """A bar of a round length in the lower left corner. It stays true if the user zooms."""
    left = max(_BAR_INSET, _LEAST_INSET_POINTS / sizes.width)
    bottom = max(_BAR_INSET, _LEAST_INSET_POINTS / sizes.height)
    style: dict[str, Any] = {"path_effects": HALO, "zorder": 6}
    (bar,) = ax.plot(
        [],
        [],
        "k|-",
        linewidth=1.2 * sizes.symbol_scale,
        markersize=4.5 * sizes.symbol_scale,
        transform=ax.transAxes,
        **style,
    )
    figure: Any = ax.figure
    text_gap = 4.6 * sizes.symbol_scale
    above_bar = offset_copy(ax.transAxes, figure, y=text_gap, units="points")
    font_size = _FONT_SIZE * sizes.text_scale
    text = ax.text(0, bottom, "", ha="center", fontsize=font_size, transform=above_bar, **style)

    def fit_to_view(ax: Axes) -> None:
        west, east = ax.get_xbound()
        ticks = MaxNLocator(6, steps=[1, 2, 5]).tick_values(0, east - west)
        length = ticks[1] - ticks[0]
        share = length / (east - west)
        bar.set_data([left, left + share], [bottom, bottom])
        text.set_text(f"{length / 1000:g} km")
        # A text that is wider than its bar would reach out of the map.
        is_short = share * sizes.width < 4 * font_size
        text.set_horizontalalignment("left" if is_short else "center")
        text.set_x(left if is_short else left + share / 2)

    fit_to_view(ax)
    ax.callbacks.connect("xlim_changed", fit_to_view)


def add_north_arrow(ax: Axes, sizes: MapSizes) -> None:
    """An arrow in the upper right corner."""
    x = min(_ARROW_X, 1 - _LEAST_INSET_POINTS / sizes.width)
    length = max(_ARROW_SHARE * sizes.height, _LEAST_ARROW_POINTS)
    ax.annotate(
        "N",
        xy=(x, _ARROW_TIP_Y),
        xytext=(0, -length),
        xycoords="axes fraction",
        textcoords="offset points",
        ha="center",
        color="black",
        fontsize=_FONT_SIZE * sizes.text_scale,
        path_effects=HALO,
        zorder=6,
        arrowprops={"arrowstyle": "-|>", "color": "black"},
    )
