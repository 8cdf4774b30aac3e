"""What is known of a result and what is doubted.

A verdict, a caption, advice and a comparison all take their caution from here, so none can be surer
than another.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from shrimpbayes.results.doubts import MOSTLY_PRIOR
from shrimpbayes.results.quantities import base_name
from shrimpbayes.results.record import Record

#: What moves when M does.
_FOLLOW_M = (
    *("M", "M_over_K", "F", "F_year", "F_month", "F_fleet", "survey_q", "E", "E_year"),
    *("SPR", "F_over_F40", "F_over_F40_year", "F_over_F01", "B_over_B40", "biomass", "recruits"),
)
_FOLLOW_MATURITY = ("SPR", "F_over_F40", "F_over_F40_year", "B_over_B40")
IF_M = "if the prior for M is right"
LENGTHS_CANNOT_SPLIT = (
    "M, F and E lean on the prior for M: without effort the data tell Z, but not its split."
)
ASSUMED_MATURITY = "SPR and F40% assume that half are mature at 45–75% of L∞; give --maturity."
_OLD_M = (
    "An earlier release made this fit, with a prior for M that was too high and too narrow. That"
    " understates F and E: fit again."
)
_OLD_MODEL = (
    "An earlier release made this fit. It took the sexes to share one selectivity, which makes the"
    " intervals of M and E too narrow: fit again."
)
_OLD_YEARS = (
    "An earlier release made this fit. Its F, Z and E may be for parts of years: fit again."
)
_OLD_INTERVALS = (
    "An earlier release made this fit. Its intervals leave out the model's own error, so those of"
    " growth and its season may be too narrow: fit again."
)


@dataclass(frozen=True)
class Judgement:
    #: Every reason for caution, with what to do about it.
    warnings: tuple[str, ...]
    #: By group, the causes in a few words for which nothing may be concluded.
    withheld: Mapping[str, list[str]]
    #: Whether the split of Z comes from the prior for M, and not from the data.
    leans_on_m: bool
    #: Those of K, Z and L50 that the data hardly narrowed.
    mostly_prior: tuple[str, ...]
    maturity_assumed: bool
    #: Sentences that end the verdict.
    findings: tuple[str, ...]

    def reasons(self, groups: Iterable[str] | None = None) -> list[str]:
        """Why nothing may be concluded of these groups, or by default of the whole result."""
        chosen = self.withheld if groups is None else groups
        return list(
            dict.fromkeys(reason for group in chosen for reason in self.withheld.get(group, []))
        )

    def because(self, groups: Iterable[str] | None = None) -> str:
        return " and ".join(self.reasons(groups))

    def leans(self, parameter: str) -> bool:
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
        if self.reasons():
            sentences.append(f"Not to be relied on, because {self.because()}.")
        if any(map(self.leans, parameters)):
            sentences.append("This leans on the prior for M.")
        if any(map(self.rests_on_maturity, parameters)):
            sentences.append("The length at maturity is assumed.")
        return " ".join(sentences)


def can_split_z(record: Record) -> bool:
    """Only changes in effort, or a survey beside the catches, let data tell M from F."""
    catches = record.tables.get("catches")
    if catches is None:
        return False
    return bool((catches["effort"] > 0).any()) or "survey" in record.tables


def assumed_selectivity(record: Record) -> bool:
    """Whether a fleet has no sizes of its own, beside a survey or a fleet that has."""
    return any(
        not (fleet["sizes"] or fleet["survey"]) for fleet in record.details.get("fleets", [])
    )


def _outdated(record: Record) -> list[str]:
    """What is now known to be wrong in a fit of release 0.2 or 0.3."""
    sources = [*record.about["notes"], *record.tables.get("priors", {}).get("source", [])]
    formulas = [source for source in sources if "Srinath" in source]
    found = []
    if formulas and not any(re.search(r"times (Srinath|the geometric)", text) for text in formulas):
        found.append(_OLD_M)
    if "male_M_ratio" in record.posterior and "male_L50_ratio" not in record.posterior:
        found.append(_OLD_MODEL)
    if "F_sd" in record.posterior and "headline_months" not in record.details:
        found.append(_OLD_YEARS)
    release = record.about["versions"]["shrimpbayes"]
    if record.about["kind"] == "lengths" and release.startswith(("0.1.", "0.2.", "0.3.")):
        found.append(_OLD_INTERVALS)
    return found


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
    leans, findings = bool(about["leaning"]), about["findings"]
    if about["kind"] == "lengths" and not leans and not can_split_z(record):
        # Release 0.3 took the cutting off of M at Z for learning.
        leans = True
        findings = [
            LENGTHS_CANNOT_SPLIT,
            *(text for text in findings if "from the data" not in text),
        ]
    return Judgement(
        warnings=tuple(dict.fromkeys([*about["warnings"], *_outdated(record)])),
        withheld=record.details.get("withheld", {}),
        leans_on_m=leans,
        mostly_prior=_mostly_prior(record),
        maturity_assumed=not about["settings"].get("maturity"),
        findings=tuple(findings),
    )
