"""A proposed farm: its land, its turbines, and its routes to the grid and to a road."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from geowind.atlas.cells import Cells
from geowind.atlas.task_key import task_key
from geowind.farm.design import (
    FarmConditions,
    FarmDesign,
    LayersAt,
    design_on,
    tower_land,
    turbine_count,
    why_no_wakes,
)
from geowind.farm.rose import FarmRose
from geowind.farm.rose_sources import rose_at
from geowind.raster.geometry import buffered
from geowind.raster.grid import padded_bounds
from geowind.screening.connection import FarmRoutes, farm_routes
from geowind.screening.context import ScreeningContext
from geowind.screening.farm_ground import CellWindow
from geowind.screening.networks import Network, VoltageRange, usable_networks
from geowind.screening.site_outline import FarmSite
from geowind.sites.yield_model import YieldModel

#: PyWake's time grows with the square of the number of turbines.
MOST_TURBINES = 300
MOST_TURBINES_OF_A_CANDIDATE = 100

_MOST_REMEMBERED = 200
_DESIGNS: dict[str, FarmDesign] = {}


@dataclass(frozen=True, eq=False)
class ProposedFarm:
    """Shapes are in the grid's CRS."""

    shape: shapely.Geometry
    means: dict[str, float]  # of the layers, with the farm's capacity and wake losses
    routes: FarmRoutes
    rose: FarmRose | None  # None in an atlas that stores no roses
    design: FarmDesign | None  # None if the farm is not laid out, and has the flat wake loss
    note: str = ""

    @property
    def centre(self) -> shapely.Point:
        return centre_inside(self.shape)

    def assumptions(self, flat: YieldModel) -> YieldModel:
        """The project's assumptions, with this farm's wake losses if it has its own."""
        return self.design.yield_model if self.design else flat


def centre_inside(shape: shapely.Geometry) -> shapely.Point:
    """The centroid, or another point of the shape if the centroid lies outside it."""
    return shape.centroid if shape.contains(shape.centroid) else shape.point_on_surface()


def proposed_farms(
    sites: list[FarmSite],
    cells: Cells,
    context: ScreeningContext,
    on_share: Callable[[float], None],
) -> tuple[list[ProposedFarm], list[str]]:
    """A farm on each site, and a warning if they cannot be laid out."""
    turbine = context.yield_model.turbine
    count = max(turbine_count(context.choices.farm_mw, turbine), 1)
    obstacle = why_no_wakes(turbine)
    if count > MOST_TURBINES_OF_A_CANDIDATE:
        obstacle = f"each has {count:,} turbines and the limit is {MOST_TURBINES_OF_A_CANDIDATE}"
    is_wanted = bool(sites and context.layout and context.layout.candidates)
    voltages = VoltageRange.for_farm(context.choices.farm_mw, context.voltage_limits)
    if not is_wanted or obstacle:
        warning = f"The candidates are not laid out and keep the flat wake loss, since {obstacle}."
        usable = usable_networks(context.networks, voltages)
        farms = [farm_on(site, None, usable, context) for site in sites]
        return farms, [warning] if is_wanted else []

    # Whole turbines may make a smaller farm than was asked for, which a weaker line suits.
    as_built = VoltageRange.for_farm(count * turbine.rated_kw / 1000, context.voltage_limits)
    voltages = voltages._replace(lowest=min(voltages.lowest, as_built.lowest))
    usable = usable_networks(context.networks, voltages)
    designs = _designs([site.shape for site in sites], count, cells, context, on_share)
    farms = []
    for site, design in zip(sites, designs, strict=True):
        note = _design_note(design, count, context.choices.farm_mw)
        farms.append(farm_on(connected_at_centre(site, usable), design, usable, context, note))
    return farms, []


def _designs(
    lands: list[shapely.Geometry],
    count: int,
    cells: Cells,
    context: ScreeningContext,
    on_share: Callable[[float], None],
) -> list[FarmDesign | None]:
    """A design for each piece of land, or None if no turbine fits. Each is a task of its own."""
    plans: dict[int, tuple[str, FarmConditions]] = {}
    designs = {}
    tasks = {}
    for index, land in enumerate(lands):
        towers = tower_places(land, context)
        if towers.is_empty:
            continue
        window = CellWindow.around(land, cells)
        conditions = conditions_at(land, window.layers_at, context)
        key = _design_key(towers, count, window, conditions)
        plans[index] = (key, conditions)
        if remembered := _DESIGNS.get(key):
            designs[key] = remembered
        else:
            tasks[key] = partial(design_on, towers, count, conditions)

    # PyWake's work holds Python's global lock, so a second local thread would gain nothing.
    workers = replace(cells.work.workers, most_threads=1)
    designs.update(zip(tasks, workers.call(list(tasks.values()), on_share), strict=True))
    _remember(designs)
    by_index = {
        index: replace(designs[key], conditions=conditions)
        for index, (key, conditions) in plans.items()
    }
    return [by_index.get(index) for index in range(len(lands))]


