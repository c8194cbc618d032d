"""What a turbine would yield and earn at the mast, and which turbine would do best."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from geowind import economics
from geowind._arrays import Values
from geowind.resource import annual_energy
from geowind.resource.power import HOURS_PER_YEAR
from geowind.sites.assessment.result import LeftOut
from geowind.sites.assessment.site import MastSite
from geowind.sites.turbine_ranking import CostedTurbine, TurbineOptions, rank_order, suits
from geowind.sites.yield_model import GrossCapacityFactor, YieldModel

_EXCEEDANCE_PERCENTS = (50, 75, 90)

# Less than one hour at full load in a year counts as no energy. Such a yield comes from the far
# tail of a distribution, and a cost divided by it can have any size.
_LEAST_CAPACITY_FACTOR = 1 / HOURS_PER_YEAR

# The fractions by which the sensitivity table lowers and raises each input.
_SPEED_CHANGE = 0.1
_OTHER_CHANGE = 0.2
_COST_INPUTS = {
    "capital cost": "capital_usd_per_kw",
    "O&M": "annual_om_share",
    "discount rate": "discount_rate",
    "lifetime": "lifetime_years",
}


def yields(site: MastSite, yield_model: YieldModel) -> pd.DataFrame:
    """The yield of the project's turbine, from the Weibull distribution and from the series."""
    turbine = yield_model.turbine
    heights = [yield_model.hub_height]
    by_basis = {}
    if site.has_distribution:
        basis = "closed form" if turbine.closed_form else "distribution"
        by_basis[basis] = site.gross_yield(yield_model, heights)
    if site.mast.series and "closed form" not in by_basis:
        by_basis["series"] = site.series_gross_yield(turbine, heights)
    gross = np.array([_single(gross_yield(1.0)) for gross_yield in by_basis.values()])
    net = yield_model.net_share * gross
    return pd.DataFrame(
        {
            "basis": list(by_basis),
            "gross_capacity_factor": gross,
            "gross_energy_mwh": annual_energy(gross, turbine.rated_kw),
            "mean_power_kw": net * turbine.rated_kw,
            "capacity_factor": net,
            "annual_energy_mwh": annual_energy(net, turbine.rated_kw),
        }
    )


def ranking(site: MastSite, yield_model: YieldModel, options: TurbineOptions) -> pd.DataFrame:
    """Every turbine at each of its hub heights, best first."""
    rows = []
    choices = []
    reasons = []
    for turbine, heights in options:
        try:
            turbine_rows = _ranking_rows(site, replace(yield_model, turbine=turbine), heights)
        except LeftOut as reason:
            reasons.append(reason)
            continue
        for row in turbine_rows:
            rows.append(row)
            choices.append(
                CostedTurbine(turbine, row["hub_height_m"], row["mean_speed"], row["lcoe"])
            )
    if not rows:
        raise reasons[0] if reasons else LeftOut("No turbine fits the candidate heights.")
    table = pd.DataFrame([rows[index] for index in rank_order(choices)])
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    return table


def returns(site: MastSite, yield_model: YieldModel) -> pd.DataFrame:
    """Energy, cost and returns of one turbine at P50, P75 and P90."""
    rated_kw = yield_model.turbine.rated_kw
    uncertainty = site.uncertainty(yield_model.hub_height)
    p50, spread = yield_model.net_yield(_gross_at_hub(site, yield_model), uncertainty)
    capacity_factors = np.ravel(
        [economics.exceedance_value(p50, spread, percent / 100) for percent in _EXCEEDANCE_PERCENTS]
    )
    energy = annual_energy(capacity_factors, rated_kw)
    return pd.DataFrame(
        {
            "level": [f"P{percent}" for percent in _EXCEEDANCE_PERCENTS],
            "annual_energy_mwh": energy,
            "capacity_factor": capacity_factors,
            "lcoe": _lcoe(yield_model, capacity_factors),
            **yield_model.returns(energy, yield_model.capital_per_kw * rated_kw),
        }
    )


def sensitivity(site: MastSite, yield_model: YieldModel) -> pd.DataFrame:
    """The LCOE with one input at a time lower and higher. The largest effect comes first."""
    gross = _gross_at_hub(site, yield_model)
    if not _gives_energy(_single(yield_model.net_share * gross(1.0))):
        raise LeftOut("The turbine gives no energy here, so it has no LCOE.")
    rows: list[dict[str, Any]] = []
    for name in ("mean speed", *_COST_INPUTS, "losses"):
        change = _SPEED_CHANGE if name == "mean speed" else _OTHER_CHANGE
        lcoe_with_factor = partial(_lcoe_with_scaled_input, yield_model, gross, name)
        rows.append(
            {
                "input": name,
                "change": change,
                "lcoe_if_lower": lcoe_with_factor(1 - change),
                "lcoe_if_higher": lcoe_with_factor(1 + change),
            }
        )
    rows.sort(key=_effect_on_lcoe, reverse=True)
    return pd.DataFrame(rows)


