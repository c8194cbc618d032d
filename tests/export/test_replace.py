"""Earlier outputs survive a failed run, and other people's files survive any run."""

import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import geopandas as gpd
import pytest

import geowind
from geowind.errors import LayerError, OutputError
from geowind.export import geotiff, outputs
from tests.support import contents, write_project, write_raster


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    geowind.write_atlas(geowind.build_atlas(write_project(folder), resolution=5000), folder / "out")
    return folder / "out"


@pytest.fixture
def out(first_run, tmp_path):
    return shutil.copytree(first_run, tmp_path / "out")


@pytest.fixture
def atlas(tmp_path):
    return geowind.build_atlas(write_project(tmp_path), resolution=4000)


def fail_with(error):
    def fail(*_, **__):
        raise error

    return fail


def test_a_second_run_replaces_its_own_files_and_keeps_the_rest(atlas, out):
    (out / "rasters/mine.tif").write_text("mine")
    before = contents(out)
    geowind.write_atlas(atlas, out)
    after = contents(out)
    assert after.keys() == before.keys()
    kept = {name for name in after if after[name] == before[name]}
    assert {name for name in kept if name.endswith((".tif", ".gpkg", ".nc", ".png"))} == {
        "rasters/mine.tif"
    }
    assert json.loads(after["summary.json"])["grid"]["resolution_m"] == 4000


def test_a_fault_met_in_a_tile_leaves_the_outputs_whole(out, tmp_path, monkeypatch):
    # The check for blank land samples the raster, and would meet so large a fault first.
    monkeypatch.setattr("geowind.screening.description.blank_shares", lambda wind: {})
    write_raster(tmp_path / "dem.tif", lambda x, y: 100 - 9999 * (x > 146.6))
    project = write_project(tmp_path, settings='[layers]\nelevation = "dem.tif"\nroughness = 0.1\n')
    before, atlas = contents(out), geowind.build_atlas(project)
    with pytest.raises(LayerError, match="-9899"):
        geowind.write_atlas(atlas, out)
    assert contents(out) == before


def test_ctrl_c_in_the_last_step_leaves_no_trace(atlas, out, monkeypatch):
    monkeypatch.setattr(outputs, "draft_reports", fail_with(KeyboardInterrupt))
    before = contents(out.parent)
    for folder in (out, out.parent / "new" / "deep"):
        with pytest.raises(KeyboardInterrupt):
            geowind.write_atlas(atlas, folder)
    assert contents(out.parent) == before


def test_a_full_disk_is_named(atlas, out, monkeypatch):
    monkeypatch.setattr(geotiff, "write_cog", fail_with(RuntimeError("seek error")))
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=0))
    with pytest.raises(OutputError, match="the disk is full"):
        geowind.write_atlas(atlas, out)


def test_a_locked_file_brings_back_those_already_replaced(atlas, out, monkeypatch):
    replace = Path.replace

    def locked(self, target):
        if target == out / "rasters/lcoe.tif":
            raise PermissionError(13, "in use")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked)
    before = contents(out)
    with pytest.raises(OutputError, match="close programs"):
        geowind.write_atlas(atlas, out)
    assert contents(out) == before


@pytest.mark.parametrize("name", ["index.html", "summary.json", "atlas.gpkg"])
def test_someone_elses_file_of_the_same_name_is_left_alone(atlas, tmp_path, name):
    (tmp_path / name).write_text("[1]")
    with pytest.raises(OutputError, match=f"{name}: this exists and geowind did not write it"):
        geowind.write_atlas(atlas, tmp_path)
    assert (tmp_path / name).read_text() == "[1]"


def test_a_layer_added_to_the_geopackage_is_not_lost(atlas, out):
    gpd.GeoSeries.from_xy([146], [-33], crs=4326).to_file(out / "atlas.gpkg", layer="my grid")
    with pytest.raises(OutputError, match="my grid"):
        geowind.write_atlas(atlas, out)
    with pytest.raises(OutputError, match="my grid"):
        geowind.write_geopackage(atlas, out / "atlas.gpkg")


def test_a_geopackage_that_is_open_elsewhere_is_not_replaced(atlas, out):
    (out / "atlas.gpkg-wal").touch()
    with pytest.raises(OutputError, match="open in another program"):
        geowind.write_atlas(atlas, out)
