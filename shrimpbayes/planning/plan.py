"""From a fit, or from a species' priors, to what each way of collecting data would gain."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.errors import InputError
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.planning import PLAN, plans, today, words
from shrimpbayes.planning.designs import check_record
from shrimpbayes.planning.gains import Planner, modelled_part
from shrimpbayes.planning.plans import EFFORT_RECORD, TODAY, Amounts, Plan
from shrimpbayes.planning.result import Plans
from shrimpbayes.progress import Progress, Tell, reporter
from shrimpbayes.reading.records.catches import read_catch
from shrimpbayes.reading.sources import Source
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.samples.records import Catches
from shrimpbayes.sampling.threads import workers
from shrimpbayes.stock import interface as stock
from shrimpbayes.stock.assess import up_to_date
from shrimpbayes.typed import typed_number

#: The amounts along the curves: times the usual animals a month, and months.
_TIMES_THE_ANIMALS = (0.25, 1, 2, 10)
_MONTHS = (6, 12, 24)


def _starting_point(
    fit: Fit | None, species: str | None, temperature: float | None, seed: int, tell: Tell
) -> tuple[today.Today, str, list[str], list[str]]:
    """What is known today, its name, and its warnings and notes."""
    if fit is None and species:
        start, notes = today.of_species(species, temperature, seed)
        notes = [*notes, words.NO_DATA]
        return start, species, [], notes
    if fit is None or species or temperature is not None:
        raise InputError(
            "Give either a saved fit, or before any data --species with any --temperature."
        )
    stock.require_one_stock(fit, "a plan")
    stock.require_built_in(fit, "a plan")
    fit, notes = up_to_date(fit, "a plan", tell)
    warnings = []
    judgement = judgement_of(fit.record)
    if faults := judgement.faults():
        warnings.append(words.doubted_fit(faults))
    if len(fit.groups) > 1:
        notes.append(words.whose_widths(fit.groups[0]))
    return today.of_fit(fit), fit.name, warnings, notes


def _costs(stated: Mapping[str, Any], tried: Mapping[str, Plan]) -> dict[str, float]:
    """The user's costs as numbers, by the plans' proper names."""
    costs = {}
    for text, cost in stated.items():
        name = plans.plan_name(text, tried)
        try:
            costs[name] = typed_number(cost, large=True) if isinstance(cost, str) else float(cost)
        except (TypeError, ValueError):
            costs[name] = np.nan
        if not 0 < costs[name] < np.inf:
            raise InputError(f'--cost takes a number above zero, as in "{name}=4000".')
    return costs


def _along_the_curves(usual: Plan) -> dict[tuple[str, int], Plan]:
    """The plans at each point of the curves, by what varies and its amount."""
    animals = [max(round(times * usual.animals), 1) for times in _TIMES_THE_ANIMALS]
    months = sorted({*_MONTHS, usual.months})
    return {("animals", count): replace(usual, animals=count) for count in animals} | {
        ("months", count): replace(usual, months=count) for count in months
    }


def _rows(
    planner: Planner, wanted: Sequence[Plan], cores: int | None, tell: Tell
) -> dict[Plan, dict[str, float]]:
    """Each plan's widths. Plans that give the stock model the same data share their futures."""
    distinct = list(dict.fromkeys([Plan(), *map(modelled_part, wanted)]))
    with workers(cores) as pool:
        jobs = [pool.executor.submit(planner.covariances, candidate) for candidate in distinct]
        covariances = {}
        for done, (candidate, job) in enumerate(zip(distinct, jobs, strict=True)):
            tell(f"Trying plan {done + 1} of {len(distinct)}")
            (covariances[candidate],) = pool.gather([job])
    return {
        candidate: planner.row(
            planner.shares_left(
                candidate, covariances[modelled_part(candidate)], covariances[Plan()]
            )
        )
        for candidate in dict.fromkeys(wanted)
    }


