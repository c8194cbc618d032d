"""How well the model predicts masts and operating farms that it was not fitted to."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind._json import plain
from geowind._notebook import notebook_view
from geowind.atlas.farm_validation import compare_farms, predict_left_out
from geowind.atlas.fitted_wind import FittedWind
from geowind.atlas.mast_validation import MastPredictions, baseline_speeds, predict_masts
from geowind.errors import ModelError, some_of

SIGMAS_FOR_90_PERCENT = 1.645
_BACKGROUND_COLUMNS = (
    "name",
    "height_m",
    "share",
    "share_sigma",
    "mae_percent",
    "farm_mae_percent",
)


@dataclass(frozen=True, repr=False)
class Validation:
    """How well the model predicts each mast and operating farm when that one is left out.

    `cross_validate` and `WindModel.validate` return it. Each mast is predicted at its top height.
    A farm is left out together with all farms within 10 km. The first five attributes are about
    the masts alone. A figure that nothing is left to compute from is NaN.

    Attributes
    ----------
    mae_percent : float
        Mean absolute error, in per cent of the observed speed.
    rmse : float
        Root mean square error, in m/s.
    baselines : dict
        The same two figures for two methods that need no model: ``"mean"`` of the other masts,
        and ``"idw"``, their mean weighted by inverse squared distance.
    coverage_90 : float
        The fraction of the masts that lie within their 90% interval.
    masts : DataFrame
        For each mast: ``name``, ``height_m``, ``observed``, ``predicted`` and ``sigma`` in m/s,
        and ``error_percent``. If any of them is a modelled site, ``modelled`` says which.
    farms : DataFrame
        For each farm that is evidence of the wind: ``name``, and four net capacity factors.
        ``observed`` was delivered in its good years. ``predicted`` is without the farm and its
        neighbours, and ``from_masts`` without any farm. ``fitted`` is from the map itself, which
        was fitted to this farm, so it is no test. The other columns are those of `masts`, for the
        speed at the hub: ``height_m``, ``observed_speed``, ``predicted_speed``, ``sigma`` and
        ``error_percent``. ``assumed`` lists the farm's values that have no source, and
        ``good_years`` the years that count.
    farm_coverage_90 : float
        The fraction of the farms that lie within their 90% interval.
    backgrounds : DataFrame
        For each background: ``name``, ``height_m``, its ``share`` in the map with ``share_sigma``,
        and the mean absolute error of the speed if it is the only background, in per cent, at the
        masts (``mae_percent``) and at the farms (``farm_mae_percent``).
    unused_farms : DataFrame
        The ``name`` of each operating farm that does not correct the map, and the ``reason``.
    """

    mae_percent: float
    rmse: float
    baselines: dict[str, dict[str, float]]
    coverage_90: float
    masts: pd.DataFrame
    farms: pd.DataFrame = field(default_factory=pd.DataFrame)
    farm_coverage_90: float = math.nan
    backgrounds: pd.DataFrame = field(default_factory=pd.DataFrame)
    unused_farms: pd.DataFrame = field(default_factory=pd.DataFrame)

    def to_dict(self) -> dict[str, Any]:
        """Give the same figures as ``geowind validate --json`` prints.

        Returns
        -------
        dict
            The attributes by name, with a list of rows in place of each table, and None in place
            of NaN.
        """
        figures = {
            name: value.to_dict("records") if isinstance(value, pd.DataFrame) else value
            for name, value in vars(self).items()
        }
        return plain(figures)

    def __repr__(self) -> str:
        parts = []
        if len(self.masts):
            parts.append(f"{len(self.masts)} masts: mean error {self.mae_percent:.1f}%")
        if len(self.farms):
            parts.append(f"{len(self.farms)} farms: capacity factor {self._farm_means}")
        return f"<Validation of {'; '.join(parts)}>"

    @property
    def _farm_means(self) -> str:
        predicted = self.farms["predicted"].mean()
        return f"{predicted:.1%} predicted, {self.farms['observed'].mean():.1%} delivered"

    def _repr_html_(self) -> str:
        facts = {}
        if len(self.masts):
            facts["Mean absolute error at the masts"] = f"{self.mae_percent:.1f}%"
            facts["Root mean square error"] = f"{self.rmse:.2f} m/s"
            facts["Masts within their 90% interval"] = f"{self.coverage_90:.0%}"
        if len(self.masts) > 1:
            for key, method in (("mean", "the mean of the others"), ("idw", "inverse distance")):
                facts[f"Error of {method}"] = f"{self.baselines[key]['mae_percent']:.1f}%"
        if len(self.farms):
            facts["Capacity factor of the farms"] = self._farm_means
        tables = {
            "Masts": self.masts,
            "Operating farms": self.farms.filter(["name", "observed", "predicted", "assumed"]),
            "Backgrounds": self.backgrounds,
        }
        return notebook_view("Leave-one-out validation", facts, tables)


def can_validate(wind: FittedWind) -> bool:
    return len(wind.network) + len(wind.farms) > 1


def validate(wind: FittedWind) -> Validation:
    masts = wind.network
    unused = wind.unused_farms
    if not can_validate(wind):
        kind = "mast" if len(masts) else "farm"
        remedy = f"Add a second {kind}."
        if unused:
            reasons = [f"{name} ({reason})" for name, reason in unused.items()]
            remedy += f" These operating farms are not used: {some_of(reasons)}."
        raise ModelError(
            wind.inputs.table.source if len(masts) else wind.inputs.fleet.source,
            f"one {kind} cannot be validated, since leaving it out leaves none",
            remedy,
        )
    observed = np.array(
        [mast.nearest_climate(mast.evidence_height).mean_speed for mast in masts.masts]
    )
    predicted = predict_masts(masts, wind.farms)
    mast_table = pd.DataFrame(
        {
            "name": [mast.name for mast in masts.masts],
            "height_m": masts.evidence_heights,
            "observed": observed,
            "predicted": predicted.speed,
            "sigma": predicted.uncertainty * predicted.speed,
            "error_percent": 100 * (predicted.speed / observed - 1),
        }
    )
    is_modelled = [mast.is_modelled for mast in masts.masts]
    if any(is_modelled):
        mast_table["modelled"] = is_modelled
    farms = compare_farms(wind.model, wind.farms)
    scores = _scores(predicted.speed, observed)
    baselines = baseline_speeds(masts, observed)
    return Validation(
        mae_percent=scores["mae_percent"],
        rmse=scores["rmse"],
        baselines={name: _scores(speeds, observed) for name, speeds in baselines.items()},
        coverage_90=_coverage(mast_table["observed"], mast_table["predicted"], mast_table["sigma"]),
        masts=mast_table,
        farms=farms,
        farm_coverage_90=_coverage(
            farms["observed_speed"], farms["predicted_speed"], farms["sigma"]
        ),
        backgrounds=_backgrounds(wind, observed, predicted, farms),
        unused_farms=pd.DataFrame(unused.items(), columns=["name", "reason"]),
    )


def _backgrounds(
    wind: FittedWind, observed: Array, predicted: MastPredictions, farms: pd.DataFrame
) -> pd.DataFrame:
    model = wind.model
    backgrounds = wind.inputs.layers.backgrounds
    shares, share_sigmas = model.log_speed.drift_shares
    rows = []
    for index, background in enumerate(backgrounds):
        at_masts = predicted.speed
        at_farms = farms["predicted_speed"].to_numpy(float)
        if len(backgrounds) > 1:
            at_masts = predicted.by_background[:, index]
            if len(farms):
                at_farms, _ = predict_left_out(model.with_only(index), wind.farms, False)
        farm_scores = _scores(at_farms, farms["observed_speed"].to_numpy(float))
        rows.append(
            (
                background.name,
                background.height,
                shares[index],
                share_sigmas[index],
                _scores(at_masts, observed)["mae_percent"],
                farm_scores["mae_percent"],
            )
        )
    return pd.DataFrame(rows, columns=_BACKGROUND_COLUMNS)


def _coverage(observed: pd.Series, predicted: pd.Series, sigma: pd.Series) -> float:
    """The share within the 90% interval, of those that have a prediction."""
    errors = np.log((observed / predicted).astype(float))
    in_sigmas = (errors * predicted / sigma).dropna()
    return float((in_sigmas.abs() <= SIGMAS_FOR_90_PERCENT).mean())


def _scores(predicted: Array, observed: Array) -> dict[str, float]:
    is_known = np.isfinite(predicted)
    if not is_known.any():
        return {"mae_percent": math.nan, "rmse": math.nan}
    errors = (predicted - observed)[is_known]
    return {
        "mae_percent": float(100 * np.mean(np.abs(errors) / observed[is_known])),
        "rmse": float(np.sqrt(np.mean(errors**2))),
    }
