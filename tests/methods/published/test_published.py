import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb

UNITS = {"measure": "carapace", "unit": "mm"}


def test_published_points_keep_their_printed_interval():
    fit = sb.published(Linf=50, K=1.5, Z=(5.7, 5.0, 6.5), **UNITS)
    assert np.quantile(fit.draws("Z"), [0.025, 0.975]) == pytest.approx([5, 6.5], rel=0.02)
    assert (fit.draws("M") < fit.draws("Z")).all()
    assert 1.6 < np.median(fit.draws("M")) < 0.4603 + 1.4753 * 1.5  # measured M, and Srinath's
    assert "no raw data" in fit.verdict()
    with pytest.raises(sb.InputError, match="impossible"):
        sb.published(Linf=50, K=1.5, Z=5, measure="carapace", unit="cm")


def test_two_papers_do_not_share_their_random_numbers():
    x, y = (sb.published(Linf=50, K=1.5, Z=z, **UNITS) for z in (5, 6))
    assert abs(np.corrcoef(x.draws("E"), y.draws("E"))[0, 1]) < 0.08
    assert (sb.published(Linf=50, K=1.5, Z=5, **UNITS).draws("E") == x.draws("E")).all()


def test_a_prior_for_m_and_a_species_are_used():
    fit = sb.published(Linf=50, K=1.5, Z=(6, 5.9, 6.1), priors={"M": (2, 3)}, **UNITS)
    assert np.quantile(fit.draws("E"), [0.05, 0.95]) == pytest.approx([0.5, 2 / 3], abs=0.015)
    odd = sb.published(Linf=12, K=1.5, Z=6, species="Penaeus merguiensis", **UNITS)
    assert "far from those published" in odd.warnings[0]


def test_a_table_pairs_sexes_takes_priors_and_keeps_rows_without_z():
    table = pd.DataFrame(
        {
            "stock": ["north", "north", "south_f", "east"],
            "sex": ["F", "M", "female", ""],
            "Linf_mm": [50, 40, 48, 45],
            "K": 1.5,
            "Z": [6, 6, 5, None],
            "M": [2.4, 2.7, None, None],
            "prior_M": ["", "", "1:1.2", ""],
            "depth": 20,
        }
    )
    with pytest.raises(sb.InputError, match="--measure"):
        sb.read_published(table, measure=None)
    fits = sb.read_published(table, measure="carapace")
    assert list(fits) == ["north F", "north M", "south_f", "east"]
    assert np.median(fits["south_f"].draws("M")) == pytest.approx(1.1, abs=0.02)
    assert fits["north F"].tables["classical"]["estimate"].tolist() == pytest.approx([2.4, 0.6])
    assert any("depth" in note for note in fits["east"].notes)
    result = sb.compare(fits)
    assert list(result.by_stock.draws) == ["north", "south_f"]
    assert "east" in set(result.growth["stock"])
    assert "2.7" in repr(result)


@pytest.mark.parametrize("priors", [None, {"M": (1.5, 3)}, {"M": "uniform(1.5,3)"}])
def test_sensitivity_is_what_the_moved_prior_gives(priors):
    from shrimpbayes.priors.distributions import Prior

    fit = sb.published(Linf=50, K=1.5, Z=(6, 4, 9), priors=priors, **UNITS)
    rng = np.random.default_rng(0)
    z = rng.lognormal(np.log(6), np.log(9 / 4) / 3.92, (200, 1000))
    if priors:
        m = 1.4 * Prior(**fit.settings["priors"]["M"]).draw(rng, z.size).reshape(z.shape)
        e = (1 - m / z)[m < z]
    else:  # for each Z, the first M that is below it
        m = 1.4 * rng.choice(fit.tree["prior"]["M"].values.ravel(), z.shape)
        e = 1 - m[(m < z[0]).argmax(axis=0), np.arange(1000)] / z[0]
    row = sb.sensitivity(fit).set_index("change").loc["M's prior × 1.4"]
    assert [row["median"], row["upper"]] == pytest.approx(np.quantile(e, [0.5, 0.975]), abs=0.035)
