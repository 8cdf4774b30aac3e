"""From a fit to advice: next year's limit, and the effort, mesh and season for the long run."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.advice import ADVISE, words
from shrimpbayes.advice.long_run import long_run, stack_tables
from shrimpbayes.advice.options import AdviceOptions
from shrimpbayes.advice.outlook.assembly import Outlook, limit_of, outlook_of
from shrimpbayes.advice.outlook.reference import steepness_prior
from shrimpbayes.advice.result import Advice
from shrimpbayes.advice.scenarios import Scenario, fleet_efforts, scenarios, usable_meshes
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.options import check_all
from shrimpbayes.per_recruit import inputs
from shrimpbayes.priors.distributions import parse_prior
from shrimpbayes.progress import Tell
from shrimpbayes.report.names import with_figure_name
from shrimpbayes.report.parts import fingerprint
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.judgement import Judgement, judgement_of
from shrimpbayes.results.last_year import YEARS_FOR_BIOMASS, has_biomass_point, in_year, status_year
from shrimpbayes.results.small import require_kind
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.signatures import arguments_from
from shrimpbayes.stock.assess import up_to_date
from shrimpbayes.typed import typed_number


def _check(options: AdviceOptions) -> None:
    for option in fields(options):
        if getattr(options, option.name) is None and option.default is not None:
            raise InputError(f"`{option.name}` of advise cannot be None.")
    if not all(map(callable, (options.rules or {}).values())):
        raise InputError("Each of `rules` must be a function, which returns a month's effort.")
    check_all(ADVISE.options, vars(options))
    check_prob(options.prob)
    steepness_prior(options.steepness)
    fit = options.fit
    require_kind(fit, ("lengths", "split"), "The fit for advice")
    if not inputs.has_cohorts(fit.record):
        raise InputError(f"{fit.name} has no growth or gear. Advice needs a fit of length samples.")
    if options.length_weight is not None:
        check_between("a of --length-weight", options.length_weight[0], 1e-12, 1e3)
        check_between("b of --length-weight", options.length_weight[1], 1.5, 4.5)
    for length, price in (options.prices or {}).items():
        check_between("The length at which a price grade starts", length, 0, 1e4)
        check_between("A price", price, 0, 1e12)
    for factor in options.effort:
        check_between("A change of effort, as a multiple of today's,", factor, 0, 10)


def _draws(fit: Fit, options: AdviceOptions) -> dict[str, inputs.Draws]:
    """Each group's draws for results per recruit, with any weights and maturity that were given."""
    draws = {
        group: inputs.draws_of(fit.record, [group], options.length_weight)[0]
        for group in fit.groups
    }
    for sexes in inputs.stocks_of(fit.groups).values():  # the males' are for each female recruit
        draws.update(
            zip(sexes, inputs.draws_of(fit.record, sexes, options.length_weight), strict=True)
        )
    if options.maturity is None:
        return draws
    maturity = parse_prior("the length at maturity", options.maturity)
    rng = np.random.default_rng(options.seed)
    for group, values in draws.items():
        if label_sex(group) != "M":
            inputs.check_maturity(maturity, float(np.median(values["Linf"])), fit.settings["unit"])
        values["maturity"] = inputs.draw_maturity(maturity, values["Linf"], rng)
    return draws


def _scenarios(
    fit: Fit, options: AdviceOptions, notes: list[str]
) -> tuple[list[Scenario], list[str]]:
    """The scenarios to try, and warnings of the meshes that cannot be tried. Adds to `notes`."""
    unit = fit.settings["unit"]
    todays_l50 = float(np.median(fit.record.values("L50", fit.groups[0])))
    linf = float(np.median(fit.record.values("Linf", fit.groups[0])))
    asked_for = {}
    if options.first_capture:
        asked_for["The length at first capture"] = round(options.first_capture / todays_l50, 2)
    if options.mesh is not None:
        todays_mesh, new_mesh = options.mesh
        asked_for["The new mesh"] = round(new_mesh / todays_mesh, 2)
    factors = options.l50
    for what, factor in asked_for.items():
        factors = sorted({*factors, factor})
        notes.append(words.row_asked_for(what, factor, todays_l50, unit))
    factors, not_tried = usable_meshes(factors, todays_l50, linf, unit)
    season = inputs.todays_season(fit.record)
    of_stock = scenarios(season, options.effort, factors, options.closed_seasons, notes)
    return of_stock + fleet_efforts(inputs.fleets_of(fit.record), options.effort), not_tried


