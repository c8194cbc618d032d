import subprocess
import sys
from types import SimpleNamespace

import pytest
from pytest import approx

import geowind
from geowind.atlas.variables import VARIABLES
from geowind.cli import console
from geowind.resource import load_turbine
from tests.support import HEADER, contents, synthetic_record, write_project, write_record

pytestmark = pytest.mark.usefixtures("blank_figures")


def test_site_json_keeps_the_order_and_has_null_for_no_data(run, tmp_path):
    (tmp_path / "points.csv").write_text("lat,lon\n28.8,62.7\n35,70\n25°3'N,67°58'48\"E\n", "utf-8")
    result = run("site", "--points", tmp_path / "points.csv", "--height", 80, "--json")
    assert [point["lat"] for point in result.json] == [28.8, 35, 25.05]
    assert {"lat", "lon", "height_m", *VARIABLES} <= set(result.json[0])
    assert {result.json[1][name] for name in VARIABLES} == {None}
    assert "No data in the layers, so no result: (35, 70)" in result.err
    assert "Extrapolation, far from any mast: (28.8, 62.7)" in result.err
    alone = run("site", "--lat", 25.05, "--lon", 67.98, "--height", 80, "--json").json
    assert alone[0].pop("excluded_by") == result.json[2].pop("excluded_by") == ["operating_farms"]
    assert alone == [approx(result.json[2])]


def test_site_takes_negative_coordinates_and_an_own_curve(run, tmp_path):
    project = write_project(tmp_path, f"{HEADER}\nA,-45.8,-67.5,100,8\n")
    (tmp_path / "flat.csv").write_text("wind_speed,power_kw\n0,1000\n50,1000\n")
    options = ("--lat", -45.8, "--lon", -67.5, "--turbine", tmp_path / "flat.csv")
    printed = run("site", project, *options).out
    assert "8.00 m/s" in printed
    assert "85.3%, after assumed losses" in printed  # always at full power, less the losses


def test_mast_json(run):
    mast = run("mast", "hawksBAY", "--json").json
    assert (mast["name"], mast["record"], mast["warnings"]) == ("Hawksbay", None, [])
    assert mast["shear_exponent"] == approx(0.109, abs=1e-3)
    assert [height["height_m"] for height in mast["heights"]] == [10, 30, 60, 80]
    expected = {
        "height_m": 10,
        "n_valid": None,
        "mean_speed": 4.67,
        "annual_mean_speed": 4.67,
        "calm_share": None,
        "weibull_k": 2.0979,
        "weibull_c": 5.2784,
        "air_density": approx(1.164, abs=0.016),
        "power_density": approx(108, rel=0.02),
    }
    assert {key: mast["heights"][0][key] for key in expected} == expected
    assert {"capacity_factor", "lcoe"} <= set(mast)


def test_mast_prints_what_is_assumed(run):
    assert "sensor height, k" in run("mast", "Sanghar").out


def test_validate_lists_each_mast_in_both_forms(run):
    data, printed = run("validate", "--json").json, run("validate").out
    assert set(data["baselines"]) == {"mean", "idw"}
    assert set(data["baselines"]["idw"]) == {"mae_percent", "rmse"} <= set(data)
    for mast in data["masts"]:
        assert {"name", "height_m", "observed", "predicted", "sigma"} <= set(mast)
        assert mast["name"] in printed
        assert f"{100 * (mast['predicted'] / mast['observed'] - 1):+.1f}%" in printed


def test_init_gives_a_copy_that_runs_and_is_not_overwritten(run, tmp_path):
    folder = tmp_path / "my wind"
    assert run("init", folder).status == 0
    assert run("validate", folder / "project.toml", "--json").json == run("validate", "--json").json
    (folder / "masts.csv").write_text("edited")
    before = contents(folder)
    assert "already exists" in run("init", folder).err
    assert contents(folder) == before


def test_atlas_reports_progress_apart_from_its_summary(run, tmp_path):
    result = run("atlas", write_project(tmp_path), "--out", tmp_path / "out", "--height", 120)
    assert result.status == 0
    assert "Computing cells" in result.err
    for words in ("from 3 masts", "Wind speed at 120 m", "background: none", "index.html"):
        assert words in " ".join(result.out.split())
    for term in ("5th to 95th percentile", "90% chance of being exceeded", "No mast is near"):
        assert term in " ".join(result.out.split())
    assert "1,690 USD/kW (scaled for rotor and tower" in " ".join(result.out.split())


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_loads_no_numerical_library(option):
    command = [sys.executable, "-X", "importtime", "-m", "geowind", option]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert ("atlas" if option == "--help" else geowind.__version__) in result.stdout
    assert "numpy" not in result.stderr


def test_mast_reads_a_file_and_says_how(run, tmp_path):
    record = synthetic_record(days=20).set_axis(["A", "A sd", "speed 40m (mph)", "vane"], axis=1)
    path = write_record(tmp_path, record)
    options = (
        "--column",
        "A=speed m/s",
        "--sensor-height",
        80,
        "--lat",
        25,
        "--lon",
        68,
        "--no-flags",
    )
    printed = " ".join(run("mast", path, *options, "--out", tmp_path / "out").out.split())
    for words in ("A speed 80 m/s", "speed 40m (mph) speed 40 mph", "every 10 min", "mast.html"):
        assert words in printed
    mast = run("mast", path, *options, "--sectors", 24, "--name", "Ridge", "--json").json
    assert (mast["name"], mast["heights"][1]["n_valid"]) == ("Ridge", 2880)
    assert mast["heights"][0]["mean_speed"] == approx(0.44704 * record.iloc[:, 2].mean())
    assert len(mast["tables"]["rose"]) == 48


def test_mast_compares_all(run):
    assert len(run("mast", "--all", "--json").json) == 7
    assert "Hawksbay" in run("mast", "--all").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["Sujwal"], "Did you mean 'Sujawal'"),
        (["missing.csv"], "file not found"),
        (["Sujawal", "--reference", "long.csv"], "is a summary"),
        (["Sujawal", "--sectors", 13], "12, 16 or 24"),
        ([], "NAME or its FILEs"),
        (["Sujawal", "--all"], "not both"),
        (["--all", "--no-flags"], "cannot be used with --all"),
        (["mast.csv", "--column", "speed"], "NAME=MEANING"),
    ],
)
def test_mast_explains_what_it_cannot_do(run, arguments, words):
    result = run("mast", *arguments)
    assert result.status
    assert words in result.err


def test_every_listed_turbine_can_be_chosen(run):
    listed = run("turbines", "--json").json
    assert all(load_turbine(row["name"]).rated_kw == row["rated_kw"] for row in listed)
    assert "Adnan 2021, closed form" in run("turbines").out
    assert "closed form" in run("mast", "Sujawal", "--turbine", "Nordex N90/2500").err


def test_a_log_gets_a_line_a_minute_from_a_long_step(capsys, monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(console, "time", SimpleNamespace(monotonic=lambda: clock.now))
    with console.progress() as report:
        for seconds, share in ((0, 0), (30, 0.1), (61, 0.2), (90, 0.3), (100, 0.5), (110, 0.6)):
            clock.now = seconds
            report("Step", share)
    assert capsys.readouterr().err.splitlines() == ["Step...", "Step: 20%", "Step: 50%"]
