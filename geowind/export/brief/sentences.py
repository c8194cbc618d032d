"""The brief's sentences. Each is computed from the atlas, and is left out if it does not apply."""

import math
from statistics import fmean
from typing import Any

import pandas as pd

from geowind.atlas.cells import Cells
from geowind.atlas.evidence_counts import EvidenceCounts, modelled_site_caveat
from geowind.atlas.farm_validation import NEIGHBOURS_M
from geowind.atlas.metadata import AtlasMetadata, ValidationFigures
from geowind.atlas.model import SUPPORTED
from geowind.export.assumptions import curtailment_words, validation_line
from geowind.export.brief.tables import SITES_SHOWN
from geowind.export.farms.page_text import mast_position
from geowind.export.print_text import connection_clause, excluded_words, ranking_words
from geowind.plot.style import label
from geowind.screening.curtailment import Curtailment
from geowind.screening.farm_breakdown import lcoe_p90_after_measuring
from geowind.screening.result import Screening
from geowind.sites.uncertainty import NEW_MAST_ERROR

_LONGEST_NAME = 40
_LONGEST_WARNING = 200
_WARNINGS_SHOWN = 2
_NEXT_MASTS_SHOWN = 3
_FEW_MASTS = 10
_NO_CANDIDATES = "No candidates: "


def verdict(screening: Screening, sites: list[dict[str, Any]]) -> str:
    """What the best site costs, and how many sites beat the tariff."""
    if not sites:
        reasons = [text for text in screening.warnings if text.startswith(_NO_CANDIDATES)]
        reason = reasons[0].removeprefix(_NO_CANDIDATES) if reasons else "no site gives energy."
        return f"No site for a wind farm was found: {label(reason, 2 * _LONGEST_WARNING)}"
    best = sites[0]
    words = (
        f"The best site, {_name(best)}, would give energy at about {best['lcoe']:,.0f} USD/MWh, "
        f"with a likely range of {best['lcoe_p10']:,.0f} to {best['lcoe_p90']:,.0f}."
    )
    if best["basis"] == "unmeasured":
        words += " Its wind is an extrapolation."
    return f"{words} {_against_tariff(screening.candidates, _tariff(screening))}"


def _against_tariff(farms: pd.DataFrame, tariff: float) -> str:
    cheap = farms[farms["lcoe"] < tariff]
    claim = f"less than the assumed tariff of {tariff:g}"
    if cheap.empty:
        return f"No candidate site costs {claim}."
    cautious = int((farms["lcoe_p90"] < tariff).sum())
    if len(farms) == 1:
        answer = "still does" if cautious else "does not"
        return f"It costs {claim}. On the cautious estimate, P90, it {answer}."

    amount = _megawatts(cheap["capacity_mw"].sum())
    extrapolated = int((cheap["basis"] == "unmeasured").sum())
    if extrapolated:
        amount += f", {extrapolated:,} on extrapolated wind"
    verb = "costs" if len(cheap) == 1 else "cost"
    at_p90 = {0: "none does", 1: "1 still does"}.get(cautious, f"{cautious:,} still do")
    return (
        f"Of the {len(farms):,} candidate sites, {len(cheap):,} ({amount}) {verb} {claim}. "
        f"On the cautious estimate, P90, {at_p90}."
    )


def shortfall(screening: Screening, curtailment: Curtailment) -> str:
    """What the operating farms' recent loss would do to these costs. It may be empty."""
    if curtailment.shortfall is None:
        return ""
    words = f"The costs here assume {curtailment_words(curtailment.assumed)}. {curtailment.note}"
    words = words.replace("every LCOE", "every cost")
    farms = screening.candidates
    if farms.empty or not math.isfinite(farms["lcoe_curtailed"].iloc[0]):
        return words
    count = int((farms["lcoe_curtailed"] < _tariff(screening)).sum())
    sites = {0: "no candidate is", 1: "1 candidate is"}.get(count, f"{count:,} candidates are")
    cost = farms["lcoe_curtailed"].iloc[0]
    return f"{words} The best site then costs {cost:,.0f}, and {sites} below the tariff."


