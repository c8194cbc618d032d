"""A yield below one hour at full load in a year has no cost. The masts are synthetic."""

import numpy as np
import pandas as pd

import geowind

ONE_HOUR = 1 / 8760


def assessed(mean_speed):
    mast = {"name": "A", "lat": 10, "lon": 20, "height_m": 100, "mean_speed": mean_speed}
    project = geowind.Project(
        masts=pd.DataFrame([mast | {"weibull_k": 2.0}]),
        layers={"elevation": 0, "roughness": 0.03},
    )
    return geowind.assess_mast("A", project)


def test_a_nearly_windless_mast_has_no_cost_in_any_table():
    result = assessed(0.8)
    assert 0 < result.capacity_factor < ONE_HOUR
    assert (result.lcoe, result.lcoe_p90, result.best_lcoe, result.best_turbine) == (None,) * 4
    tables = result.tables
    assert tables["returns"]["lcoe"].isna().all()
    assert tables["turbines"][["lcoe", "lcoe_p90"]].isna().all(axis=None)
    assert tables["published_costs"]["undiscounted_cost"].isna().all()
    assert "no energy" in result.left_out["sensitivity"]


def test_each_case_is_judged_by_its_own_yield():
    result = assessed(1.22)
    assert result.lcoe is not None
    assert result.lcoe_p90 is None
    for name in ("returns", "turbines"):
        table = result.tables[name]
        assert list(np.isfinite(table["lcoe"])) == list(table["capacity_factor"] >= ONE_HOUR)
    largest = result.tables["sensitivity"].iloc[0]
    assert largest["input"] == "mean speed"
    assert np.isnan(largest["lcoe_if_lower"])
    assert largest["lcoe_if_higher"] < result.lcoe
