"""Sentences on what a stock's results assume, where its data are incomplete."""

import numpy as np

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.years import months_in_words

LOGISTIC_GEAR = (
    "The gear was taken to catch all large animals. If they leave the ground or dodge the net, Z"
    " and E are too high."
)


def part_years(design: Design) -> list[str]:
    """Which months the yearly results leave out. Fishing has seasons, so a part is not a year."""
    years = design.years
    if "F_sd" not in design.priors.named or not years.left_over:
        return []
    if years.headline[0] < years.covered[0]:
        before = months_in_words((years.headline[0], years.covered[0]))
        return [
            f"There is less than a year of samples and catches, so F in {before} rests on any"
            " effort recorded then, and on the model."
        ]
    parts = " and ".join(map(months_in_words, years.left_over))
    return [
        f"Results by year leave out {parts}, as only whole years are given. --year-starts MONTH"
        " moves the years."
    ]


def unrecorded_effort(design: Design, e: Array) -> list[str]:
    """A note where most of Z is F, since a change in fishing that nothing recorded then moves Z."""
    if "F_sd" in design.priors.named or np.median(e) < E_LIMIT:
        return []
    return [
        "With no record of the fishery, Z allows for only the usual changes in effort. If effort"
        " changed much between seasons or years, Z's interval may be too narrow. Give --catch"
        " or --monthly-effort if you can."
    ]


def m_without_sizes(design: Design) -> list[str]:
    if design.has_sizes or not design.priors.formula:
        return []
    return [
        "With no sizes, M rests on the growth and the selectivity that are assumed. On the"
        " one real stock tried, it came out over twice the published value, and its"
        " interval missed that. Check M against lengths, or give --prior M=LOW:HIGH."
    ]


def of_several_fleets(design: Design) -> list[str]:
    """Whose selectivity is assumed, and what the stock's F and L50 mean."""
    if len(design.fleets) == 1:
        return []
    sentences = []
    for fleet in design.fishing_fleets:
        if not fleet.has_sizes:
            who = f"the catch of {fleet.name}" if fleet.name else "the fishery's catch"
            sentences.append(
                f"No sizes are known from {who}, so its selectivity comes from a prior. F, E and"
                " SPR rest on that."
            )
    if len(design.fishing_fleets) > 1:
        sentences.append(
            "F is the most that any size meets from all fleets together. The plain L50, the biomass"
            f" and the recruits are those of {design.fleet.name}, which lands most."
        )
    return sentences
