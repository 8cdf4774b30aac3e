"""The native model against its PyMC form, and both against an individual-based simulation."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pymc as pm
import pytensor
import pytest
from pytensor.compile.mode import Mode
from pytensor.graph.rewriting.db import RewriteDatabaseQuery
from scipy import optimize, special

import shrimpbayes as sb
from shrimpbayes.sources import Survey
from shrimpbayes.stock.fitting.sampling import target_of
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.job import blank_samples
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.kernel.likelihood import evaluate
from shrimpbayes.stock.new_data.variants import variant as variant_of
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.future import selected_sizes
from shrimpbayes.stock.projection.population import Population
from shrimpbayes.stock.projection.predictions import expected_shares, fitted_catches
from shrimpbayes.stock.projection.series import predictions
from shrimpbayes.stock.pymc.model import build_model
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.declarations import SCALARS, VECTORS
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.layout import layout_of, parameter_width, vector_spans
from shrimpbayes.stock.spec.parts.growth import ANCHOR_AGE, K
from shrimpbayes.stock.spec.parts.lengths import effect_shapes, lump_places, usual_shares
from shrimpbayes.stock.spec.parts.sex_ratio import sex_shapes

UNITS = {"measure": "carapace", "unit": "mm"}
FEMALES = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=15, selection_range=3, C=0.5, WP=0.1)
MALES = replace(FEMALES, Linf=30, K=1.7, mating_season="10:11", M_m=0.8)
EFFORT = np.tile([9, 6, 3, 0, 3, 6, 10, 14, 16, 15, 13, 11], 2)
WEIGHT = (0.0012, 2.9)
TAGS = pd.DataFrame(
    {
        "tag": [1, 1, 2, 3, 4],
        "sex": ["F", "F", "M", "", "F"],
        "release date": ["2021-02-01", "2021-04-01", "2021-02-01", "2021-03-05", "2021-06-20"],
        "release length": [15, 18.5, 17, 22, 30],
        "recapture date": ["2021-04-01", "2021-08-20", "2021-07-01", "2021-05-15", "2021-07-30"],
        "recapture length": [18.5, 27, 22, 25, 29.6],
    }
)
UNDATED_TAGS = pd.DataFrame({"L1": [15, 17, 22], "L2": [18.5, 22, 25], "days out": [59, 150, 71]})
VARIANTS = {
    "default": {"temperature": 25, "total_length": (10, 4.2)},
    "dome, closure and two broods": {
        "varying_growth": True,
        "gear": "dome",
        "closed_season": "6:8",
        "broods": 2,
        "priors": {"M": "uniform(1,6)", "C": (0.3, 0.8), "WP": (0.9, 0.2)},
    },
    "fixed M and WP": {
        "priors": {"M": 2, "WP": 0.3, "K": "gamma(1.4,0.3)", "Linf": "normal(36,2)"}
    },
    "fixed Z and C": {"priors": {"Z": 5, "C": 0.5, "M": (1.5, 3), "K": "uniform(1,2)"}},
    "no seasons, on a sliding grid": {
        "seasonal": False,
        "gear": "logistic",
        "priors": {"M": "normal(2,1.5)", "K": (1.2, 1.7)},
    },
    "sexes, catches and tags": {"mating_season": "10:11", "tags": TAGS, "length_weight": WEIGHT},
    "years and an index": {"species": "Penaeus semisulcatus", "tags": UNDATED_TAGS},
    "no lengths": {"priors": {"Linf": (33, 39), "K": (1.2, 1.8)}, "length_weight": WEIGHT},
    "two fleets and a survey": {"priors": {"survey_q": (0.3, 0.8)}, "length_weight": WEIGHT},
    "two surveys": {"priors": {"survey_q": (0.3, 0.8)}, "length_weight": WEIGHT},
    "five years of catches": {"length_weight": WEIGHT, "maturity": 20, "priors": {"misfit": 2}},
    "yearly grades and a survey": {"length_weight": WEIGHT, "closed_season": "4:4"},
}
#: Rewriting these graphs would take longer than evaluating them a few times.
AS_WRITTEN = Mode("py", RewriteDatabaseQuery(include=["minimum_compile"]))
#: On a second Python, CI checks the PyMC form of only these, which between them use most parts.
EVERYWHERE = ("default", "sexes, catches and tags")
NET = sb.Gear(L50=9, selection_range=2, q=0.5)
INSHORE = sb.Gear(L50=10, selection_range=2, D50=20, F=1.5, effort=tuple(EFFORT[::-1]))


@pytest.fixture(autouse=True)
def interpreted():
    with pytensor.config.change_flags(cxx="", mode="FAST_COMPILE"):
        yield


def variants(*names):
    return [n if n in EVERYWHERE else pytest.param(n, marks=pytest.mark.once) for n in names]


def fishery(animals, **options):
    stocks = {"F": FEMALES, "M": MALES}
    return sb.simulate(
        stocks, effort=EFFORT, length_weight=WEIGHT, animals=animals, **UNITS, **options
    )


def with_second_survey(design):
    """It saw the first survey's last four samples, and has an index with no prior for q."""
    (first,) = design.surveys
    frequencies = first.with_samples(np.arange(-len(first.counts), 0) >= -4).frequencies
    second = Fleet.of_survey(Survey("beam trawl"), frequencies, first.catches)
    return variant_of(design, [*design.fleets, second], None, {})


