"""Assess masts, with the layers and the other masts filling in what they did not measure."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from geowind._progress import Progress, ignore_progress
from geowind.atlas.fitted_wind import FittedWind
from geowind.errors import GeowindError
from geowind.project.schema import Analysis
from geowind.raster.grid import LON_LAT, project_points
from geowind.sites.assessment.assess import assess
from geowind.sites.assessment.result import MOST_ILLUSTRATED, MastAssessment
from geowind.sites.assessment.site import MastSite
from geowind.sites.mast import Mast
from geowind.sites.mast_terrain import MastNetwork, terrain_warnings, tie_masts
from geowind.sites.turbine_ranking import TurbineOptions
from geowind.sites.yield_model import YieldModel
from geowind.terrain.surroundings import surroundings

_NEAR_REGION_M = 300e3


@dataclass(frozen=True, eq=False)
class MastAssessor:
    """The settings with which masts are assessed."""

    analysis: Analysis
    yield_model: YieldModel
    turbine_options: TurbineOptions

    def assess_network(
        self, wind: FittedWind, report: Progress = ignore_progress
    ) -> list[MastAssessment]:
        """Every mast that the model was fitted to."""
        sites = self._sites(wind, wind.network) if len(wind.network) else []
        is_illustrated = len(sites) <= MOST_ILLUSTRATED
        assessments = []
        for index, site in enumerate(sites):
            report("Assessing masts", index / len(sites))
            assessments.append(self._assess(site, wind if is_illustrated else None))
        return assessments

    def assess_member(self, name: str, wind: FittedWind) -> MastAssessment:
        """One of the masts that the model was fitted to."""
        index = [mast.name for mast in wind.network.masts].index(name)
        (site,) = self._sites(wind, wind.network[np.array([index])])
        return self._assess(site, wind)

    def assess_other(self, mast: Mast, wind: FittedWind) -> MastAssessment:
        """A mast from elsewhere. It takes the layers if it can, but does not join the model."""
        return self._assess(self._site_of_other(mast, wind), wind)

    def assess_alone(self, mast: Mast) -> MastAssessment:
        """A mast without a position."""
        return self._assess(MastSite.without_layers(mast, self.analysis), None)

    def _assess(self, site: MastSite, wind: FittedWind | None) -> MastAssessment:
        terrain = None
        if wind is not None and site.layer_roughness is not None:
            terrain = surroundings(wind.surface, site.ground.x.item(), site.ground.y.item())
        return assess(site, self.yield_model, self.turbine_options, terrain)

    def _sites(self, wind: FittedWind, network: MastNetwork) -> list[MastSite]:
        """The masts of a network, each under its own wind rose if it has one."""
        ground = network.ground
        roses = np.zeros((len(network), 1)) + wind.model.profiles.roses.at(ground)
        for index, mast in enumerate(network.masts):
            if mast.rose is not None:
                roses[index] = mast.rose
        profile = replace(wind.model.profiles.at(ground), exposure=ground.facing(roses))
        mapped = wind.model.at(network.layers)
        mapped_speeds = np.asarray(mapped.mean_speed(self.yield_model.hub_height))
        layer_exposure = network.layers.facing(roses)
        return [
            MastSite(
                mast,
                self.analysis,
                ground[index : index + 1],
                profile[index],
                float(layer_exposure[index].roughness(mast.top.height_m)),
                float(mapped_speeds[index]),
                tuple(terrain_warnings(network, index)),
            )
            for index, mast in enumerate(network.masts)
        ]

    def _site_of_other(self, mast: Mast, wind: FittedWind) -> MastSite:
        x, y = project_points(mast.lon, mast.lat, LON_LAT, wind.grid.crs)
        swapped = project_points(mast.lat, mast.lon, LON_LAT, wind.grid.crs)
        reason = "it lies far from the project's region"
        if np.isfinite(x + y) and wind.region.distance(shapely.Point(x, y)) <= _NEAR_REGION_M:
            try:
                network = tie_masts([mast], wind.surface, wind.inputs.table.source)
                return self._sites(wind, network)[0]
            except GeowindError as fault:
                reason = fault.cause
        elif wind.region.contains(shapely.Point(swapped)):
            reason += ", and its latitude and longitude look swapped"
        warning = f"No terrain layers are used for {mast.name}: {reason}."
        return MastSite.without_layers(mast, self.analysis, (warning,))