def _design_note(design: FarmDesign | None, count: int, farm_mw: float) -> str:
    """A note if a design is not what was asked for."""
    if design is None:
        return "No turbine fits on it, so it has no layout and keeps the flat wake loss."
    if len(design.positions) < count:
        return f"Only {len(design.positions)} of {count} turbines fit at the spacing."
    if design.capacity_mw > farm_mw * (1 + 1e-9):
        return f"Its one turbine is larger than the {farm_mw:g} MW asked for."
    return ""


def tower_places(land: shapely.Geometry, context: ScreeningContext) -> shapely.Geometry:
    """Where a tower can stand: with its blades over the land, and away from lines and roads."""
    rotor_m = context.yield_model.turbine.rotor_m
    assert rotor_m is not None
    return tower_land(land, rotor_m).difference(land_along_networks(land, context))


def land_along_networks(land: shapely.Geometry, context: ScreeningContext) -> shapely.Geometry:
    """The strips in and around this land, from which a falling turbine could hit a line or road."""
    model = context.yield_model
    assert context.layout is not None
    assert model.turbine.rotor_m is not None
    setback = context.layout.line_and_road_setback_m
    if setback is None:
        setback = model.hub_height + model.turbine.rotor_m / 2
    reach = padded_bounds(land.bounds, 2 * setback + 1)
    shapes = [shapely.clip_by_rect(each.shapes, *reach) for each in context.networks.values()]
    near = np.concatenate([np.empty(0, object), *shapes])
    if not setback:
        return shapely.Polygon()
    strips = buffered(near[~shapely.is_empty(near)], setback)
    return shapely.union_all([shapely.Polygon(), *strips])


def connected_at_centre(site: FarmSite, usable: dict[str, Network]) -> FarmSite:
    """The site with the distances from its centre, where a laid-out farm has its substation."""
    centre = centre_inside(site.shape)
    distances = {name: shapely.distance(each.shapes, centre).min() for name, each in usable.items()}
    return replace(site, means=site.means | distances)


def _design_key(
    towers: shapely.Geometry, count: int, window: CellWindow, conditions: FarmConditions
) -> str:
    """A layout does not depend on costs or flat losses, so scenarios and exports share it."""
    model, rose = conditions.yield_model, conditions.rose
    neighbours = conditions.neighbours.drop(columns="name").to_numpy(float)
    wind = (window, rose.shares, rose.north, neighbours)
    return task_key(towers, count, model.turbine, model.hub_height, conditions.settings, wind)


def _remember(designs: dict[str, FarmDesign]) -> None:
    for key, design in designs.items():
        _DESIGNS.pop(key, None)
        _DESIGNS[key] = design
    for oldest in list(_DESIGNS)[:-_MOST_REMEMBERED]:
        _DESIGNS.pop(oldest, None)


def conditions_at(
    shape: shapely.Geometry, layers_at: LayersAt, context: ScreeningContext
) -> FarmConditions:
    rose = _rose_at(shape, context)
    assert rose is not None
    assert context.layout is not None
    neighbours = context.neighbours.around(shape)
    return FarmConditions(context.yield_model, context.layout, layers_at, rose, neighbours)


def farm_on(
    site: FarmSite,
    design: FarmDesign | None,
    usable: dict[str, Network],
    context: ScreeningContext,
    note: str = "",
) -> ProposedFarm:
    flat = {
        "capacity_mw": context.choices.farm_mw,
        "wake_loss": context.yield_model.losses["wake"],
        "neighbour_wake_loss": np.nan,
        "wake_uncertainty": 0.0,  # that of a flat loss is part of the losses' uncertainty
    }
    means = site.means | (design.means() if design else flat)
    routes = farm_routes(centre_inside(site.shape), means, usable, context.prices, context.towns)
    rose = design.conditions.rose if design else _rose_at(site.shape, context)
    return ProposedFarm(site.shape, means, routes, rose, design, note)


def _rose_at(shape: shapely.Geometry, context: ScreeningContext) -> FarmRose | None:
    if context.roses is None:
        return None
    centre = centre_inside(shape)
    return rose_at(context.roses, centre.x, centre.y, context.crs)
