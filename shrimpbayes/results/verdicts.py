"""Each model's main finding in plain words."""

import numpy as np

from shrimpbayes.biology.mortality import E_LIMIT, critical_m
from shrimpbayes.catalogue import analysis_of
from shrimpbayes.results.depletion import fall_in_words
from shrimpbayes.results.intervals import interval, percent, rounded
from shrimpbayes.results.judgement import ASSUMED_MATURITY, Judgement, judgement_of
from shrimpbayes.results.last_year import Status, in_year, status_of
from shrimpbayes.results.learning import prior_probability_sentence
from shrimpbayes.results.quantities import symbol
from shrimpbayes.results.record import Record
from shrimpbayes.wording import group_name, month_name

TO_PLAN = "To see what further data would settle it, run `shrimpbayes plan` on this fit."
TO_PLAN_FROM_PRIORS = "To see what data would settle it, run `shrimpbayes plan` for the species."


def is_decided(probability: float) -> bool:
    """Whether a probability is far enough from a half for a verdict."""
    return not 0.2 <= probability < 0.8


def exploitation_words(
    probability: float, judgement: Judgement, group: str, in_paper: bool = False
) -> str:
    """The verdict from the probability that E is above 0.5.

    Gulland's rule of thumb calls such an E overexploited. The rule decides nothing where the
    spawners, by F over F40% or by their fall, say the opposite. `in_paper` gives a manuscript's
    wording, which is a whole clause about "the stock".
    """
    subject = "the stock" if in_paper else "it"
    no_verdict = "nothing can be concluded" if in_paper else "no verdict"
    if not is_decided(probability):
        return f"these data cannot tell whether {subject} is overexploited"
    over = probability > 0.5
    if group in judgement.past_f40 and (judgement.past_f40[group] > 0.5) != over:
        e_side, f_side = ("above", "below") if over else ("below", "above")
        return (
            f"{no_verdict}, because two measures disagree: E tends to be {e_side} 0.5, but F tends"
            f" to be {f_side} F40%"
        )
    if judgement.fallen and not over:
        return (
            f"{no_verdict}, because two measures disagree: E tends to be below 0.5, but the"
            " spawners have probably fallen by over half"
        )
    sure = "very probably" if not 0.05 <= probability < 0.95 else "probably"
    claim = judgement.conditional(f"{sure} {'overexploited' if over else 'not overexploited'}")
    return f"{subject} is {claim}" if in_paper else claim


def estimate(record: Record, name: str, group: str, prob: float) -> str:
    """A parameter's median and interval, such as "1.35 (1.21–1.50)"."""
    return rounded(*interval(record.values(name, group), prob))


def estimate_clause(record: Record, name: str, group: str, prob: float) -> str:
    """A parameter's estimate as a clause, such as "Z is 4.1 (3.2–5.0) per year"."""
    return f"{symbol(name)} is {estimate(record, name, group, prob)} {record.unit(name)}".strip()


def _exploitation(record: Record, group: str, prob: float, judgement: Judgement) -> str:
    e = record.values("E", group)
    probability = float(np.mean(e > E_LIMIT))
    text = (
        f"{exploitation_words(probability, judgement, group)}."
        f" {estimate_clause(record, 'E', group, prob)}, and the probability that it is above 0.5 is"
        f" {percent(probability)}"
    )
    if not (judgement.leans_on_m and record.has("Z", group) and record.has("M", group)):
        return text
    z = record.values("Z", group)
    m = record.values("M", group)
    limit = rounded(*interval(critical_m(z, mating=z * (1 - e) - m), prob))
    return f"{text}. It is overexploited if M is below {limit} {record.unit('M')}"


