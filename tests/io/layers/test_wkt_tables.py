"""Synthetic layers in CSV files with a column of WKT."""

import pytest
import shapely
from pyproj import CRS
from pytest import approx

from geowind.errors import GeowindWarning, LayerError
from geowind.io.coordinates import NAME, POSITION, row_position
from geowind.io.inspection.of_file import file_entry
from geowind.io.layers.boundary import read_boundary
from geowind.io.tables.table import read_table
from tests.io.layers.test_vector_forms import AREA, PARK, frame_of, reader_at
from tests.support import write_record

IN_UTM = frame_of(PARK).to_crs(32631).geometry[0].wkt
FORMS = {
    "QGIS": f'WKT,name\n"{PARK.wkt}",Park\n',
    "geopandas": frame_of(PARK).to_csv(),
    "semicolons below a title": f"Parks, 2020\nname;area;shape\nPark;1,5;{PARK.wkt}\n\n",
    "one column": f"wkt\n{PARK.wkt}\n",
    "beside its centre": f'lat,lon,geom\n50.05,0,"{PARK.wkt}"\n',
    "PostGIS": f'geom,name\n"SRID=32631;{IN_UTM}",Park\n',
    "column crs": f'wkt,crs\n"{IN_UTM}",EPSG:32631\n',
    "long cell": f'wkt,name\n"{shapely.segmentize(PARK, 5e-5).wkt}",Park\n',
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_park(tmp_path, form):
    reader = reader_at()
    shapes = reader.shapes(write_record(tmp_path, FORMS[form], "park.csv"))
    assert shapely.area(shapes).sum() == approx(AREA, rel=1e-3)
    assert ("assumed" in " ".join(reader.warnings)) == (form not in ("PostGIS", "column crs"))


def test_projected_wkt_needs_its_crs_and_a_side_file_gives_it(tmp_path):
    path = write_record(tmp_path, f'wkt,class\n"{IN_UTM}",2\n"POINT (0 0)",1\n', "park.csv")
    with pytest.raises(LayerError, match=r"states no CRS.*\.prj"):
        reader_at().shapes(path)
    path.with_suffix(".prj").write_text(CRS(32631).to_wkt())
    assert shapely.area(reader_at().shapes(path, where="class > 1")) == approx([AREA], rel=1e-3)


def test_it_serves_as_a_boundary_and_can_be_inspected(tmp_path):
    path = write_record(tmp_path, f'geom,name\n"SRID=4326;{PARK.wkt}",Park\n', "park.csv")
    assert read_boundary(path, "boundary").area == approx(PARK.area)
    assert "CSV with WKT" in str(file_entry(path))


def test_points_stand_in_for_lat_and_lon(tmp_path):
    path = write_record(tmp_path, "name,WKT\n007,POINT (68.3 24.8)\n", "masts.csv")
    with pytest.warns(GeowindWarning, match="assumed"):
        (row,) = read_table(path, (NAME, *POSITION)).rows
    assert (row.text("name"), row_position(row)) == ("007", (24.8, 68.3))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (f'"{PARK.wkt}",A\n"{PARK.wkt[:-9]}",B', "line 3.*not valid WKT"),
        (f"{PARK.wkt},A", "quotes around"),
        ("SRID=4326;POINT (0 50),A\nSRID=32631;POINT (0 50),B", "several systems"),
    ],
)
def test_a_fault_is_named(tmp_path, rows, cause):
    with pytest.raises(LayerError, match=cause):
        reader_at().shapes(write_record(tmp_path, f"wkt,name\n{rows}\n", "park.csv"))