def published_costs(site: MastSite, yield_model: YieldModel) -> pd.DataFrame:
    """The cost by each paper's method and assumptions. Like the papers, it uses gross energy."""
    rated_kw = yield_model.turbine.rated_kw
    gross = _single(_gross_at_hub(site, yield_model)(1.0))
    energy = float(annual_energy(gross, rated_kw))
    rows = []
    for name, preset in economics.COST_PRESETS.items():
        tariff = preset.tariff_usd_per_mwh or yield_model.costs.tariff_usd_per_mwh
        costs = economics.published_cost(preset, energy, rated_kw, tariff)
        if not _gives_energy(yield_model.net_share * gross):
            costs["undiscounted_cost"] = None
        rows.append(
            {
                "preset": name,
                "source": preset.source,
                "model": preset.model,
                "capital_usd_per_kw": preset.capital_usd_per_kw,
                "tariff": tariff,
                **costs,
            }
        )
    return pd.DataFrame(rows)


def _gives_energy(net_capacity_factor: Values) -> Values:
    return net_capacity_factor >= _LEAST_CAPACITY_FACTOR


def _lcoe(
    yield_model: YieldModel, net_capacity_factor: Values, hub_height: Values | None = None
) -> Values:
    """The LCOE in USD/MWh, or NaN where the yield counts as no energy."""
    lcoe = yield_model.lcoe(net_capacity_factor, hub_height)
    return np.where(_gives_energy(net_capacity_factor), lcoe, np.nan)


def _effect_on_lcoe(row: dict[str, Any]) -> float:
    """A change that leaves no energy has the largest effect of all."""
    effect = abs(row["lcoe_if_higher"] - row["lcoe_if_lower"])
    return math.inf if math.isnan(effect) else effect


def _gross_at_hub(site: MastSite, yield_model: YieldModel) -> GrossCapacityFactor:
    return site.gross_yield(yield_model, [yield_model.hub_height])


def _single(values: Values) -> float:
    return np.asarray(values).item()


def _lcoe_with_scaled_input(
    yield_model: YieldModel, gross: GrossCapacityFactor, name: str, factor: float
) -> float:
    net_share = yield_model.net_share
    speed_factor = 1.0
    if name == "mean speed":
        speed_factor = factor
    elif name == "losses":
        net_share = max(1 - factor * (1 - net_share), 0)
    else:
        key = _COST_INPUTS[name]
        scaled = factor * getattr(yield_model.costs, key)
        yield_model = replace(yield_model, costs=yield_model.costs.model_copy(update={key: scaled}))
    return _single(_lcoe(yield_model, net_share * gross(speed_factor)))


def _ranking_rows(
    site: MastSite, yield_model: YieldModel, heights: list[float]
) -> list[dict[str, Any]]:
    """A row for the yield model's turbine at each hub height."""
    turbine = yield_model.turbine
    uncertainties = np.array([site.uncertainty(height) for height in heights])
    net, spread = yield_model.net_yield(site.gross_yield(yield_model, heights), uncertainties)
    net_from_series: Values = math.nan
    with suppress(LeftOut):
        net_from_series = yield_model.net_share * site.series_gross_yield(turbine, heights)(1.0)
    hub_heights = np.array(heights)
    columns: dict[str, Any] = {
        "hub_height_m": hub_heights,
        "mean_speed": [site.climate_at(height).mean_speed for height in heights],
        "capacity_factor": net,
        "series_capacity_factor": net_from_series,
        "annual_energy_mwh": annual_energy(net, turbine.rated_kw),
        "capital_usd_per_kw": yield_model.capital_at(hub_heights),
        "lcoe": _lcoe(yield_model, net, hub_heights),
        "lcoe_p90": _lcoe(yield_model, economics.exceedance_value(net, spread), hub_heights),
    }
    rows = []
    for values in np.broadcast(*columns.values()):
        figures = dict(zip(columns, map(float, values), strict=True))
        rows.append(
            {
                "turbine": turbine.name,
                "rated_kw": turbine.rated_kw,
                "rotor_m": turbine.rotor_m,
                **figures,
                "closed_form": turbine.closed_form,
                "iec_class": turbine.iec_class,
                "suits_site": suits(turbine, figures["mean_speed"]),
            }
        )
    return rows
