"""The command `geowind atlas`."""

from typing import Any

from geowind.cli import console, glossary, phrases
from geowind.cli.options import (
    Height,
    Layers,
    NoLayouts,
    Out,
    ProjectArgument,
    Resolution,
    Scheduler,
    TurbineOption,
)
from geowind.cli.running import build_and_write
from geowind.column_titles import COLUMN_TITLES, with_unit


def atlas(
    out: Out,
    project: ProjectArgument = None,
    resolution: Resolution = None,
    height: Height = None,
    turbine: TurbineOption = None,
    scheduler: Scheduler = None,
    no_layouts: NoLayouts = False,
    layers: Layers = None,
) -> None:
    """Map the wind and the cost of energy over a region.

    This writes a web map, files for GIS software, a list of candidate wind farms and a report on
    each mast.
    """
    summary = build_and_write(
        project,
        out,
        scheduler,
        layers,
        resolution=resolution,
        height=height,
        turbine=turbine,
        layouts=False if no_layouts else None,
    )
    _print_summary(summary)
    glossary.print_terms("Uncertainty", "Extrapolation", "LCOE", "P50, P90", "Curtailment")
    print(f"\nOpen {out / 'index.html'} in a browser, or {out / 'atlas.gpkg'} in QGIS.")
    print(f"{out / 'brief.html'} sums it up on one sheet of A4.")
    print(phrases.candidate_files(out, summary))
    if summary["masts"]:
        print(f"The mast reports start at {out / 'masts' / 'index.html'}.")
    print(phrases.SCREENING_ONLY)


def _print_summary(summary: dict[str, Any]) -> None:
    from geowind.atlas.evidence_counts import EvidenceCounts
    from geowind.atlas.metadata import StoredScreening
    from geowind.export.assumptions import unchecked_words, validation_line, wake_line

    results = summary["results"]
    screening = summary["screening"]
    hub_height = summary["assumptions"]["hub_height_m"]
    area = results["area_km2"]
    evidence = EvidenceCounts.of_summary(summary).counted
    cell_size = summary["grid"]["resolution_m"]
    print(f"\n{summary['name']}: {area:,.0f} km² in cells of {cell_size:,g} m, from {evidence}\n")

    fields = {
        f"Wind speed at {hub_height:g} m": _percentiles(results, "mean_speed", ".1f"),
        "Uncertainty": _percentiles(results, "speed_uncertainty", ".0%"),
        "Extrapolation": f"{_share(results['extrapolated_km2'], area)} of the area",
        "Area by wind class": _class_shares(results["wind_class_km2"], area),
        "LCOE": _percentiles(results, "lcoe", ",.0f"),
        "LCOE below the tariff": f"{results['below_tariff_km2']:,.0f} km² at P50 and "
        f"{results['below_tariff_p90_km2']:,.0f} km² at P90, before any land is excluded",
        "Best candidate farm": _best_farm(screening["candidates"]),
    }
    fields["Curtailment"] = _curtailment(summary)
    if screening["candidates"]:
        fields["Connection"] = screening["connection"]
        fields["Wakes"] = wake_line(StoredScreening.model_validate(screening).layout)
    if screening["rules_without_data"]:
        fields["Not checked"] = unchecked_words(screening["rules_without_data"])
    fields["Validation"] = validation_line(summary["validation"])
    fields |= _assumptions(summary["assumptions"])
    fields["Input layers"] = phrases.layer_sources(summary["inputs"]["layers"])
    console.print_fields(fields)


def _percentiles(results: dict[str, Any], layer: str, spec: str) -> str:
    """`spec` is coarser than the layer's own format, since these figures sum up a whole region."""
    low, median, high = (format(value, spec) for value in results[layer].values())
    median_with_unit = f"{median} {COLUMN_TITLES[layer].unit}".rstrip()
    return f"median {median_with_unit} (5th to 95th percentile: {low} to {high})"


def _share(part_km2: float, whole_km2: float) -> str:
    share = part_km2 / whole_km2
    return "under 1%" if 0 < share < 0.01 else f"{share:.0%}"


def _class_shares(km2_by_class: dict[str, float], whole_km2: float) -> str:
    return ", ".join(
        f"class {wind_class}: {_share(km2, whole_km2)}"
        for wind_class, km2 in km2_by_class.items()
        if km2
    )


def _best_farm(candidates: list[dict[str, Any]]) -> str:
    if not candidates:
        return "none was found"
    farm = candidates[0]
    return (
        f"{phrases.name_and_position(farm)}, {farm['capacity_mw']:,g} MW. Its LCOE is "
        f"{with_unit('lcoe', farm['lcoe'])} at P50 and {with_unit('lcoe_p90', farm['lcoe_p90'])} "
        f"at P90. {farm['note']}"
    )


def _curtailment(summary: dict[str, Any]) -> str:
    from geowind.export.assumptions import curtailment_line

    curtailment = summary["curtailment"]
    candidates = summary["screening"]["candidates"]
    sentences = [curtailment_line(curtailment["assumed"]), curtailment["note"]]
    if candidates and candidates[0].get("lcoe_curtailed"):
        lcoe = with_unit("lcoe_curtailed", candidates[0]["lcoe_curtailed"])
        sentences.append(f"The best candidate farm then costs {lcoe} at P50.")
    return " ".join(sentences)


def _assumptions(assumptions: dict[str, Any]) -> dict[str, str]:
    from geowind.export.assumptions import assumption_lines

    lines = assumption_lines(assumptions)
    return {
        "Assumed turbine": lines["Turbine"],
        "Assumed losses": f"{assumptions['total_losses']:.1%}",
        "Assumed tariff": lines["Tariff"],
        "Assumed costs": lines["Costs"],
    }