@pytest.fixture(scope="module")
def design_of(samples):
    both = fishery(600, class_width=2)
    unsexed = both.tidy().assign(sex=lambda t: t["sex"].mask(t["length"] < 14, ""))

    @cache
    def make(variant):
        given = dict(VARIANTS[variant])
        lengths = samples
        if variant == "years and an index":
            given["catch"] = both.catch.set_axis(["month", "CPUE", "x"], axis=1).drop(columns="x")
            dates = [f"{year}-{month}-15" for year in (2020, 2021) for month in (2, 6, 11)]
            lengths = sb.simulate(FEMALES, dates=dates, animals=900, class_width=2, **UNITS)
        elif "five years" in variant:
            made = {"dates": 6, "animals": 900, "class_width": 2, "length_weight": WEIGHT}
            lengths = sb.simulate(FEMALES, effort=np.resize(EFFORT, 60), **made, **UNITS)
            given["catch"] = lengths.catch
        elif "survey" in variant:
            more = (
                {"grades": (40, 70, 120, 250), "yearly": True}
                if "grades" in variant
                else {"fleets": {"inshore": INSHORE}}
            )
            lengths = fishery(600, class_width=2, survey=NET, **more)
            given |= {"catch": lengths.catch, "survey": lengths.survey}
            given["survey_lengths"] = sb.read_lengths(lengths.survey_lengths, **UNITS)
        elif "length_weight" in given:
            given["catch"] = both.catch.drop(index=5)
            lengths = sb.read_lengths(unsexed, **UNITS)
        settings = FitSettings(**given)
        lengths = (
            blank_samples(settings, **UNITS)
            if "no lengths" in variant or "grades" in variant
            else lengths
        )
        design = designs(lengths, settings)[0]["all"]
        if variant == "two surveys":
            return with_second_survey(design)
        return replace(design, m_step=(2021.55, 2.0)) if "two fleets" in variant else design

    return make


def near_truth(design, count, effects=0.3, **more):
    rng = np.random.default_rng(4)
    values = design.priors.draw(rng, count)
    usual = {"Linf": 36, "K": 1.5, "Z": 5, "M": 2.4, "L50": 15, "male_Linf": 30, "male_K": 1.7}
    usual |= {"survey_L50": 9, "beam_trawl_L50": 9, "fleet2_L50": 10} | more
    for name in sorted(usual.keys() & values.keys()):
        if np.ptp(values[name]):
            values[name] = usual[name] * rng.lognormal(0, 0.04, count)
    return coordinates(design, values, rng, effects)


def converged(design):
    """The search for the samples' effects goes on to their peak, as the adjoint assumes."""
    return replace(design, laplace_tolerance=1e-7)


def free(design, model, point):
    values = draws.free_values(design, point)
    return {variable.name: values[variable.name] for variable in model.value_vars}


def summed(model):
    terms = model.compile_logp(
        sum=False, mode=AS_WRITTEN
    )  # uncompiled, PyTensor cannot add so many at once
    return lambda point: sum(map(np.sum, terms(point)))


def untransformed(design, native):
    return pm.model.transform.conditioning.remove_value_transforms(build_model(design, native)[0])


