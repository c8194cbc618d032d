"""An atlas's assumptions and validation in words, for the map, the GeoPackage and the console."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from geowind.atlas.evidence_counts import modelled_site_caveat
from geowind.atlas.farm_validation import NEIGHBOURS_M
from geowind.atlas.metadata import AtlasMetadata, StoredScreening, ValidationFigures
from geowind.farm.pywake import WAKE_MODELS
from geowind.project.layout import LayoutSettings
from geowind.screening.curtailment import Curtailment

_COLUMN_WORDS = {
    "lat": "latitude",
    "lon": "longitude",
    "height_m": "sensor height",
    "weibull_k": "k",
    "weibull_c": "c",
    "record_months": "record length",
    "sensor_height": "sensor height",
    "sensor_unit": "speed unit",
    "capacity_mw": "capacity",
    "rated_kw": "rating",
    "rotor_m": "rotor",
    "hub_height_m": "hub height",
}


def assumption_lines(assumed: dict[str, Any]) -> dict[str, str]:
    costs, errors = assumed["costs"], assumed["uncertainty"]
    capital = f"{assumed['capital_usd_per_kw']:,.0f} USD/kW"
    if round(assumed["capital_usd_per_kw"]) != round(costs["capital_usd_per_kw"]):
        capital += f" (scaled for rotor and tower from {costs['capital_usd_per_kw']:,g})"
    return {
        "Turbine": f"{assumed['turbine']} ({assumed['rated_kw']:,g} kW) at "
        f"{assumed['hub_height_m']:g} m" + ", by the closed form" * assumed["closed_form"],
        "Costs": f"{capital}, O&M "
        f"{_percent(costs['annual_om_share'])} a year, {_percent(costs['discount_rate'])} real "
        f"discount rate, {costs['lifetime_years']} years; the maps leave out the grid connection",
        "Tariff": f"{costs['tariff_usd_per_mwh']:g} USD/MWh",
        "Losses": f"{assumed['total_losses']:.1%} in all ({_shares(assumed['losses'])})",
        "Curtailment": curtailment_line(assumed["losses"]["curtailment"]),
        "Further uncertainty in P90": _shares(errors),
    }


def atlas_lines(metadata: AtlasMetadata) -> dict[str, str]:
    """All that an atlas assumes, with the operating farms' shortfall beside the curtailment."""
    lines = assumption_lines(metadata.assumptions)
    lines["Curtailment"] += f" {Curtailment.of(metadata).note}".rstrip()
    return lines | screening_lines(metadata.screening, metadata.tariff)


def curtailment_words(share: float) -> str:
    """Name a curtailment. Zero is named too, because a grid rarely takes all the energy.

    >>> curtailment_words(0), curtailment_words(0.07)
    ('0% curtailment', '7% curtailment')
    """
    return f"{_percent(share)} curtailment"


def curtailment_line(share: float) -> str:
    return f"All yields and costs, at P50 and at P90, assume {curtailment_words(share)}."


def screening_lines(settings: StoredScreening, tariff: float) -> dict[str, str]:
    choices = settings.choices
    order = f"{choices.rank_by.upper()} LCOE"
    if choices.rank_by == "weights":
        weights = ", ".join(f"{name} {weight:g}" for name, weight in choices.weights.items())
        order = f"weights ({weights})"
    good_wind = f"an LCOE below {choices.corridor_lcoe or tariff:g} USD/MWh"
    if choices.corridor_class:
        good_wind = f"wind class {choices.corridor_class} or more"
    rules = [f"{rule['rule']}: {lowered(rule['description'])}" for rule in settings.rules]
    return {
        "Farms": f"{choices.farm_mw:,g} MW at {choices.mw_per_km2:g} MW/km², "
        f"{choices.spacing_m / 1000:g} km or more apart, ranked by {order}",
        "Connection": settings.connection,
        "Wakes": wake_line(settings.layout),
        "Excluded": "; ".join(rules),
        "Not checked": unchecked_words(settings.rules_without_data),
        "Corridors": f"Connected land with {good_wind}",
    }