def _plans_table(
    now: dict[str, float],
    tried: Mapping[str, Plan],
    rows: Mapping[Plan, dict[str, float]],
    costs: dict[str, float],
) -> pd.DataFrame:
    """Today's row and each plan's, with its gain, and with any costs its rank."""
    plan_rows = [
        {"plan": name, **rows[candidate], "collects": candidate.in_words()}
        for name, candidate in tried.items()
    ]
    table = pd.DataFrame([{"plan": TODAY, **now, "collects": ""}, *plan_rows])
    table["gain"] = 1 - table["E_width"] / now["E_width"]
    if costs:
        table["cost"] = table["plan"].map(costs)
        table["gain_per_cost"] = table["gain"] / table["cost"]
        table["rank"] = table["gain_per_cost"].rank(ascending=False, method="min").astype("Int64")
    return table


def plan(
    fit: Fit | None = None,
    *,
    species: str | None = None,
    temperature: float | None = None,
    months: int = 12,
    animals: int | None = None,
    hauls: int | None = None,
    years: Sequence[float] = (3, 5),
    effort_contrast: float = 0.4,
    tags: int = 100,
    staged: int = 600,
    m_error: float = 0.2,
    effort_record: Source | Catches | None = None,
    combine: Sequence[str] = (),
    costs: Mapping[str, Any] | None = None,
    prob: float = DEFAULT_PROB,
    seed: int = 1,
    cores: int | None = None,
    progress: Progress = False,
) -> Plans:
    """How wide the intervals of E, K, Z and SPR would be after each way of collecting data.

    fit: from `assess`. Before any data give `species`, and any `temperature`, in its place.
    months, animals: the further monthly samples. By default they are as large as those so far.
    hauls: a month, in the plan "more hauls".
    years: of past landings. effort_contrast: the SD of their log effort; zero is steady.
    tags, staged: the animals recaptured, and the females staged.
    m_error: the CV of a direct estimate of M.
    effort_record: a table of effort whose catches are yet to be collected.
    combine: plans to try together, such as "another year + tags".
    costs: by plan, in any currency. Those plans are ranked by their gain for the money.
    """
    check_prob(prob)
    amounts = Amounts(months, animals, hauls, years, tags, staged, m_error)
    tell = reporter(progress)
    PLAN.check(vars(amounts) | {"effort_contrast": effort_contrast, "seed": seed, "cores": cores})
    start, name, warnings, notes = _starting_point(fit, species, temperature, seed, tell)
    tried = plans.default_plans(start, amounts, notes)
    record = None
    if effort_record is not None:
        record = effort_record if isinstance(effort_record, Catches) else read_catch(effort_record)
        check_record(start, record)
        tried[EFFORT_RECORD] = Plan(record=True)
        notes += words.of_record(record)
        if not start.has_data:
            start = today.ending_with(start, record)
    tried |= plans.combined_plans(combine, tried)
    usual = plans.usual_sampling(start, amounts)
    if not start.has_data:
        tried = {
            key: candidate if candidate.months else candidate.together_with(usual)
            for key, candidate in tried.items()
        }
    priced = _costs(costs or {}, tried)
    curves = _along_the_curves(usual) if plans.can_measure(start) else {}
    planner = Planner(start, record, effort_contrast, prob, seed)
    rows = _rows(planner, [*tried.values(), *curves.values()], cores, tell)
    now = planner.row(None)
    if warnings:
        now["p_decided"] = 0.0
    table = _plans_table(now, tried, rows, priced)
    curve_rows = [
        {"of": of, "amount": amount, **rows[candidate]}
        for (of, amount), candidate in curves.items()
    ]
    if any(candidate.effort for candidate in tried.values()) and not start.design.fleet.has_effort:
        notes.append(words.assumed_contrast(effort_contrast))
    return Plans(
        name=name,
        prob=prob,
        table=table,
        curves=pd.DataFrame(curve_rows),
        warnings=tuple(warnings),
        notes=tuple(notes),
        _usual=usual,
        _has_data=start.has_data,
        _leans_on_m=start.leans_on_m,
    )


def run(tell: Tell, **options: Any) -> Plans:
    tell("Loading the model")
    return plan(**options, progress=tell)