def warnings(cells: Cells, screening: Screening) -> list[str]:
    """The first warnings. The last item counts those that the sheet has no room for."""
    texts = [*cells.warnings, *screening.warnings]
    texts = [text for text in texts if not text.startswith(_NO_CANDIDATES)]
    shown = [label(text, _LONGEST_WARNING) for text in texts[:_WARNINGS_SHOWN]]
    if len(texts) > len(shown):
        shown.append(f"This run gave {len(texts):,} warnings. They are all in summary.json.")
    return shown


def map_note(screening: Screening) -> str:
    networks = screening._context.networks
    words = "The colours leave out the cost of connection."
    if "line" in networks and networks["line"].is_bundled:
        words += " The lines are incomplete."
    return words


def sites_note(screening: Screening, metadata: AtlasMetadata) -> str:
    """What the sites' costs include, and what their range means."""
    farms = screening.candidates.head(SITES_SHOWN)
    if farms.empty:
        return ""
    order = ranking_words(screening)
    connection = connection_clause(metadata, screening._context.prices)
    laid_out = int(farms["turbine_count"].notna().sum())
    wakes = "their own wakes" if laid_out == len(farms) else "the flat, assumed wake loss"
    if 0 < laid_out < len(farms):
        wakes = "their own wakes where they are laid out"
    words = (
        f"Sites are ranked by {order}. Costs include {wakes}{connection}. The "
        "likely range has an 80% chance to hold the cost, if the assumed prices and curtailment "
        "are right. Its upper end is the cautious estimate, P90."
    )
    if (farms["basis"] == "unmeasured").any():
        words += " * The wind there is an extrapolation."
    if farms["note"].any():
        words += " † Read the warning on this site's own page."
    return words


def prices_note(screening: Screening, metadata: AtlasMetadata) -> str:
    context = screening._context
    if screening.supply_curve.empty:
        if not screening.potential["available_km2"].iloc[0]:
            return "No land is available."
        return "No available land costs under 1,000 USD/MWh."
    flat_loss = context.yield_model.losses["wake"]
    connection = connection_clause(metadata, context.regional_prices)
    words = (
        f"This is all available land at {context.choices.mw_per_km2:g} MW/km², whether or not the "
        f"grid can take it. Costs include a flat wake loss of {flat_loss:.0%}{connection}."
    )
    farms = screening.candidates.head(SITES_SHOWN)
    laid_out = farms.dropna(subset="turbine_count")
    differences = []
    if len(laid_out):
        kept_shares = (1 - laid_out["wake_loss"]) * (1 - laid_out["neighbour_wake_loss"])
        differences.append(f"lose about {1 - kept_shares.mean():.0%} to wakes")
    if len(farms) and connection != connection_clause(metadata, context.prices):
        differences.append("pay for their connection")
    if differences:
        words += f" The sites above differ: they {' and '.join(differences)}."
    return words


def trust(cells: Cells, screening: Screening) -> list[tuple[str, str]]:
    """How far to believe the atlas, in items that each have a short heading."""
    metadata = cells.metadata
    items = _tests(metadata.validation)
    support = cells.thinned.layers["mast_support"]
    far, near = int((support < SUPPORTED).sum()), int((support >= SUPPORTED).sum())
    noun = EvidenceCounts.of(metadata).noun
    coverage = "No land on the map is an extrapolation."
    if far:
        coverage = (
            f"{_share(far / (far + near))} of the land (hatched) has no {noun} near, so its "
            "wind is an extrapolation."
        )
    items.append(("Coverage", coverage[0].upper() + coverage[1:]))
    top = screening._context.choices.top
    if len(screening.candidates) > top:
        place = "first" if top == 1 else f"among the best {top}"
        share = _share(screening.candidates["top_share"].iloc[0])
        items.append(("Order", f"Site 1 is {place} in {share} of simulated winds."))
    return [*items, ("Land", f"{excluded_words(screening)} No other limit was checked.")]


