import numpy as np
import pandas as pd
import pytest
from scipy import stats

import shrimpbayes as sb
from shrimpbayes.methods.effort.model import effort_model
from shrimpbayes.priors.distributions import Prior


@pytest.mark.once
def test_effort_forms_are_recovered_and_told_apart(holds, tmp_path, written):
    effort = np.linspace(100, 3000, 30)
    z = (0.05 + 0.3 * np.exp(-400 / effort)) * np.random.default_rng(0).lognormal(0, 0.05, 30)
    fit = sb.effort_curve(pd.DataFrame({"effort": effort, "Z": z}), time_unit="ten-days")
    assert all(
        holds(fit, name, value, "saturating", 0.99)
        for name, value in (("M", 0.05), ("A", 0.3), ("b", 400))
    )
    assert '"saturating" predicts left-out data clearly better' in fit.verdict()
    assert written(fit, tmp_path) == {"effort"}


def test_the_native_density_is_the_stated_model(agrees):
    priors = dict.fromkeys(("M", "q", "A", "b"), Prior("lognormal", 1, 0.5))
    centres = np.log([1, 1, 0.15, 1, 1, 1, 0.15])
    sds = [0.5, 0.5, 0.8, 0.5, 0.5, 0.5, 0.8]
    model = effort_model(np.array([0.5, 1, 2, 3]), np.array([1.4, 2.1, 2.7, 3.1]), priors)
    agrees(model, lambda x: stats.norm.logpdf(x, centres, sds).sum(axis=1))
