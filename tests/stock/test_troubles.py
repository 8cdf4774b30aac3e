"""Real stocks' troubles, met with no flag given."""

from dataclasses import replace

import pytest

import shrimpbayes as sb

UNITS = {"measure": "carapace", "unit": "mm"}
pytestmark = pytest.mark.once


def test_narrow_hauls_differing_cohorts_and_leaving_keep_the_truth_in_view(stock, holds):
    truth = replace(stock, cohort_cv=0.1, D50=28, emigration=3, recruitment_sd=0.3)
    fit = sb.assess(sb.simulate(truth, lumpiness=0.6, class_width=2, **UNITS), draws=250)
    assert all(holds(fit, name, getattr(truth, name), prob=0.99) for name in ("Linf", "K", "Z"))
    assert not holds(fit, "lumpiness", 0.2)


@pytest.mark.usefixtures("brief")
def test_a_nursery_gets_no_verdict():
    young = sb.Stock(Linf=45, K=1.8, M=2.5, F=0.5, L50=6, selection_range=2, D50=14, emigration=40)
    fit = sb.assess(sb.simulate(young, **UNITS), species="Penaeus setiferus", draws=100)
    assert "large animals are missing" in fit.verdict()
    assert "overexploited" not in fit.verdict()


def test_one_fast_cohort(root, holds):
    file = root / "tests" / "fixtures" / "tables" / "one_fast_cohort_a.csv"
    samples = sb.read_lengths(file, measure="total", unit="mm")
    priors = {"K": (4, 16), "Z": (5, 25)}
    fit = sb.assess(samples, seasonal=False, priors=priors, draws=100)
    assert holds(fit, "Linf", 60)
    assert holds(fit, "K", 9)
