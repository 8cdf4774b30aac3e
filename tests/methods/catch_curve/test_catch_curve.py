from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.methods.catch_curve import catch_curve as catch_curve
from shrimpbayes.report.described import methods
from shrimpbayes.report.document import text_of

UNITS = {"measure": "carapace", "unit": "mm"}


@pytest.mark.once
def test_a_catch_curve_by_age(holds, tmp_path, written):
    ages = np.arange(1, 16)
    counts = np.random.default_rng(0).poisson(
        5000 * np.exp(-0.45 * ages) * np.minimum((ages / 4) ** 4, 1)
    )
    fit = sb.catch_curve(pd.DataFrame({"age": ages, "count": counts}), time_unit="month", cut=4)
    assert holds(fit, "Z", 0.45)
    assert holds(fit, "capture[3]", 0.75**4)
    assert not holds(fit, "Z", 0.7)
    assert "per month" in repr(fit)
    assert written(fit, tmp_path) == {"catch_curve", "capture", "exploitation", "against_M"}


@pytest.mark.once
def test_a_seasonal_catch_curve_carries_the_error_of_growth(stock, holds, monkeypatch):
    monkeypatch.setattr(catch_curve, "GROWTH_DRAWS", 60)
    samples = sb.simulate(replace(stock, pulses=()), animals=6000, **UNITS)
    fit = sb.catch_curve(
        samples, growth={"Linf": (35.5, 36.5), "K": (0.9, 2.5), "C": 0.6, "WP": 0.1}
    )
    assert holds(fit, "Z", stock.Z, prob=0.5)
    assert holds(fit, "L50", stock.L50, prob=0.99)
    assert "R-hat" not in text_of(methods(fit, 0.95))  # its draws are of many short chains
    assert np.log(fit.draws("Z")).std() > 0.25  # K's own is 0.31, and the curve's about 0.15
