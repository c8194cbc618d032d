"""The web map's markers, base maps and phone view, and its use by keyboard."""

from itertools import combinations

import geopandas as gpd
import pytest
import shapely
from pytest import approx

from geowind.export.webmap_world import surroundings_of
from geowind.plot.palette import INK
from tests.export.conftest import OUTSIDE
from tests.export.map_page import MAP, card, colour, move_to, number, search, shown

MARKERS = ".leaflet-marker-icon:is(.gw-farm:not(.gw-minor), .gw-operating, .gw-dot, .gw-next)"


def assert_apart(page):
    parts = shown(page, f"{MARKERS}, .gw-label, .gw-tag")
    for (first, a), (second, b) in combinations(parts, 2):
        across, down = min(a[2], b[2]) - max(a[0], b[0]), min(a[3], b[3]) - max(a[1], b[1])
        assert min(across, down) <= 1.5, (first, second)


def numbers(page):
    return {int(text) for text, _ in shown(page, ".gw-farm:not(.gw-minor) .gw-count")}


def test_no_marker_covers_another_and_the_leading_numbers_show(show, corridor_folder):
    page = show(corridor_folder / "index.html")
    move_to(page, 25.0, 68.0, 7)
    assert "Karachi" in [text for text, _ in shown(page, ".gw-label")]
    move_to(page, 25.4, 68.3, 10)
    names = [text.partition("\n")[0] for text, _ in shown(page, ".gw-label")]
    assert names.count("Hyderabad") == 1  # both a mast and a town
    for zoom in (7, 9, 11):
        move_to(page, 25.0, 68.0, zoom)
        assert_apart(page)
        assert {1, 2, 3, 4, 5} <= numbers(page)
        counts = [text for text, _ in shown(page, ".gw-operating .gw-count")]
        assert sum(int(text[1:] or 1) for text in counts) == 36

    move_to(page, 25.0, 68.0, 7)
    clusters = page.get_by_title("operating farms: select to zoom in")
    clusters.first.press("Enter")
    assert page.evaluate(f"{MAP}.getZoom()") > 8

    # The base map has no edge, however far one zooms out or moves.
    page.add_style_tag(content=".leaflet-marker-icon, .leaflet-control { display: none }")
    move_to(page, 27, 66, 0)
    move_to(page, 80, 170, 0)
    west, south, east, north = surroundings_of((60.8, 23.6, 71.3, 32.1)).frame
    view = page.evaluate(f"{MAP}.getBounds().toBBoxString()").split(",")
    assert shapely.box(west, south, east, north).buffer(2).covers(shapely.box(*map(float, view)))
    page.locator(".folium-map").blur()  # which hides the keyboard's cross
    move_to(page, 25.3, 75.6, 11)  # in India, beyond the corridor's own layers
    assert colour(page) == INK["land"]
    move_to(page, 20, 65, 11)
    assert colour(page) == INK["sea"]


def test_masts_and_farms_stand_beside_the_map_and_the_keyboard_reaches_them(show, corridor_folder):
    tests = gpd.read_file(corridor_folder / "atlas.gpkg", layer="validation").set_index("name")
    mast = (
        gpd.read_file(corridor_folder / "atlas.gpkg", layer="masts").set_index("name").loc["Gwadar"]
    )
    page = show(corridor_folder / "index.html")
    panel = page.locator(".gw-panel").inner_text()
    assert "from 7 masts and 24 operating farms" in panel
    assert "From 2022-23 to 2024-25, 24 operating farms delivered 29% less" in panel
    page.locator("[name=layer]:checked").focus()
    page.keyboard.press("ArrowRight")
    assert page.locator(".gw-legend:visible").get_attribute("data-layer") == "lcoe"

    page.get_by_text("Check the map against").press("Enter")
    assert page.locator(".gw-mast-checks tbody tr").count() == 7
    assert page.locator(".gw-farm-checks tbody tr").count() == 24
    page.get_by_role("button", name="Master Wind", exact=True).press("Enter")
    values = card(page)
    delivered, mapped = (
        number(values[f"Capacity factor, {end}"]) for end in ("delivered", "on the map")
    )
    label = page.locator(".gw-operating .gw-label", has_text="Master Wind").inner_text()
    assert (number(label), number(label, 1)) == approx((delivered, mapped), abs=0.55)
    page.locator(".folium-map").focus()
    page.keyboard.press("Enter")
    assert "Shear exponent" in card(page)

    page.keyboard.press("Escape")
    page.get_by_title("Show the whole region").press("Enter")
    assert len(shown(page, ".leaflet-marker-icon.gw-next")) == 5
    page.get_by_title("Gwadar", exact=True).press("Enter")
    assert "Measured: 4.94 m/s at 80 m (height assumed)" in page.locator(".gw-popup").inner_text()
    predicted = tests["predicted"]["Gwadar"]
    _, at_hub, tested = page.locator(".gw-compared tr").all_inner_texts()
    assert at_hub.startswith(f"At 100 m\t{mast.mean_speed:.2f}\t{mast.atlas_mean_speed:.2f}\t")
    assert tested == f"Test at 80 m\t4.94\t{predicted:.2f}\t{predicted / 4.94 - 1:+.0%}"
    assert page.locator(".gw-popup svg polygon").count() == 1
    page.get_by_text("Open its report").press("Enter")
    page.wait_for_url("**/Gwadar.html")


