"""What an atlas says about itself, so that a stored atlas needs no other file.

These classes are the stored format. Their field names are the keys of the JSON text in the
attribute `geowind_metadata`, and no other class lends its field names, apart from the sections of
the project file. A new field needs a default. Any other change needs a new `FORMAT_VERSION` and a
step in `geowind.io.atlases.migration`.
"""

from __future__ import annotations

import base64
import json
import math
import zlib
from typing import Annotated, Any, NotRequired, TypeVar

import numpy as np
import shapely
from pydantic import BaseModel, BeforeValidator, ConfigDict, WrapSerializer
from typing_extensions import TypedDict

from geowind._arrays import Array
from geowind._json import dumps
from geowind.atlas.kriging import Covariance, KrigedField, Observations, Prior, fit_field
from geowind.atlas.model import RegionalModel
from geowind.project.layout import LayoutSettings
from geowind.project.schema import Costs, Uncertainty
from geowind.project.screening import ConnectionPrices, FarmChoices, VoltageLimits
from geowind.resource import Turbine
from geowind.sites.yield_model import YieldModel

FORMAT_VERSION = 2
#: Of an atlas.nc that holds only some of the layers. It names them.
CHOSEN_ATTRIBUTE = "geowind_chosen_layers"
ATTRIBUTE = "geowind_metadata"
DISCLAIMER = "For screening, not a bankable assessment. Costs and losses are assumed."

_Content = TypeVar("_Content")


def unpacked(value: Any) -> Any:
    """The content of a packed text, which is JSON, deflated and then written in base64."""
    if not isinstance(value, str):
        return value
    return json.loads(zlib.decompress(base64.b64decode(value)))


def _packed(value: Any, serialise: Any) -> str:
    return base64.b64encode(zlib.compress(dumps(serialise(value)).encode())).decode()


#: For the bulky parts. Packed, they leave the rest of the attribute readable in any NetCDF tool.
Packed = Annotated[_Content, BeforeValidator(unpacked), WrapSerializer(_packed)]


