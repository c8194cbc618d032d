"""Modelled sites correct the wind, but they are no measurements. All data are synthetic."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import geowind
from geowind._json import plain
from geowind.atlas.evidence_counts import EvidenceCounts
from geowind.atlas.fingerprint import fingerprint_of
from geowind.cli.screen import _print_farms
from geowind.export.assumptions import validation_line
from geowind.farm.rose_sources import rose_at
from geowind.screening.candidates import _best_known_speeds
from tests.io.test_wasp_generalised import LAT, LON, lib
from tests.support import synthetic_record, write_record

MAST = {"name": "Mast", "lat": LAT, "lon": LON + 0.6, "height_m": 100, "mean_speed": 6.0}
PLACES = {"lat": [LAT] * 3, "lon": [LON, LON + 0.3, LON + 0.6]}


def project_of(*rows):
    return geowind.Project(
        masts=pd.DataFrame(rows),
        region={"bounds": (LON - 0.1, LAT - 0.1, LON + 0.7, LAT + 0.1), "resolution_m": 2000},
        layers={"elevation": 200, "roughness": 0.03},
        layout={"candidates": False},
    )


@pytest.fixture
def site(tmp_path):
    return {"name": "Model", "file": str(write_record(tmp_path, lib(), "a.lib"))}


def support_of_one(field, row, x, y):
    """The share of the variance that one observation explains, in closed form."""
    covariance = field.covariance
    distance = np.hypot(x - field.xy[row, 0], y - field.xy[row, 1])
    total = covariance.sigma**2 + covariance.nugget**2 + field.data.errors[row] ** 2
    return covariance.between(distance) ** 2 / (total * covariance.sigma**2)


def test_only_the_mast_gives_support_while_both_give_the_wind(site):
    wind = geowind.fit(project_of(site, MAST))._wind
    ground = wind.network.ground
    ours = wind.model.at(ground)
    assert ours.support == approx(support_of_one(wind.model.log_speed, 1, ground.x, ground.y))
    with_both = replace(wind.model, measured=None).at(ground)
    assert with_both.support[0] > ours.support[0] + 0.1
    assert np.array_equal([ours.speed, ours.variance], [with_both.speed, with_both.variance])


def test_a_project_of_measurements_needs_no_second_field():
    assert geowind.fit(project_of(MAST))._wind.model.measured is None


def test_cells_points_and_candidates_count_only_the_mast(site):
    project = project_of(site, MAST)
    model = geowind.fit(project)
    points = model.predict(**PLACES)
    assert list(points.nearest_mast) == ["Mast"] * 3
    atlas = geowind.build_atlas(project)
    field = model._wind.model.log_speed
    expected = support_of_one(field, 1, *np.meshgrid(atlas.x, atlas.y))
    assert np.nanmax(abs(atlas.mast_support - expected)) < 1e-3
    assert points.mast_support.is_monotonic_increasing
    screening = geowind.screen_region(atlas)
    assert set(screening.candidates.nearest_mast) == {"Mast"}
    metadata = screening._records[0].metadata
    assert metadata.masts[0]["mean_speed"] > 7
    assert _best_known_speeds(metadata, 0.14) == approx({"tall mast": 6.0})
    assert EvidenceCounts.of(metadata).counted == "1 mast and 1 modelled site"
    assert "nothing was measured: Model." in validation_line(metadata.validation)


def test_modelled_sites_alone_leave_everything_unmeasured(site, capsys):
    atlas = geowind.build_atlas(project_of(site, site | {"name": "B", "lat": LAT, "lon": 146.6}))
    assert atlas.mast_support.max() == 0
    screening = geowind.screen_region(atlas)
    farms = screening.candidates
    assert set(farms.basis) == {"unmeasured"}
    assert farms.nearest_mast.isna().all()
    metadata = screening._records[0].metadata
    evidence = EvidenceCounts.of(metadata)
    assert (evidence.counted, evidence.noun) == ("2 modelled sites", "mast")
    assert "only agreement with a model" in validation_line(metadata.validation)
    roses = metadata.places.roses
    rose = rose_at(roses, roses.masts[0].x, roses.masts[0].y, metadata.grid.crs)
    assert rose.basis.startswith("The rose was modelled at Model (0 km away)")
    _print_farms(plain(farms.drop(columns="geometry").to_dict("records")), "near masts")
    assert "Distance" not in capsys.readouterr().out


def test_a_models_series_gives_no_support_however_sure_it_is_said_to_be(tmp_path):
    path = write_record(tmp_path, synthetic_record(days=5))
    row = {"name": "A", "lat": LAT, "lon": LON, "file": str(path), "speed_uncertainty": 0.04}
    measured, modelled = (
        geowind.fit(project_of(row).replace(series={"modelled": is_modelled}))._wind
        for is_modelled in (False, True)
    )
    assert measured.model.at(measured.network.ground).support > 0.8
    assert modelled.model.at(modelled.network.ground).support == 0
    assert fingerprint_of(measured)["masts"] != fingerprint_of(modelled)["masts"]
