"""The brief says what the atlas's tables say, and prints on one sheet whatever the project."""

import json
import re
from dataclasses import replace

import pandas as pd
import pytest
import shapely
import xarray as xr
from pytest import approx

import geowind
from geowind.atlas.cells import cells_of
from geowind.atlas.metadata import StoredShortfall
from geowind.export.brief.page import brief_page
from geowind.export.brief.tables import best_sites, capacity_by_price
from geowind.io.atlases.read import read_atlas
from geowind.plot.basemap import backdrop_of
from geowind.screening.curtailment import Curtailment
from geowind.screening.farm import FarmModel
from geowind.screening.result import screen_cells
from tests import small_study
from tests.export.conftest import ODD_NAMES
from tests.support import RELEASE


def printed(show, path):
    """The page's text. It must print on one sheet, with nothing beyond that sheet's edges."""
    page = show(path, width=718)
    page.emulate_media(media="print")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1
    overflow = (
        "sheet => [sheet.scrollWidth - sheet.clientWidth, sheet.scrollHeight - sheet.clientHeight]"
    )
    assert page.locator(".sheet").evaluate(overflow) == [0, 0]
    text = " ".join(page.locator("main").inner_text().split())
    assert not re.search(r"\b(nan|inf|None)\b", text)
    return page, text


def rows(page, table):
    return [row.locator("td").all_inner_texts() for row in page.locator(f".{table} tbody tr").all()]


def write_brief(atlas, folder, edit=lambda cells, screening: (cells, screening)):
    with cells_of(read_atlas(atlas)) as whole:
        cells, screening = edit(whole, screen_cells(whole))
        html = brief_page(cells, screening, backdrop_of(cells))
    (folder / "brief.html").write_text(html, encoding="utf-8")
    return folder / "brief.html"


def study(**changes):
    return geowind.build_atlas(geowind.Project(**(small_study.keys() | changes))).compute()


@pytest.fixture(scope="module")
def screening():
    return geowind.screen_region(study())


def test_the_corridors_brief_agrees_with_its_tables(show, corridor_folder):
    page, text = printed(show, corridor_folder / "brief.html")
    farms = pd.read_csv(corridor_folder / "candidates.csv")
    shown_sites = rows(page, "sites")
    for shown, farm in zip(shown_sites, farms.head(5).itertuples(), strict=True):
        assert (shown[1], float(shown[4])) == (farm.name, approx(farm.lcoe, abs=0.051))
        assert shown[5].endswith(f" to {farm.lcoe_p90:.0f}")
        assert float(shown[-1]) == approx(farm.lcoe_curtailed, abs=0.051)
    assert f"Of the {len(farms)} candidate sites, {(farms.lcoe < 60).sum()} (" in text
    assert f"The best site then costs {farms.lcoe_curtailed[0]:.0f}" in text

    curve = pd.read_csv(corridor_folder / "tables/supply_curve.csv").set_index("lcoe")
    shown_prices = rows(page, "prices")
    assert "60 (tariff)" in [row[0] for row in shown_prices]
    assert len(shown_prices) >= 5
    for price, central, _, supported, cautious, _ in shown_prices:
        expected = curve.loc[
            int(price.split()[0]), ["capacity_gw", "supported_gw", "capacity_p90_gw"]
        ]
        assert [float(central), float(supported), float(cautious)] == approx(
            list(expected), rel=0.05
        )
    assert "their own wakes, and a new line and road" in text
    # The bundled network is too incomplete to price whole areas by.
    assert "flat wake loss of 8%, but no line or road" in text
    assert "to wakes and pay for their connection" in text

    summary = json.loads((corridor_folder / "summary.json").read_bytes())
    results = summary["results"]
    assert f"{results['extrapolated_km2'] / results['area_km2']:.0%} of the land" in text
    assert f"mean error of {summary['validation']['mae_percent']:.0f}%" in text
    assert f"M1. A mast at {summary['screening']['next_masts'][0]['name']}" in text
    numbers = page.locator("text.candidate, text.prospect").all_text_contents()
    assert sorted(map(int, numbers)) == list(farms["rank"])
    # The square overview is higher than the corridor's own base map.
    in_corner = "(path, y) => path.isPointInFill(new DOMPoint(1, y))"
    assert page.locator("path.countries").first.evaluate(in_corner, 1)
    assert page.locator("path.sea").first.evaluate(in_corner, 339)

    position = r"m, at lat ([\d.]+), lon ([\d.]*\d)"
    own_page = (corridor_folder / "candidates/1.html").read_text(encoding="utf-8")
    in_brief, on_page = ([*map(float, re.findall(position, each)[0])] for each in (text, own_page))
    assert in_brief == approx(on_page, abs=6e-4)
    assert 'class="river"' in own_page  # the Indus passes within 10 km


