"""The cohorts through which the growth figure draws its curves."""

import numpy as np
import pytest
from scipy import stats

from shrimpbayes.stock.figures.cohorts import visible_cohorts


def test_last_years_cohort_is_found_though_only_the_first_samples_show_it():
    linf = 30
    k = 1.4
    edges = np.arange(33.0)
    years = (np.arange(12) + 0.5) / 12
    born = np.where(years < 0.25, -0.9, 0.1)
    means = linf * (1 - np.exp(-k * (years - born)))
    counts = 500 * np.diff(stats.norm.cdf(edges, means[:, None], 1.2))
    draws = {
        n: np.array([v]) for n, v in {"Linf": linf, "K": k, "C": 0, "WP": 0, "burst": 0}.items()
    }
    cohorts = visible_cohorts(years, edges, counts, draws)
    births = [cohort.time + np.log(1 - cohort.length / linf) / k for cohort in cohorts]
    assert births == pytest.approx([-0.9, 0.1], abs=0.06)
