"""A user's own components, and the way back to a fit. The traces are draws about a fit's peak."""

from types import SimpleNamespace

import arviz as az
import numpy as np
import pymc as pm
import pytensor
import pytest
import xarray as xr

import shrimpbayes as sb
from shrimpbayes.stock.extending.fit_from import ORIGINS
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.spec.coordinates import coordinates

pytestmark = pytest.mark.once
STOCK = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=15, selection_range=3)
WEIGHT = (0.0012, 2.9)


@pytest.fixture(autouse=True)
def interpreted():
    with pytensor.config.change_flags(cxx="", mode="FAST_COMPILE"):
        yield


def run_of(**swaps):
    made = sb.simulate(
        STOCK, effort=np.ones(12), length_weight=WEIGHT, measure="carapace", unit="mm"
    )
    known = {"catch": made.catch, "length_weight": WEIGHT, "seasonal": False, "gear": "logistic"}
    model = sb.length_model(made, maturity=22, **known, **swaps)
    design = ORIGINS[model].design
    rng = np.random.default_rng(0)
    true = vars(STOCK) | {"Z": 5}
    values = {
        name: true.get(name, np.median(drawn)) * rng.lognormal(0, 0.02, 40)
        for name, drawn in design.priors.draw(rng, 999).items()
    }
    points = coordinates(design, values, rng, effects=0.1).reshape(2, 20, -1)
    free = draws.free_values(design, points)
    posterior = {}
    for name in (variable.name for variable in model.free_RVs):
        drawn = free.get(name, np.linspace(0.9, 1.1, 40).reshape(2, 20))
        if name == "sample_effects":
            drawn = np.broadcast_to(drawn, (2, 20, *drawn.shape))
        posterior[name] = ("chain", "draw", *model.named_vars_to_dims.get(name, ())), drawn
    return model, SimpleNamespace(posterior=xr.Dataset(posterior))


@pytest.fixture(scope="module")
def built_in():
    return sb.fit_from(*run_of())


def test_a_swap_that_changes_nothing_gives_the_kernels_results(built_in):
    same = sb.fit_from(*run_of(recruitment=lambda time, logs: logs))
    for name in ("E", "SPR", "F_year", "biomass", "recruitment"):
        assert same.record.values(name, "all") == pytest.approx(
            built_in.record.values(name, "all"), rel=1e-3
        )


def spr_by_days(m_at_length, linf, k, f, l50, width):
    length = linf * (1 - np.exp(-k * (np.arange(5000) + 0.5) / 365))
    fished = f / (1 + 9 ** ((l50 - length) / width))
    spawning = length ** WEIGHT[1] / (1 + 9 ** ((22 - length) / (0.1 * linf)))
    alive = [
        np.exp(-np.cumsum(z) / 365) for z in (m_at_length(length) + fished, m_at_length(length))
    ]
    return (alive[0] @ spawning) / (alive[1] @ spawning)


def test_the_users_m_gives_the_spr_and_lasts_through_saving(built_in, tmp_path):
    model, trace = run_of(
        natural_mortality=lambda length: length ** pm.Normal("senescence", 1, 0.1)
    )
    sb.fit_from(model, trace).save(tmp_path / "own.nc")
    users = sb.load(tmp_path / "own.nc")
    reference = ORIGINS[model].design.m_length
    first = {n: trace.posterior[n].values[0, 0] for n in ("M", "Z", "L50", "selection_range")}
    expected = spr_by_days(
        lambda length: first["M"] * (length / reference) ** 0.9,
        *(users.draws(name)[0] for name in ("Linf", "K", "F", "L50", "selection_range")),
    )
    assert users.draws("SPR")[0] == pytest.approx(expected, rel=0.05)
    assert np.median(users.draws("SPR")) > 1.1 * np.median(built_in.draws("SPR"))
    assert "senescence is 1.0" in users.verdict()
    assert np.isfinite(sb.forecast(users, months=2).draws).all(axis=None)
    assert sb.compare({"own": users, "built in": built_in}, parameter="SPR").verdict()
    assert sb.advise(users).verdict()
    for refitting in (sb.review, sb.sensitivity):
        with pytest.raises(sb.InputError, match="your own PyMC model"):
            refitting(users)


def test_the_users_recruits_are_those_of_the_fit_and_its_report(built_in, tmp_path):
    users = sb.fit_from(*run_of(recruitment=lambda time, logs: logs + np.sin(2 * np.pi * time)))
    kept = [fit.record.arrays["components"]["log_recruits_0"].values for fit in (users, built_in)]
    assert np.ptp(kept[0] - kept[1]) == pytest.approx(2, abs=0.05)
    sb.write_results(users, tmp_path)
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "their own function for recruitment" in text
    assert "nutpie" not in text.partition("Methods")[2].partition("References")[0]


def test_the_plain_model_has_dims_and_pointwise_likelihood():
    model, trace = run_of(native=False)
    assert model.named_vars_to_dims["counts"] == ("sample", "length")
    predicted = pm.sample_posterior_predictive(trace.posterior, model, progressbar=False)
    if az.__version__.startswith("0."):
        stored = az.InferenceData(posterior=trace.posterior)
    else:
        stored = xr.DataTree.from_dict({"posterior": trace.posterior})
    logs = pm.compute_log_likelihood(
        stored,
        model=model,
        extend_inferencedata=False,
        progressbar=False,
    )
    assert logs["counts"].shape == predicted.posterior_predictive["counts"].shape
    assert np.isfinite(logs["counts"]).all()


def test_a_model_or_a_trace_from_elsewhere_is_refused():
    model, trace = run_of()
    with pytest.raises(sb.InputError, match="length_model returned"):
        sb.fit_from(pm.Model(), trace)
    with pytest.raises(sb.InputError, match="no draws of Linf"):
        sb.fit_from(model, SimpleNamespace(posterior=trace.posterior.drop_vars("Linf")))
