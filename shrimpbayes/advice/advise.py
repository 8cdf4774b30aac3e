"""From a length fit to advice on effort, mesh and the closed season."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.advice import ADVISE
from shrimpbayes.advice.by_fleet import fleet_table, who_gains
from shrimpbayes.advice.by_sex import sex_tables
from shrimpbayes.advice.choice import Choice, further
from shrimpbayes.advice.outlook.assembly import limit_of, outlook_of
from shrimpbayes.advice.outlook.limit import RISK, TRIGGER
from shrimpbayes.advice.outlook.reference import steepness_prior
from shrimpbayes.advice.outlook.trials import CLOSE_AT, Wishes
from shrimpbayes.advice.result import SPR_LIMIT, Advice
from shrimpbayes.advice.scenarios import Scenario, fleet_efforts, scenarios, usable_meshes
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.options import check_all, check_sampling
from shrimpbayes.per_recruit import inputs
from shrimpbayes.priors.distributions import parse_prior
from shrimpbayes.progress import Tell
from shrimpbayes.report.names import titled
from shrimpbayes.report.parts import fingerprint
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import DEFAULT_PROB, check_prob
from shrimpbayes.results.judgement import ASSUMED_MATURITY, Judgement, judgement_of
from shrimpbayes.results.last_year import YEARS_FOR_BIOMASS, has_biomass_point, in_year, status_year
from shrimpbayes.results.small import need_kind
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.stock.assess import up_to_date
from shrimpbayes.typed import typed_number

_LONG_RUN = (
    "These are long-run results per recruit: they leave out any gain in recruits from more"
    " spawners."
)


def _check(
    fit: Fit, length_weight: tuple[float, float] | None, prices: Mapping[float, float] | None
) -> None:
    need_kind(fit, ("lengths", "split"), "The fit for advice")
    if not inputs.has_cohorts(fit.record):
        raise InputError(f"{fit.name} has no growth or gear. Advice needs a fit of length samples.")
    if length_weight is not None:
        check_between("a of --length-weight", length_weight[0], 1e-12, 1e3)
        check_between("b of --length-weight", length_weight[1], 1.5, 4.5)
    for limit, price in (prices or {}).items():
        check_between("The length at which a price grade starts", limit, 0, 1e4)
        check_between("A price", price, 0, 1e12)


def _assumptions(fit: Fit, weighed: bool, prices: Mapping[float, float] | None) -> list[str]:
    notes = []
    if prices and min(prices) > 0:
        notes.append(
            f"Animals under {min(prices):g} {fit.settings['unit']} are in no grade, and are worth"
            " nothing."
        )
    if inputs.fleets_of(fit.record):
        notes.append("A change of mesh or season is made in all the fleets.")
    if inputs.follows_records(fit.record):
        notes.append("Today's fishing is spread over the year as the fitted F was.")
    if not (weighed or inputs.has_weights(fit.record, fit.groups)):
        notes.append(
            "No weights are known, so weight is the cube of length, in units of W∞;"
            " --length-weight gives grams."
        )
    if "M" in map(label_sex, fit.groups) and "M_m_month" not in fit.record.posterior:
        notes.append("Males have no mating mortality here; fit with --mating-season to add it.")
    if "F" not in map(label_sex, fit.groups):
        notes.append(
            "The fit does not tell females apart, so all mature animals count as spawners."
        )
    notes.append(
        "Effort that a closure takes away is lost. If boats move it to the open days, a closure"
        " does less."
    )
    return notes


def _summary(
    stock: str, groups: list[str], choice: Choice, judgement: Judgement, beside_limit: bool
) -> list[str]:
    whose = "" if stock == "all" else f" for {stock}"
    if because := judgement.because(groups):
        remedy = "See the warnings, mend the fit" if judgement.faults(groups) else "Add data"
        return [f"No advice{whose}, because {because}. {remedy}, and ask again."]
    action, *grounds = choice.sentences(judgement)
    if "L50" in judgement.mostly_prior:
        grounds.append(
            "The fishery's selectivity comes mostly from a prior, so what a change of mesh would"
            " do is largely assumed."
        )
    opening = "For the long run, apart from next year's limit" if beside_limit else "Advice"
    return [f"{opening}{whose}: {action}", *grounds]


def _stacked(tables: Mapping[str, pd.DataFrame], column: str) -> pd.DataFrame:
    return pd.concat(tables, names=[column]).reset_index(level=0).reset_index(drop=True)


def advise(
    fit: Fit,
    *,
    maturity: Any = None,
    length_weight: tuple[float, float] | None = None,
    prices: Mapping[float, float] | None = None,
    effort: Sequence[float] = (0.5, 0.75, 1.25, 1.5),
    l50: Sequence[float] = (0.9, 1.1, 1.25),
    closed_seasons: Sequence[str] = (),
    spr_limit: float = SPR_LIMIT,
    prob: float = DEFAULT_PROB,
    seed: int = 1,
    risk: float = RISK,
    steepness: Any = None,
    trigger: float = TRIGGER,
    catch_options: Sequence[float] = (),
    effort_options: Sequence[float] = (),
    steady_effort: float = 1.0,
    steady_catch: float | None = None,
    close_at: float = CLOSE_AT,
    rules: Mapping[str, Callable[[Any], Any]] | None = None,
    first_capture: float | None = None,
    mesh: tuple[float, float] | None = None,
) -> Advice:
    """The change that yields most and keeps enough spawners, with the results behind it.

    With five whole years of catches it also gives status, MSY, next year's limit, and rules tried
    in a closed loop.

    maturity: the length at which half are mature, as a range, a distribution or a value. By
        default it is the fit's.
    length_weight: a and b of W = a L^b in grams, if the fit has none.
    prices: the price of a unit of weight, by the length at which each grade starts.
    effort, l50: multiples of today's to try; with several fleets, each one's effort too.
    first_capture: an L50 to try as well. mesh: today's and a new one, with L50 in proportion.
    closed_seasons: to try in place of today's, alone and with each L50.
    spr_limit: the share of the unfished spawners per recruit to keep, with a probability of 80%.

    These are for the limit and the loop:
    risk: the probability that the limit passes the target F. steepness: its prior.
    trigger: the spawners under which the limit is lowered, over their reference point.
    catch_options, effort_options: your own yearly catches, and multiples of today's effort.
    steady_effort, steady_catch: those two rules' numbers; by default today's.
    close_at: the share of the usual catch rate at which a rule closes the season.
    rules: by name, functions that take what is seen as a month starts (`year`, `month`, and by draw
        `catch_rate`, `caught` and `spawners`), and return its effort as a multiple of today's.
    """
    for_outlook = {
        "risk": risk,
        "trigger": trigger,
        "catch_options": catch_options,
        "effort_options": effort_options,
        "steady_effort": steady_effort,
        "steady_catch": steady_catch,
        "close_at": close_at,
    }
    check_all(ADVISE.options, for_outlook | {"first_capture": first_capture, "mesh": mesh})
    prior = steepness_prior(steepness)
    wishes = Wishes(
        tuple(catch_options),
        tuple(effort_options),
        steady_effort,
        steady_catch,
        close_at,
        rules or {},
    )
    check_prob(prob)
    check_sampling(seed)
    check_between("--spr-limit", spr_limit, 0.01, 0.99)
    _check(fit, length_weight, prices)
    for factor in (*effort, *l50):
        check_between("A change of effort or of L50, as a multiple of today's,", factor, 0, 10)
    of_fit = fingerprint(fit)
    refitted = list[str]()
    if fit.kind == "lengths" and has_biomass_point(fit.record):
        fit, refitted = up_to_date(fit, "the catch limit")
    has_outlook = bool(status_year(fit.record)) and has_biomass_point(fit.record)
    if not has_outlook and (wishes != Wishes() or steepness or (risk, trigger) != (RISK, TRIGGER)):
        raise InputError(
            f"A limit, its options and its rules need a fit of one stock with {YEARS_FOR_BIOMASS}"
            f" whole years of catches, which {fit.name} is not. Leave out those settings."
        )
    record = fit.record
    rng = np.random.default_rng(seed)
    judgement = judgement_of(fit.record)
    if maturity is not None:
        maturity = parse_prior("the length at maturity", maturity)
        judgement = replace(judgement, maturity_assumed=False)
    notes = _assumptions(fit, bool(length_weight), prices)
    season = inputs.todays_season(record)
    notes += refitted
    today_l50, linf = (
        float(np.median(record.values(name, fit.groups[0]))) for name in ("L50", "Linf")
    )
    asked = {"The length at first capture": first_capture and first_capture / today_l50}
    asked["The new mesh"] = mesh[1] / mesh[0] if mesh else None
    for what, factor in ((what, round(own, 2)) for what, own in asked.items() if own):
        l50 = sorted({*l50, factor})
        notes.append(
            f"{what} that you asked for is the row L50 × {factor:g}: {factor * today_l50:.3g}"
            f" {fit.settings['unit']}, for today's {today_l50:.3g}."
        )
    l50, not_tried = usable_meshes(l50, today_l50, linf, fit.settings["unit"])
    changes = scenarios(season, effort, l50, closed_seasons, notes)
    today = season.effort
    fleets = inputs.fleets_of(record)
    by_fleet = pd.DataFrame()
    changes += fleet_efforts(fleets, effort)

    stocks = inputs.stocks_of(fit.groups)
    draws = dict[str, inputs.Draws]()
    for groups in (*([group] for group in fit.groups), *stocks.values()):
        draws.update(zip(groups, inputs.draws_of(record, groups, length_weight), strict=True))
    for group, own in draws.items():
        if maturity is not None:
            if label_sex(group) != "M":
                inputs.check_maturity(maturity, float(np.median(own["Linf"])), fit.settings["unit"])
            own["maturity"] = inputs.draw_maturity(maturity, own["Linf"], rng)
    outlook = None
    if has_outlook:
        limit = limit_of(fit, [draws[group] for group in fit.groups], prior, risk, trigger, seed)
        outlook = outlook_of(fit, limit, wishes, judgement, prob)
    if year := status_year(record):
        notes.append(f"Today's F is that of {year}.")
        for group, own in draws.items():
            own["F"] = in_year(record, "F_year", group, year)

    def choice_of(groups: list[str], among: list[Scenario]) -> Choice:
        return Choice([draws[group] for group in groups], today, among, prices, spr_limit, prob)

    found = [more for own in stocks.values() for more in further(choice_of(own, changes))]
    labels = {change.label for change in changes}
    changes += {more.label: more for more in found if more.label not in labels}.values()
    by_stock = {stock: choice_of(groups, changes) for stock, groups in stocks.items()}
    results = {
        group: own
        for stock, choice in by_stock.items()
        for group, own in zip(stocks[stock], choice.of_each_sex, strict=True)
    }
    by_sex = {}
    for group, own in draws.items():
        changed = results.get(group) or choice_of([group], changes).results
        by_sex[group] = sex_tables(own, today, changes, changed, prices, prob)
    choices = {}
    summary = []
    for stock, groups in stocks.items():
        choice = by_stock[stock]
        choices[stock] = choice.table(advised=not judgement.reasons(groups))
        summary += _summary(stock, groups, choice, judgement, has_outlook)
        if fleets:
            shown = [c for i, c in enumerate(changes) if c.fleet or i in (0, choice.chosen)]
            by_fleet = fleet_table(choice.sexes, today, shown, fleets, prob)
            if choice.chosen and not judgement.reasons(groups):
                summary.append(who_gains(by_fleet, changes[choice.chosen].label))
    withheld = [
        group for groups in stocks.values() if judgement.reasons(groups) for group in groups
    ]
    if not all(judgement.reasons(groups) for groups in stocks.values()):
        summary.append(
            f"{_LONG_RUN} {ASSUMED_MATURITY}" if judgement.maturity_assumed else _LONG_RUN
        )
    tables = {
        name: _stacked({group: own[name] for group, own in by_sex.items()}, "group")
        for name in by_sex[fit.groups[0]]
    }
    return Advice(
        titled(fit).name,
        prob,
        **tables,
        warnings=(*judgement.warnings, *not_tried, *(outlook.warnings if outlook else ())),
        notes=tuple(notes),
        choices=_stacked(choices, "stock"),
        spr_limit=spr_limit,
        fleets=by_fleet,
        outlook=outlook.rows if outlook else pd.DataFrame(),
        options=outlook.options if outlook else pd.DataFrame(),
        rules=outlook.rules if outlook else pd.DataFrame(),
        _outlook=outlook,
        _unit=fit.settings["unit"],
        _fit=of_fit,
        _summary=tuple(summary),
        _caveat=judgement.caveat("SPR"),
        _withheld=tuple(withheld),
    )


def run(tell: Tell, fit: Fit, prices: Mapping[Any, Any] | None = None, **options: Any) -> Advice:
    try:
        graded = {
            typed_number(str(length)): typed_number(str(price))
            for length, price in (prices or {}).items()
        }
    except ValueError:
        raise InputError("--price takes two numbers, such as 25=12.5.") from None
    tell("Following a recruit through every draw")
    return advise(fit, prices=graded or None, **options)
