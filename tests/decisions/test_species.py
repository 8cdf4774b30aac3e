"""The hierarchy against the closed form of a normal model."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.analyses.stock.inputs import read_job
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.natural_mortality import MortalityFormula
from shrimpbayes.priors.species import tie_slope
from shrimpbayes.report.presenting import present

PRIORS = {"Linf": (40.0, 0.2), "K": (1.5, 0.5), "M": (2.0, 0.5)}
SPREAD = {"Linf": 0.05, "K": 0.15, "M": 0.2}


@pytest.fixture(scope="module")
def made(faked):
    """The exact posterior of a stock whose data give log L∞, K and M with normal errors."""

    def make(seed, effort=False, z=30, **seen):
        rng, values = np.random.default_rng(seed), {}
        for name, (centre, sd) in PRIORS.items():
            value, error = seen.get(name, (centre, 0.05 if name == "Linf" else 1e3))
            precision = sd**-2 + error**-2
            values[name] = rng.lognormal(
                (np.log(centre) / sd**2 + np.log(value) / error**2) / precision,
                precision**-0.5,
                4000,
            )
        values["K"] *= (values["Linf"] / 40) ** tie_slope()
        values["Z"] = np.full(4000, z)
        values["E"] = 1 - values["M"] / z
        named = {name: asdict(Prior("lognormal", *own, "default")) for name, own in PRIORS.items()}
        stored = {
            "named": named,
            "empirical": asdict(MortalityFormula("")),
            "tie": (tie_slope(), 40),
        }
        fit = faked(details={"growth_priors": {"all": stored}, "together": [["all"]]}, all=values)
        fit.record.arrays["prior"] = fit.record.posterior[["Z"]]
        if effort:
            fit.record.tables["catches"] = pd.DataFrame({"effort": [1.0, 2.0]})
        return fit

    return make


def exact(name, seen):
    """Means and SDs of each stock's log, from the joint normal of all of them."""
    (centre, sd), (values, errors) = PRIORS[name], np.array(seen).T
    prior = np.linalg.inv(sd**2 + SPREAD[name] ** 2 * np.eye(len(seen)))
    covariance = np.linalg.inv(prior + np.diag(errors**-2))
    return covariance @ (prior.sum(axis=1) * np.log(centre) + np.log(values) / errors**2), np.sqrt(
        np.diag(covariance)
    )


def logs(fits, parameter, **options):
    return np.log(
        sb.compare(fits, parameter=parameter, one_species=True, spread=SPREAD, **options).draws
    )


def test_two_stocks_match_their_joint_normal_model(made):
    seen = [(2.8, 0.1), (2.0, 0.4)]
    drawn = logs({str(i): made(i, effort=True, M=own) for i, own in enumerate(seen)}, "M")
    means, sds = exact("M", seen)
    assert drawn.mean().to_numpy() == pytest.approx(means, abs=0.025)
    assert drawn.std().to_numpy() == pytest.approx(sds, rel=0.1)


def test_growth_is_shared_too(made):
    seen = [(42, 0.02), (38, 0.1), (44, 0.08)]
    drawn = logs({str(i): made(i, Linf=own) for i, own in enumerate(seen)}, "Linf")
    means, sds = exact("Linf", seen)
    assert drawn.mean().to_numpy() == pytest.approx(means, abs=0.008)
    assert drawn.std().to_numpy() == pytest.approx(sds, rel=0.1)


def test_hints_of_m_from_lengths_do_not_add_up(made):
    fits = {str(i): made(i, M=(1.2, 0.5)) for i in range(6)}
    species = sb.compare(fits, one_species=True).species.set_index(["of", "parameter"])
    assert species.loc[("the species", "M"), "median"] == pytest.approx(2.0, rel=0.08)


def test_stocks_that_say_nothing_leave_the_species_m_at_its_prior(made):
    """Their Z is its prior's, and near enough to M for M < Z to matter."""
    z = np.random.default_rng(0).lognormal(np.log(4), 0.5, 4000)
    fits = {str(i): made(i, z=z) for i in range(8)}
    species = sb.compare(fits, one_species=True).species.set_index(["of", "parameter"])
    assert species.loc[("the species", "M"), "median"] == pytest.approx(2.0, rel=0.1)


def test_a_stranger_is_named_and_does_not_drag_the_rest(made):
    fits = {str(i): made(i, Linf=(40, 0.03)) for i in range(4)} | {"odd": made(9, Linf=(22, 0.03))}
    joined = sb.compare(fits, parameter="Linf", one_species=True)
    assert [warning.split()[0] for warning in joined.warnings if "not like" in warning] == ["odd"]
    assert joined.draws.median().to_numpy() == pytest.approx([40, 40, 40, 40, 22.3], rel=0.01)


def test_the_species_is_a_later_fits_prior(made, samples, tmp_path):
    joined = sb.compare({"a": made(1, True, M=(3, 0.1)), "b": made(2)}, one_species=True)
    assert "Fitted alone" in present(joined, 0.95).page([])
    joined.species.to_csv(tmp_path / "species.csv", index=False)
    options = {"prior_from": tmp_path, "measure": "carapace", "unit": "cm", "priors": {"K": 1.2}}
    priors = read_job(tmp_path, options, samples)[1].priors
    assert (priors["Linf"].a, priors["M"].a, priors["K"].a) == pytest.approx(
        (4, 2.8, 1.2), rel=0.06
    )
    assert priors["M"].b == pytest.approx(joined.priors()["M"].b)
    with pytest.raises(sb.InputError, match="is of carapace length"):
        read_job(tmp_path, options | {"measure": "total"}, samples)


def test_what_cannot_be_joined_is_refused_and_shared_m_points_here(made, fit):
    with pytest.raises(sb.InputError, match="Fit it again"):
        sb.compare({"new": made(1), "old": fit}, one_species=True)
    assert "--one-species" in sb.compare({"a": made(1), "b": made(2)}, shared_m=True).warnings[0]