def test_the_low_end_of_the_range_is_a_tariff_that_is_beaten_one_time_in_ten(screening):
    context = screening._context
    costs = context.yield_model.costs.model_copy(
        update={"tariff_usd_per_mwh": best_sites(screening)[0]["lcoe_p10"]}
    )
    model = FarmModel(replace(context.yield_model, costs=costs), context.choices, context.prices)
    assert model.probability_below_tariff(screening._records[0].farm.means) == approx(0.1)


def test_a_loss_of_15_percent_makes_land_at_68_cost_80(screening):
    curve = screening.supply_curve.set_index("lcoe")["capacity_gw"]
    rising = capacity_by_price(
        screening, Curtailment(0, StoredShortfall(share=0.15, years=["2020"], farm_count=1))
    )
    (at_80,) = [row for row in rising if row.price == 80]
    assert 0 < at_80.at_shortfall == approx(curve[68])
    assert at_80.at_shortfall < at_80.central


def test_names_stay_text_and_a_project_without_farms_speaks_of_none(show, odd_folder):
    page, text = printed(show, odd_folder / "brief.html")
    assert page.locator("h1").inner_text() == ODD_NAMES[0] + "{% x"
    assert page.locator("img, script").count() == 0
    assert "operating farm" not in text
    assert "the flat, assumed wake loss, but no line or road" in text


def test_a_project_without_masts_states_its_farms_shortfall(show, fleet_folder):
    _, text = printed(show, fleet_folder / "brief.html")
    assert "3 operating farms delivered 25% less" in text
    assert "every cost is 33% higher" in text
    assert "Masts." not in text


def test_the_longest_texts_still_fit_one_sheet(show, fleet_folder, tmp_path):
    long = "Wide WWWW " * 200

    def lengthen(cells, screening):
        inputs = cells.metadata.inputs.model_copy(update={"credits": [long]})
        update = {"name": long, "warnings": [long] * 9, "inputs": inputs}
        atlas = replace(cells.atlas, metadata=cells.metadata.model_copy(update=update))
        named = [replace(each, row=each.row | {"name": "W" * 300}) for each in screening._records]
        rules = pd.DataFrame({"rule": [f"{index}{long}" for index in range(200)], "area_km2": 1})
        next_masts = screening.next_masts.assign(name="W" * 300)
        longer = replace(screening, _records=named, exclusions=rules, next_masts=next_masts)
        return replace(cells, atlas=atlas), longer

    atlas = xr.load_dataset(fleet_folder / "atlas.nc")
    _, text = printed(show, write_brief(atlas, tmp_path, lengthen))
    assert "This run gave 9 warnings" in text


def test_a_project_without_candidates_says_why(show, tmp_path):
    everything = {"layers": [{"name": "park", "file": shapely.box(145, -34, 147, -32)}]}
    atlas = study(exclusions=everything, masts=small_study.masts().head(1))
    with pytest.warns(geowind.GeowindWarning, match="No candidates"):
        page, text = printed(show, write_brief(atlas, tmp_path))
    assert "No site for a wind farm was found: all land is excluded by 'park'" in text
    assert "The map is not validated" in text
    assert page.locator("table").count() == 0


def test_a_calm_region_promises_nothing(show, tmp_path):
    atlas = study(masts=small_study.masts().assign(mean_speed=1.2))
    _, text = printed(show, write_brief(atlas, tmp_path))
    assert "No candidate site costs less than the assumed tariff" in text
    assert "No available land costs under 1,000 USD/MWh" in text


def test_the_stored_atlas_warns_of_its_model_and_has_flat_wakes(show, tmp_path):
    with pytest.warns(geowind.GeowindWarning, match="earlier geowind"):
        path = write_brief(xr.load_dataset(RELEASE / "atlas/atlas.nc"), tmp_path)
    page, text = printed(show, path)
    best = pd.read_csv(RELEASE / "atlas/candidates.csv").iloc[0]
    assert float(rows(page, "sites")[0][4]) == approx(best.lcoe, abs=0.051)
    assert "counted roughness twice" in text
    assert "own wakes" not in text
    assert "flat wake loss of 8%, and a new line and road" in text
    assert "The sites above differ" not in text
