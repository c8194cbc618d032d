"""Raster files that are put together from blocks, read back by GDAL. The study is synthetic."""

import json
import sqlite3
import zipfile
from contextlib import closing
from io import BytesIO

import numpy as np
import pytest
import rasterio
import tifffile
import xarray as xr
from rio_cogeo.cogeo import cog_validate

import geowind
from geowind.errors import OutputError
from geowind.export import cog_layout
from geowind.raster import tiling
from tests import small_study
from tests.support import write_project

pytestmark = pytest.mark.usefixtures("blank_figures")

ROW_STEP = 1000  # of the layer `place`, which holds each cell's row and column


@pytest.fixture(scope="module")
def atlas():
    """Of about 190 by 190 cells, with an added layer that tells where each value came from."""
    built = geowind.build_atlas(small_study.project(), resolution=150).compute()
    rows, columns = np.indices(built.lcoe.shape)
    return built.assign(place=(("y", "x"), ROW_STEP * rows + columns), zero=0 * built.lcoe)


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(tiling, "CHUNK", 16)


def assert_overview_is_in_place(source, level, factor):
    """Each cell of an overview takes a cell of the square that it stands for."""
    with rasterio.open(source, overview_level=level) as overview:
        rows, columns = np.divmod(overview.read(1), ROW_STEP)
    expected_rows, expected_columns = np.indices(rows.shape)
    # The chosen cell of the last row or column may lie beyond the grid.
    np.testing.assert_array_equal((rows // factor)[:-1, :-1], expected_rows[:-1, :-1])
    np.testing.assert_array_equal((columns // factor)[:-1, :-1], expected_columns[:-1, :-1])
    assert abs((rows[0, 0] + 0.5) / factor - 0.5) <= 0.25


def test_every_format_has_every_cell_and_overview_in_its_place(atlas, small_chunks, tmp_path):
    names = ["lcoe", "excluded_by", "place", "zero"]
    geowind.write_atlas(atlas, tmp_path, layers=names)
    netcdf = xr.load_dataset(tmp_path / "atlas.nc")
    for name in names:
        np.testing.assert_array_equal(netcdf[name], atlas[name])
        with rasterio.open(tmp_path / f"rasters/{name}.tif") as geotiff:
            np.testing.assert_array_equal(geotiff.read(1), atlas[name])
            assert geotiff.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
            assert geotiff.xy(0, 0) == (atlas.x[0], atlas.y[0])
        with rasterio.open(f"GPKG:{tmp_path / 'atlas.gpkg'}:{name}") as table:
            np.testing.assert_allclose(table.read(1), atlas[name], rtol=5e-4)

    geotiff = tmp_path / "rasters/place.tif"
    assert cog_validate(geotiff, strict=True, quiet=True) == (True, [], [])
    for level, factor in enumerate((2, 4, 8, 16)):
        assert_overview_is_in_place(geotiff, level, factor)
    for level, factor in enumerate((4, 16)):
        assert_overview_is_in_place(f"GPKG:{tmp_path / 'atlas.gpkg'}:place", level, factor)


def test_a_layer_beyond_four_gigabytes_is_a_bigtiff(atlas, tmp_path, monkeypatch):
    monkeypatch.setattr(cog_layout, "_LARGEST_CLASSIC_TIFF", 100_000)
    geowind.write_atlas(atlas, tmp_path, layers="lcoe")
    with tifffile.TiffFile(tmp_path / "rasters/lcoe.tif") as tiff:
        assert tiff.is_bigtiff
    with rasterio.open(tmp_path / "rasters/lcoe.tif") as geotiff:
        np.testing.assert_array_equal(geotiff.read(1), atlas.lcoe)
        assert geotiff.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"


def test_chosen_layers_change_the_rasters_and_nothing_else(run, tmp_path):
    project = write_project(tmp_path)
    out = tmp_path / "out"
    assert not run("atlas", project, "--out", out).status
    candidates = (out / "candidates.csv").read_bytes()
    assert not run("atlas", project, "--out", out, "--layers", "LCOE, mean_speed").status

    chosen = ["mean_speed", "lcoe"]
    assert (out / "candidates.csv").read_bytes() == candidates
    assert json.loads((out / "summary.json").read_bytes())["layers"] == chosen
    assert {path.stem for path in (out / "rasters").iterdir()} == set(chosen)
    assert list(xr.load_dataset(out / "atlas.nc").data_vars) == ["spatial_ref", *chosen]
    with closing(sqlite3.connect(out / "atlas.gpkg")) as database:
        tables = database.execute("SELECT table_name FROM gpkg_tile_matrix_set").fetchall()
        (archive,) = database.execute("SELECT content FROM qgis_projects").fetchone()
    assert {name for (name,) in tables} == set(chosen)
    qgis_project = zipfile.ZipFile(BytesIO(bytes.fromhex(archive))).read("atlas.qgs").decode()
    assert ("gpkg:lcoe<" in qgis_project, "gpkg:elevation" in qgis_project) == (True, False)

    refusal = run("screen", project, "--atlas", out, "--out", tmp_path / "again")
    assert (refusal.status, "leave out --layers" in refusal.err) == (1, True)


@pytest.mark.parametrize(
    ("layers", "words"), [(["mean_sped"], "Did you mean mean_speed"), ([], "names no layer")]
)
def test_a_wrong_choice_of_layers_is_refused_at_once(atlas, tmp_path, layers, words):
    with pytest.raises(OutputError, match=words):
        geowind.write_atlas(atlas, tmp_path / "out", layers=layers)
    assert not (tmp_path / "out").exists()
