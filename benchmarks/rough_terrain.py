"""Measure an atlas at 30 m on synthetic hills, with a synthetic land cover of 10 m.

The corridor's bundled layers are smooth at such a scale, so they are quick to compute and compress
well. Run this with `python -m benchmarks.rough_terrain`.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
import rasterio
from scipy import fft

from benchmarks.measure import time_python
from geowind._arrays import Array

_WEST, _NORTH = 146.0, -32.0
_DEGREES = 1.25  # along each side of the rasters
_ELEVATION_PIXELS = 4500  # of one arc second
_RELIEF_M = 250  # one sigma
_COVER_CLASSES = np.array([10, 20, 30, 40, 60], np.uint8)  # of WorldCover

_MASTS = "name,lat,lon,height_m,mean_speed\nA,-32.5,146.5,100,7\nB,-32.8,146.8,100,7.5\n"
_PROJECT = """masts = "masts.csv"
[region]
bounds = [146.15, -33.1, 147.1, -32.15]
resolution_m = 30
[layers]
elevation = "elevation.tif"
land_cover = "cover.tif"
land_cover_scheme = "worldcover"
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)
        write_project(folder)
        out = folder / "maps"
        run = time_python("-m", "geowind", "atlas", folder, "--out", out, "--no-layouts")
        summary = json.loads((out / "summary.json").read_bytes())
        size = sum(path.stat().st_size for path in out.rglob("*"))
    millions = summary["results"]["area_km2"] / 30**2
    steep = next(row for row in summary["screening"]["exclusions"] if row["rule"] == "slope")
    print(f"{millions:.1f} million cells, of which {steep['share']:.0%} are too steep for a farm")
    print(f"{run.seconds:.0f} s, a peak of {run.megabytes:,.0f} MB, {size / 1e9:.2f} GB written")


def write_project(folder: Path) -> None:
    random = np.random.default_rng(0)
    elevation = 1500 + _RELIEF_M * _fractal(random, longest_pixels=400)
    _write_raster(folder / "elevation.tif", elevation.astype(np.float32))
    classes = np.digitize(_fractal(random, longest_pixels=20), [-1.2, -0.5, 0.2, 1.0])
    _write_raster(folder / "cover.tif", _COVER_CLASSES[classes].repeat(3, 0).repeat(3, 1))
    (folder / "masts.csv").write_text(_MASTS, encoding="utf-8")
    (folder / "project.toml").write_text(_PROJECT, encoding="utf-8")


def _fractal(random: np.random.Generator, longest_pixels: float) -> Array:
    """A field with a sigma of 1, which is about equally steep at all shorter wavelengths."""
    size = _ELEVATION_PIXELS
    frequency = np.hypot(fft.fftfreq(size)[:, None], fft.rfftfreq(size))
    amplitude = (frequency**2 + longest_pixels**-2) ** -1.1
    field = fft.irfft2(amplitude * fft.rfft2(random.normal(size=(size, size))))
    return field / field.std()


def _write_raster(path: Path, values: Array) -> None:
    pixel = _DEGREES / len(values)
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(pixel, 0, _WEST, 0, -pixel, _NORTH)}
    options = {"dtype": values.dtype, "tiled": True, "compress": "deflate"}
    with rasterio.open(path, "w", "GTiff", *values.shape, 1, **place, **options) as file:
        file.write(values, 1)


if __name__ == "__main__":
    main()
