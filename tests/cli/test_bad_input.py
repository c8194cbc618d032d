"""Each fault gets a message with the file, the cause and the remedy, and writes nothing."""

import numpy as np
import pytest

from tests.support import HEADER, THREE_MASTS, UNIFORM, write_project, write_raster

pytestmark = pytest.mark.usefixtures("blank_figures")

DEM = '[layers]\nroughness = 0.03\nelevation = "{}.tif"\n'
SINDH = f"{HEADER}\nA,25.0,68.0,80,7\nB,25.5,68.5,80,7\n"
SWAPPED = f"{HEADER}\nA,68.0,25.0,80,7\nB,68.5,25.5,80,7\n"
BOUNDS = "[region]\nbounds = [66.5, 24.0, 69.0, 26.0]\n"

FAULTS = {
    "missing raster": (THREE_MASTS, DEM.format("dme"), "dme.tif", "not found", "mean 'dem.tif'"),
    "mistyped key": (THREE_MASTS, "[layers]\nroughnes = 1\n", "project.toml", "roughnes", "mean"),
    "negative speed": (f"{HEADER}\nA,25,68,80,-7\n", "", "masts.csv, line 2", "negative", "Give"),
    "no crs": (THREE_MASTS, DEM.format("bare"), "bare.tif", "no coordinate reference", "Assign"),
    "not a raster": (THREE_MASTS, DEM.format("text"), "text.tif", "not a raster", "GeoTIFF"),
    "mast 1 km outside": (
        THREE_MASTS + "Far,-33,146.911,80,7\n",
        DEM.format("dem"),
        "dem.tif",
        "'Far' (lat -33, lon 146.911) lies outside",
        "raster that covers it",
    ),
    "mast on nodata": (THREE_MASTS, DEM.format("holed"), "holed.tif", "'A'", "state its elevation"),
    "mast outside the background": (
        SINDH,
        '[layers]\nbackground = "east.tif"\n',
        "east.tif",
        "'A' (lat 25, lon 68) lies outside",
        "covers it",
    ),
    "all swapped": (SWAPPED, "", "masts.csv", "outside the bundled layers", "look swapped"),
    "swapped, with a region": (SWAPPED, BOUNDS + UNIFORM, "masts.csv", "swapped", "Exchange"),
    "swapped, with a raster": (SWAPPED, DEM.format("sindh"), "sindh.tif", "outside", "swapped"),
    "one swapped": (SINDH + "C,68.2,25.2,80,7\n", UNIFORM, "masts.csv", "'C'", "Exchange"),
    "no terrain": (THREE_MASTS, "", "project.toml", "no elevation or roughness", "[layers]"),
    "kelvin": (THREE_MASTS, UNIFORM + "temperature = 293\n", "project.toml", "293", "unit"),
    "other scheme": (
        THREE_MASTS,
        '[layers]\nelevation = 0\nland_cover = "dem.tif"\nland_cover_scheme = "igbp"\n',
        "dem.tif",
        "class 100",
        "land_cover_scheme",
    ),
    "sensor in the canopy": (
        f"{HEADER}\nA,25,68,2,3\n",
        "[layers]\nroughness = 1.5\n",
        "masts.csv",
        "barely above",
        "State the mast's own roughness",
    ),
    "huge grid": (
        SINDH,
        "[region]\nbounds = [67, 24, 70, 27]\nresolution_m = 5\n" + UNIFORM,
        "project.toml",
        "limit",
        "coarser",
    ),
}


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("fault", FAULTS)
def test_atlas_refuses(run, tmp_path, fault):
    masts, settings, *words = FAULTS[fault]
    write_raster(tmp_path / "dem.tif", lambda x, y: 100)
    write_raster(tmp_path / "bare.tif", lambda x, y: 100, crs=None)
    write_raster(tmp_path / "holed.tif", lambda x, y: np.where(x < 146.1, 0, 100), nodata=0)
    write_raster(tmp_path / "sindh.tif", lambda x, y: 100, (67, 24, 70, 27))
    write_raster(tmp_path / "east.tif", lambda x, y: 5, (68.2, 24, 70, 27))
    (tmp_path / "text.tif").write_text("no picture")
    result = run("atlas", write_project(tmp_path, masts, settings), "--out", tmp_path / "out")
    assert (result.status, result.out) == (1, "")
    for part in words:
        assert part in result.err.splitlines()[-1]
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("validate", "nowhere.toml"), "nowhere.toml: file not found"),
        (("mast", "Sujawl"), "Did you mean 'Sujawal'?"),
        (("site", "--lat", 68, "--lon", 25), "look swapped"),
        (("site", "--lat", 35, "--lon", 70), "has no data in the layers"),
        (("site", "--lat", "nan", "--lon", 70), "not an angle"),
        (("site", "--lat", 25), "--lat and --lon"),
        (("site", "--points", "nowhere.csv"), "file not found"),
        (("mast", "Sujawal", "--height", -5), "option 'height'"),
        (("mast", "Sujawal", "--height", "nan"), "option 'height'"),
        (("mast", "Sujawal", "--turbine", "nowhere.csv"), "file not found"),
    ],
)
def test_other_commands_refuse(run, arguments, words):
    result = run(*arguments, "--json")
    assert result.status != 0
    assert (result.out, words in result.err) == ("", True)


def test_a_mast_outside_a_raster_runs_on_its_stated_value_with_a_warning(run, tmp_path):
    write_raster(tmp_path / "dem.tif", lambda x, y: 100)
    masts = f"{HEADER},elevation\nA,-33,146,80,7,\nFar,-33,147.2,80,7,1900\n"
    project = write_project(tmp_path, masts, DEM.format("dem"))
    far = run("mast", "Far", "--project", project, "--json").json
    assert far["air_density"] == pytest.approx(1.0065, abs=1e-4)  # standard air at 2,000 m
    assert any("outside a terrain raster" in warning for warning in far["warnings"])
    assert run("atlas", project, "--out", tmp_path / "out", "--resolution", 5000).status == 0