def _sentence(record: Record, group: str, prob: float, judgement: Judgement) -> str:
    """One group's verdict, or its main estimates if it has no E."""
    main = ("Z", "N_start", "F", "q", "A", "weight_b", "maturity", "mean_length", "female_share")
    estimates = [
        estimate_clause(record, name, group, prob) for name in main if record.has(name, group)
    ]
    if because := judgement.because([group]):
        subject = " on exploitation" if record.has("E", group) else ""
        grounds = (
            "See the warnings"
            if judgement.faults([group])
            else prior_probability_sentence(record, group)
        )
        return ". ".join(filter(None, [f"no verdict{subject}, because {because}", grounds]))
    if record.has("E", group):
        return _exploitation(record, group, prob, judgement)
    return "; ".join(estimates)


def _status(record: Record, prob: float, judgement: Judgement) -> list[str]:
    """Sentences on SPR and on F over F40%."""
    groups = [
        group
        for group in record.groups
        if record.has("SPR", group) and not judgement.reasons([group])
    ]
    lines = [
        f"{'The stock keeps' if group == 'all' else f'{group_name(group)} keep'}"
        f" {rounded(*interval(100 * record.values('SPR', group), prob))} percent of the unfished"
        " spawning biomass per recruit (SPR). F is"
        f" {estimate(record, 'F_over_F40', group, prob)} times F40%, the F that would keep 40%."
        for group in groups
    ]
    if lines and judgement.maturity_assumed:
        lines[-1] += f" {ASSUMED_MATURITY}"
    return lines


def years_of_rates(record: Record) -> list[str]:
    """Sentences that say over which months the plain F, Z and E are means."""
    spans = {
        group: f"{month_name(first)} to {month_name(last)}"
        for group, (first, last) in record.details.headline_months.items()
    }
    if len(set(spans.values())) == 1:
        return [f"F, Z and E are means over {spans.popitem()[1]}."]
    return [
        f"{group_name(group)}: F, Z and E are means over {span}." for group, span in spans.items()
    ]


def _of_last_year(record: Record, status: Status, judgement: Judgement, prob: float) -> list[str]:
    first = record.groups[0]
    lines = status.lines(judgement, prob)
    if record.has("spawners", first):
        weight = rounded(*interval(in_year(record, "spawners", first, status.year), prob))
        lines[1] += f" The spawners weighed {weight} {record.unit('spawners')}."
    points = "F40% is the F that leaves 40% of the unfished spawners per recruit."
    if status.b_ratio is not None:
        points += " B40% is those spawners at the mean recruitment of the fitted years."
    if len(record.groups) > 1:
        points += " F, E and the spawners are the females'."
    if judgement.maturity_assumed:
        points += f" {ASSUMED_MATURITY}"
    in_table = [f"In the table, {line}" for line in years_of_rates(record)]
    return [*lines, *fall_in_words(record, prob), points, *in_table, *judgement.findings]


def verdict(record: Record, prob: float) -> list[str]:
    lines = (analysis_of(record.about["kind"]).verdict or usual_verdict)(record, prob)
    if _is_undecided(record):
        if record.about["kind"] == "lengths":
            return [*lines, TO_PLAN]
        return [*lines, TO_PLAN_FROM_PRIORS]
    return lines


def _is_undecided(record: Record) -> bool:
    """Whether the fit has no fault, but its data leave the verdict open."""
    judgement = judgement_of(record)
    if judgement.faults():
        return False
    if status := status_of(record, judgement):
        return status.undecided or bool(judgement.uninformed)
    probabilities = [
        np.mean(record.values("E", group) > E_LIMIT)
        for group in record.groups
        if record.has("E", group)
    ]
    return bool(judgement.uninformed) or not all(
        is_decided(float(probability)) for probability in probabilities
    )


def usual_verdict(record: Record, prob: float) -> list[str]:
    judgement = judgement_of(record)
    status = status_of(record, judgement)
    if status and not judgement.reasons():
        return _of_last_year(record, status, judgement, prob)
    sentences = {group: _sentence(record, group, prob, judgement) for group in record.groups}
    lines = [f"{group_name(group)}: {text}." for group, text in sentences.items() if text]
    fall = [] if judgement.faults() else fall_in_words(record, prob)
    return [
        *lines,
        *fall,
        *_status(record, prob, judgement),
        *years_of_rates(record),
        *judgement.findings,
    ]
