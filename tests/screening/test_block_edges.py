"""Blocks, tiles and thinning must leave no trace in a screening. The region is synthetic."""

import numpy as np
import pandas as pd
import pytest
import shapely

import geowind
from geowind.atlas import cells, wind_tiles
from geowind.raster import tiling
from geowind.raster.grid import Grid
from geowind.screening.networks import Network
from tests.screening.conftest import exclude
from tests.support import write_raster


def test_candidates_across_block_edges_equal_those_of_one_block(region, monkeypatch):
    rng = np.random.default_rng(0)
    around = (region.lon - 1.2, region.lat - 1, region.lon + 1.2, region.lat + 1)
    write_raster(region.folder / "dem.tif", rng.uniform(0, 80, (120, 120)), around)
    parks = shapely.buffer(shapely.points(rng.uniform(-40e3, 40e3, (150, 2))), 1200)
    more = exclude(region.layer("parks.gpkg", *parks)) + "[screening]\nprospects = 0\n"
    project = region.project(more, 450, layers='elevation = "dem.tif"\nroughness = 0.03')

    atlas = geowind.build_atlas(project)
    assert atlas.lcoe.data.npartitions == 1
    whole = geowind.screen_region(atlas)

    monkeypatch.setattr(wind_tiles, "SMALLEST_TILE", 64)
    monkeypatch.setattr(tiling, "CHUNK", 16)
    monkeypatch.setattr(cells, "MOST_THINNED_CELLS", 2600)  # every fifth cell
    cut_up = geowind.screen_region(geowind.build_atlas(project))

    edges = atlas.x.to_numpy()[::32] - 225
    farms = whole.candidates.to_crs(atlas.spatial_ref.crs_wkt).bounds
    crosses = (farms.minx.to_numpy()[:, None] < edges) & (edges < farms.maxx.to_numpy()[:, None])
    assert crosses.any(axis=1).sum() >= 3
    assert len(whole.candidates) == 20
    assert whole.candidates.geom_equals_exact(cut_up.candidates, 1e-9).all()
    for table in ("candidates", "potential", "exclusions", "supply_curve"):
        ours, theirs = (pd.DataFrame(getattr(each, table)) for each in (cut_up, whole))
        pd.testing.assert_frame_equal(
            ours.drop(columns="geometry", errors="ignore"),
            theirs.drop(columns="geometry", errors="ignore"),
            rtol=1e-6,
        )


@pytest.mark.parametrize("resolution", [30, 400])
def test_distances_in_cells_are_exact_enough_and_ignore_the_window(resolution):
    rng = np.random.default_rng(1)
    starts = rng.uniform(-300, 300, (6, 1, 2)) * resolution
    lines = shapely.linestrings(starts + rng.normal(0, 15 * resolution, (6, 8, 2)).cumsum(axis=1))
    shapes = np.array([*lines, shapely.Point(0, 0)])
    unknown = np.full(len(shapes), np.nan)
    network = Network("road", shapes, np.full(len(shapes), ""), unknown, np.zeros(7, bool))
    window = Grid("", resolution, -151, -149, 301, 299)

    def distances(grid):
        everywhere = np.ones((grid.height, grid.width), bool)
        return network.distance_in_cells(grid, everywhere).reshape(everywhere.shape)

    exact = shapely.distance(shapely.points(*window.centres()), shapely.union_all(shapes))
    # Points stand for the lines, at steps of 50 m.
    np.testing.assert_allclose(distances(window), exact, rtol=0.005, atol=25)
    part = window.window(37, 102, 50, 61)
    np.testing.assert_array_equal(distances(part), distances(window)[window.slices(part)])