@pytest.mark.parametrize("variant", variants(*VARIANTS))
def test_the_native_priors_are_the_pymc_models(design_of, variant):
    design = design_of(variant)
    model = untransformed(design, True)
    points = near_truth(design, 20)
    gaps = []
    logp = summed(model)
    steps = 1e-6 * np.eye(layout_of(design).size)
    # The sampler's density is the model's, times the Jacobian, times a normal in idle coordinates.
    for point, native in zip(points, target_of(design).evaluate(points)[0], strict=True):
        near = np.vstack([point + steps, point - steps])
        moved = draws.free_values(design, near)
        names = [each.name for each in model.value_vars]
        flat = np.column_stack([moved[name].reshape(len(near), -1) for name in names])
        jacobian = np.subtract(*np.split(flat, 2)) / 2e-6
        idle = ~jacobian.any(axis=1)
        volume = np.linalg.slogdet(jacobian[~idle])[1] - (point[idle] ** 2).sum() / 2
        gaps.append(native - logp(free(design, model, point)) - volume)
    assert np.ptp(gaps) < 0.01


def likeliest(means, counts, trials, shapes, sds):
    """Each sample's likeliest random effects, and the log determinant of their curvature in all.

    A count is binomial or negative binomial in the share mean / (1 + mean).
    """
    peaks = np.zeros(sds.shape)
    total = 0
    for mean, y, n, sd, peak in zip(means, counts, trials, sds, peaks, strict=True):
        for _ in range(300):
            share = special.expit(np.log(mean) + shapes @ peak)
            curvature = shapes.T * n * share * (1 - share) @ shapes + np.diag(sd**-2)
            step = np.linalg.solve(curvature, shapes.T @ (y - n * share) - peak / sd**2)
            peak += step / max(1, 2 * np.abs(shapes @ step).max())
            if np.abs(step).max() < 1e-9:
                break
        total += np.linalg.slogdet(curvature)[1]
    return peaks, total


@pytest.mark.parametrize("variant", variants(*VARIANTS))
def test_the_native_likelihood_is_the_plain_one_with_its_effects_integrated(design_of, variant):
    design = design_of(variant)
    coarse = replace(design.grid, per_year=6, old_age=1.0, youth=0.3)  # the plain form is slow
    design = replace(design, grid=coarse)
    plain = untransformed(design, False)
    fast = untransformed(design, True)
    gaps = []
    fleet_of = {}
    pairs = {}
    for fleet in design.fleets:
        for seen, hidden in (("counts", "sample_effects"), ("females", "sample_sex_effects")):
            if fleet.prefix + seen in plain.named_vars:
                pairs[fleet.prefix + seen] = fleet.prefix + hidden
                fleet_of[fleet.prefix + seen] = fleet
    wanted = [
        parameter
        for seen, hidden in pairs.items()
        for parameter in (*plain[seen].owner.inputs[-2:], plain[hidden].owner.inputs[-1])
    ]
    given = plain.compile_fn(
        plain.replace_rvs_by_values(wanted),
        inputs=plain.value_vars,
        on_unused_input="ignore",
        mode=AS_WRITTEN,
    )
    slow = summed(plain)
    native = summed(fast)
    for point in near_truth(design, 20):
        values = free(design, plain, point)
        volume = 0
        arguments = iter(given(values))
        for seen, hidden in pairs.items():
            n, p, sds = [next(arguments) for _ in range(3)]
            y = plain.rvs_to_values[plain[seen]].eval()
            odds, trials = ((1 - p) / p, y + n) if seen.endswith("counts") else (p / (1 - p), n)
            shapes = effect_shapes if seen.endswith("counts") else sex_shapes
            values[hidden], part = likeliest(odds, y, trials, shapes(design, fleet_of[seen]), sds)
            volume -= part / 2
        gaps.append(slow(values) + volume - native(free(design, fast, point)))
    assert np.ptp(gaps) < 0.05, np.round(gaps - np.median(gaps), 2).tolist()


