"""All that screening needs beside the cells. An atlas carries it, so it needs no project."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from geowind.atlas.kriging import KrigedField
from geowind.atlas.metadata import AtlasMetadata, StoredNetwork, StoredRoses, StoredRule
from geowind.farm.neighbours import Neighbours
from geowind.project.layout import LayoutSettings
from geowind.project.screening import ConnectionPrices, FarmChoices, VoltageLimits
from geowind.raster.grid import LON_LAT, project_points
from geowind.screening.farm import FarmModel
from geowind.screening.land_layers import NamedAreas
from geowind.screening.networks import Network
from geowind.sites.turbine_ranking import TurbineOptions
from geowind.sites.yield_model import YieldModel


@dataclass(frozen=True, eq=False)
class ScreeningContext:
    choices: FarmChoices
    prices: ConnectionPrices
    rules: list[StoredRule]
    yield_model: YieldModel
    turbines: TurbineOptions
    field: KrigedField  # the regional wind, for the covariance of its errors
    masts: pd.DataFrame  # name, x, y
    measured_masts: pd.DataFrame  # the same, without the modelled sites
    farms: pd.DataFrame  # the same, of every operating farm
    towns: pd.DataFrame  # the same, from the largest down
    zones: dict[str, NamedAreas]
    networks: dict[str, Network]  # by their kind, simplified
    voltage_limits: VoltageLimits
    layout: LayoutSettings | None  # see `is_from_format_1`
    roses: StoredRoses | None
    neighbours: Neighbours
    crs: str

    @property
    def is_from_format_1(self) -> bool:
        """Whether the first release built the atlas, even if it has been saved again since.

        Every later atlas stores its layout settings, also when its candidates are not laid out.
        """
        return self.layout is None

    @property
    def farm_model(self) -> FarmModel:
        return FarmModel(self.yield_model, self.choices, self.prices)

    @property
    def regional_farm_model(self) -> FarmModel:
        return FarmModel(self.yield_model, self.choices, self.regional_prices)

    @property
    def regional_prices(self) -> ConnectionPrices:
        """The prices for the potential, the corridors and the next masts.

        The bundled networks are too incomplete to judge whole areas by, so they cost nothing here.
        """
        price_keys = {"line": ("line_usd_per_km", "tap_usd"), "road": ("road_usd_per_km",)}
        bundled = [kind for kind, network in self.networks.items() if network.is_bundled]
        return self.prices.model_copy(
            update={key: 0.0 for kind in bundled for key in price_keys[kind]}
        )

    @classmethod
    def of(cls, metadata: AtlasMetadata) -> ScreeningContext:
        wind = metadata.regional_wind
        places = metadata.places
        mast_names = [mast["name"] for mast in metadata.masts]
        mast_count = len(mast_names)
        masts = pd.DataFrame(
            {"name": mast_names, "x": wind.x[:mast_count], "y": wind.y[:mast_count]}
        )
        is_measured = [not mast.get("modelled") for mast in metadata.masts]
        return cls(
            choices=metadata.screening.choices,
            prices=metadata.screening.prices,
            rules=metadata.screening.rules,
            yield_model=metadata.yield_model.load(),
            turbines=[
                (option.turbine.load(), option.hub_heights_m) for option in metadata.turbine_options
            ],
            field=wind.load(),
            masts=masts,
            measured_masts=masts.loc[is_measured],
            farms=_farm_positions(metadata),
            towns=pd.DataFrame(places.towns, columns=["name", "x", "y"]),
            zones={kind: _shapes(areas) for kind, areas in places.zones.items()},
            networks={kind: _network(kind, each) for kind, each in places.networks.items()},
            voltage_limits=metadata.screening.voltage_limits,
            layout=metadata.screening.layout,
            roses=places.roses,
            neighbours=Neighbours.of_rows(
                places.operating_turbines, places.farms_without_positions
            ),
            crs=metadata.grid.crs,
        )


def _network(kind: str, stored: StoredNetwork) -> Network:
    return Network(
        kind=kind,
        shapes=shapely.from_wkt(stored.shapes),
        names=np.array(stored.names, object),
        voltages_kv=np.array(stored.voltages_kv, float),
        is_direct_current=np.array(stored.is_direct_current, bool),
        is_bundled=stored.is_bundled,
    )


def _farm_positions(metadata: AtlasMetadata) -> pd.DataFrame:
    farms = metadata.fleet.farms if metadata.fleet else []
    lon = [farm.lon for farm in farms]
    lat = [farm.lat for farm in farms]
    x, y = project_points(lon, lat, LON_LAT, metadata.grid.crs)
    return pd.DataFrame({"name": [farm.name for farm in farms], "x": x, "y": y})


def _shapes(texts: dict[str, str]) -> dict[str, shapely.Geometry]:
    return {name: shapely.make_valid(shapely.from_wkt(text)) for name, text in texts.items()}
