"""The command `geowind screen`."""

from pathlib import Path
from typing import Annotated, Any

from geowind.cli import console, glossary, phrases, tables
from geowind.cli.options import (
    Height,
    Layers,
    NoLayouts,
    Out,
    ProjectArgument,
    Resolution,
    Scheduler,
    TurbineOption,
    option,
)
from geowind.cli.running import build_and_write
from geowind.column_titles import HEADINGS, with_unit
from geowind.export.reports.glossary import curtailed_lcoe_term

_BEST_FARMS_SHOWN = 10
_UNMEASURED_FARMS_SHOWN = 5
_CORRIDORS_SHOWN = 3
_FARM_COLUMNS = (
    "rank",
    "name",
    "mean_speed",
    "speed_uncertainty",
    "lcoe",
    "lcoe_p90",
    "lcoe_curtailed",
    "probability_below_tariff",
    "top_share",
    "nearest_mast_distance",
    "basis",
)


def screen(
    out: Out,
    project: ProjectArgument = None,
    atlas: Annotated[
        Path | None,
        option("DIR", "Use the wind that `geowind atlas` saved in this folder, to save time."),
    ] = None,
    rank_by: Annotated[
        str | None,
        option(
            "ORDER",
            "How to rank the farms: p90 (cautious cost of energy), p50 (central estimate) or "
            "weights (the project's weighted score). Default: the project's.",
        ),
    ] = None,
    resolution: Resolution = None,
    height: Height = None,
    turbine: TurbineOption = None,
    scheduler: Scheduler = None,
    no_layouts: NoLayouts = False,
    layers: Layers = None,
) -> None:
    """Rank candidate wind farms on the available land.

    This excludes unsuitable land, prints a shortlist of farms, and says where to put the next
    masts. It writes the same files as `geowind atlas`.
    """
    summary = build_and_write(
        project,
        out,
        scheduler,
        layers,
        saved=atlas,
        resolution=resolution,
        height=height,
        turbine=turbine,
        rank_by=rank_by,
        layouts=False if no_layouts else None,
    )
    _print_summary(summary)
    print(f"\n{phrases.candidate_files(out, summary)}")
    print(f"Open {out / 'index.html'} in a browser to see them on the map.")
    print(phrases.SCREENING_ONLY)


def _print_summary(summary: dict[str, Any]) -> None:
    from geowind.atlas.evidence_counts import EvidenceCounts
    from geowind.atlas.metadata import StoredScreening
    from geowind.export.assumptions import curtailment_line, screening_lines

    screening = summary["screening"]
    curtailment = summary["curtailment"]
    evidence = EvidenceCounts.of_summary(summary)
    # The files call a place "near masts" even if it is operating farms that support its wind.
    near = f"near {evidence.plural.replace('operating ', '')}"
    tariff = summary["assumptions"]["costs"]["tariff_usd_per_mwh"]
    lines = screening_lines(StoredScreening.model_validate(screening), tariff)
    print()
    console.print_paragraph(f"Candidate farms in {summary['name']}: {lines['Farms']}")
    print()
    if screening["candidates"]:
        _print_farms(screening["candidates"], near)

    region = screening["potential"][0]
    console.print_fields(
        {
            "Excluded land": _excluded_areas(screening["exclusions"]),
            "Available land": f"{region['available_km2']:,.0f} of {region['area_km2']:,.0f} km²",
            "Below the tariff": _capacity_below_tariff(region, near),
            "Wind corridors": _corridors(screening["corridors"], near),
            "Where to put masts": "; ".join(
                map(phrases.name_and_position, screening["next_masts"])
            ),
            "Connection": lines["Connection"],
            "Wakes": lines["Wakes"],
            "Not checked": lines["Not checked"],
            "Assumed": _assumptions(summary["assumptions"]),
            "Curtailment": f"{curtailment_line(curtailment['assumed'])} {curtailment['note']}",
        }
    )
    if screening["candidates"]:
        column_notes = _column_notes(summary, evidence.noun)
        glossary.print_terms("Uncertainty", "LCOE", "P50, P90", "Curtailment", more=column_notes)
    else:
        glossary.print_terms("P50, P90", "Curtailment")


