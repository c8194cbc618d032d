"""A mast on its terrain, and its wind and air density at any height."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geowind._arrays import Array, Values
from geowind.project.schema import Analysis
from geowind.resource import Turbine, equivalent_speed, wind_power
from geowind.resource.density import SEA_LEVEL_TEMPERATURE
from geowind.resource.estimators import FEWEST_SPEEDS
from geowind.resource.reductions import weighted_sum
from geowind.sites.assessment.air_density import AirReadings, air_readings, record_density
from geowind.sites.assessment.result import LeftOut
from geowind.sites.assessment.sorted_speeds import SortedSpeeds
from geowind.sites.generalised_climate import OPEN_LAND_ROUGHNESS_M
from geowind.sites.mast import Mast
from geowind.sites.mast_terrain import density_above, ground_temperature, on_ground
from geowind.sites.profile import Profile, mast_k, mast_speed
from geowind.sites.series.cleaning import MastSeries
from geowind.sites.uncertainty import mast_error
from geowind.sites.wind_climate import WindClimate
from geowind.sites.yield_model import GrossCapacityFactor, YieldModel
from geowind.terrain.surface import Ground

# Assumed for a mast without terrain layers.
_UNKNOWN_SHEAR_ERROR = 0.06


@dataclass(frozen=True, eq=False)
class MastSite:
    """A mast with all that its assessment needs. Results are cached by height."""

    mast: Mast
    analysis: Analysis
    ground: Ground  # of one place, with the elevation and roughness that the mast gives
    profile: Profile
    layer_roughness: float | None = None  # `roughness` by the layers alone; None without layers
    atlas_mean_speed: float | None = None
    warnings: tuple[str, ...] = ()
    _climates: dict[float, WindClimate] = field(default_factory=dict, init=False)
    _equivalent_speeds: dict[float, SortedSpeeds] = field(default_factory=dict, init=False)
    _densities: dict[float, Array | None] = field(default_factory=dict, init=False)

    @classmethod
    def without_layers(
        cls, mast: Mast, analysis: Analysis, warnings: tuple[str, ...] = ()
    ) -> MastSite:
        """Open land at sea level in the standard atmosphere, unless the mast says otherwise."""
        roughness = mast.roughness or OPEN_LAND_ROUGHNESS_M
        ground = Ground.level(mast.elevation or 0, roughness, SEA_LEVEL_TEMPERATURE)
        profile = Profile(
            exposure=ground.facing()[0],
            stability=np.array(0.0),
            stability_error=np.array(_UNKNOWN_SHEAR_ERROR),
            k_aloft=None,
        )
        return cls(on_ground(mast, ground), analysis, ground, profile, warnings=warnings)

    @property
    def has_layers(self) -> bool:
        return self.layer_roughness is not None

    @property
    def has_elevation(self) -> bool:
        return self.has_layers or self.mast.elevation is not None

    @property
    def roughness(self) -> float:
        """The mast's own roughness length in m, or else the one upwind of its top sensor."""
        return self.mast.roughness or float(self.profile.exposure.roughness(self.mast.top.height_m))

    @property
    def series(self) -> MastSeries:
        """The time series. A table that needs one is left out if the mast has none."""
        if self.mast.series is None:
            raise LeftOut(f"A time series is needed, and the mast has only {self.mast.kind}.")
        return self.mast.series

    @cached_property
    def has_distribution(self) -> bool:
        """A summary can use the region's Weibull k. A time series must give its own."""
        return self.mast.series is None or self.mast.k_at(self.mast.top.height_m) is not None

    @cached_property
    def measured_air(self) -> dict[str, AirReadings]:
        """The readings of temperature, pressure and humidity, by quantity."""
        return air_readings(self.mast.series) if self.mast.series else {}

    def record_densities(self, height: float) -> Array | float:
        """The air density at each time of the series if that is known, or else the annual mean."""
        measured = self._measured_densities(height)
        return self.mean_density(height) if measured is None else measured

    def modelled_density(self, height: float) -> float:
        """The mean air density in kg/m³ that the elevation and the usual temperature give."""
        return np.asarray(density_above(self.ground, height)).item()

    def mean_density(self, height: float) -> float:
        """The annual mean in kg/m³: measured, or else published, or else modelled."""
        measured = self._measured_densities(height)
        if measured is not None:
            return float(weighted_sum(self.series.weights[self.mast.top.height_m], measured))
        published = [climate for climate in self.mast.climates if climate.air_density]
        if not published:
            return self.modelled_density(height)
        nearest = min(published, key=lambda climate: abs(climate.height_m - height))
        ratio = self.modelled_density(height) / self.modelled_density(nearest.height_m)
        return nearest.air_density * ratio

    def climate_at(self, height: float) -> WindClimate:
        """The annual wind at any height. Weibull k is NaN if the time series gives none."""
        if height not in self._climates:
            k = mast_k(self.mast, self.profile, height) if self.has_distribution else math.nan
            self._climates[height] = WindClimate(
                height_m=height,
                mean_speed=mast_speed(self.mast, self.profile, height),
                weibull_k=k,
                air_density=self.mean_density(height),
                calm_share=self.mast.nearest_climate(height).calm_share,
            )
        return self._climates[height]

    def uncertainty(self, height: float) -> float:
        """Of the mean speed at a height, as a fraction and one standard deviation."""
        return mast_error(self.mast, height, float(self.profile.stability_error))

    def power_density(self, height: float) -> float:
        """In W/m², from the Weibull distribution or else from the time series."""
        if self.has_distribution:
            return float(self.climate_at(height).weibull_power_density)
        record = self._equivalent_series(height)
        return float(weighted_sum(record.weights, np.asarray(wind_power(record.speeds))))

    def gross_yield(self, yield_model: YieldModel, heights: list[float]) -> GrossCapacityFactor:
        """The gross capacity factor at each height, from the distribution or else the series."""
        if not self.has_distribution:
            return self.series_gross_yield(yield_model.turbine, heights)
        climates = WindClimate.stack([self.climate_at(height) for height in heights])
        return yield_model.gross_yield(climates, exact=True)

    def series_gross_yield(self, turbine: Turbine, heights: list[float]) -> GrossCapacityFactor:
        """The gross capacity factor at each height, with each record put through the curve."""
        if turbine.closed_form:
            raise LeftOut(
                f"The turbine {turbine.name} has no power curve to apply to the time series."
            )
        records = [self._equivalent_series(height) for height in heights]

        def gross(speed_factor: Values) -> Values:
            factors = np.broadcast_to(speed_factor, len(heights))
            mean_powers = [
                record.mean_power(turbine, factor)
                for record, factor in zip(records, factors, strict=True)
            ]
            return np.minimum(np.array(mean_powers) / turbine.rated_kw, 1)

        return gross

    def _measured_densities(self, height: float) -> Array | None:
        if not self.measured_air:
            return None
        if height not in self._densities:
            elevation = self.ground.elevation.item()
            temperature = ground_temperature(self.ground).item()
            self._densities[height] = record_density(
                self.measured_air, height, elevation, temperature
            )
        return self._densities[height]

    def _equivalent_series(self, height: float) -> SortedSpeeds:
        """The nearest sensor's speeds and weights, scaled to this height and to standard air."""
        if height in self._equivalent_speeds:
            return self._equivalent_speeds[height]
        sensor_height = self.mast.nearest_climate(height).height_m
        measured = self.series.speeds[sensor_height].to_numpy()
        weights = self.series.weights[sensor_height]
        if np.count_nonzero(weights) < FEWEST_SPEEDS:
            raise LeftOut(
                f"At least {FEWEST_SPEEDS} valid records are needed to estimate a year's energy."
            )
        factor = self.climate_at(height).mean_speed / (self.series.annual_mean(sensor_height) or 1)
        speeds = np.asarray(equivalent_speed(measured * factor, self.record_densities(height)))
        used = weights > 0
        self._equivalent_speeds[height] = SortedSpeeds(speeds[used], weights[used])
        return self._equivalent_speeds[height]
