"""Round the GeoPackage's rasters, so that the file is small enough to send by e-mail.

The standard stores a float raster as TIFF tiles with LZW, which shrinks only bytes that repeat. A
value that is rounded in binary ends in zeros, and halves the size. The other formats are exact.
"""

from collections.abc import Sequence

import numpy as np

from geowind._arrays import Array

#: With this many binary digits, a value changes by at most 1 part in 2,048.
_SIGNIFICANT_BITS = 11

#: Near zero, these layers would keep digits that mean nothing. Each step is a power of two.
_FINEST_STEPS = {
    "elevation": 2**-4,
    "slope": 2**-5,
    "rix": 2**-11,
    "speed_up": 2**-11,
    "mast_support": 2**-11,
    **dict.fromkeys(("line_distance", "substation_distance", "road_distance"), 2**4),
}
_CODES = ("wind_class", "excluded_by")  # `excluded_by_2` and the further ones begin so too

ROUNDING_NOTE = (
    "The rasters in this file are rounded by at most 0.05%. Near zero, the limit is 0.04 m for "
    "elevation, 8 m for distances, 0.02° for slope, and 0.00025 for rix, speed_up and "
    "mast_support. No cell changes its colour band. Classes, exclusions and added layers are "
    "exact, as are atlas.nc and the files in rasters/."
)


def rounded(name: str, values: Array, limits: Sequence[float]) -> Array:
    """The values of one of geowind's own layers. None moves onto or across one of the `limits`."""
    if name.startswith(_CODES):
        return values
    _, exponents = np.frexp(values)
    steps = np.ldexp(np.float32(1), exponents - _SIGNIFICANT_BITS)
    steps = np.maximum(steps, _FINEST_STEPS.get(name, np.finfo(np.float32).tiny))
    result = np.rint(values / steps) * steps

    # A cost just below the tariff must stay below it.
    lower, upper = np.minimum(values, result), np.maximum(values, result)
    lowest, highest = np.fmin.reduce(lower, axis=None), np.fmax.reduce(upper, axis=None)
    for limit in limits:
        if lowest <= limit <= highest:
            np.copyto(result, values, where=(lower <= limit) & (limit <= upper))
    return result
