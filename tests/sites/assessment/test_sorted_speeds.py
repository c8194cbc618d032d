"""The mean power from running totals, beside each record put through the curve."""

import numpy as np
import pytest
from pytest import approx

from geowind.resource import Turbine
from geowind.sites.assessment.sorted_speeds import SortedSpeeds


@pytest.mark.parametrize("factor", [1, 0.9, 1.1, 0.01])
def test_it_equals_the_mean_over_the_records(factor):
    turbine = Turbine("Synthetic", (3, 7, 12, 25), (20, 900, 2000, 1500), 2000)
    random = np.random.default_rng(0)
    speeds = np.round(14 * random.weibull(2, 2000))  # many lie on cut-in and on cut-out
    weights = random.dirichlet(np.ones(speeds.size))
    expected = weights @ turbine.power(factor * speeds)
    assert SortedSpeeds(speeds, weights).mean_power(turbine, factor) == approx(expected, rel=1e-12)
