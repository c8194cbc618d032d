"""The words and the table on the print maps. QGIS's print layout has the same small print."""

from itertools import accumulate
from typing import NamedTuple

from geowind import corridor
from geowind.atlas.cells import Cells
from geowind.atlas.evidence_counts import EvidenceCounts
from geowind.atlas.metadata import AtlasMetadata
from geowind.column_titles import with_unit
from geowind.export.assumptions import atlas_lines, unchecked_words, validation_line
from geowind.plot.axes import POINTS_PER_INCH
from geowind.plot.map_style import text_width
from geowind.plot.style import label
from geowind.project.screening import ConnectionPrices
from geowind.screening.result import Screening

NO_CONNECTION = ", but no line or road"

_TABLE_ROWS = 10
_MOST_LETTERS_OF_RULES = 100


class PrintedColumn(NamedTuple):
    heading: str
    cells: list[str]
    width: float  # inches; 0 for the column of names


def map_subtitle(name: str, cells: Cells) -> str:
    if name == "lcoe":
        return (
            "The levelised cost of wind energy at P50, without the grid connection. "
            f"Green land is below the assumed tariff of {cells.metadata.tariff:g}."
        )
    return "The mean power of the wind 50 m above the ground, from class 1 (poor) to class 7."


def ranking_words(screening: Screening) -> str:
    """What the candidates are ranked by."""
    rank_by = screening._context.choices.rank_by
    return "the project's weights" if rank_by == "weights" else f"the cost at {rank_by.upper()}"


def table_note(screening: Screening, metadata: AtlasMetadata) -> str:
    connection = connection_clause(metadata, screening._context.prices)
    return (
        f"Ranked by {ranking_words(screening)}. "
        "P50 is the central estimate, and P90 a cautious one.\n"
        f"Costs are in USD/MWh. They include wakes{connection}."
    )


def connection_clause(metadata: AtlasMetadata, prices: ConnectionPrices) -> str:
    """What follows "costs include wakes". Only a network that suits a farm has a layer."""
    has_grid = bool({"line_distance", "substation_distance"} & set(metadata.layers))
    has_grid &= bool(prices.line_usd_per_km or prices.tap_usd)
    if "road_distance" in metadata.layers and prices.road_usd_per_km:
        return ", and a new line and road" if has_grid else " and a new road, but no line"
    return " and a new line, but no road" if has_grid else NO_CONNECTION


def candidate_columns(screening: Screening, is_wide: bool) -> list[PrintedColumn]:
    """The table of the best candidates. It has no columns if there are none."""
    farms = screening.candidates.head(_TABLE_ROWS)
    if farms.empty:
        return []

    def figures(heading: str, name: str, spec: str, width: float) -> PrintedColumn:
        cells = farms[name].map(lambda value: format(value, spec), na_action="ignore")
        return PrintedColumn(heading, list(cells.fillna("")), width)

    columns = [
        figures("", "rank", "d", 0.15),
        PrintedColumn("Site", list(farms["name"]), 0),
        figures("MW", "capacity_mw", ",.0f" if farms["capacity_mw"].min() >= 10 else ".1f", 0.33),
        figures("Wind,\nm/s", "mean_speed", ".1f", 0.38),
        figures("Cost,\nP50", "lcoe", ",.1f", 0.39),
        figures("Cost,\nP90", "lcoe_p90", ",.1f", 0.39),
    ]
    if is_wide:
        columns[2:2] = [
            figures("Latitude", "lat", ".3f", 0.7),
            figures("Longitude", "lon", ".3f", 0.7),
        ]
        columns = [column._replace(width=1.3 * column.width) for column in columns]
    if "lcoe_curtailed" in farms and farms["lcoe_curtailed"].notna().all():
        heading = f"P50 at\n{farms['fleet_shortfall'].iloc[0]:.0%} loss"
        columns.append(figures(heading, "lcoe_curtailed", ",.1f", 0.52))
    return columns


def small_print(name: str, cells: Cells, screening: Screening, has_base_map: bool) -> list[str]:
    """The paragraphs below the map of a layer: validation, assumptions, exclusions and credits."""
    metadata = cells.metadata
    reliability = [
        *cells.model_warnings,
        "For screening, not a bankable assessment.",
        f"The map is fitted to {EvidenceCounts.of(metadata).counted}.",
        validation_line(metadata.validation),
    ]
    assumptions = []
    if name == "lcoe" or len(screening.candidates):
        assumed = atlas_lines(metadata)
        assumptions = [
            f"Assumed: {assumed['Turbine']}; {assumed['Costs']}; tariff {assumed['Tariff']}.",
            assumed["Curtailment"],
            *_best_candidate_curtailed(screening),
        ]
    land = [excluded_words(screening), f"{unchecked_words(metadata.screening.rules_without_data)}."]
    if screening.candidates.empty:
        land.append("No candidate farm was found.")
    if any(network.is_bundled for network in screening._context.networks.values()):
        land.append("The lines are incomplete and simplified.")
    credits = [credit for credit in metadata.inputs.credits if credit]
    if has_base_map:
        credits.append(corridor.BASE_MAP_CREDIT)
    cell_size = cells.thinned.grid.resolution
    credits.append(f"Equal-area projection. Exclusions are drawn in cells of {cell_size:,g} m.")
    paragraphs = (" ".join(each) for each in (reliability, assumptions, land, credits))
    return [paragraph for paragraph in paragraphs if paragraph]


def wrapped(paragraphs: list[str], inches: float, font_size: float) -> list[str]:
    """The lines of a text, none wider than this."""
    room = inches * POINTS_PER_INCH / font_size
    lines = []
    for paragraph in paragraphs:
        line, width = "", 0.0
        for word in (label(each, longest=int(room)) for each in paragraph.split()):
            word_width = text_width(f"{word} ")
            if line and width + word_width > room:
                lines.append(line.rstrip())
                line, width = "", 0.0
            line += f"{word} "
            width += word_width
        lines.append(line.rstrip())
    return lines


def excluded_words(screening: Screening) -> str:
    """The share of the region that is excluded, and the rules that exclude the most."""
    rules = screening.exclusions.query("area_km2 > 0").sort_values("area_km2", ascending=False)
    if rules.empty:
        return "No land is excluded."
    region = screening.potential.iloc[0]
    share = 1 - region["available_km2"] / region["area_km2"]
    all_names = [label(name.replace("_", " ")) for name in rules["rule"]]
    lengths = accumulate(len(name) + 2 for name in all_names)
    names = all_names[: sum(length <= _MOST_LETTERS_OF_RULES for length in lengths)]
    if len(rules) > len(names):
        names.append(f"and {len(rules) - len(names)} more")
    amount = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
    return f"Excluded: {amount} of the region ({', '.join(names)})."


def _best_candidate_curtailed(screening: Screening) -> list[str]:
    """A sentence on its LCOE at the operating farms' shortfall, if there is such a figure."""
    candidates = screening.candidates
    if "lcoe_curtailed" not in candidates or not candidates["lcoe_curtailed"].head(1).any():
        return []
    best = candidates.iloc[0]
    curtailed = with_unit("lcoe", best["lcoe_curtailed"])
    return [f"Candidate 1 then costs {curtailed}, in place of {with_unit('lcoe', best['lcoe'])}."]
