"""Find the rose at a farm from what an atlas stores, and say what that rose rests on."""

import numpy as np

from geowind._arrays import Array
from geowind.atlas.metadata import StoredRoses
from geowind.atlas.roses import RoseField
from geowind.farm.rose import FarmRose
from geowind.raster.grid import LON_LAT, project_points
from geowind.sites.mast import ASSUMED_SPREAD
from geowind.terrain.footprint import SECTORS

# A source of the rose is named if it has at least this share in it.
_NAMED_SHARE = 0.1
_MOST_MASTS_NAMED = 3


def rose_at(stored: StoredRoses, x: float, y: float, crs: str) -> FarmRose:
    """The same rose that the atlas uses for roughness and hills."""
    field = RoseField(
        np.array([(mast.x, mast.y) for mast in stored.masts]).reshape(-1, 2),
        np.array([mast.rose for mast in stored.masts]),
    )
    place = np.array([[x, y]])
    direction = stored.direction_at(x, y)
    shares = np.atleast_2d(field.at_places(place, direction[None]))[0, :SECTORS]
    weights = field.weights(place)[:, 0]
    basis = _basis(stored, weights / (1 + weights.sum()), place, has_layer=bool(direction.any()))
    return FarmRose(shares / shares.sum(), basis, _true_north(x, y, crs))


def _true_north(x: float, y: float, crs: str) -> float:
    lon, lat = project_points(x, y, crs, LON_LAT)
    further_x, further_y = project_points(lon, lat + 0.001, LON_LAT, crs)
    return float(np.degrees(np.arctan2(further_x - x, further_y - y)))


def _basis(stored: StoredRoses, weights: Array, place: Array, has_layer: bool) -> str:
    is_measured = np.array([mast.is_measured for mast in stored.masts], bool)

    def masts_among(chosen: Array) -> str:
        order = [index for index in np.argsort(-weights) if chosen[index]]
        names: list[str] = []
        for index in order[:_MOST_MASTS_NAMED]:
            mast = stored.masts[index]
            if not names or weights[index] >= _NAMED_SHARE:
                distance_km = np.hypot(*(place[0] - (mast.x, mast.y))) / 1000
                names.append(f"{mast.name} ({distance_km:,.0f} km away)")
        return " and ".join(names)

    assumed = []
    if weights[~is_measured].sum() >= _NAMED_SHARE:
        assumed.append(f"the prevailing direction at {masts_among(~is_measured)}")
    is_far_from_masts = 1 - weights.sum() >= _NAMED_SHARE
    if is_far_from_masts and has_layer:
        assumed.append("the mean direction of the direction layer")
    guess = ""
    if assumed:
        guess = (
            f"a bell curve around {' and '.join(assumed)}. Its width is the mast table's, "
            f"or else {ASSUMED_SPREAD:g}°"
        )
    elif is_far_from_masts:
        guess = "the same in all directions"
    if weights[is_measured].sum() < _NAMED_SHARE:
        return f"No mast nearby has a measured rose. The rose is assumed to be {guess}."
    is_modelled = np.array([mast.is_modelled for mast in stored.masts], bool)
    kinds = {"measured": is_measured & ~is_modelled, "modelled": is_measured & is_modelled}
    shares = {kind: weights[chosen].sum() for kind, chosen in kinds.items()}
    least_share = min(_NAMED_SHARE, max(shares.values()))
    sources = [
        f"{kind} at {masts_among(chosen)}"
        for kind, chosen in kinds.items()
        if shares[kind] >= least_share
    ]
    known = f"The rose was {', and '.join(sources)}."
    return f"{known} In part, it is assumed to be {guess}." if guess else known
