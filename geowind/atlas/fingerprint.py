"""What an atlas's wind was made from, in a few checksums, to tell when a saved one is stale.

Saved atlases hold these checksums. A change to how they are made would make all of them stale.
"""

import hashlib
from typing import Any

import numpy as np
import shapely

from geowind._json import plain
from geowind.atlas.fitted_wind import FittedWind
from geowind.raster.sampling import Raster, Uniform
from geowind.raster.smooth_field import SmoothField
from geowind.sites.mast import Mast
from geowind.sites.operating_farm import OperatingFarm
from geowind.sites.uncertainty import record_error
from geowind.terrain.displacement import ClassTable


def fingerprint_of(wind: FittedWind) -> dict[str, str]:
    region = shapely.normalize(wind.region)
    masts = sorted(_digest(_mast_facts(mast)) for mast in wind.network.masts)
    fingerprint = {"masts": _digest(masts)}
    for name, layer in wind.surface.layers.items():
        fingerprint[f"{name} layer"] = _digest(_layer_facts(layer))
    displacement = wind.surface.displacement
    if isinstance(displacement, Uniform) and displacement.value:
        fingerprint["roughness layer"] = _digest(fingerprint["roughness layer"], displacement.value)
    backgrounds = wind.inputs.layers.backgrounds
    fingerprint["background layer"] = _digest(
        [_layer_facts(each.log_speed) for each in backgrounds]
    )
    fingerprint["background height"] = _digest(
        [(each.height, each.resolves_terrain, each.land_only) for each in backgrounds]
    )
    fingerprint["direction layer"] = _digest(
        [_layer_facts(part) for part in wind.surface.direction]
    )
    farms = sorted(_digest(_farm_facts(farm), wind.farms.losses) for farm in wind.farms.farms)
    fingerprint["operating farms"] = _digest(farms)
    fingerprint["region"] = _digest(wind.grid.crs, region.area, region.length, region.bounds)
    return fingerprint


def _digest(*values: Any) -> str:
    """A checksum of plain values, without a number's last digits, which vary by machine."""
    return hashlib.sha256(ascii(_rounded(plain(values))).encode()).hexdigest()[:24]


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return [(str(key), _rounded(item)) for key, item in value.items()]
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    if isinstance(value, float):
        return f"{round(value, 12):z.7g}"
    return str(value)


def _layer_facts(layer: Raster | SmoothField | Uniform | None) -> Any:
    if layer is None:
        return None
    if isinstance(layer, Uniform):
        return layer.value
    raster = layer.raster if isinstance(layer, SmoothField) else layer
    checksums, encoding = raster.pixels.identity()
    scheme = getattr(raster.quantity, "scheme", None)
    if isinstance(scheme, ClassTable):
        scheme = [scheme.lengths, scheme.displacements] if scheme.displacements else scheme.lengths
    return [checksums, scheme, [*encoding, raster.crs, tuple(raster.transform)]]


def _farm_facts(farm: OperatingFarm) -> list[Any]:
    return [
        f"{farm.lat:.7f} {farm.lon:.7f}",
        (farm.rated_kw, farm.rotor_m, farm.hub_height_m, sorted(farm.assumed)),
        (farm.capacity_factor, farm.curtailment, len(farm.good_years)),
    ]


def _mast_facts(mast: Mast) -> list[Any]:
    climates = [
        (climate.height_m, climate.mean_speed, climate.weibull_k, climate.calm_share)
        for climate in mast.climates
    ]
    facts: list[Any] = [
        f"{mast.lat:.7f} {mast.lon:.7f}",
        climates,
        (mast.roughness, mast.elevation, mast.measured_shear, "weibull_k" in mast.assumed),
        (mast.speed_uncertainty, record_error(mast)),
        None if mast.rose is None else np.round(mast.rose, 6),
    ]
    if mast.is_modelled:  # it gives no `mast_support`, whatever its uncertainty
        facts.append("modelled")
    return facts
