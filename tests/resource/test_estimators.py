"""Estimators and scores, on synthetic speeds and beside scipy and windkit."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from windkit.weibull import fit_weibull_wasp_m1_m3_fgtm

from geowind import resource as r
from geowind.resource.estimators import k_with_calms
from tests.support import shared


def quantiles(k, c, count=20_000):
    return stats.weibull_min.ppf((np.arange(count) + 0.5) / count, k, scale=c)


def draws(k=2, c=8, count=1000, seed=0):
    return c * np.random.default_rng(seed).weibull(k, count)


@pytest.fixture(scope="module")
def sample_speeds():
    return pd.read_csv(shared("samples/mast/brightwind_demo_data.csv.gz"))["Spd80mN"].to_numpy()


@pytest.mark.parametrize("method", [m for m in r.ESTIMATORS if m != "rayleigh"])
@given(k=st.floats(1.5, 3.5), c=st.floats(5, 12))
def test_each_estimator_recovers_known_parameters(method, k, c):
    # The first three are approximations, and bins blur the modified likelihood.
    exact = method in ("maximum_likelihood", "graphical", "wasp")
    fit = r.fit_weibull(quantiles(k, c), method)
    assert fit.k == approx(k, rel=0.01 if exact else 0.1 if "pattern" in method else 0.03)
    assert fit.c == approx(c, rel=0.01)


@given(c=st.floats(3, 12))
def test_rayleigh_recovers_its_scale(c):
    assert r.fit_weibull(quantiles(2, c), "rayleigh") == approx((2, c, 0), rel=1e-3)


@pytest.mark.parametrize(("k", "c", "count"), [(0.9, 2, 500), (2, 8, 30), (6, 11, 5000)])
def test_maximum_likelihood_agrees_with_scipy(k, c, count):
    speeds = draws(k, c, count)
    shape, _, scale = stats.weibull_min.fit(speeds, floc=0)
    assert r.fit_weibull(speeds)[:2] == approx((shape, scale), rel=1e-4)


def test_the_sample_mast_before_cleaning(sample_speeds):
    assert r.describe_speeds(sample_speeds)["mean_speed"] == approx(7.4987, abs=5e-5)
    assert r.fit_weibull(sample_speeds)[:2] == approx((1.9302, 8.4338), abs=1e-4)


def wasp_by_windkit(speeds):
    mean = speeds.mean()
    return fit_weibull_wasp_m1_m3_fgtm(mean, (speeds**3).mean(), (speeds > mean).mean())[::-1]


def test_the_wasp_fit_agrees_with_windkit_and_keeps_the_energy():
    speeds = np.r_[draws(2, 5, 50_000), draws(4, 11, 50_000, seed=1)]
    k, c, _ = r.fit_weibull(speeds, "wasp")
    assert (k, c) == approx(wasp_by_windkit(speeds), rel=1e-4)
    assert r.weibull_power_density(k, c) == approx(0.6125 * (speeds**3).mean())


def test_the_wasp_fit_agrees_with_windkit_on_the_sample_mast(sample_speeds):
    assert r.fit_weibull(sample_speeds, "wasp")[:2] == approx(wasp_by_windkit(sample_speeds), 1e-4)


def test_whole_knots_do_not_throw_the_wasp_fit():
    for c in np.linspace(4, 5, 7):
        speeds = np.round(quantiles(2, c) / 0.514) * 0.514
        assert r.fit_weibull(speeds, "wasp").k == approx(2, rel=0.015)


@pytest.mark.parametrize("method", r.ESTIMATORS)
def test_calms_and_gaps_stay_out_of_the_fit(method):
    plain, with_calm = r.fit_weibull(draws(), method), r.fit_weibull([*draws(), 0, np.nan], method)
    assert with_calm == approx((plain.k, plain.c, 1 / 1001))
    assert with_calm[:2] == approx((2, 8), rel=0.06)


@pytest.mark.parametrize("method", ["maximum_likelihood", "energy_pattern", "graphical", "wasp"])
def test_a_weight_counts_like_repeated_records(method):
    speeds, repeats = draws(count=300), np.random.default_rng(2).integers(0, 4, 300)
    weighted = r.fit_weibull(speeds, method, weights=repeats)
    assert weighted == approx(r.fit_weibull(np.repeat(speeds, repeats), method))


@pytest.mark.parametrize("method", ["modified_maximum_likelihood", "graphical"])
def test_the_bin_width_hardly_moves_the_mean(method):
    speeds = quantiles(2.2, 7)
    for width in (0.5, 1):
        k, c, _ = r.fit_weibull(speeds, method, bin_width=width)
        assert r.weibull_mean(k, c) == approx(speeds.mean(), rel=0.003)


@pytest.mark.parametrize(
    ("speeds", "words"),
    [
        ([0] * 50, "there are 0"),
        ([4, 5, 6], "there are 3"),
        ([7] * 50, "never"),
        ([-1], "negative"),
    ],
)
def test_speeds_that_give_no_fit_say_why(speeds, words):
    with pytest.raises(ValueError, match=words):
        r.fit_weibull(speeds)


def test_calms_fold_into_a_shape_of_equal_mean_and_power():
    k = k_with_calms(2.2, 0.2)
    c = r.weibull_scale(0.8 * r.weibull_mean(2.2, 7), k)
    assert r.weibull_power_density(k, c) == approx(0.8 * r.weibull_power_density(2.2, 7))


def test_scores_by_hand():
    assert r.fit_scores([1, 2, 3, 6], [2, 2, 2, 4]) == approx(
        {
            "mse": 1.5,
            "rmse": 1.5**0.5,
            "mae": 1,
            "mbe": 0.5,
            "mape": (1 + 0 + 1 / 3 + 1 / 3) / 4,
            "rrmse": 1.5**0.5 / 3,
            "rating": "poor",
            "r": stats.pearsonr([1, 2, 3, 6], [2, 2, 2, 4])[0],
            "r2": 1 - 6 / 14,
            "chi_square": 3,
        }
    )


@pytest.mark.parametrize(("miss", "rating"), [(0, "excellent"), (1.5, "good"), (2.5, "fair")])
def test_ratings(miss, rating):
    assert r.fit_scores([5, 15], [5 + miss, 15 - miss])["rating"] == rating


def test_the_comparison_puts_a_wrong_shape_last():
    table = r.compare_estimators(quantiles(3, 8), bin_width=0.5).set_index("method")
    assert sorted(table.index) == sorted(r.ESTIMATORS)
    assert table.loc["rayleigh", "rank"] == 8
    assert table.loc["maximum_likelihood", "r2"] == approx(1, abs=1e-4)
    expected = r.rayleigh_power_density(r.weibull_mean(3, 8)) / r.weibull_power_density(3, 8) - 1
    assert table.loc["rayleigh", "power_density_error"] == approx(expected, rel=1e-3)
    assert r.compare_estimators([0, 0, 0]).empty


def test_maximum_likelihood_solves_its_equation_for_a_cup_that_is_nearly_always_at_rest():
    speeds = np.r_[np.full(700, 0.215), 12.0, 25.0]
    k, c, _ = r.fit_weibull(speeds)
    logs = np.log(speeds)
    assert 1 / k == approx(np.average(logs, weights=speeds**k) - logs.mean(), rel=1e-9)
    assert c == approx(np.mean(speeds**k) ** (1 / k), rel=1e-9)
