"""Interrupted runs, runs that meet, and runs on a cluster. The project is synthetic."""

import json
import logging
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import dask
import numpy as np
import pandas as pd
import psutil
import pytest
import rasterio
import shapely
import xarray as xr
from distributed import Client, LocalCluster

import geowind
from geowind._tasks import Workers
from geowind.atlas import block_work, cells, cluster, wind_tiles
from geowind.errors import GeowindWarning, OutputError, ProjectError
from geowind.export import forecast, rasters
from geowind.raster import tiling
from geowind.screening import proposed_farm
from tests.support import contents, write_project, write_raster

pytestmark = pytest.mark.usefixtures("blank_figures")

SETTINGS = '[region]\nresolution_m = 400\n[layers]\nelevation = "dem.tif"\nroughness = 0.03\n'
LAYOUTS = "[screening]\nfarms = 2\nfarm_mw = 10\nprospects = 0\n[layout]\ncandidates = true\n"


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Of 16 blocks of one tile each, thinned as a large one is, and taken for a long run."""
    monkeypatch.setattr(wind_tiles, "SMALLEST_TILE", 64)
    monkeypatch.setattr(tiling, "CHUNK", 32)
    monkeypatch.setattr(cells, "MOST_THINNED_CELLS", 10_000)
    monkeypatch.setattr(forecast, "LONG_FROM_CELLS", 1000)
    monkeypatch.setattr(forecast, "_SAMPLE_BLOCKS", 4)
    monkeypatch.setattr(forecast, "_SAMPLE_BLOCKS_FOR_EACH_WORKER", 1)
    write_raster(tmp_path / "dem.tif", np.random.default_rng(0).uniform(0, 60, (200, 200)))
    with dask.config.set(num_workers=2):
        yield write_project(tmp_path, settings=SETTINGS)


@pytest.fixture
def computed(monkeypatch):
    tiles = []
    compute = wind_tiles.WindTiles.values

    def recorded(self, tile, inside):
        tiles.append(tile)
        return compute(self, tile, inside)

    monkeypatch.setattr(wind_tiles.WindTiles, "values", recorded)
    return tiles


@pytest.fixture
def saved(monkeypatch):
    """The step of each block file that this process writes."""
    steps = []
    write = block_work.write_arrays

    def recorded(path, arrays):
        steps.append(path.parent.name.split("-")[0])
        write(path, arrays)

    monkeypatch.setattr(block_work, "write_arrays", recorded)
    return steps


@pytest.fixture(scope="module")
def two_workers():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        yield local


def stored(out, step="cells"):
    return sorted(out.glob(f".geowind-tiles/{step}-*/*.block"))


def interrupt(project, out, at="Computing cells"):
    def stop_halfway(step, share):
        if step == at and share >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        geowind.write_atlas(geowind.build_atlas(project), out, progress=stop_halfway)
    return stored(out)


def cells_in(folder):
    return xr.load_dataset(folder / "atlas.nc").drop_vars("spatial_ref").drop_attrs()


def assert_same_outputs(one, other):
    """Rasters are compared by their cells, and files without a date or a random name by bytes."""
    ours, theirs = contents(one), contents(other)
    assert ours.keys() == theirs.keys()
    differing = {Path(name).suffix for name in ours if ours[name] != theirs[name]}
    assert differing <= {".tif", ".nc", ".gpkg", ".kmz", ".xlsx", ".html"}
    assert ours["candidates/1.html"] == theirs["candidates/1.html"]
    xr.testing.assert_identical(*(xr.load_dataset(out / "atlas.nc") for out in (one, other)))
    for name in ("lcoe", "excluded_by"):
        for source in ("{out}/rasters/{name}.tif", "GPKG:{out}/atlas.gpkg:{name}"):
            with (
                rasterio.open(source.format(out=one, name=name)) as raster,
                rasterio.open(source.format(out=other, name=name)) as other_raster,
            ):
                np.testing.assert_array_equal(raster.read(), other_raster.read())


def test_each_tile_is_computed_once_for_all_outputs(project, computed, tmp_path):
    atlas = geowind.build_atlas(project)
    assert not computed
    geowind.write_atlas(atlas, tmp_path / "out")
    assert len(computed) == len(set(computed)) == 16


def test_a_run_resumes_from_its_whole_tiles(project, computed, tmp_path):
    out = tmp_path / "out"
    kept = interrupt(project, out)
    assert 8 <= len(kept) < 16
    # A power cut leaves files short, or of full length with zeros in them.
    kept[0].write_bytes(kept[0].read_bytes()[:-9])
    kept[1].write_bytes(bytes(kept[1].stat().st_size))
    computed.clear()
    geowind.write_atlas(geowind.build_atlas(project), out)
    assert len(computed) == 16 - len(kept) + 2
    assert not list(out.glob(".*"))
    xr.testing.assert_equal(
        cells_in(out), geowind.build_atlas(project).drop_vars("spatial_ref").compute()
    )


def test_a_run_resumes_its_files_and_its_screening_too(
    project, computed, saved, tmp_path, monkeypatch
):
    out = tmp_path / "out"
    geowind.write_atlas(geowind.build_atlas(project), tmp_path / "whole")
    interrupt(project, out, at="Scoring sites")
    scored = len(stored(out, "scores"))
    assert scored >= 8
    (damaged,) = out.glob(".geowind-tiles/files-*/atlas.nc")
    damaged.write_bytes(bytes(damaged.stat().st_size))

    computed.clear()
    saved.clear()
    written = []
    write = rasters.write_whole

    def recorded(writer, path):
        written.append(path.name)
        write(writer, path)

    monkeypatch.setattr(rasters, "write_whole", recorded)
    geowind.write_atlas(geowind.build_atlas(project), out)
    assert (computed, saved, written) == ([], ["scores"] * (16 - scored), ["atlas.nc"])
    assert_same_outputs(tmp_path / "whole", out)


def test_a_lost_geotiff_is_made_again_from_the_stored_cells(project, computed, tmp_path):
    out = tmp_path / "out"
    interrupt(project, out, at="Scoring sites")
    assert not stored(out, "geotiff")
    next(out.glob(".geowind-tiles/files-*/lcoe.tif")).unlink()
    computed.clear()
    geowind.write_atlas(geowind.build_atlas(project), out)
    assert not computed
    with rasterio.open(out / "rasters/lcoe.tif") as raster:
        np.testing.assert_array_equal(raster.read(1), cells_in(out).lcoe)


def test_other_choices_keep_the_cells_but_none_of_their_sums(project, computed, tmp_path):
    interrupt(project, tmp_path / "out", at="Writing rasters")
    write_project(tmp_path, settings=SETTINGS + "[screening]\nmw_per_km2 = 2\n")
    computed.clear()
    summary = geowind.write_atlas(geowind.build_atlas(project), tmp_path / "out", layers=["lcoe"])
    assert not computed
    region = summary["screening"]["potential"][0]
    assert region["capacity_gw"] == pytest.approx(region["available_km2"] * 2 / 1000)


@pytest.mark.parametrize(
    "change", ["[costs]\ndiscount_rate = 0.09", "[exclusions]\nmax_slope_degrees = 2", "raster"]
)
def test_tiles_of_other_inputs_are_never_used(project, computed, tmp_path, change):
    interrupt(project, tmp_path / "out")
    if change == "raster":
        write_raster(tmp_path / "dem.tif", np.random.default_rng(1).uniform(0, 60, (200, 200)))
    else:
        write_project(tmp_path, settings=SETTINGS + change)
    computed.clear()
    geowind.write_atlas(geowind.build_atlas(project), tmp_path / "out")
    assert len(set(computed)) == 16


def test_a_second_run_is_refused_and_a_killed_one_leaves_the_outputs_whole(project, run, tmp_path):
    out = tmp_path / "out"
    geowind.write_atlas(geowind.build_atlas(project, resolution=5000), out)
    before = contents(out)
    command = [sys.executable, "-m", "geowind", "atlas", project, "--out", out]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as first:
        next(line for line in first.stderr if line.startswith("Screening"))
        psutil.Process(first.pid).suspend()
        second = run("atlas", project, "--out", out)
        first.kill()
    assert (second.status, "another geowind run is writing here" in second.err) == (1, True)
    assert {name: data for name, data in contents(out).items() if name[0] != "."} == before
    assert not run("atlas", project, "--out", out).status
    assert not list(out.glob(".*"))


def test_a_long_run_states_its_needs_and_refuses_a_small_disk(project, run, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=30e6))
    result = run("atlas", project, "--out", tmp_path / "out")
    stated, refusal = result.err.split("Error")
    assert re.search(r"Expect about .+ on 2 cores, and [\d.]+ GB of memory.+GB of disk", stated)
    assert "GB are free" in refusal
    with pytest.raises(OutputError, match="fewer layers"):
        geowind.write_atlas(geowind.build_atlas(project), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_refusal_keeps_the_blocks_of_an_earlier_run(project, tmp_path, monkeypatch):
    kept = interrupt(project, tmp_path / "out")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=30e6))
    with pytest.raises(OutputError, match="GB are free"):
        geowind.write_atlas(geowind.build_atlas(project), tmp_path / "out")
    assert set(kept) <= set(stored(tmp_path / "out"))


def test_the_forecast_of_the_store_comes_true(project, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(forecast, "_gigabytes", lambda size: f"{size:.0f} bytes")
    with caplog.at_level(logging.INFO, "geowind"):
        interrupt(project, tmp_path / "out", at="Scoring sites")
    expected = int(re.search(r"(\d+) bytes more during", caplog.text)[1])
    actual = sum(path.stat().st_size for path in stored(tmp_path / "out", "*"))
    assert expected == pytest.approx(actual, rel=0.2)


def test_two_billion_cells_of_the_region_are_the_limit(tmp_path):
    """The region is a diamond of about 1,000,000 km², in a box of twice that area."""
    diamond = shapely.Polygon([(60, 0), (66.37, 6.37), (72.74, 0), (66.37, -6.37)])
    masts = pd.DataFrame({"name": ["A"], "lat": 0, "lon": 66, "height_m": 80, "mean_speed": 7})
    layers = {"elevation": 10, "roughness": 0.03}
    project = geowind.Project(masts=masts, region={"boundary": diamond}, layers=layers)
    assert geowind.build_atlas(project, resolution=25).mean_speed.size > 3e9
    with pytest.raises(ProjectError, match="the limit is 2,000,000,000"):
        geowind.build_atlas(project, resolution=20)


def test_a_cluster_gives_the_local_outputs_though_a_worker_is_killed(
    project, two_workers, saved, run, tmp_path
):
    write_project(tmp_path, settings=SETTINGS + LAYOUTS)
    assert not run("atlas", project, "--out", tmp_path / "local").status
    saved.clear()
    proposed_farm._DESIGNS.clear()
    out = tmp_path / "shared"
    victim = psutil.Process(two_workers.workers[0].pid)
    killed_at = []
    done = threading.Event()

    def kill_once_under_way():
        while len(stored(out)) < 7 and not done.is_set():
            time.sleep(0.005)
        killed_at.append(len(stored(out)))
        victim.kill()

    killer = threading.Thread(target=kill_once_under_way)
    killer.start()
    result = run("atlas", project, "--out", out, "--scheduler", two_workers.scheduler_address)
    done.set()
    killer.join()
    assert (result.status, 7 <= killed_at[0] < 16) == (0, True)
    assert not saved  # the workers wrote every block themselves
    assert json.loads((out / "summary.json").read_bytes())["screening"]["candidates"][0][
        "turbine_count"
    ]
    assert_same_outputs(tmp_path / "local", out)


def test_workers_that_cannot_see_the_folder_send_their_results_back(
    project, two_workers, computed, saved, tmp_path, monkeypatch
):
    geowind.write_atlas(geowind.build_atlas(project), tmp_path / "local")
    computed.clear()
    saved.clear()
    monkeypatch.setattr(Workers, "all_see", lambda self, folder: False)
    with Client(two_workers), pytest.warns(GeowindWarning, match="shared drive"):
        geowind.write_atlas(geowind.build_atlas(project), tmp_path / "sent")
    assert (computed, saved.count("geotiff")) == ([], 16)
    assert_same_outputs(tmp_path / "local", tmp_path / "sent")


def test_a_folder_is_shared_only_if_the_workers_find_it(two_workers, tmp_path, monkeypatch):
    """The workers have another working folder, so a relative path means another place to them."""
    monkeypatch.chdir(tmp_path)
    with Client(two_workers) as client:
        assert Workers(client).all_see(tmp_path)
        assert not Workers(client).all_see(Path())
    assert not list(tmp_path.iterdir())


def test_a_workers_error_reaches_the_user(project, two_workers, tmp_path):
    atlas = geowind.build_atlas(project)
    edited = atlas.assign(lcoe=2 * atlas.lcoe)  # the workers check each block for such edits
    with Client(two_workers), pytest.raises(OutputError, match="lcoe no longer follows"):
        geowind.write_atlas(edited, tmp_path / "out")


def test_a_scheduler_that_does_not_answer_is_named(project, run, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_S", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        result = run("atlas", project, "--out", tmp_path / "out", "--scheduler", address)
    assert f"Error: {address}: no Dask scheduler answers" in result.err