@pytest.mark.parametrize("variant", variants(*VARIANTS))
def test_the_native_gradient(design_of, variant):
    design = converged(design_of(variant))
    density = target_of(design).evaluate
    steps = 1e-5 * np.eye(layout_of(design).size)
    points = near_truth(design, 2, effects=1)
    for point, gradient in zip(points, density(points)[1], strict=True):
        numeric = (density(point + steps)[0] - density(point - steps)[0]) / 2e-5
        assert gradient == pytest.approx(numeric, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("variant", variants(*VARIANTS))
def test_stopping_the_inner_search_early_hardly_changes_the_density(design_of, variant):
    design = design_of(variant)
    points = near_truth(design, 20)
    values, gradients = target_of(design).evaluate(points)
    exact_values, exact_gradients = target_of(converged(design)).evaluate(points)
    assert values == pytest.approx(exact_values, abs=0.01)
    errors = np.linalg.norm(gradients - exact_gradients, axis=1)
    assert (errors < 1e-3 * np.linalg.norm(exact_gradients, axis=1)).all()


@pytest.mark.parametrize("variant", variants(*VARIANTS))
def test_whatever_is_declared_has_the_slope_of_the_likelihood_as_its_adjoint(design_of, variant):
    design = converged(design_of(variant))
    data = layout_of(design).packed
    p = draws.parameters(design, near_truth(design, 1, 1))[0]
    labels = np.full((len(design.fleets), parameter_width(design)), "", dtype=object)
    for fleet, of_fleet, values in zip(design.fleets, labels, p.reshape(labels.shape), strict=True):
        for place, scalar in enumerate(SCALARS):
            if values[place] not in (scalar.off, 1):  # not switched off, and no switch itself
                of_fleet[place] = fleet.prefix + scalar.name
        for vector, span in zip(VECTORS, vector_spans(design, fleet), strict=True):
            of_fleet[span] = fleet.prefix + vector.name
    gradient = evaluate(p, data)[1]
    assert np.count_nonzero(gradient) > 20
    for i in np.flatnonzero(labels):
        step = 1e-5 * max(abs(p[i]), 0.1) * (np.arange(len(p)) == i)
        rise = evaluate(p + step, data)[0].sum() - evaluate(p - step, data)[0].sum()
        slope = pytest.approx(rise / (2 * step[i]), rel=1e-4, abs=1e-3)
        assert gradient[i] == slope, labels.flat[i]


@pytest.mark.parametrize("variant", variants(*VARIANTS))
def test_stepping_every_cohort_gives_the_stock_and_sizes_that_the_likelihood_saw(
    design_of, variant
):
    """The two differ where no fit goes: if the grid's youth is too short for the growth, which a
    fit mends after its search; or if the gear takes newborn animals, whose unborn siblings the
    kernel counts in the catch.
    """
    design = design_of(variant)
    design = replace(
        design, grid=design.grid.covering(1.5 * design.grid.youth, design.grid.old_age)
    )
    points = near_truth(design, 20, selection_range=3, fleet2_selection_range=2, M_size_ratio=1.5)
    points[:, layout_of(design).spans["waves"]] *= 0.4
    states = draws.states(design, points, with_sizes=True)
    population = Population(states, states.scalars["Linf"])
    at_samples, abundance = population.follow()
    seen = states.stock > 0
    assert seen.any() or states.selected
    assert abundance.stock.T[seen] == pytest.approx(states.stock[seen], rel=0.01)
    sizes = selected_sizes(population, at_samples)
    for stepped, of_kernel in zip(sizes, states.selected, strict=True):
        misplaced = np.abs(stepped - of_kernel).sum(axis=-2) / of_kernel.sum(axis=-2)
        assert misplaced.max() < 0.02


def test_a_second_survey_has_its_own_parameters_and_series_and_kills_nothing(design_of):
    design = design_of("two surveys")
    assert {"beam_trawl_L50", "beam_trawl_catch_sd", "survey_q"} <= design.priors.named.keys()
    assert not {"beam_trawl_q", "beam_trawl_F_sd"} & design.priors.named.keys()
    states = draws.states(design, near_truth(design, 4).reshape(2, 2, -1), with_sizes=True)
    assert not any(states[survey].fished.any() for survey in design.surveys)
    _, series = predictions(design, states, "mm", np.random.default_rng(0))
    assert [each.name for each in series[-4:]] == [
        "the survey's index",
        "the survey's lengths",
        "the beam trawl's index",
        "the beam trawl's lengths",
    ]


@pytest.mark.once
def test_the_model_predicts_what_individual_animals_give():
    even = {"pulses": (), "burst": 0.4}
    stocks = {"F": replace(FEMALES, **even), "M": replace(MALES, **even)}
    made = {"effort": EFFORT, "length_weight": WEIGHT, "animals": 240_000, "catch_sd": 0}
    simulated, again = (sb.simulate(stocks, seed=seed, **made, **UNITS) for seed in (1, 2))
    settings = {"catch": simulated.catch, "length_weight": WEIGHT, "mating_season": "10:11"}
    design = designs(simulated, FitSettings(**settings, gear="logistic"))[0]["all"]
    true = vars(stocks["F"]) | {"Z": 5, "male_Linf": 30, "male_K": 1.7, "M_m": 0.8}
    true |= {"mating_share": 0.5, "cohort_cv": 1e-3, "M_size_ratio": 1}
    true |= dict.fromkeys(("male_M_ratio", "male_age_ratio", "male_ratio"), 1)
    true |= {"male_L50_ratio": 1, "male_F_ratio": 1}
    rng = np.random.default_rng(0)
    values = {
        n: np.full(1, true.get(n, v[0]), float) for n, v in design.priors.draw(rng, 1).items()
    }
    point = coordinates(design, values, rng, effects=0)
    waves = layout_of(design).spans["waves"]

    def misfit(pattern):  # the model times recruits by the clock of growth, so births look uneven
        point[0, waves] = pattern
        states = draws.states(design, point, with_sizes=True)[design.fleet]
        counted = design.fleet.frequencies.sexed
        shares = expected_shares(states)[0, 1:] - counted / counted.sum(2)[..., None]
        catches = fitted_catches(design, states)[0][0] / design.fleet.periods["catch"] - 1
        return shares, catches

    best = optimize.least_squares(lambda x: misfit(x)[0].ravel(), np.zeros(8)).x
    shares, catches = misfit(best)
    # The simulator has noise of its own, which a second run of it measures.
    one, other = (each.wide("F") / each.wide("F").sum() for each in (simulated, again))
    noise = one.sub(other, fill_value=0).abs().sum().mean() / np.sqrt(2)
    assert np.abs(shares).sum(axis=-1).mean() < 1.25 * noise
    assert np.abs(catches).max() < 0.05
    assert np.isfinite(
        evaluate(draws.parameters(design, point)[0], layout_of(design).packed)[1]
    ).all()


def test_the_lumps_are_a_gaussian_process_whose_sd_can_change_with_length(design_of):
    design = design_of("default")
    fleet = design.fleet
    lengths = fleet.frequencies.middles
    shares = usual_shares(fleet)
    lumps = effect_shapes(design, fleet)[:, 2:]
    places = lump_places(design, fleet)
    kernel = np.exp(-0.5 * (np.subtract.outer(lengths, lengths) / (0.1 * design.largest)) ** 2)
    centring = np.eye(len(shares)) - shares
    common = shares > 0.01
    wanted = centring @ kernel @ centring.T
    assert np.abs(lumps @ lumps.T - wanted)[np.ix_(common, common)].max() < 0.02

    def roughness(ratio):
        """The SD of the step from class to class, among the smallest animals and the largest."""
        steps = np.diff(lumps[common] * ratio**places, axis=0)
        return np.sqrt((steps[[0, -1]] ** 2).sum(axis=1))

    small, large = roughness(0.25) / roughness(1)
    assert large / small == pytest.approx(0.25, abs=0.08)


def test_only_a_monthly_grid_slides_and_by_about_half_a_step(design_of):
    design = design_of("no seasons, on a sliding grid")
    rng = np.random.default_rng(0)
    values = {name: np.full(2, np.median(v)) for name, v in design.priors.draw(rng, 999).items()}
    values["age_ratio"] = design.priors["age_ratio"].quantile(np.array([0.025, 0.975]))
    parameters = draws.parameters(design, coordinates(design, values, rng, effects=0))
    assert np.ptp(parameters[:, ANCHOR_AGE] / parameters[:, K]) == pytest.approx(1 / 12, rel=0.1)
    assert "age_ratio" not in design_of("default").priors.named


def test_an_expert_can_extend_the_model_and_draw_from_it(samples):
    with sb.length_model(samples, native=False) as model:
        pm.Normal("tagged_K", model["K"], 0.2, observed=1.4)
    assert np.isfinite(summed(model)(model.initial_point()))
    assert {"Linf", "K", "C", "WP", "Z", "M", "F", "E", "L50"} <= set(model.named_vars)
    counts, z, m = pm.draw([model["counts"], model["Z"], model["M"]], random_seed=1)
    assert counts.shape[0] == 12
    assert z > m
