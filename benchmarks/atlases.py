"""Whole runs of the command, each in a process of its own."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.measure import Case, time_python

_SECONDS_FOR_LAYOUTS = 30

# The least that any program with these outputs does: import, and write each layer once.
BASELINE_SCRIPT = """
import sys, numpy, rasterio
import dask.array, folium, geopandas, jinja2, matplotlib.figure, netCDF4, pydantic, pyogrio
import scipy.interpolate, scipy.ndimage, scipy.optimize, scipy.spatial, shapely, typer, xarray
for number, layer in enumerate(numpy.load(sys.argv[1] + "/layers.npy")):
    place = {"crs": "EPSG:6933", "transform": rasterio.Affine(1000, 0, 0, 0, -1000, 0)}
    with rasterio.open(
        f"{sys.argv[1]}/{number}.tif", "w", "COG", *layer.shape[::-1], 1, dtype="float32",
        nodata=numpy.nan, compress="deflate", **place,
    ) as file:
        file.write(layer, 1)
"""


def default_atlas() -> Iterator[Case]:
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)
        out = folder / "maps"
        laid_out = time_python("-m", "geowind", "atlas", "--out", out, repeats=2)
        ours = time_python("-m", "geowind", "atlas", "--out", out, "--no-layouts", repeats=3)
        layers = xr.load_dataset(out / "atlas.nc").drop_vars("spatial_ref").to_dataarray()
        np.save(folder / "layers.npy", layers.to_numpy())
        baseline = time_python("-c", BASELINE_SCRIPT, folder, repeats=3)
        our_layer_count = len(list(out.glob("rasters/*.tif")))
        baseline_layer_count = len(list(folder.glob("*.tif")))
    yield Case(
        work="The default atlas without layouts, every output",
        peer="Imports, and each layer as a GeoTIFF",
        ours=ours,
        peer_seconds=baseline.seconds,
        target_speedup=1 / 2.5,
        difference=f"{baseline_layer_count} layers each",
        agrees=our_layer_count == baseline_layer_count,
        most_megabytes=1000,
    )
    yield Case(
        work="The default atlas with layouts",
        peer="The same without layouts",
        ours=laid_out,
        peer_seconds=ours.seconds,
        target_speedup=1 / round(1 + _SECONDS_FOR_LAYOUTS / ours.seconds, 1),
        difference=f"{laid_out.seconds - ours.seconds:.0f} s more, of {_SECONDS_FOR_LAYOUTS}",
        agrees=True,
        most_megabytes=1000,
    )


def start_up() -> Iterator[Case]:
    ours = time_python("-m", "geowind", "--help", repeats=15)
    peer = time_python("-c", "import typer", repeats=15)
    yield Case(
        work="`geowind --help`",
        peer="Importing typer",
        ours=ours,
        peer_seconds=peer.seconds,
        target_speedup=1 / 2,
        difference="",
        agrees=True,
    )