def _outlook(
    fit: Fit, draws: dict[str, inputs.Draws], options: AdviceOptions, judgement: Judgement
) -> Outlook | None:
    """The status, the limit and the closed loop, if the fit has years of catches enough."""
    if status_year(fit.record) and has_biomass_point(fit.record):
        sexes = [draws[group] for group in fit.groups]
        steepness = steepness_prior(options.steepness)
        limit = limit_of(fit, sexes, steepness, options.risk, options.trigger, options.seed)
        return outlook_of(fit, limit, options, judgement, options.prob)
    if options.has_changed_limit_options:
        raise InputError(
            f"A limit, its options and its rules need a fit of one stock with {YEARS_FOR_BIOMASS}"
            f" whole years of catches, which {fit.name} is not. Leave out those settings."
        )
    return None


@arguments_from(AdviceOptions)
def advise(options: AdviceOptions) -> Advice:
    """The change that yields most and keeps enough spawners, with the results behind it.

    With five whole years of catches it also gives status, MSY, next year's limit, and rules tried
    in a closed loop. The arguments from `risk` to `rules` are for those.
    """
    _check(options)
    fit = options.fit
    notes_on_refit: list[str] = []
    if has_biomass_point(fit.record):
        fit, notes_on_refit = up_to_date(fit, "the catch limit")
    record = fit.record
    judgement = judgement_of(record)
    if options.maturity is not None:
        judgement = replace(judgement, maturity_assumed=False)
    notes = words.assumptions(fit, options) + notes_on_refit

    asked_for, not_tried = _scenarios(fit, options, notes)
    draws = _draws(fit, options)
    outlook = _outlook(fit, draws, options, judgement)
    if year := status_year(record):
        notes.append(f"Today's F is that of {year}.")
        for group, values in draws.items():
            values["F"] = in_year(record, "F_year", group, year)
    today = inputs.todays_season(record).effort
    results = long_run(draws, today, asked_for, inputs.fleets_of(record), options)

    choices = {}
    withheld = []
    for stock, groups in results.stocks.items():
        is_withheld = bool(judgement.reasons(groups))
        choices[stock] = results.choices[stock].table(advised=not is_withheld)
        withheld += groups if is_withheld else []
    return Advice(
        with_figure_name(fit).name,
        options.prob,
        **results.by_sex,
        warnings=(*judgement.warnings, *not_tried, *(outlook.warnings if outlook else ())),
        notes=tuple(notes),
        choices=stack_tables(choices, "stock"),
        spr_limit=options.spr_limit,
        fleets=results.by_fleet,
        outlook=outlook.rows if outlook else pd.DataFrame(),
        options=outlook.options if outlook else pd.DataFrame(),
        rules=outlook.rules if outlook else pd.DataFrame(),
        _outlook=outlook,
        _unit=fit.settings["unit"],
        _fit=fingerprint(options.fit),
        _summary=tuple(words.verdict(results, judgement, beside_limit=bool(outlook))),
        _caveat=judgement.caveat("SPR"),
        _withheld=tuple(withheld),
    )


def run(tell: Tell, fit: Fit, prices: Mapping[Any, Any] | None = None, **options: Any) -> Advice:
    """The command `advise`, whose prices come as texts."""
    try:
        by_length = {
            typed_number(str(length)): typed_number(str(price))
            for length, price in (prices or {}).items()
        }
    except ValueError:
        raise InputError("--price takes two numbers, such as 25=12.5.") from None
    tell("Following a recruit through every draw")
    return advise(fit, prices=by_length or None, **options)
