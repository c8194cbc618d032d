"""Gather the metadata of a new atlas."""

from typing import Any

import numpy as np
import shapely
from threadpoolctl import threadpool_limits

from geowind._json import plain
from geowind._progress import Progress
from geowind._version import __version__
from geowind.atlas import metadata as stored
from geowind.atlas.fingerprint import fingerprint_of
from geowind.atlas.fitted_wind import FittedWind
from geowind.atlas.fleet_description import describe_fleet
from geowind.atlas.grid_checks import blank_shares, grid_warnings
from geowind.atlas.mast_sites import MastAssessor
from geowind.atlas.model import MODEL_VERSION
from geowind.atlas.validation import can_validate, validate
from geowind.project.project import AtlasSettings
from geowind.screening.areas import RasterArea
from geowind.screening.connection import connection_words
from geowind.screening.land import LandConstraints
from geowind.screening.land_layers import NamedAreas, Zones
from geowind.screening.networks import Network
from geowind.screening.rules import stored_rules
from geowind.sites.assessment.result import figures_of, report_content
from geowind.sites.mast_table import without_folder

# A network is stored at the finest of these tolerances that keeps it within the vertices.
_TOLERANCES_M = (20, 100, 500)
_MOST_VERTICES = 400_000
_DIRECTION_NODES = 48  # along each side of the grid
_FEWEST_OBSERVATIONS_FOR_THREADS = 300


def describe_atlas(
    settings: AtlasSettings,
    wind: FittedWind,
    assessor: MastAssessor,
    land: LandConstraints,
    zones: Zones,
    layer_names: list[str],
    report: Progress,
) -> tuple[stored.AtlasMetadata, list[str]]:
    """The metadata, and the warnings with their full paths. Masts are assessed and validated."""
    masts = assessor.assess_network(wind, report)
    blank = blank_shares(wind)
    of_wind = [*wind.warnings, *assessor.yield_model.warnings, *grid_warnings(wind, blank)]
    warnings = list(dict.fromkeys([*of_wind, *land.warnings, *zones.warnings]))
    report("Validating", 0)
    validation = _validation(wind)
    metadata = stored.AtlasMetadata(
        geowind_version=__version__,
        model_version=MODEL_VERSION,
        name=settings.name,
        inputs=stored.StoredInputs(
            project=settings.project_file,
            masts=settings.masts_file,
            layers=wind.inputs.layers.descriptions,
            credits=list(dict.fromkeys([*settings.credits, *land.credits])),
        ),
        grid=stored.StoredGrid(
            crs=wind.grid.crs,
            resolution_m=wind.grid.resolution,
            project_resolution_m=settings.project_resolution,
        ),
        region_wkt=stored.shape_text(wind.region),
        layers=layer_names,
        fingerprint=fingerprint_of(wind),
        warnings=[without_folder(warning, wind.inputs.table.source) for warning in warnings],
        blank_shares=blank,
        yield_model=stored.StoredYieldModel.of(assessor.yield_model),
        turbine_options=[
            stored.StoredTurbineOption(
                turbine=stored.StoredTurbine.of(turbine), hub_heights_m=heights
            )
            for turbine, heights in assessor.turbine_options
        ],
        model=_model(wind),
        regional_wind=stored.StoredRegionalWind.of(wind.model),
        validation=validation,
        fleet=describe_fleet(wind),
        screening=_screening(settings, land),
        masts=[figures_of(mast) for mast in masts],
        mast_reports=[report_content(mast) for mast in masts],
        places=_places(land, zones, wind),
    )
    return metadata, warnings


def _validation(wind: FittedWind) -> Any:
    if not can_validate(wind):
        return None
    # On small matrices the threads of BLAS only wait for each other, and most on a busy machine.
    is_small = len(wind.model.log_speed.xy) < _FEWEST_OBSERVATIONS_FOR_THREADS
    with threadpool_limits(1 if is_small else None):
        return validate(wind).to_dict()


def _model(wind: FittedWind) -> stored.StoredModel:
    speed = wind.model.log_speed
    stability = wind.model.profiles.stability
    return stored.StoredModel(
        sigma=speed.covariance.sigma,
        length=speed.covariance.length,
        nugget=speed.covariance.nugget,
        drift_weight=speed.drift_weight if wind.inputs.layers.backgrounds else None,
        mean_stability_correction=stability.coefficients[0],
        masts_with_shear=len(stability.xy),
    )


def _screening(settings: AtlasSettings, land: LandConstraints) -> stored.StoredScreening:
    own_rules = [rule for rule in land.rules if rule.is_own]
    return stored.StoredScreening(
        choices=settings.choices,
        prices=settings.prices,
        connection=connection_words(settings.prices, land.networks, land.voltages),
        rules=stored_rules(land.rules),
        raster_rules=[rule.name for rule in own_rules if isinstance(rule.area, RasterArea)],
        rules_without_data=land.rules_without_data,
        voltage_limits=land.voltage_limits,
        layout=settings.layout,
    )


def _places(land: LandConstraints, zones: Zones, wind: FittedWind) -> stored.StoredPlaces:
    neighbours = land.neighbours
    return stored.StoredPlaces(
        towns=land.towns,
        zones={kind: _texts(areas) for kind, areas in zones.areas.items()},
        networks={kind: _network(network) for kind, network in land.all_networks.items()},
        roses=_roses(wind),
        operating_turbines=plain(neighbours.turbines.to_numpy()),
        farms_without_positions=plain(neighbours.unplaced_farms.to_numpy()),
    )


def _network(network: Network) -> stored.StoredNetwork:
    """The layouts keep off these shapes, and a laid-out farm's routes lead to them."""
    has_too_many_ends = 2 * len(network) > _MOST_VERTICES and network.kind != "substation"
    for tolerance in _TOLERANCES_M[-1:] if has_too_many_ends else _TOLERANCES_M:
        shapes = shapely.simplify(network.shapes, tolerance)
        if shapely.get_num_coordinates(shapes).sum() <= _MOST_VERTICES:
            break
    return stored.StoredNetwork(
        shapes=shapely.to_wkt(shapes, rounding_precision=0).tolist(),
        names=network.names.tolist(),
        voltages_kv=plain(network.voltages_kv),
        is_direct_current=network.is_direct_current.tolist(),
        is_bundled=network.is_bundled,
    )


def _roses(wind: FittedWind) -> stored.StoredRoses:
    ground = wind.network.ground
    masts = [
        stored.StoredMastRose(
            name=mast.name,
            x=x,
            y=y,
            rose=mast.rose.tolist(),
            is_measured=mast._has_measured_rose,
            is_modelled=mast.is_modelled,
        )
        for mast, x, y in zip(wind.network.masts, ground.x, ground.y, strict=True)
        if mast.rose is not None
    ]
    west, south, east, north = wind.grid.bounds
    x = np.linspace(west, east, _DIRECTION_NODES).round()
    y = np.linspace(south, north, _DIRECTION_NODES).round()
    directions = []
    if wind.surface.direction:
        node_x, node_y = (values.ravel() for values in np.meshgrid(x, y))
        cosine, sine = (part.sample(node_x, node_y) for part in wind.surface.direction)
        directions = plain(np.degrees(np.arctan2(sine, cosine)).round().reshape(y.size, x.size))
    return stored.StoredRoses(masts=masts, directions=directions, x=x.tolist(), y=y.tolist())


def _texts(shapes: NamedAreas) -> dict[str, str]:
    return {name: stored.shape_text(shape) for name, shape in shapes.items()}
