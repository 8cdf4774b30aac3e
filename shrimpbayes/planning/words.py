"""The sentences of a sampling plan: its verdict, its notes and its methods."""

import pandas as pd

from shrimpbayes.planning.gains import FEWER_FUTURES, FUTURES
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.samples.records import Catches
from shrimpbayes.wording import group_name

#: An interval that narrows by less than this has hardly changed.
_WORTHWHILE = 0.1


METHODS = (
    f"For each plan, {FUTURES} futures were drawn ({FEWER_FUTURES} for a large model), which"
    " stand for equal parts of today's posterior of E. In each, the plan's data were drawn from"
    " the stock model, with the random effects and"
    " the limited precision of real samples. The curvature of the log posterior at its peak, with"
    " and without those data, gave the trimmed mean share of each variance that would be left. The"
    " SDs of errors and of random effects were held at their medians: the posterior's, or for a"
    " new kind of data"
    " the prior's. Today's draws were then reweighed by a normal measurement that leaves that share"
    " (of probit E, log K, log Z and logit SPR), for 400 possible truths. SPR's variance came from"
    " its regression on the rates and on the length at maturity."
)


LIMITS = (
    "Each width is a median over futures. Yours may be wider or narrower.",
    "The model is taken to be right. New data may show that it is not, and then widen an interval.",
    "New landings and surveys are taken to have errors of about a quarter in each month.",
    "A verdict is decided if the probability that E is above 0.5 is under 20% or at least 80%."
    " That does not make it right, and a fit may still withhold it for a fault.",
)


def rough_probability(probability: float) -> str:
    """A probability to the nearest 5%, which is as well as it is known."""
    nearest = 5 * round(20 * probability)
    return {0: "under 5%", 100: "over 95%"}.get(nearest, f"about {nearest}%")


def best_plan(table: pd.DataFrame) -> str:
    now = table.iloc[0]
    best = table.iloc[1:].sort_values("E_width").iloc[0]
    if best["gain"] < _WORTHWHILE:
        return (
            f"No plan is likely to narrow E's interval by a tenth. It is {now['E_width']:.2f} wide."
        )
    return (
        f'Of these plans, "{best["plan"]}" is likely to narrow E\'s interval most: from a width of'
        f" {now['E_width']:.2f} to about {best['E_width']:.2f}, with a chance of"
        f" {rough_probability(best['p_decided'])} that the verdict is then decided."
    )


def best_for_the_money(table: pd.DataFrame) -> str:
    if "rank" not in table:
        return ""
    best = table.sort_values("rank").iloc[0]
    if table.dropna(subset="cost")["gain"].max() < _WORTHWHILE:
        return "None of the plans that have a cost is likely to narrow it by a tenth."
    return (
        f'Of those with a cost, "{best["plan"]}" gains most for the money: it narrows the interval'
        f" by about {best['gain']:.0%} for {best['cost']:,.10g}."
    )


def more_months(table: pd.DataFrame, curves: pd.DataFrame, has_data: bool, leans_on_m: bool) -> str:
    if curves.empty:
        return ""
    now = table.iloc[0]
    last = curves.query("of == 'months'").iloc[-1]
    k_gain = 1 - last["K_width"] / max(now["K_width"], 1e-12)
    e_gain = 1 - last["E_width"] / max(now["E_width"], 1e-12)
    months = "more months" if has_data else "months"
    of_k = f"K's interval by about {k_gain:.0%} and " if now["K_width"] else ""
    text = f"{last['amount']} {months} of lengths would narrow {of_k}E's by about {e_gain:.0%}."
    if leans_on_m:
        text += (
            " Lengths alone do not split Z into F and M, so E would still lean on the prior for M."
        )
    return text


def more_animals(curves: pd.DataFrame, usual: int) -> str:
    """Whether measuring more than the `usual` animals a month would help."""
    if curves.empty:
        return ""
    rows = curves.query("of == 'animals'").set_index("amount")
    widths = rows[["E_width", "K_width", "Z_width"]]
    gain = (1 - widths.iloc[-1] / widths.loc[usual]).max()

    if gain < _WORTHWHILE:
        return (
            f"At {usual:,} animals a month, more measuring has stopped helping: ten times as many,"
            " from the same hauls, would narrow none of E, K and Z by a tenth."
        )
    return (
        f"More than {usual:,} animals a month would still help: ten times as many, from the same"
        f" hauls, would narrow one of E, K and Z by about {gain:.0%}."
    )


NO_DATA = "With no data, every plan includes the first samples of lengths."


def doubted_fit(faults: list[str]) -> str:
    return (
        f"The fit itself gives no verdict, because {' and '.join(faults)}. These widths take its"
        " model to be right, and more data may not mend that. See the fit's warnings first."
    )


def whose_widths(group: str) -> str:
    return f"The widths are those of the {group_name(group).lower()}."


def of_record(record: Catches) -> list[str]:
    """How the user's record of effort was read."""
    notes = [f"{record.name}: {note}" for note in (read_line(record), *record.notes)]
    if record.has_catch:
        notes.append(f"The catches in {record.name} were not used.")
    return notes


def assumed_contrast(contrast: float) -> str:
    return (
        f"Past effort was taken to vary, with an SD of {contrast:g} in its log. Steady effort tells"
        " less. If you know its history, give --effort-record."
    )
