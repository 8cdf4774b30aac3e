"""The warnings and notes of stocks that were joined as one species."""

from shrimpbayes.comparison.species.joining import FEWEST, Species
from shrimpbayes.results.intervals import percent
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.wording import listed


def warnings(species: Species) -> list[str]:
    joined = species.joined
    lines = []
    for member, belongs, effective in zip(
        species.members, joined.belongs, joined.effective, strict=True
    ):
        if belongs < 0.5:
            lines.append(
                f"{member.name} is not like the others in growth or M (the probability that it"
                f" belongs is {percent(belongs)}), so it mostly keeps its own estimates. Check its"
                " species and units."
            )
        if effective < FEWEST:
            lines.append(
                f"Only about {effective:.0f} of the draws of {member.name} suit the species, so its"
                " interval is rough. Fit it again with more --draws."
            )
    if joined.effective_species < FEWEST:
        lines.append(
            "The species' own values rest on few draws, so all intervals are rough. The stocks may"
            " be of two kinds."
        )
    doubted = [
        member.name
        for member in species.members
        if judgement_of(member.fit.record).faults(member.groups)
    ]
    if doubted:
        lines.append(
            f"The species' values, and so every joined result, rest partly on {listed(doubted)}, of"
            " which there is no verdict. Compare the result without them."
        )
    return lines


def _source_of_m(species: Species) -> str:
    informative = [member.name for member in species.members if member.knows_m]
    if informative:
        return (
            f"The species' M is informed by the catches of {listed(informative)}, and by every"
            " stock's Z."
        )
    return (
        "No stock has effort or a survey that tells M from F, so the species' M is its prior, cut"
        " off at the stocks' Z."
    )


def notes(species: Species) -> list[str]:
    lines = [_source_of_m(species)]
    if species.others:
        lines.append(
            "These are of another sex than those joined, so their growth is the paper's own:"
            f" {listed(member.name for member in species.others)}. Their error in M follows that of"
            " their stock's other sex, if it has one."
        )
    if species.refitted:
        lines.append(
            "Fitted again, as too few of their draws suited the species:"
            f" {listed(species.refitted)}."
        )
    return lines
