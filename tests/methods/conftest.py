import numpy as np
import pytest

import shrimpbayes as sb


@pytest.fixture(scope="session")
def mating(published):
    return sb.mating(published / "bohai_sex_ratio.csv", sample_size=900)


@pytest.fixture(scope="session")
def catches(published):
    return sb.decline(published / "bohai_monthly_catch.csv", time_unit="ten-days")


@pytest.fixture
def agrees():
    """Check a small model's native density against SciPy's likelihood and a prior written out."""

    def check(model, log_prior):
        rng = np.random.default_rng(0)
        size = len(model.start)
        points = model.start + rng.normal(0, 0.3, (5, size))
        density = model.target([]).evaluate
        observed = model.observed(model.values(points)).values()
        slow = sum(each.log_likelihood().sum(axis=-1) for each in observed) + log_prior(points)
        values, gradients = density(points)
        assert np.ptp(values - slow) < 1e-5
        steps = 1e-5 * np.eye(size)
        numeric = (density(points[0] + steps)[0] - density(points[0] - steps)[0]) / 2e-5
        assert gradients[0] == pytest.approx(numeric, rel=1e-4, abs=1e-3)

    return check
