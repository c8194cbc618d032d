"""The command `geowind validate`."""

from pathlib import Path
from typing import Annotated, Any

from geowind._json import dumps
from geowind.cli import console, glossary, tables, validate_farms
from geowind.cli.options import Json, ProjectArgument, option
from geowind.cli.phrases import counted
from geowind.column_titles import HEADINGS, with_unit

_FEW_MASTS = 20
_MAST_COLUMNS = ("name", "height_m", "observed", "predicted", "sigma", "error_percent")


def validate(
    project: ProjectArgument = None,
    as_json: Json = False,
    figure: Annotated[
        Path | None,
        option("FILE", "Draw predicted against measured, as a .png, .svg or .pdf file."),
    ] = None,
) -> None:
    """Test the model: predict each mast and operating farm without its own data.

    This is leave-one-out cross-validation. The masts' errors are compared with those of two simple
    methods: the mean of the other masts, and inverse distance weighting.
    """
    with console.progress() as report:
        report("Fitting and validating", 0)
        validation = _validate_and_draw(project, figure)
    if as_json:
        print(dumps(validation, indent=2))
        return

    if validation["masts"]:
        _print_mast_section(validation)
    if validation["farms"]:
        print()
        validate_farms.print_farms(validation)
    validate_farms.print_unused(validation["unused_farms"])
    if len(validation["backgrounds"]) > 1:
        print()
        validate_farms.print_backgrounds(validation["backgrounds"])
    if validation["masts"]:
        glossary.print_terms("Uncertainty", "RMSE")
    if figure is not None:
        print(f"\nThe figure is in {figure}.")
    elif validation["farms"]:
        print("\nTo draw predicted against measured as a picture, add --figure validation.png.")


def _validate_and_draw(project: Path | None, figure: Path | None) -> dict[str, Any]:
    from geowind import cross_validate

    if figure is None:
        return cross_validate(project).to_dict()
    from geowind.export.validation_figure import check_figure_path, write_validation_figure

    path = figure.expanduser()
    check_figure_path(path)
    validation = cross_validate(project)
    write_validation_figure(validation, path)
    return validation.to_dict()


def _print_mast_section(validation: dict[str, Any]) -> None:
    others = "the other masts and the farms" if validation["farms"] else "the others"
    console.print_paragraph(
        f"Each mast is left out in turn, and {others} predict its mean speed at its top sensor."
    )
    print()
    _print_masts(validation["masts"])
    print()
    if len(validation["masts"]) > 1:
        _print_methods(validation)
        print()
    _print_findings(validation)


def _print_masts(masts: list[dict[str, Any]]) -> None:
    # The percent sign stands with each value, as it does in every other table.
    rows = [
        mast | {"error_percent": with_unit("error_percent", mast["error_percent"])}
        for mast in masts
    ]
    headings = {"error_percent": HEADINGS["error_percent"]._replace(unit="")}
    tables.print_rows(rows, _MAST_COLUMNS, headings)


def _print_methods(validation: dict[str, Any]) -> None:
    scores_by_method = {
        "geowind": validation,
        "Mean of the other masts": validation["baselines"]["mean"],
        "Inverse distance weighting": validation["baselines"]["idw"],
    }
    rows = [
        {
            "method": method,
            "mae_percent": with_unit("mae_percent", scores["mae_percent"]),
            "speed_rmse": scores["rmse"],
        }
        for method, scores in scores_by_method.items()
    ]
    headings = {"mae_percent": HEADINGS["mae_percent"]._replace(unit="")}
    tables.print_rows(rows, list(rows[0]), headings)


def _print_findings(validation: dict[str, Any]) -> None:
    from geowind.atlas.evidence_counts import modelled_site_caveat

    masts = validation["masts"]
    top_height = max(mast["height_m"] for mast in masts)
    tallest = [mast for mast in masts if mast["height_m"] == top_height]
    if 1 < len(tallest) < len(masts):
        error = sum(abs(mast["error_percent"]) for mast in tallest) / len(tallest)
        print(
            f"For the {len(tallest)} tallest masts ({top_height:g} m), the mean absolute error "
            f"is {error:.1f}%."
        )
    inside = round(validation["coverage_90"] * len(masts))
    all_masts = counted(len(masts), "mast")
    print(f"At {inside} of {all_masts}, the observed speed is in the predicted 90% interval.")
    for sentence in modelled_site_caveat(validation):
        console.print_paragraph(sentence)
    if len(masts) < _FEW_MASTS:
        print("With so few masts, these figures are rough. They say little about places far away.")