def _known_keys(section: type[BaseModel]) -> BeforeValidator:
    """A project's section refuses an unknown key. In an atlas, a later release has added it."""

    def without_unknown(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {key: item for key, item in value.items() if key in section.model_fields}

    return BeforeValidator(without_unknown)


class _Stored(BaseModel):
    """Unknown keys are ignored, so that an atlas still opens after a field has been added."""

    model_config = ConfigDict(frozen=True)


class StoredInputs(_Stored):
    project: str
    masts: str
    layers: dict[str, str]  # which source served each layer
    credits: list[str]


class StoredGrid(_Stored):
    crs: str
    resolution_m: float
    project_resolution_m: float  # differs if an option set the resolution


class StoredTurbine(_Stored):
    name: str
    speeds: tuple[float, ...]
    powers_kw: tuple[float, ...]
    rated_kw: float
    rotor_m: float | None
    hub_heights_m: tuple[float, ...]
    iec_class: str | None
    closed_form: bool
    thrust_coefficients: tuple[float, ...] = ()

    @classmethod
    def of(cls, turbine: Turbine) -> StoredTurbine:
        return cls.model_validate(turbine, from_attributes=True)

    def load(self) -> Turbine:
        return Turbine(**dict(self))


class StoredTurbineOption(_Stored):
    turbine: StoredTurbine
    hub_heights_m: list[float]


class StoredYieldModel(_Stored):
    turbine: StoredTurbine
    hub_height_m: float
    losses: dict[str, float]
    costs: Annotated[Costs, _known_keys(Costs)]
    uncertainty: Annotated[Uncertainty, _known_keys(Uncertainty)]
    priced_turbine: StoredTurbine
    priced_hub_height_m: float

    @classmethod
    def of(cls, model: YieldModel) -> StoredYieldModel:
        return cls(
            turbine=StoredTurbine.of(model.turbine),
            hub_height_m=model.hub_height,
            losses=model.losses,
            costs=model.costs,
            uncertainty=model.uncertainty,
            priced_turbine=StoredTurbine.of(model.priced),
            priced_hub_height_m=model.priced_height,
        )

    def load(self) -> YieldModel:
        return YieldModel(
            turbine=self.turbine.load(),
            hub_height=self.hub_height_m,
            losses=self.losses,
            costs=self.costs,
            uncertainty=self.uncertainty,
            priced=self.priced_turbine.load(),
            priced_height=self.priced_hub_height_m,
        )


class StoredRegionalWind(_Stored):
    """The kriging of the regional wind. Screening needs the covariance of its errors.

    Each list has one value for each mast, and then for each farm. The priors are stored too, so
    that a later release with other priors screens the atlas as before.
    """

    x: list[float]
    y: list[float]
    log_speed: list[float]
    error: list[float]
    log_background: list[float]  # the backgrounds blended by their shares
    shared_errors: list[list[float]] = []  # one such list for each error that is shared
    sigma: float
    length_m: float
    nugget: float
    background_weight_prior: tuple[float, float]  # mean and sigma

    @classmethod
    def of(cls, model: RegionalModel) -> StoredRegionalWind:
        field = model.log_speed
        data = field.data
        return cls(
            x=data.xy[:, 0].tolist(),
            y=data.xy[:, 1].tolist(),
            log_speed=data.values.tolist(),
            error=data.errors.tolist(),
            log_background=model.blend(data.drift).tolist(),
            shared_errors=data.shared_errors.T.tolist(),
            sigma=field.covariance.sigma,
            length_m=field.covariance.length,
            nugget=field.covariance.nugget,
            background_weight_prior=model.prior.drift_weight,
        )

    def load(self) -> KrigedField:
        data = Observations(
            xy=np.column_stack([self.x, self.y]),
            values=np.array(self.log_speed),
            errors=np.array(self.error),
            drift=np.array(self.log_background),
            shared=np.array(self.shared_errors).T if self.shared_errors else None,
        )
        covariance = Covariance(sigma=self.sigma, length=self.length_m, nugget=self.nugget)
        prior = Prior(
            covariance, constant=(0.0, math.inf), drift_weight=self.background_weight_prior
        )
        return fit_field(data, prior, covariance)


class StoredModel(_Stored):
    """The fitted model in a few figures, for people to read."""

    sigma: float
    length: float
    nugget: float
    drift_weight: float | None
    mean_stability_correction: float
    masts_with_shear: int


class ValidationFigures(TypedDict):
    """The keys of `geowind validate --json`."""

    mae_percent: float | None
    rmse: float | None
    baselines: dict[str, dict[str, float | None]]
    coverage_90: float | None
    masts: list[dict[str, Any]]
    farms: NotRequired[list[dict[str, Any]]]
    farm_coverage_90: NotRequired[float | None]
    backgrounds: NotRequired[list[dict[str, Any]]]
    unused_farms: NotRequired[list[dict[str, Any]]]


class StoredFarm(_Stored):
    """An operating farm. Capacity factors are net, and speeds are in m/s at its hub."""

    name: str
    lat: float
    lon: float
    capacity_mw: float
    turbine_model: str
    rated_kw: float | None
    rotor_m: float | None
    hub_height_m: float | None
    assumed: list[str]  # those of its values that have no source
    capacity_factor: float | None  # as delivered in its good years
    good_years: list[str]
    curtailment: float  # known, in those years
    why_unused: str | None  # None if the map was fitted to it
    implied_speed: float | None
    mapped_speed: float | None
    mapped_capacity_factor: float | None


class StoredShortfall(_Stored):
    """How much less the operating farms delivered in their latest years than in their good ones."""

    share: float
    years: list[str]
    farm_count: int


class StoredFleet(_Stored):
    farms: list[StoredFarm]
    losses: float  # assumed for them, without curtailment
    shortfall: StoredShortfall | None


class StoredRule(TypedDict):
    rule: str
    code: int  # its bit in the layer `excluded_by`
    description: str
    # Only for the rules that share the last bit: the layer and the bit that tell them apart.
    layer: NotRequired[str]
    layer_code: NotRequired[int]


class StoredScreening(_Stored):
    choices: Annotated[FarmChoices, _known_keys(FarmChoices)]
    prices: Annotated[ConnectionPrices, _known_keys(ConnectionPrices)]
    connection: str  # what the farms pay for, in words
    rules: list[StoredRule]
    raster_rules: list[str]  # the user's own rules that come from a raster
    rules_without_data: list[str]
    voltage_limits: Annotated[VoltageLimits, _known_keys(VoltageLimits)] = VoltageLimits()
    #: None in an atlas that stores no roses, and so cannot lay out its candidates.
    layout: Annotated[LayoutSettings | None, _known_keys(LayoutSettings)] = None


class StoredNetwork(_Stored):
    """Simplified power lines, substations or roads. Each list has a value for each feature."""

    shapes: list[str]
    names: list[str]
    voltages_kv: list[float | None]
    is_direct_current: list[bool]
    is_bundled: bool = False


def _from_one_shape(value: Any) -> Any:
    """Format 1 held a network as one WKT text, without attributes."""
    if not isinstance(value, str):
        return value
    parts = shapely.get_parts(shapely.get_parts(shapely.from_wkt(value)))
    count = len(parts)
    return StoredNetwork(
        shapes=shapely.to_wkt(parts).tolist(),
        names=[""] * count,
        voltages_kv=[None] * count,
        is_direct_current=[False] * count,
    )


class StoredMastRose(_Stored):
    name: str
    x: float
    y: float
    rose: list[float]  # the share of each of 12 sectors, and two moments of the direction
    is_measured: bool  # or else made from a prevailing direction
    is_modelled: bool = False  # the site is a model's, so its "measured" rose is one too


class StoredRoses(_Stored):
    masts: list[StoredMastRose]
    #: The direction layer in degrees, on a lattice with a row for each y. Empty without that layer.
    directions: list[list[float | None]]
    x: list[float]
    y: list[float]

    def direction_at(self, x: float, y: float) -> Array:
        """Its cosine and sine at the nearest node. Both are 0 where it is not known."""
        if not self.directions:
            return np.zeros(2)
        row = self.directions[np.abs(np.array(self.y) - y).argmin()]
        degrees = row[np.abs(np.array(self.x) - x).argmin()]
        if degrees is None:
            return np.zeros(2)
        return np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])


