"""The method, step by step: project, inputs, model, atlas, candidates.

Only this module knows the order of the steps. Each step gets just the settings that it uses.
"""

from typing import Any

import xarray as xr

from geowind._progress import Progress, ignore_progress
from geowind.atlas.cells import cells_of
from geowind.atlas.dataset import Atlas, lazy_dataset
from geowind.atlas.fitted_wind import FittedWind, check_not_calm
from geowind.atlas.grid_checks import check_size
from geowind.atlas.input_record import with_excluded_areas
from geowind.atlas.inputs import PlacedInputs, WindInputs, surface_on_grid
from geowind.atlas.mast_sites import MastAssessor
from geowind.atlas.model import fit_regional_model
from geowind.atlas.region import place_region
from geowind.atlas.wind_tiles import WindTiles
from geowind.errors import ProjectError, warn
from geowind.io.atlases.read import read_atlas
from geowind.io.atlases.saved import SavedAtlas
from geowind.io.farms.table import read_fleet
from geowind.io.inspection.of_project import project_entries
from geowind.io.layers.choice import open_layers
from geowind.io.layers.land import read_land_layers, read_outline, read_zones
from geowind.io.masts.table import read_masts
from geowind.project.project import Project, atlas_settings, mast_settings, source_of
from geowind.resource import Turbine
from geowind.screening.description import describe_atlas
from geowind.screening.farm_ground import ModelGround
from geowind.screening.farm_record import FarmRecord, own_record
from geowind.screening.land import LandConstraints, check_weights, constrain_land
from geowind.screening.own_farm import FarmRequest
from geowind.screening.result import Screening, screen_cells, screening_steps
from geowind.screening.rule_areas import counting_resolution, excluded_areas
from geowind.screening.tiles import AtlasTiles
from geowind.sites.farm_wind import tie_farms
from geowind.sites.mast_terrain import tie_masts


def read_inputs(project: Project) -> WindInputs:
    """1. Read the masts and operating farms, place the region, and open the layers."""
    table = read_masts(mast_settings(project))
    check_not_calm(table)
    fleet = read_fleet(project.operating_farms)
    region = place_region(read_outline(project.region), table, fleet, source_of(project))
    layers = open_layers(project.layers, project.backgrounds, region, source_of(project))
    return WindInputs(table, fleet, region.within(layers.rasters), layers, source_of(project))


def fit_wind(inputs: WindInputs, resolution: float) -> FittedWind:
    """2. Lift the backgrounds, masts and farms to the regional wind, and krige that."""
    surface = surface_on_grid(inputs.layers, inputs.region, resolution)
    masts = tie_masts(inputs.table.masts, surface, inputs.table.source)
    farms = tie_farms(inputs.fleet, surface, has_masts=len(masts) > 0)
    return FittedWind(inputs, surface, masts, farms, fit_regional_model(masts, farms))


def find_land(project: Project, placed: PlacedInputs) -> LandConstraints:
    """3. Find where farms may stand, and what they can connect to."""
    exclusions, connection = project.exclusions, project.connection
    layers = read_land_layers(exclusions, connection, project.operating_farms, placed)
    farm_mw = project.screening.farm_mw
    return constrain_land(exclusions, connection.voltage_limits, farm_mw, layers, placed)


def map_region(
    project: Project,
    resolution: float,
    assessor: MastAssessor,
    saved: SavedAtlas | None,
    report: Progress,
) -> xr.Dataset:
    """4. Bring the regional wind down to each cell, and cost it. The cells are lazy."""
    report("Fitting the wind", 0)
    wind = fit_wind(read_inputs(project), resolution)
    check_size(wind)
    return _lazy_atlas(project, wind, find_land(project, wind), assessor, saved, report)