def next_steps(screening: Screening) -> list[tuple[str, str]]:
    """Where to measure: at the best site, and where a mast teaches most about the region."""
    steps = []
    for record in screening._records[:1]:
        row = record.row
        position = _position(*mast_position(record))
        words = f"A year's measurement at {row['hub_height_m']:g} m, at {position}, would "
        if row["speed_uncertainty"] > NEW_MAST_ERROR + 0.005 and math.isfinite(row["lcoe"]):
            words += (
                f"cut the uncertainty of its wind from {row['speed_uncertainty']:.0%} to about "
                f"{NEW_MAST_ERROR:.0%}. If the map is right, its cost at P90 then falls from "
                f"{row['lcoe_p90']:,.1f} to {lcoe_p90_after_measuring(record):,.1f}."
            )
        else:
            words += "confirm its wind."
        steps.append(("Site 1", words))
    for row in screening.next_masts.head(_NEXT_MASTS_SHOWN).to_dict("records"):
        share = _share(row["variance_removed"])
        gain = f"another {share}" if share[0].isdigit() else share
        if row["rank"] == 1:
            gain = f"{share} of the uncertainty (variance) of the wind over promising land"
        position = _position(row["lat"], row["lon"])
        words = f"A mast at {_name(row)} ({position}) would remove {gain}."
        steps.append((f"M{row['rank']}", words))
    return steps


def assumptions(metadata: AtlasMetadata) -> str:
    assumed = metadata.assumptions
    costs = assumed["costs"]
    return (
        f"Assumed: the turbine {label(assumed['turbine'], _LONGEST_NAME)} at "
        f"{assumed['hub_height_m']:g} m, {assumed['capital_usd_per_kw']:,.0f} USD/kW, upkeep of "
        f"{100 * costs['annual_om_share']:g}% a year, a real discount rate of "
        f"{100 * costs['discount_rate']:g}%, {costs['lifetime_years']} years, and "
        f"{curtailment_words(assumed['losses']['curtailment'])}. {metadata.screening.connection}."
    )


def _tests(validation: ValidationFigures | None) -> list[tuple[str, str]]:
    """How the model did at the masts and farms that it was not given."""
    if validation is None:
        return [("Not tested", validation_line(None))]
    items = []
    count, error = len(validation["masts"]), validation["mae_percent"]
    if error is not None:
        words = (
            f"Left out in turn, the {count:,} masts were predicted with a mean error of "
            f"{error:.0f}% in wind speed."
        )
        if count == 1:
            words = (
                f"Left out, the one mast was predicted with an error of {error:.0f}% in wind speed."
            )
        if count < _FEW_MASTS:
            words += " That is a small test."
        items.append(("Masts", " ".join([words, *modelled_site_caveat(validation)])))
    farms = [farm for farm in validation.get("farms", []) if farm["predicted"] is not None]
    if farms:
        predicted = fmean(farm["predicted"] for farm in farms)
        delivered = fmean(farm["observed"] for farm in farms)
        subject = (
            f"{len(farms):,} operating farms were" if len(farms) > 1 else "one operating farm was"
        )
        years = " in good years" if any(farm.get("good_years") for farm in farms) else ""
        words = (
            f"Left out with all farms within {NEIGHBOURS_M / 1000:g} km, {subject} predicted at a "
            f"capacity factor of {predicted:.1%}, and delivered {delivered:.1%}{years}."
        )
        excess = predicted / delivered - 1
        if abs(excess) >= 0.02:
            side = "higher" if excess > 0 else "lower"
            words += f" The same error would make costs {abs(excess):.0%} {side}."
        if any(farm["assumed"] for farm in farms):
            words += " Some of the turbine data are assumed."
        items.append(("Farms", words))
    return items or [("Not tested", validation_line(validation))]


def _tariff(screening: Screening) -> float:
    return screening._context.yield_model.costs.tariff_usd_per_mwh


def _name(row: dict[str, Any]) -> str:
    # The isolates keep a name in a right-to-left script from reordering the words around it.
    name = label(row["name"], _LONGEST_NAME)
    return name if name.isascii() else f"\N{FIRST STRONG ISOLATE}{name}\N{POP DIRECTIONAL ISOLATE}"


def _position(lat: float, lon: float) -> str:
    return f"lat {lat:.3f}, lon {lon:.3f}"


def _megawatts(capacity_mw: float) -> str:
    return f"{capacity_mw:,.0f} MW" if capacity_mw >= 10 else f"{capacity_mw:.1f} MW"


def _share(share: float) -> str:
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
