"""Factors, senses of direction and hemispheres that synthetic files state in words."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import geowind
from geowind.errors import TableError
from geowind.io.coordinates import NAME, POSITION, row_position
from geowind.io.series.headings import read_heading
from geowind.io.series.read import read_record
from geowind.io.tables.columns import Column
from geowind.io.tables.table import read_table
from geowind.project.series import SeriesOptions
from tests.io.test_wasp_generalised import gwc, lib
from tests.support import write_record

TIMES = pd.date_range("2021-03-10", periods=12, freq="10min", name="time")
SPEEDS = np.linspace(5.1, 9.5, 12)
COLUMNS = (NAME, *POSITION, Column("mean_speed", (), "speed"), Column("direction", (), "angle"))
TAB = "Synthetic\n25 68 80\n2 1 0\n60 40\n1 100 200\n2 500 500\n3 400 300\n"


def series(folder, values, title="", footer="", **options):
    text = f"{title}\n{pd.DataFrame(values, TIMES).to_csv()}{footer}"
    return read_record([write_record(folder, text)], SeriesOptions(**options))


def table(folder, text):
    return read_table(write_record(folder, text), COLUMNS)


@pytest.mark.parametrize(
    ("title", "heading"),
    [
        ("Multiply speeds by 0.1", "WS80"),
        ("# Divide the wind speeds by 10 to get m/s.", "WS80 (m/s)"),
        ("Multiply speeds by 0.1", "WS80 (0.1 m/s)"),  # said twice, applied once
    ],
)
def test_an_order_to_scale_the_speeds_is_followed(tmp_path, title, heading):
    record = series(tmp_path, {heading: 10 * SPEEDS, "WS80 SD": 7, "WD80": 200}, title)
    assert record.values[heading].to_numpy() == approx(SPEEDS)
    assert record.deviations[heading].to_numpy() == approx(0.7)
    assert (record.values["WD80"] == 200).all()


@pytest.mark.parametrize(
    "line",
    [
        "Scale factor: 0.1",
        "scale_factor=1e-2",
        "Multiplier,0.765",
        "Scaling: 1/10",
        "Scale;1;0.1",
        "Values are multiplied by 2",
        "Multiply speeds by 1.94 for other units",
    ],
)
def test_any_other_factor_gets_a_warning(tmp_path, line):
    columns = {"WS80": SPEEDS}
    for record in (series(tmp_path, columns, line), series(tmp_path, columns, footer=line)):
        assert record.values["WS80"].to_numpy() == approx(SPEEDS)
        assert f"'{line}' is not applied" in " ".join(record.warnings)
    assert line in table(tmp_path, f"{line}\nname,mean_speed\nA,7").warnings[0]


@pytest.mark.parametrize("line", ["Scale factor: 1.0", "Map scale 1:50000", "Mesoscale run 3"])
def test_a_line_that_changes_nothing_gets_no_warning(tmp_path, line):
    assert not table(tmp_path, f"{line}\nname,mean_speed\nA,7").warnings


def test_impossible_speeds_are_blamed_on_the_factor(tmp_path):
    with pytest.raises(TableError, match=r"Scale factor: 0\.1.*Multiply speeds by 0\.1"):
        series(tmp_path, {"WS80": 10 * SPEEDS}, "Scale factor: 0.1")


def test_a_unit_that_only_the_title_of_a_table_states_gets_a_warning(tmp_path):
    assert "knots" in table(tmp_path, "Speeds in knots\nname,mean_speed\nA,7").warnings[0]
    assert not table(tmp_path, "Speeds in knots\nname,mean_speed (kn)\nA,7").warnings


@pytest.mark.parametrize(
    ("title", "heading", "meaning", "direction"),
    [
        ("", "Dir 80m (blowing to)", None, 210),
        ("", "Direction to (deg)", None, 210),
        ("", "WD80 (to)", None, 210),
        ("", "Wind direction (towards)", "direction 80 m deg", 210),
        ("", "vane", "direction towards", 210),
        ("Direction: blowing to", "WD80", None, 210),
        ("Directions are those the wind blows towards, clockwise from north", "WD80", None, 210),
        ("Wind direction: oceanographic convention", "WD80", None, 210),
        ("Direction: blowing to", "WD80", "direction from", 30),
        ("Direction: blowing to", "WD80 (from)", None, 30),
        ("", "Direction (from, not towards)", None, 30),
        ("", "Direction relative to north", None, 30),
        ("Direction: from north towards east", "WD80", None, 30),
        ("Boom direction: towards 270", "WD80", None, 30),
    ],
)
def test_directions_that_the_wind_blows_to_are_turned(tmp_path, title, heading, meaning, direction):
    columns = {heading: meaning} if meaning else {}
    record = series(tmp_path, {"WS80": SPEEDS, heading: 30}, title, columns=columns)
    assert (record.values[heading] == direction).all()
    assert ("turned by 180°" in " ".join(record.warnings)) == (bool(title) and direction == 210)


@pytest.mark.parametrize(
    "head", ["Direction: blowing to\nname,direction", "name,direction\n,degrees towards"]
)
def test_a_table_of_such_directions_is_refused(tmp_path, head):
    with pytest.raises(TableError, match="that the wind blows to"):
        table(tmp_path, f"{head}\nA,30")


@pytest.mark.parametrize(
    ("title", "heading", "size"),
    [
        ("", "Speed 80 m (ft/min)", 0.00508),
        ("", "WS80 ft/min", 0.00508),
        ("", "speed_80m_fpm", 0.00508),
        ("", "Speed 80m [m/min]", 1 / 60),
        ("Speeds in feet per minute", "WS80", 0.00508),
    ],
)
def test_speeds_per_minute_are_converted(tmp_path, title, heading, size):
    record = series(tmp_path, {heading: SPEEDS / size}, title)
    assert record.values[heading].to_numpy() == approx(SPEEDS)
    assert record.sensors[0].height_m == 80


@pytest.mark.parametrize("heading", ["Speed_100ft_min", "Speed 80 m min", "WS_80_m_Min"])
def test_a_minimum_at_a_height_is_no_unit(heading):
    assert read_heading(heading).statistic == "other"


@pytest.mark.parametrize(
    "head",
    [
        "Lat (N/S),Lon (E/W)",
        "Latitude [°N/°S],Longitude (W/E)",
        "Lat (+N/-S),Lon (E+/W-)",
        "Lat (North/South),Lon (E-W)",
        "lat,lon\nN/S,E/W",
    ],
)
def test_under_both_hemispheres_each_cell_gives_its_own(tmp_path, head):
    rows = table(tmp_path, f"{head}\n24.8,68.3\n24.8S,68.3W\n-24.8,68.3E").rows
    assert [row_position(row) for row in rows] == [(24.8, 68.3), (-24.8, -68.3), (-24.8, 68.3)]


@pytest.mark.parametrize("head", ["lat,Lon (+W/-E)", "lat,Lon (E-/W+)", "lat,lon\nN/S,+W/-E"])
def test_longitude_that_counts_to_the_west_is_refused(tmp_path, head):
    with pytest.raises(TableError, match="west as positive"):
        table(tmp_path, f"{head}\n24.8,68.3")


def test_a_column_of_hemispheres_is_not_ignored_silently(tmp_path):
    assert "minus sign" in table(tmp_path, "lat,lon,E/W\n24.8,68.3,W").warnings[0]


@pytest.mark.parametrize(
    ("text", "name", "right_name"),
    [
        (lib(), "a.txt", "a.lib"),
        (lib(), "a.tab", "a.lib"),
        (gwc(), "a.xml", "a.gwc"),
        (TAB, "a.csv", "a.tab"),
        (TAB, "a.lib", "a.tab"),
    ],
    ids=range(5),
)
def test_a_renamed_wasp_file_is_named_and_the_remedy_works(tmp_path, text, name, right_name):
    with pytest.raises(TableError, match=f"it is a WAsP .*Rename it to {right_name}"):
        geowind.read_mast(write_record(tmp_path, text, name))
    assert geowind.read_mast(write_record(tmp_path, text, right_name)).is_placed
