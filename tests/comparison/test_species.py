"""The hierarchy against the closed form of a normal model."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.natural_mortality import MortalityFormula
from shrimpbayes.priors.species import tie_slope
from shrimpbayes.report.presenting import present
from shrimpbayes.stock.inputs.job import read_job
from shrimpbayes.stock.inputs.saved_fits import MODEL_VERSION

PRIORS = {"Linf": (40.0, 0.2), "K": (1.5, 0.5), "M": (2.0, 0.5)}
#: The errors of the data, unless a test gives them.
ERRORS = {"Linf": 0.05, "K": 1e3, "M": 1e3}
SPREAD = {"Linf": 0.05, "K": 0.15, "M": 0.2}
#: A Z that leaves room for any M.
PLENTY = Prior("fixed", 30)


@pytest.fixture(scope="module")
def made(faked):
    """The exact posterior of a stock whose data give log L∞, K and M with normal errors."""

    def make(seed, effort=False, z=PLENTY, z_found=None, allowance=0, **seen):
        rng = np.random.default_rng(seed)
        values = {}
        for name, (centre, sd) in PRIORS.items():
            value, error = seen.get(name, (centre, ERRORS[name]))
            precision = sd**-2 + error**-2
            values[name] = rng.lognormal(
                (np.log(centre) / sd**2 + np.log(value) / error**2) / precision,
                precision**-0.5,
                4000,
            )
        values["K"] *= (values["Linf"] / 40) ** tie_slope()
        values["Z"] = (z_found or z).draw(rng, 4000)
        values["E"] = 1 - values["M"] / values["Z"]
        named = {
            name: asdict(Prior("lognormal", *stated, "default")) for name, stated in PRIORS.items()
        }
        named["Z"] = asdict(z)
        values["growth_allowance"] = error = rng.normal(0, allowance, 4000)
        values["Linf"] *= np.exp(error)
        values["K"] *= np.exp(-2.4 * error)
        stored = {
            "named": named,
            "empirical": asdict(MortalityFormula("")),
            "tie": (tie_slope(), 40),
        }
        details = {"growth_priors": {"all": stored}, "together": [["all"]], "model": MODEL_VERSION}
        fit = faked(details=details, all=values)
        if effort:
            fit.record.tables["catches"] = pd.DataFrame({"effort": [1.0, 2.0]})
        return fit

    return make


def exact(seen):
    """Means and SDs of the logs of L∞, K and M (stock × trait), from the joint normal of all.

    The data are of log L∞, log K at an L∞ of 40, and log M. Between stocks, M follows growth with
    the slopes of Pauly's formula.
    """
    count = len(seen)
    centres, sds = np.array(list(PRIORS.values())).T
    follows = np.array([[1, 0, 0], [0, 1, 0], [-0.279 + 0.6543 * tie_slope(), 0.6543, 1]])
    between = follows @ np.diag(np.square(list(SPREAD.values()))) @ follows.T
    prior = np.linalg.inv(
        np.kron(np.ones((count, count)), np.diag(sds**2)) + np.kron(np.eye(count), between)
    )
    data = [stated.get(name, (PRIORS[name][0], ERRORS[name])) for stated in seen for name in PRIORS]
    values, errors = np.array(data).T
    covariance = np.linalg.inv(prior + np.diag(errors**-2))
    means = covariance @ (prior @ np.tile(np.log(centres), count) + np.log(values) / errors**2)
    return means.reshape(count, 3), np.sqrt(np.diag(covariance)).reshape(count, 3)


def logs(fits, parameter, **options):
    return np.log(
        sb.compare(fits, parameter=parameter, one_species=True, spread=SPREAD, **options).draws
    )


@pytest.mark.parametrize(
    "seen",
    [
        [{"M": (2.8, 0.1)}, {"M": (2.0, 0.4)}],
        [{"M": (2.0, 0.1), "K": (1.2, 0.08)}, {"K": (1.9, 0.08)}],
    ],
    ids=["M is shared", "the faster grower has the higher M"],
)
def test_two_stocks_match_their_joint_normal_model(made, seen):
    drawn = logs({str(i): made(i, effort=True, **stated) for i, stated in enumerate(seen)}, "M")
    means, sds = exact(seen)
    assert drawn.mean().to_numpy() == pytest.approx(means[:, 2], abs=0.025)
    assert drawn.std().to_numpy() == pytest.approx(sds[:, 2], rel=0.1)


def test_growth_is_shared_too(made):
    seen = [{"Linf": stated} for stated in [(42, 0.02), (38, 0.1), (44, 0.08)]]
    drawn = logs({str(i): made(i, **stated) for i, stated in enumerate(seen)}, "Linf")
    means, sds = exact(seen)
    assert drawn.mean().to_numpy() == pytest.approx(means[:, 0], abs=0.008)
    assert drawn.std().to_numpy() == pytest.approx(sds[:, 0], rel=0.1)


def test_many_stocks_do_not_average_away_the_models_error(made):
    fits = {str(i): made(i, allowance=0.025, Linf=(40, 0.005)) for i in range(9)}
    joined = sb.compare(fits, parameter="Linf", one_species=True, spread={"Linf": 0.01}, prob=0.9)
    assert np.log(joined.draws).std().to_numpy() == pytest.approx(np.full(9, 0.0254), rel=0.1)
    species = joined.species.set_index(["of", "parameter"]).loc["the species", "Linf"]
    assert np.log(species["upper"] / species["lower"]) == pytest.approx(3.29 * 0.0253, rel=0.1)


def test_hints_of_m_from_lengths_do_not_add_up(made):
    fits = {str(i): made(i, M=(1.2, 0.5)) for i in range(6)}
    species = sb.compare(fits, one_species=True).species.set_index(["of", "parameter"])
    assert species.loc[("the species", "M"), "median"] == pytest.approx(2.0, rel=0.08)


def test_stocks_that_say_nothing_leave_the_species_m_at_its_prior(made):
    """Their Z is its prior's, and near enough to M for M < Z to matter."""
    z = Prior("lognormal", 4, 0.5)
    fits = {str(i): made(i, z=z) for i in range(8)}
    species = sb.compare(fits, one_species=True).species.set_index(["of", "parameter"])
    assert species.loc[("the species", "M"), "median"] == pytest.approx(2.0, rel=0.1)


def test_stocks_with_one_high_z_do_not_raise_m_and_those_with_a_low_one_bound_it(made):
    def species_m(z):
        fitted = Prior("lognormal", z, 0.05)
        prior = Prior("lognormal", 5.4, 0.5)
        fits = {str(i): made(i, z=prior, z_found=fitted) for i in range(8)}
        species = sb.compare(fits, one_species=True).species.set_index(["of", "parameter"])
        return species.loc["the species", "M"]

    assert species_m(9)["median"] == pytest.approx(2.0, rel=0.1)
    assert species_m(2)["upper"] < 2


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


def test_an_old_fit_is_made_again_for_the_join_and_shared_m_points_here(made, monkeypatch):
    monkeypatch.setattr("shrimpbayes.stock.assess.fit_again", lambda *given: made(2))
    old = made(2)
    old.record.details.model = 1
    joined = sb.compare({"new": made(1), "old": old}, one_species=True)
    assert sum("fitted again with its stored settings" in note for note in joined.notes) == 1
    assert "--one-species" in sb.compare({"a": made(1), "b": made(2)}, shared_m=True).warnings[0]
