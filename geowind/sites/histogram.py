"""The share of time in each bin of speed and sector of direction, as WAsP keeps it."""

from dataclasses import dataclass

import numpy as np

from geowind._arrays import Array
from geowind.resource.estimators import histogram, speed_bins
from geowind.resource.roses import sector_centres, sector_of

#: In the title of a .tab file, since the format has no other place for it.
MODELLED_MARK = "from a weather model"


@dataclass(frozen=True, eq=False)
class Histogram:
    """The share of time in each bin of speed (rows) and sector (columns)."""

    upper_edges: Array  # m/s
    shares: Array
    first_direction: float = 0.0  # the centre of the first sector
    is_modelled: bool = False  # whether the wind is a weather model's

    @property
    def sectors(self) -> int:
        return self.shares.shape[1]

    @property
    def bin_width(self) -> float:
        return float(np.diff(self.upper_edges, prepend=0).max())

    @property
    def mean_speed(self) -> float:
        speeds, _, shares = self.sample()
        return float(speeds @ shares)

    def sample(self) -> tuple[Array, Array, Array]:
        """Speed, direction and share at the centre of every bin."""
        bin_centres = self.upper_edges - np.diff(self.upper_edges, prepend=0) / 2
        sector_directions = (self.first_direction + sector_centres(self.sectors)) % 360
        directions, speeds = np.meshgrid(sector_directions, bin_centres)
        return speeds.ravel(), directions.ravel(), self.shares.ravel()


def bin_record(speeds: Array, directions: Array, weights: Array, sectors: int) -> Histogram | None:
    """A record in bins of 1 m/s; None if it has no wind with a direction.

    Every speed counts, so that the mean is kept. A speed with no direction is divided among the
    sectors as the nearest speeds are that have one. The calms are divided as all the wind is.
    """
    sector = sector_of(directions, sectors)
    windy = speeds > 0
    has_direction = windy & (sector >= 0)
    if not has_direction.any():
        return None
    edges, bin_shares = histogram(speeds[windy], weights[windy], 1.0)
    cells = speed_bins(speeds[has_direction], 1.0) * sectors + sector[has_direction]
    known = np.bincount(cells, weights[has_direction], bin_shares.size * sectors)
    known = known.reshape(-1, sectors)
    known_bins = np.flatnonzero(known.any(axis=1))
    distances = np.abs(np.arange(bin_shares.size)[:, None] - known_bins)
    roses = known[known_bins[distances.argmin(axis=1)]]
    table = bin_shares[:, None] * roses / roses.sum(axis=1, keepdims=True)
    table[0] += weights[speeds == 0].sum() * table.sum(axis=0) / table.sum()
    return Histogram(edges[1:], table / table.sum())


def tab_text(title: str, lat: float, lon: float, height: float, bins: Histogram) -> str:
    """The text of a WAsP .tab file. An unknown position is written as 0, 0."""
    sector_shares = bins.shares.sum(axis=0)
    per_mille = 1000 * bins.shares / np.where(sector_shares > 0, sector_shares, 1)
    lines = [
        " ".join(title.split()),
        f"{np.nan_to_num(lat):.6f}\t{np.nan_to_num(lon):.6f}\t{height:g}",
        f"{bins.sectors}\t1.00\t{bins.first_direction:.2f}",
        _tab_row("", 100 * sector_shares),
    ]
    for edge, row in zip(bins.upper_edges, per_mille, strict=True):
        lines.append(_tab_row(f"{edge:g}", row))
    return "\r\n".join(lines) + "\r\n"


def _tab_row(label: str, values: Array) -> str:
    return label + "".join(f"\t{value:.3f}" for value in values)
