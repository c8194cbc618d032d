"""The regional model: masts and farms lifted to a regional wind, kriged, and brought down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geowind._arrays import Array, Values
from geowind.atlas.evidence import farm_speeds, joined, mast_speeds
from geowind.atlas.kriging import Covariance, KrigedField, Observations, Prior, fit_field
from geowind.atlas.profiles import ProfileModel, fit_profiles, lifted_backgrounds
from geowind.sites.farm_wind import FarmNetwork
from geowind.sites.mast_terrain import MastNetwork
from geowind.sites.profile import Profile
from geowind.sites.uncertainty import ground_error, height_error
from geowind.terrain.surface import Ground

#: Rises whenever the same inputs give another wind. Stored atlases record it.
MODEL_VERSION = 2

#: Below this `mast_support`, a value is called extrapolation.
SUPPORTED = 0.2

# This prior is stated, and not fitted: seven masts cannot determine it.
SPEED_PRIOR = Prior(Covariance(sigma=0.15, length=100e3, nugget=0.03), drift_weight=(1.0, 0.25))


@dataclass(frozen=True)
class RegionalWind:
    """The model's view of some places, from which their wind at any height follows."""

    speed: Array  # m/s, at the regional height
    variance: Array  # of its logarithm
    support: Array  # from measured masts and operating farms alone
    log_background: Array  # the backgrounds blended by their shares
    ground: Ground
    profile: Profile
    anchor_height: float

    def mean_speed(self, height: float) -> Values:
        return self.speed * self.profile.share(height)

    def uncertainty(self, height: float) -> Values:
        """Relative error of the mean speed, one sigma.

        An error in shear is made on the way up and undone on the way down, so it counts only
        between the anchor height and the height asked for.
        """
        carried = height_error(self.profile.stability_error, self.anchor_height, height)
        terrain = ground_error(self.ground, self.profile.exposure, height)
        return np.sqrt(self.variance + carried**2 + terrain**2)


@dataclass(frozen=True)
class RegionalModel:
    log_speed: KrigedField  # its observations are the masts, and then the farms
    profiles: ProfileModel
    anchor_height: float  # up to which the wind has been measured
    background_heights: tuple[float | None, ...]  # as in `Surface`
    used_backgrounds: tuple[int, ...]  # all of them, except in a test of one alone
    # The field without the modelled sites, if there are any. Only its support is used, and a
    # validation, which needs no support, leaves it as it is.
    measured: KrigedField | None = None

    @property
    def prior(self) -> Prior:
        return speed_prior([self.background_heights[index] for index in self.used_backgrounds])

    def blend(self, drifts: Array) -> Array:
        """One drift from those of all backgrounds, by their shares."""
        shares, _ = self.log_speed.drift_shares
        return drifts @ shares

    def at(self, ground: Ground, shared: Array | None = None) -> RegionalWind:
        """`shared` is as in `KrigedField.predict`, for a comparison with a mast or a farm."""
        profile = self.profiles.at(ground)
        lifted = lifted_backgrounds(ground, profile, self.background_heights)
        drifts, disagreement = self._compared(lifted[:, self.used_backgrounds or [0]])
        speed = self.log_speed.predict(ground.x, ground.y, drifts, ground.cells, shared)
        support = speed.support
        if self.measured is not None:
            support = self.measured.predict(ground.x, ground.y, cells=ground.cells).support
        return RegionalWind(
            speed=np.exp(speed.mean),
            # Any observation nearby, even a modelled one, settles which background is right.
            variance=speed.variance + (1 - speed.support) * disagreement,
            support=support,
            log_background=self.blend(drifts),
            ground=ground,
            profile=profile,
            anchor_height=self.anchor_height,
        )

    def _compared(self, drifts: Array) -> tuple[Array, Values]:
        """The backgrounds with their gaps filled, and the variance between them.

        Each counts from its own mean at the masts and farms, since only its pattern is used.
        """
        if drifts.shape[1] == 1:
            return drifts, 0.0
        levels = self.log_speed.data.drift.mean(axis=0)
        patterns = drifts - levels
        is_known = np.isfinite(patterns)
        if not is_known.all():
            with np.errstate(invalid="ignore"):
                others = np.nansum(patterns, axis=1) / is_known.sum(axis=1)
            patterns = np.where(is_known, patterns, others[:, None])
        return patterns + levels, patterns.var(axis=1)

    def refitted(self, kept: Array, covariance: Covariance | None = None) -> RegionalModel:
        """The model with the regional wind kriged from only some of its observations."""
        data = self.log_speed.data.subset(kept)
        return replace(self, log_speed=fit_field(data, self.prior, covariance))

    def with_only(self, background: int) -> RegionalModel:
        """The model with one of its backgrounds alone, and with the same covariance."""
        data = self.log_speed.data
        alone = replace(self, used_backgrounds=(background,))
        data = data._replace(drift=data.drift[:, [background]])
        return replace(alone, log_speed=fit_field(data, alone.prior, self.log_speed.covariance))


def fit_regional_model(
    masts: MastNetwork, farms: FarmNetwork, trained: RegionalModel | None = None
) -> RegionalModel:
    """Fit shear and k to the masts, and the speed to masts and farms.

    With `trained`, only the speeds are new. The shear, k, roses and covariance are that model's.
    """
    heights = masts.background_heights
    profiles = trained.profiles if trained else fit_profiles(masts)
    anchor = _anchor_height(masts, farms)
    parts: list[Observations] = []
    if len(masts):
        parts.append(mast_speeds(masts, profiles.at(masts.ground), anchor))
    if len(farms):
        parts.append(farm_speeds(farms, profiles.at(farms.ground), anchor, heights))
    covariance = trained.log_speed.covariance if trained else None
    log_speed = fit_field(joined(parts), speed_prior(heights), covariance)
    measured = _without_modelled_sites(log_speed, masts)
    return RegionalModel(log_speed, profiles, anchor, heights, tuple(range(len(heights))), measured)


def _without_modelled_sites(field: KrigedField, masts: MastNetwork) -> KrigedField | None:
    """The field of the measurements alone, with the same covariance. None if it is the same."""
    modelled_rows = [row for row, mast in enumerate(masts.masts) if mast.is_modelled]
    if not modelled_rows:
        return None
    kept = np.delete(np.arange(len(field.xy)), modelled_rows)
    # Support does not depend on the prior. A finite one can be fitted even to no observation.
    prior = Prior(field.covariance, constant=(0.0, 1.0))
    return fit_field(field.data.subset(kept), prior, field.covariance)


def speed_prior(background_heights: Sequence[float | None]) -> Prior:
    """If a background resolves terrain, the weights add up to 1, or terrain would not cancel."""
    if any(background_heights):
        return replace(SPEED_PRIOR, drift_weight=(1.0, 1e-6))
    return SPEED_PRIOR


def _anchor_height(masts: MastNetwork, farms: FarmNetwork) -> float:
    """The highest sensor, or the farms' usual hub height if that is higher."""
    heights = list(masts.evidence_heights)
    if len(farms):
        heights.append(np.median(farms.hub_heights))
    return float(max(heights))