#: Name, x, y, rated kW, rotor in m and hub height in m. A farm has its MW after these.
StoredTurbineRow = tuple[str, float, float, float | None, float | None, float | None]
StoredFarmRow = tuple[str, float, float, float | None, float | None, float | None, float]


class StoredPlaces(_Stored):
    """What names a place or is drawn on a map. Coordinates and WKT are in the grid's CRS."""

    towns: list[tuple[str, float, float]]  # name, x and y, from the largest down
    zones: dict[str, dict[str, str]]  # "province" or "zone", then the name of each
    #: By their kind: "line", "substation" or "road".
    networks: dict[str, Annotated[StoredNetwork, BeforeValidator(_from_one_shape)]]
    roses: StoredRoses | None = None
    operating_turbines: list[StoredTurbineRow] = []
    farms_without_positions: list[StoredFarmRow] = []


class AtlasMetadata(_Stored):
    geowind_version: str
    model_version: int = 1
    name: str
    inputs: StoredInputs
    grid: StoredGrid
    region_wkt: str  # in the grid's CRS
    layers: list[str]  # those that geowind computed
    fingerprint: dict[str, str]
    warnings: list[str]
    blank_shares: dict[str, float] = {}  # of the region, for each input layer with large gaps
    yield_model: StoredYieldModel
    turbine_options: Packed[list[StoredTurbineOption]]
    model: StoredModel
    regional_wind: StoredRegionalWind
    validation: ValidationFigures | None
    fleet: StoredFleet | None = None
    screening: StoredScreening
    masts: list[dict[str, Any]]  # the single figures of `geowind mast --json`
    mast_reports: Packed[list[dict[str, Any]]]  # all that each mast's report is drawn from
    places: Packed[StoredPlaces]
    inputs_read: Packed[list[dict[str, Any]]] = []  # the `inputs` of `geowind inspect --json`

    @property
    def hub_height(self) -> float:
        return self.yield_model.hub_height_m

    @property
    def tariff(self) -> float:
        return self.yield_model.costs.tariff_usd_per_mwh

    @property
    def assumptions(self) -> dict[str, Any]:
        return self.yield_model.load().assumptions()

    @property
    def region(self) -> shapely.Geometry:
        return shapely.from_wkt(self.region_wkt)

    def attributes(self) -> dict[str, Any]:
        """The global attributes of the atlas, under the CF conventions."""
        return {
            "Conventions": "CF-1.8",
            "title": self.name,
            "source": f"geowind {self.geowind_version}",
            "references": " ".join(self.inputs.credits),
            "comment": DISCLAIMER,
            "format_version": FORMAT_VERSION,
            "hub_height_m": self.hub_height,
            "resolution_m": self.grid.resolution_m,
            ATTRIBUTE: dumps(self.model_dump()),
        }


def shape_text(shape: shapely.Geometry) -> str:
    """WKT to a tenth of a metre."""
    return shapely.to_wkt(shape, rounding_precision=1)
