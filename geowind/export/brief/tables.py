"""The brief's two tables: the best sites, and the capacity below each price."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geowind.export.farms.page_text import chance_words
from geowind.screening.curtailment import Curtailment
from geowind.screening.result import Screening

SITES_SHOWN = 5

_PRICES_SHOWN = 5
_PRICE_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200)
#: The prices end near this multiple of the tariff, or of the lowest cost if that is higher.
_HIGHEST_PRICE_RATIO = 1.7
# Shares of all the capacity.
_NEXT_TO_NONE = 0.001
_NEARLY_ALL = 0.95


class PriceRow(NamedTuple):
    """The capacity in GW that costs less than a price in USD/MWh."""

    price: float
    is_tariff: bool
    central: float
    supported: float  # the part of `central` near masts or farms
    cautious: float  # at P90
    at_shortfall: float | None


def best_sites(screening: Screening) -> list[dict[str, Any]]:
    """The first rows of the candidates, each with the low end of its cost's 80% range."""
    model = screening._context.farm_model
    sites = []
    for record in screening._records[:SITES_SHOWN]:
        if math.isfinite(record.row["lcoe"]):
            chance = chance_words(record.row["probability_below_tariff"])
            lcoe_p10 = float(model.lcoe_p10(record.farm.means))
            sites.append(record.row | {"lcoe_p10": lcoe_p10, "chance": chance})
    return sites


def cost_axis(sites: list[dict[str, Any]], tariff: float) -> tuple[float, float]:
    """The start and the length of an axis that holds every site's range, and the tariff."""
    costs = [tariff, *(site[key] for site in sites for key in ("lcoe_p10", "lcoe", "lcoe_p90"))]
    finite = [cost for cost in costs if math.isfinite(cost)]
    margin = 0.04 * (max(finite) - min(finite)) or 1
    return min(finite) - margin, max(finite) - min(finite) + 2 * margin


def capacity_by_price(screening: Screening, curtailment: Curtailment) -> list[PriceRow]:
    """A row for the tariff and for a few round prices. There is none if no land is available."""
    curve = screening.supply_curve
    if curve.empty:
        return []
    tariff = screening._context.yield_model.costs.tariff_usd_per_mwh
    region = screening.potential.iloc[0]

    def below(price: float, column: str) -> float:
        """It is exact at whole prices, and interpolated between them."""
        return float(np.interp(price, curve["lcoe"], curve[column]))

    rows = []
    for price in sorted({tariff, *_round_prices(curve, tariff)}):
        amounts = [
            below(price, name) for name in ("capacity_gw", "supported_gw", "capacity_p90_gw")
        ]
        if price == tariff:
            amounts = [region[f"below_tariff{part}_gw"] for part in ("", "_supported", "_p90")]
        central, supported, cautious = amounts
        at_shortfall = None
        if math.isfinite(curtailment.lcoe_factor):
            at_shortfall = below(price / curtailment.lcoe_factor, "capacity_gw")
        rows.append(PriceRow(price, price == tariff, central, supported, cautious, at_shortfall))
    return rows


def _round_prices(curve: pd.DataFrame, tariff: float) -> list[float]:
    """From where the supply begins, until nearly all land is included even at P90."""
    lowest = curve["lcoe"][curve["capacity_gw"] > _NEXT_TO_NONE * curve["capacity_gw"].max()].min()
    has_nearly_all = curve["capacity_p90_gw"] >= _NEARLY_ALL * curve["capacity_p90_gw"].max()
    highest = min(curve["lcoe"][has_nearly_all].min(), _HIGHEST_PRICE_RATIO * max(tariff, lowest))
    least_step = (highest - lowest) / (_PRICES_SHOWN + 1)
    step = min(each for each in _PRICE_STEPS if each >= least_step)
    first = step * math.ceil(lowest / step)
    prices = (first + step * index for index in range(_PRICES_SHOWN))
    # The curve ends at 1,000 USD/MWh, and says nothing of the land that costs more.
    return [
        float(price) for price in prices if price < curve["lcoe"].max() + step and price <= 1000
    ]
