"""What is said of this analysis in its report."""

import pandas as pd

from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.record import Record
from shrimpbayes.results.verdicts import estimate, stated, usual_verdict
from shrimpbayes.wording import group_name

ZERO_M = "M was taken as zero"


def verdict(record: Record, prob: float) -> list[str]:
    """The parts of Z come first, unless a doubt other than an M of zero forbids."""
    judgement = judgement_of(record)
    lines = []
    for group in record.groups:
        if set(judgement.faults([group])) <= {ZERO_M}:
            parts = [
                f"{words} {estimate(record, name, group, prob)}"
                for name, words in (("F", "F is"), ("M", "M"), ("M_m_rate", "M_m"))
                if record.has(name, group)
            ]
            total = stated(record, "Z", group, prob)
            lines.append(f"{group_name(group)}: {total}, of which {', '.join(parts)}.")
    return lines + usual_verdict(record, prob)


def methods(fit: Fit) -> list[str]:
    text = (
        "Males' total mortality was split as Z = F + M + M_m, by pairing draws of Z with draws of "
        "mating mortality from a separate fit. Pairs that left no room for fishing were dropped."
    )
    if "together" not in fit.record.details:
        return [text]
    whose = "" if fit.settings["split_of"] == "decline" else ", that of the females"
    return [
        text,
        f"The sexes had one M in each draw{whose}. Their F was left free to differ, as a check of"
        " the assumption on which M_m rests.",
    ]


def data(fit: Fit) -> pd.DataFrame:
    """None: the data stand in the reports of the two fits."""
    return pd.DataFrame()
