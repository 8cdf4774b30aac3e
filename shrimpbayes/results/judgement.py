"""What is known of a result and what is doubted.

A verdict, a caption, advice and a comparison all take their caution from here, so none can be surer
than another.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from shrimpbayes.results.depletion import spawners_left
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.doubts import MOSTLY_PRIOR
from shrimpbayes.results.learning import can_split_z, split_of_z_sentences, uninformed_reasons
from shrimpbayes.results.quantities import base_name
from shrimpbayes.results.record import Record
from shrimpbayes.sources import SURVEYS

#: What moves when M does.
_FOLLOW_M = (
    *("M", "M_over_K", "F", "F_year", "F_month", "F_fleet", "E", "E_year"),
    *("SPR", "F_over_F40", "F_over_F40_year", "F_over_F01", "B_over_B40", "biomass", "recruits"),
    "spawners",
    *(f"{survey.prefix}q" for survey in SURVEYS),
)
_FOLLOW_MATURITY = ("SPR", "F_over_F40", "F_over_F40_year", "B_over_B40", "spawners")
IF_M = "if the prior for M is right"
ASSUMED_MATURITY = "SPR and F40% assume that half are mature at 45–75% of L∞; give --maturity."
_EARLIER = "An earlier release made this fit"
#: What is now known to be wrong in some earlier releases' fits.
OUTDATED = {
    "prior for M": (
        f"{_EARLIER}, with a prior for M that was too high and too narrow. That understates F and"
        " E: fit again."
    ),
    "one selectivity": (
        f"{_EARLIER}. It took the sexes to share one selectivity, which makes the intervals of M"
        " and E too narrow: fit again."
    ),
    "parts of years": f"{_EARLIER}. Its F, Z and E may be for parts of years: fit again.",
    "narrow intervals": (
        f"{_EARLIER}. Its intervals leave out the model's own error, so those of growth and its"
        " season may be too narrow: fit again."
    ),
    "no history": (
        f"{_EARLIER}, whose recruitment forgot within months. It could take a falling stock for"
        " falling catchability, and give far too low an F: fit again."
    ),
}


def is_of_fishing(parameter: str) -> bool:
    return base_name(parameter) in (*_FOLLOW_M, "Z", "Z_year", "M_critical", "E_classical")


@dataclass(frozen=True)
class Judgement:
    #: Every reason for caution, with what to do about it.
    warnings: tuple[str, ...]
    #: By group, the causes in a few words for which nothing may be concluded.
    withheld: Mapping[str, list[str]]
    #: By group, why its exploitation alone gets no verdict: the data say nothing of it.
    uninformed: Mapping[str, str]
    #: By group, the probability that its stock's F is above F40%.
    past_f40: Mapping[str, float]
    #: Whether the split of Z comes from the prior for M, and not from the data.
    leans_on_m: bool
    #: Which of K, Z and L50 the data hardly narrowed.
    mostly_prior: tuple[str, ...]
    maturity_assumed: bool
    #: Sentences that end the verdict.
    findings: tuple[str, ...]
    #: Whether the spawners have probably fallen by over half.
    fallen: bool = False

    def faults(self, groups: Iterable[str] | None = None) -> list[str]:
        """Why nothing may be concluded of these groups, or by default of the whole result."""
        chosen = self.withheld if groups is None else groups
        return list(
            dict.fromkeys(reason for group in chosen for reason in self.withheld.get(group, []))
        )

    def reasons(self, groups: Iterable[str] | None = None) -> list[str]:
        """Why nothing may be concluded of the groups' exploitation: faults, or else weak data."""
        chosen = [*self.withheld, *self.uninformed] if groups is None else list(groups)
        unseen = (self.uninformed[group] for group in chosen if group in self.uninformed)
        return self.faults(chosen) or list(dict.fromkeys(unseen))

    def because(self, groups: Iterable[str] | None = None) -> str:
        """The `reasons` as one phrase."""
        return " and ".join(self.reasons(groups))

    def leans(self, parameter: str) -> bool:
        """Whether a parameter leans on the prior for M."""
        return self.leans_on_m and base_name(parameter) in _FOLLOW_M

    def rests_on_maturity(self, parameter: str) -> bool:
        return self.maturity_assumed and base_name(parameter) in _FOLLOW_MATURITY

    def conditional(self, claim: str) -> str:
        """A claim about fishing, with the condition on which it rests."""
        names = ("M", *self.mostly_prior) if self.leans_on_m else self.mostly_prior
        if len(names) > 1:
            return f"{claim}, if the priors for {', '.join(names[:-1])} and {names[-1]} are right"
        return f"{claim}, if the prior for {names[0]} is right" if names else claim

    def caveat(self, *parameters: str) -> str:
        """What a table or a figure of these parameters must say of itself."""
        sentences = []
        if self.faults():
            sentences.append(f"Not to be relied on, because {self.because()}.")
        elif self.uninformed and any(map(is_of_fishing, parameters)):
            sentences.append(f"Mortality is largely assumed, because {self.because()}.")
        if any(map(self.leans, parameters)):
            sentences.append("This leans on the prior for M.")
        if any(map(self.rests_on_maturity, parameters)):
            sentences.append("The length at maturity is assumed.")
        return " ".join(sentences)


def assumed_selectivity(record: Record) -> bool:
    """Whether a fleet has no sizes of its own, beside a survey or a fleet that has."""
    if not isinstance(record.details, StockDetails):
        return False
    return any(not (fleet["sizes"] or fleet["survey"]) for fleet in record.details.fleets)


def _past_f40(record: Record) -> dict[str, float]:
    """By group, the probability that F is above F40%. A stock's F40% is under its first group."""
    probabilities: dict[str, float] = {}
    for groups in record.stocks:
        if record.has("F_over_F40", groups[0]):
            probability = float(np.mean(record.values("F_over_F40", groups[0]) > 1))
            probabilities |= dict.fromkeys(groups, probability)
    return probabilities


def _mostly_prior(record: Record) -> tuple[str, ...]:
    if "priors" not in record.tables or record.about["kind"] == "published":
        return ()
    priors = record.tables["priors"]
    unlearnt = set(priors.loc[priors["kept"] > MOSTLY_PRIOR, "parameter"])
    if assumed_selectivity(record):
        unlearnt.add("L50")
    return tuple(name for name in ("K", "Z", "L50") if name in unlearnt)


def judgement_of(record: Record) -> Judgement:
    about = record.about
    details = record.details
    withheld = details.withheld
    unseen = uninformed_reasons(record)
    outdated = [OUTDATED[fault] for fault in details.outdated]
    return Judgement(
        warnings=tuple(dict.fromkeys([*about["warnings"], *outdated])),
        withheld=withheld,
        uninformed=unseen,
        past_f40=_past_f40(record),
        leans_on_m=bool(about["leaning"])
        or (about["kind"] == "lengths" and not can_split_z(record.tables)),
        mostly_prior=_mostly_prior(record),
        maturity_assumed=not about["settings"].get("maturity"),
        findings=(*split_of_z_sentences(record, bool(withheld or unseen)), *about["findings"]),
        fallen=spawners_left(record) is not None,
    )
