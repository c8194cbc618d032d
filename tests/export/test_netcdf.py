"""atlas.nc under the CF conventions, and under any path. The study is synthetic."""

import re

import netCDF4
import numpy as np
import pytest

import geowind
from geowind.atlas.cells import cells_of
from geowind.atlas.exclusion_codes import coded_rules
from geowind.errors import OutputError
from geowind.export.netcdf import NetcdfFile, flag_attributes
from geowind.io import netcdf
from geowind.io.atlases.read import read_atlas
from geowind.io.atlases.saved import SavedAtlas
from tests import small_study


@pytest.fixture(scope="module")
def atlas():
    return geowind.build_atlas(small_study.project()).compute()


def written(dataset, path):
    atlas = read_atlas(dataset)
    file = NetcdfFile.of(atlas)
    with cells_of(atlas, [file.step]) as cells:
        file.write(cells.work.store, path)
    return path


def test_the_flags_decode_to_the_rules_of_each_cell(atlas, tmp_path):
    with netCDF4.Dataset(written(atlas, tmp_path / "atlas.nc")) as file:
        assert "geowind" in file.history
        layer = file["excluded_by"]
        assert layer.dtype == layer.flag_masks.dtype == layer.flag_values.dtype == np.int32
        flags = zip(layer.flag_meanings.split(), layer.flag_masks, layer.flag_values, strict=True)
        cells = layer[:]
        found = {name: (cells & mask == value).filled(False) for name, mask, value in flags}
    codes = atlas.excluded_by.fillna(0).to_numpy().astype(int)
    assert (np.ma.getmaskarray(cells) == atlas.excluded_by.isnull()).all()
    assert (codes == -1).any()
    assert (found.pop("beside_an_exclusion") == (codes == -1)).all()
    for rule in read_atlas(atlas).metadata.screening.rules:
        assert (found[rule["rule"]] == ((codes > 0) & (codes & rule["code"] > 0))).all()


def test_any_name_of_a_rule_gives_one_allowed_word():
    names = ["Parks (own)", "Parks, own", "پارک", "جھیل"]
    rules = [{"rule": name, "code": 2**bit} for bit, name in enumerate(names)]
    words = flag_attributes(rules)["flag_meanings"].split()
    assert len(set(words)) == len(names) + 1
    assert all(re.fullmatch(r"[\w.+@-]+", word, re.ASCII) for word in words)


def test_rules_beyond_the_first_layer_have_their_flags_in_the_next():
    names = [f"park{number}" for number in range(26)]
    rules = coded_rules(names, names)
    first, second = (flag_attributes(rules, name) for name in ("excluded_by", "excluded_by_2"))
    assert first["flag_meanings"].endswith("park22 further_rules beside_an_exclusion")
    assert second["flag_meanings"] == "park23 park24 park25"
    assert second["flag_masks"].tolist() == [1, 2, 4]


@pytest.fixture
def as_on_windows(monkeypatch):
    """The library refuses a path with letters outside ASCII, as it does there."""

    class Library:
        @staticmethod
        def Dataset(path, *arguments, **options):
            if not str(path).isascii():
                raise PermissionError(path)
            return netCDF4.Dataset(path, *arguments, **options)

    monkeypatch.setattr(netcdf, "netCDF4", Library)
    monkeypatch.setattr(netcdf, "_TAKES_ONLY_ASCII", True)


@pytest.mark.usefixtures("as_on_windows")
def test_a_folder_in_urdu_is_written_and_read(atlas, tmp_path):
    folder = tmp_path / "نقشے"
    folder.mkdir()
    path = written(atlas, folder / "atlas.nc")
    assert SavedAtlas.open(folder).atlas.metadata == read_atlas(atlas).metadata
    with netcdf.open_netcdf(path) as stored:
        np.testing.assert_array_equal(stored.excluded_by, atlas.excluded_by)
    path.write_bytes(b"not NetCDF")
    with pytest.raises(OutputError, match="damaged"):
        SavedAtlas.open(folder)


@pytest.mark.usefixtures("as_on_windows")
def test_a_home_in_urdu_needs_a_shared_folder(tmp_path, monkeypatch):
    home = tmp_path / "علی"
    home.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(home))
    monkeypatch.delenv("PROGRAMDATA", raising=False)
    monkeypatch.delenv("PUBLIC", raising=False)
    with pytest.raises(OutputError, match="TMPDIR"), netcdf.create_netcdf(home / "a.nc"):
        pass
    monkeypatch.setenv("PUBLIC", str(tmp_path))
    with netcdf.create_netcdf(home / "a.nc"):
        pass
    assert sorted(tmp_path.rglob("*")) == [home, home / "a.nc"]