def test_a_phone_gives_most_of_its_screen_to_the_map(show, corridor_folder):
    page = show(corridor_folder / "index.html", width=375)
    panel = page.locator(".gw-panel").bounding_box()
    assert (panel["width"], panel["height"] < 110) == (375, True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert all(0 < box[0] < box[2] < 375 for _, box in shown(page, MARKERS))
    assert {1, 2, 3, 4, 5} <= numbers(page)
    assert_apart(page)

    page.get_by_text("Options").press("Enter")
    page.locator(".gw-farms button").first.press("Enter")
    top_of_card = page.locator(".gw-card").bounding_box()["y"]
    assert top_of_card > 0.6 * 800
    turbines = [box for _, box in shown(page, ".gw-turbine")]
    assert len(turbines) == number(card(page)["Turbines"])
    assert all(box[0] > 0 and box[2] < 375 and box[3] < top_of_card for box in turbines)
    page.get_by_label("Close").click()
    assert page.locator(".gw-legend:visible").count() == 1

    page.set_viewport_size({"width": 800, "height": 375})  # turned on its side
    page.wait_for_function(f"{MAP}.getSize().x === 800")
    page.get_by_text("Options").click()
    page.locator(".gw-farms button").first.click()
    assert page.locator(".gw-card").bounding_box()["width"] < 400
    assert page.locator(".gw-plot").first.bounding_box()["x"] > 300


def test_online_base_maps_carry_their_credit_and_break_nothing(browser, odd_folder):
    """No request leaves the browser: the route answers for the page, and refuses the tiles."""
    page, errors, tiles = browser.new_page(), [], []
    address = "http://localhost/index.html"
    page.route(OUTSIDE, lambda route: (tiles.append(route.request), route.abort()))
    page.route(address, lambda route: route.fulfill(path=odd_folder / "index.html"))
    page.on("pageerror", errors.append)

    def choose_base(page_address, name):
        page.goto(page_address)
        page.wait_for_selector(".gw-ready")
        page.locator("summary", has_text="Base map").click()
        page.locator("[name=base]").select_option(name)
        page.get_by_text("cannot be reached").wait_for()
        return page.locator(".leaflet-control-attribution").inner_text()

    credit = choose_base((odd_folder / "index.html").as_uri(), "satellite")
    assert "EOX IT Services GmbH (Contains modified Copernicus Sentinel data 2016" in credit
    assert {tile.url.split("/")[5] for tile in tiles} == {"s2cloudless_3857"}
    assert page.locator("option[value=streets]").is_disabled()
    search(page, "10.3, 20")
    assert "Mean speed" in card(page)

    assert "© OpenStreetMap contributors" in choose_base(address, "streets")
    streets = [tile for tile in tiles if "openstreetmap" in tile.url]
    assert streets[0].headers["referer"] == "http://localhost/"
    page.close()
    assert not errors


@pytest.mark.parametrize(
    ("region", "on_land", "at_sea", "country"),
    [
        ((8, 55, 11, 57), (9.2, 56.2), (5, 56), "Denmark"),
        ((179.5, -17, 180.5, -16), (187.55, -13.6), (184, -16), "Fiji"),  # Samoa is at 172° W
        ((-57, -35, -55, -33), (-56, -32), (-50, -37), "Uruguay"),
    ],
)
def test_any_region_has_land_and_sea_around_it(region, on_land, at_sea, country):
    around = surroundings_of(region)
    land = around.shapes["land"]
    assert shapely.contains_xy(land, *on_land).any()
    assert not shapely.contains_xy(land, *at_sea).any()
    assert country in [name for name, _, _ in around.countries]
