"""One mast's page, and the files that go with it."""

from dataclasses import dataclass

from geowind._version import __version__
from geowind.export.assumptions import assumption_lines
from geowind.export.reports import mast_text
from geowind.export.reports.drawing import SVG_MEDIA_TYPE, report_style, svg_bytes
from geowind.export.reports.glossary import TERMS
from geowind.export.reports.outline import SECTIONS, ReportTable
from geowind.export.reports.sheets import FormattedTable, csv_bytes, data_url
from geowind.export.templates import TEMPLATES
from geowind.plot.content import ReportContent, main_height

_BEST_TURBINES = 10
#: A longer table than this is shown only after a click.
_MOST_OPEN_ROWS = 30
#: Columns that would make a table too wide for the page.
_ONLY_IN_FILES = ("hours", "max_speed", "preset")
_EXPLAINED_TERMS = (
    "LCOE",
    "P50, P90",
    "Uncertainty",
    "Trust",
    "k, c",
    "IEC class",
    "NPV, IRR",
    "Closed form",
)


@dataclass(frozen=True)
class PageTable:
    """A table as the template takes it."""

    title: str
    note: str
    is_open: bool
    main_rows: FormattedTable
    #: The rest of the rows, by the title that the reader clicks to see them.
    folded_rows: dict[str, FormattedTable]
    csv_name: str
    csv_url: str


@dataclass(frozen=True)
class PageSection:
    """A section as the template takes it."""

    anchor: str
    title: str
    facts: dict[str, str]
    #: The URL and the caption of each figure.
    figures: list[tuple[str, str]]
    tables: list[PageTable]


def mast_files(mast: ReportContent, with_figures: bool) -> dict[str, bytes]:
    """The content of each table, figure and WAsP file, by its file name."""
    files = {f"{name}.csv": csv_bytes(rows) for name, rows in mast["tables"].items()}
    if with_figures:
        files |= _figure_files(mast)
    for height, text in mast["tab_files"].items():
        files[f"{height}.tab"] = text.encode()
    return files


def mast_page(
    mast: ReportContent, files: dict[str, bytes], companion_files: list[str], with_figures: bool
) -> str:
    """The HTML of a mast's page.

    The page embeds the figures and tables in `files`, so that it can be sent alone.
    `companion_files` names the files that are also written into the mast's folder.
    """
    all_sections = [_section(mast, anchor, files) for anchor in SECTIONS]
    sections = [part for part in all_sections if part.facts or part.figures or part.tables]
    sections.append(_terms_section())
    facts = mast_text.hub_height_facts(mast)
    facts["Long term"] = mast_text.long_term(mast)
    facts |= mast_text.provenance(mast)
    return TEMPLATES.get_template("report.html").render(
        title=mast["name"],
        companion_files=companion_files,
        mast=mast,
        position=mast_text.position(mast),
        verdict=mast_text.verdict(mast),
        facts=facts,
        sections=sections,
        left_out=mast_text.left_out(mast),
        with_figures=with_figures,
        assumptions=assumption_lines(mast["assumptions"]),
        version=__version__,
    )


@report_style()
def _figure_files(mast: ReportContent) -> dict[str, bytes]:
    files = {}
    for section in SECTIONS.values():
        for figure in section.figures:
            svg = svg_bytes(figure.draw, mast)
            if svg is not None:
                files[figure.file_name] = svg
    return files


def _section(mast: ReportContent, anchor: str, files: dict[str, bytes]) -> PageSection:
    """A section of the outline, with only those figures and tables that the mast has."""
    section = SECTIONS[anchor]
    figures = [
        (data_url(files[figure.file_name], SVG_MEDIA_TYPE), figure.caption)
        for figure in section.figures
        if figure.file_name in files
    ]
    tables = [
        _table(mast, table, files) for table in section.tables if table.name in mast["tables"]
    ]
    return PageSection(anchor, section.title, _section_facts(mast, anchor), figures, tables)


def _terms_section() -> PageSection:
    """A page is often sent alone, so it explains its own terms."""
    explanations = {term: TERMS[term] for term in _EXPLAINED_TERMS}
    return PageSection("terms", "Terms", explanations, figures=[], tables=[])


def _section_facts(mast: ReportContent, anchor: str) -> dict[str, str]:
    if anchor == "terrain":
        return {"At the mast": mast_text.terrain(mast)}
    if anchor == "data":
        return mast_text.record_facts(mast)
    return {}


def _table(mast: ReportContent, table: ReportTable, files: dict[str, bytes]) -> PageTable:
    """Split a table into the rows that matter most, and the rest."""
    rows = mast["tables"][table.name]
    title = table.title
    hidden_columns = list(_ONLY_IN_FILES)
    folded_rows = {}

    heights = [row["height_m"] for row in rows if "height_m" in row]
    repeats_heights = len(set(heights)) < len(heights)
    if table.name == "turbines" and len(rows) > _BEST_TURBINES:
        folded_rows["The other options"] = FormattedTable.of(rows[_BEST_TURBINES:])
        rows = rows[:_BEST_TURBINES]
    elif repeats_heights and table.name != "sensors":
        height = main_height(mast, heights)
        other_rows = [row for row in rows if row["height_m"] != height]
        if other_rows:
            folded_rows["Other heights"] = FormattedTable.of(other_rows, without=_ONLY_IN_FILES)
        rows = [row for row in rows if row["height_m"] == height]
        title = f"{title}, at {height:g} m"
        hidden_columns.append("height_m")

    csv_name = f"{table.name}.csv"
    return PageTable(
        title=title,
        note=table.note,
        is_open=table.is_open and len(rows) <= _MOST_OPEN_ROWS,
        main_rows=FormattedTable.of(rows, without=hidden_columns),
        folded_rows=folded_rows,
        csv_name=csv_name,
        csv_url=data_url(files[csv_name], "text/csv"),
    )