def _lazy_atlas(
    project: Project,
    wind: FittedWind,
    land: LandConstraints,
    assessor: MastAssessor,
    saved: SavedAtlas | None = None,
    report: Progress = ignore_progress,
) -> xr.Dataset:
    yield_model = assessor.yield_model
    saved_cells = saved.layers_for(wind, project.name, yield_model.hub_height) if saved else None
    check_weights(project.screening, land, source_of(project))
    zones = read_zones(project.region, project.screening, wind.grid, wind.region)

    wind_tiles = WindTiles(wind.region, wind.surface, wind.model, yield_model, saved_cells)
    tiles = AtlasTiles(wind_tiles, land.rules, land.networks)
    settings = atlas_settings(project)
    metadata, warnings = describe_atlas(settings, wind, assessor, land, zones, tiles.names, report)
    inputs_read = project_entries(project, wind, land, yield_model.turbine)
    metadata = metadata.model_copy(update={"inputs_read": inputs_read})
    warn(warnings)
    return lazy_dataset(tiles, wind.grid, metadata.attributes())


def screen_atlas(atlas: xr.Dataset) -> Screening:
    """5. Compute the cells, find the best farms in them, and lay those out."""
    return _screen(read_atlas(atlas), ignore_progress)


def _screen(atlas: Atlas, report: Progress) -> Screening:
    with cells_of(atlas, screening_steps(atlas.metadata), report) as cells:
        return screen_cells(cells)


def find_candidate(
    project: Project, assessor: MastAssessor, rank: int, report: Progress
) -> tuple[FarmRecord, ModelGround]:
    """Steps 1 to 5, for one candidate. Its rank depends on the layouts of all the others."""
    wind = fit_wind(read_inputs(project), project.region.resolution_m)
    check_size(wind)
    land = find_land(project, wind)
    atlas = read_atlas(_lazy_atlas(project, wind, land, assessor))
    records = _screen(atlas, report)._records
    if rank > len(records):
        cause = f"there is no candidate {rank}, since the project has {len(records)}"
        remedy = "Give a rank from candidates.csv, or raise farms under [screening]."
        raise ProjectError("option 'candidate'", cause, remedy)
    return records[rank - 1], ModelGround(wind, land.rules, assessor.yield_model)


def design_own_farm(
    project: Project, assessor: MastAssessor, request: FarmRequest
) -> tuple[FarmRecord, ModelGround]:
    """Steps 1 to 3, and then one farm from the model itself. No cell is computed."""
    wind = fit_wind(read_inputs(project), project.region.resolution_m)
    land = find_land(project, wind)
    metadata = read_atlas(_lazy_atlas(project, wind, land, assessor)).metadata
    ground = ModelGround(wind, land.rules, assessor.yield_model)
    return own_record(request, ground, land.all_networks, metadata), ground


def inspect_project(project: Project, turbine: Turbine) -> dict[str, Any]:
    """Steps 1 and 3 alone, which read every input. The wind is not fitted."""
    inputs = read_inputs(project)
    region = inputs.region.shape
    resolution = counting_resolution(region, project.region.resolution_m)
    placed = PlacedInputs(inputs, surface_on_grid(inputs.layers, inputs.region, resolution))
    land = find_land(project, placed)
    zones = read_zones(project.region, project.screening, placed.grid, region)
    areas = excluded_areas(land.rules, placed.grid, region)
    of_masts = [f"{mast.name}: {text}" for mast in inputs.table.masts for text in mast.warnings]
    readers = (inputs.table, inputs.fleet, inputs.region, inputs.layers, land, zones)
    of_readers = [text for reader in readers for text in reader.warnings]
    return {
        "name": project.name,
        "region": {
            "crs": placed.grid.crs,
            "area_km2": region.area / 1e6,
            "resolution_m": project.region.resolution_m,
            "counted_at_m": resolution,
        },
        "inputs": with_excluded_areas(project_entries(project, placed, land, turbine), areas),
        "exclusions": [
            {"rule": rule.name, "description": rule.description, "area_km2": areas[rule.name]}
            for rule in land.rules
            if rule.name in areas
        ],
        "warnings": list(dict.fromkeys([*of_readers, *of_masts])),
    }
