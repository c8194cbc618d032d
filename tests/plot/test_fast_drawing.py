"""The shortcuts in writing figures change no pixel."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from geowind import plot
from geowind.export.reports.drawing import report_style
from geowind.export.reports.ticks import fix_ticks


def pixels(ax):
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())


def assert_same_with_fixed_ticks(draw):
    with report_style():
        fixed = draw()
        fix_ticks(fixed)
        assert np.array_equal(pixels(fixed), pixels(draw()))


@pytest.mark.parametrize(
    "draw", [plot.data_coverage, plot.shear_by_month_and_hour, plot.lcoe_sensitivity]
)
def test_fixed_ticks_look_like_matplotlibs_own(draw, logger):
    assert_same_with_fixed_ticks(lambda: draw(logger))


def test_a_logarithmic_colour_bar_keeps_its_small_ticks(summaries):
    assert_same_with_fixed_ticks(lambda: plot.roughness_map(summaries["Sujawal"]))


def test_a_common_factor_of_the_ticks_stays():
    def draw():
        ax = Figure().add_subplot()
        ax.plot([0, 3e9])
        return ax

    assert_same_with_fixed_ticks(draw)