def wake_line(layout: LayoutSettings | None) -> str:
    if layout is None or not layout.candidates:
        return "The maps, the potential and the candidates all have the flat, assumed wake loss"
    return (
        "The maps and the potential have the flat, assumed wake loss. A laid-out farm has its own "
        f"in its place, and its neighbours' too: {WAKE_MODELS[layout.wake_model].title}, in "
        f"PyWake, at an assumed turbulence of {layout.turbulence_intensity:.0%}"
    )


def other_loss_words(losses: dict[str, float]) -> str:
    """The losses that are no wakes, with their shares."""
    return _shares({name: share for name, share in losses.items() if "wake" not in name})


def unchecked_words(lacking: Sequence[str]) -> str:
    own = "Protected areas, villages and land rights count only if you add them as layers"
    return f"There are no data for: {', '.join(lacking)}. {own}" if lacking else own


def lowered(text: str) -> str:
    return text[:1].lower() + text[1:]


def validation_line(validation: ValidationFigures | None) -> str:
    """How well the model predicts the masts and the operating farms that it is not given."""
    if validation is None:
        return "The map is not validated. That takes at least two masts or operating farms."
    sentences = [*_mast_validation(validation), *_farm_validation(validation.get("farms", []))]
    return " ".join([*sentences, *modelled_site_caveat(validation)])


def _mast_validation(validation: ValidationFigures) -> list[str]:
    count = len(validation["masts"])
    error = validation["mae_percent"]
    if error is None:
        return []
    if count == 1:
        return [f"The speed at the mast, predicted without it, has an error of {error:.1f}%."]
    sentences = [
        f"Each of the {count:,} masts was predicted without its own data. The mean error in speed "
        f"is {error:.1f}%."
    ]
    by_mean = validation["baselines"]["mean"]["mae_percent"]
    by_distance = validation["baselines"]["idw"]["mae_percent"]
    if by_mean is not None and by_distance is not None:
        sentences.append(
            f"The plain mean of the other masts has an error of {by_mean:.1f}%, and inverse "
            f"distance weighting {by_distance:.1f}%."
        )
    return sentences


def _farm_validation(farms: list[dict[str, Any]]) -> list[str]:
    if not farms:
        return []
    radius = f"{NEIGHBOURS_M / 1000:g} km"
    tested = [farm for farm in farms if farm["predicted"] is not None]
    if not tested:
        return [
            f"The map is not validated at the operating farms. That takes a mast, or two farms "
            f"that are more than {radius} apart."
        ]
    subject, factor = f"Each of {len(tested):,} operating farms", "mean net capacity factor"
    if len(tested) == 1:
        subject, factor = "One operating farm", "net capacity factor"
    predicted = fmean(farm["predicted"] for farm in tested)
    delivered = fmean(farm["observed"] for farm in tested)
    sentences = [
        f"{subject} was predicted without its own output and that of the farms within {radius}.",
        f"The {factor} is {delivered:.1%} as delivered, and {predicted:.1%} as predicted.",
    ]
    assumed = dict.fromkeys(column for farm in tested for column in farm["assumed"])
    if assumed:
        sentences.append(f"This rests on some assumed values: {assumed_words(list(assumed))}.")
    return sentences


def assumed_words(columns: Sequence[str]) -> str:
    """The assumed columns of a mast or an operating farm, as a phrase."""
    return ", ".join(_COLUMN_WORDS.get(name, name.replace("_", " ")) for name in columns)


def _percent(share: float) -> str:
    return f"{100 * share:g}%"


def _shares(shares: dict[str, float]) -> str:
    items = (f"{name.replace('_', ' ')} {_percent(v)}" for name, v in shares.items() if v)
    return ", ".join(items) or "none"
