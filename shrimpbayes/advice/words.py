"""The sentences of the long-run advice: its verdict, and what it assumes."""

from shrimpbayes.advice.by_fleet import who_gains
from shrimpbayes.advice.long_run import LongRun
from shrimpbayes.advice.options import LongRunOptions
from shrimpbayes.per_recruit import inputs
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import ASSUMED_MATURITY, Judgement
from shrimpbayes.samples.lengths import label_sex

_LONG_RUN = (
    "These are long-run results per recruit: they leave out any gain in recruits from more"
    " spawners."
)


def assumptions(fit: Fit, options: LongRunOptions) -> list[str]:
    notes = []
    if options.prices and min(options.prices) > 0:
        notes.append(
            f"Animals under {min(options.prices):g} {fit.settings['unit']} are in no grade, and are"
            " worth nothing."
        )
    if inputs.fleets_of(fit.record):
        notes.append("A change of mesh or season is made in all the fleets.")
    if inputs.follows_records(fit.record):
        notes.append("Today's fishing is spread over the year as the fitted F was.")
    if not (options.length_weight or inputs.has_weights(fit.record, fit.groups)):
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


def row_asked_for(what: str, factor: float, todays_l50: float, unit: str) -> str:
    return (
        f"{what} that you asked for is the row L50 × {factor:g}: {factor * todays_l50:.3g} {unit},"
        f" for today's {todays_l50:.3g}."
    )


def _of_stock(long_run: LongRun, stock: str, judgement: Judgement, beside_limit: bool) -> list[str]:
    groups = long_run.stocks[stock]
    whose = "" if stock == "all" else f" for {stock}"
    if because := judgement.because(groups):
        remedy = "See the warnings, mend the fit" if judgement.faults(groups) else "Add data"
        return [f"No advice{whose}, because {because}. {remedy}, and ask again."]
    choice = long_run.choices[stock]
    action, *grounds = choice.sentences(judgement)
    if "L50" in judgement.mostly_prior:
        grounds.append(
            "The fishery's selectivity comes mostly from a prior, so what a change of mesh would"
            " do is largely assumed."
        )
    if len(long_run.by_fleet) and choice.chosen:
        grounds.append(who_gains(long_run.by_fleet, long_run.scenarios[choice.chosen].label))
    opening = "For the long run, apart from next year's limit" if beside_limit else "Advice"
    return [f"{opening}{whose}: {action}", *grounds]


def verdict(long_run: LongRun, judgement: Judgement, beside_limit: bool) -> list[str]:
    """What to do with each stock and why, or why there is no advice."""
    lines = []
    for stock in long_run.stocks:
        lines += _of_stock(long_run, stock, judgement, beside_limit)
    if not all(judgement.reasons(groups) for groups in long_run.stocks.values()):
        lines.append(f"{_LONG_RUN} {ASSUMED_MATURITY}" if judgement.maturity_assumed else _LONG_RUN)
    return lines
