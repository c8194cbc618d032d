"""The GeoPackage takes the outlines of cells as they are, without a slow check."""

import numpy as np

from geowind.raster.grid import Grid
from geowind.raster.rasterize import outlines


def test_cells_that_touch_at_corners_give_valid_outlines():
    labels = np.random.default_rng(0).choice(3, (80, 80), p=[0.15, 0.65, 0.2])
    shapes = outlines(labels, Grid("EPSG:6933", 10, 0, 0, 80, 80))
    for label in (1, 2):
        assert shapes[label].is_valid
        assert shapes[label].area == 100 * (labels == label).sum()