def _print_farms(farms: list[dict[str, Any]], near: str) -> None:
    """Print the best farms, and then the best of the unmeasured ones, which rank low at P90."""
    unmeasured = [farm for farm in farms[_BEST_FARMS_SHOWN:] if farm["basis"] == "unmeasured"]
    shown = farms[:_BEST_FARMS_SHOWN] + unmeasured[:_UNMEASURED_FARMS_SHOWN]
    distance_title = f"Distance to {' or '.join(_distances(farms[0]))}"
    headings = {
        "name": HEADINGS["name"]._replace(title="Farm"),
        "nearest_mast_distance": HEADINGS["nearest_mast_distance"]._replace(
            title=distance_title, unit="km"
        ),
    }
    rows = [_farm_row(farm, near) for farm in shown]
    tables.print_rows(rows, [name for name in _FARM_COLUMNS if name in rows[0]], headings)

    with_note = [farm for farm in shown if farm["note"]]
    if with_note:
        first = with_note[0]
        text = f"See this farm's note in candidates.csv. For rank {first['rank']} it says:"
        print()
        console.print_fields({"*": f"{text} {first['note']}"})
    print()


def _distances(farm: dict[str, Any]) -> dict[str, float]:
    """The distance in m to the nearest mast and operating farm, of those that the project has."""
    distances = {
        "mast": farm["nearest_mast_distance"],
        "farm": farm.get("nearest_operating_farm_distance"),
    }
    return {kind: distance for kind, distance in distances.items() if distance is not None}


def _basis(row: dict[str, Any], near: str) -> str:
    return "unmeasured" if row["basis"] == "unmeasured" else near


def _farm_row(farm: dict[str, Any], near: str) -> dict[str, Any]:
    name = f"{farm['name']} *" if farm["note"] else farm["name"]
    row = farm | {"name": name, "basis": _basis(farm, near)}
    distances = _distances(farm)
    if distances:
        row["nearest_mast_distance"] = min(distances.values()) / 1000
    else:  # the project has only modelled sites
        del row["nearest_mast_distance"]
    return row


def _column_notes(summary: dict[str, Any], evidence: str) -> dict[str, str]:
    top = summary["screening"]["choices"]["top"]
    return curtailed_lcoe_term(summary["curtailment"]["fleet_shortfall"]) | {
        HEADINGS["probability_below_tariff"].title: "The chance that a farm's LCOE is below the "
        "tariff.",
        HEADINGS["top_share"].title: f"The chance that a farm is among the best {top} of the list.",
        HEADINGS["basis"].title: f'"unmeasured" marks an extrapolation: no {evidence} is near '
        "enough to check the estimate.",
        "Wind corridors": "Stretches of connected land with good wind.",
    }


def _excluded_areas(exclusions: list[dict[str, Any]]) -> str:
    return "; ".join(f"{row['rule']}: {row['area_km2']:,.0f} km²" for row in exclusions)


def _capacity_below_tariff(region: dict[str, Any], near: str) -> str:
    at_p50 = with_unit("below_tariff_gw", region["below_tariff_gw"])
    supported = with_unit("below_tariff_supported_gw", region["below_tariff_supported_gw"])
    at_p90 = with_unit("below_tariff_p90_gw", region["below_tariff_p90_gw"])
    return f"room for {at_p50} at P50 ({supported} of it {near}), and for {at_p90} at P90"


def _corridors(corridors: list[dict[str, Any]], near: str) -> str:
    return "; ".join(
        f"{corridor['name']} ({corridor['capacity_mw'] / 1000:,.1f} GW, {_basis(corridor, near)})"
        for corridor in corridors[:_CORRIDORS_SHOWN]
    )


def _assumptions(assumptions: dict[str, Any]) -> str:
    capital = with_unit("capital_usd_per_kw", assumptions["capital_usd_per_kw"])
    tariff = with_unit("tariff", assumptions["costs"]["tariff_usd_per_mwh"])
    return (
        f"turbine {assumptions['turbine']} at {assumptions['hub_height_m']:g} m; "
        f"capital cost {capital}; tariff {tariff}"
    )
