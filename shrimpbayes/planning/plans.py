"""The ways of collecting data that a small laboratory has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.planning.today import Today

TODAY = "today"
EFFORT_RECORD = "effort record"
CLOSED_MONTHS = 2
#: The SD of the log of a survey's catchability, where that is called known.
Q_ERROR = 0.2


@dataclass(frozen=True)
class Plan:
    #: Further monthly samples of lengths: how many, and the animals and the hauls of each.
    months: int = 0
    animals: int = 0
    hauls: float = 0.0
    #: Past years of monthly landings; and whether their effort is known, or is the user's record.
    years: int = 0
    effort: bool = False
    record: bool = False
    closure: bool = False
    #: Surveys in the coming year, and whether their catchability is known.
    surveys: int = 0
    known_q: bool = False
    tags: int = 0
    staged: int = 0
    #: One over the variance of a direct estimate of log M.
    m_precision: float = 0.0

    def together_with(self, other: "Plan") -> "Plan":
        """The plan that collects the larger of the two plans' amounts of everything."""
        names = [field.name for field in fields(self)]
        return Plan(**{name: max(getattr(self, name), getattr(other, name)) for name in names})

    def in_words(self) -> str:
        hauls = "one haul" if round(self.hauls) <= 1 else f"{self.hauls:.0f} hauls"
        effort = "with" if self.effort else "without"
        candidates = {
            f"{self.months} monthly samples of {self.animals:,} animals, from {hauls}": self.months,
            f"{self.years} past years of monthly landings, {effort} their effort": self.years,
            "the catch of every period in your record of effort": self.record,
            f"a closure of {CLOSED_MONTHS} months in the coming year": self.closure,
            f"a catch rate and lengths from {self.surveys} surveys in that year": self.surveys,
            f"their catchability known to {Q_ERROR:.0%}, and that year's landings": self.known_q,
            f"{self.tags:,} tagged animals, recaptured after one to five months": self.tags,
            f"the maturity of {self.staged:,} females over a year": self.staged,
        }
        phrases = [words for words, wanted in candidates.items() if wanted]
        if self.m_precision:
            phrases.append(f"a direct estimate of M with a CV of {self.m_precision**-0.5:.0%}")
        return "; ".join(phrases)


@dataclass(frozen=True)
class Amounts:
    months: int = 12
    animals: int | None = None
    hauls: int | None = None
    years: Sequence[float] = (3, 5)
    tags: int = 100
    staged: int = 600
    m_error: float = 0.2


def usual_sampling(today: Today, amounts: Amounts) -> Plan:
    """The coming months, with as many animals and hauls in a month as so far."""
    animals = 300
    hauls = 1.0
    fleet = today.design.sampled
    if fleet.measured and today.has_data:
        frequencies = fleet.frequencies
        month = np.unique(frequencies.dates.astype("datetime64[M]"), return_inverse=True)[1]
        animals = round(float(np.median(np.bincount(month, frequencies.counts.sum(axis=1)))))
        hauls = float(np.median(np.bincount(month, frequencies.effective_hauls)))
    return Plan(amounts.months, amounts.animals or animals, hauls)


def can_measure(today: Today) -> bool:
    """Whether lengths can be added: a fleet's sizes are lengths or grades, and not both."""
    return not today.design.sampled.grades


def default_plans(today: Today, amounts: Amounts, notes: list[str]) -> dict[str, Plan]:
    """The plans to try, by name. What a stock has already is left out, with a note."""
    design = today.design
    usual = usual_sampling(today, amounts)
    plans = dict[str, Plan]()
    if can_measure(today):
        first = "another year" if today.has_data and design.sampled.measured else "one year"
        plans[first if usual.months == 12 else f"{usual.months} months"] = usual
        if not today.has_data:
            plans["twice the months"] = replace(usual, months=2 * usual.months)
        plans["twice the animals"] = replace(usual, animals=2 * usual.animals)
        plans["more hauls"] = replace(usual, hauls=amounts.hauls or 4 * usual.hauls)
    else:
        notes.append("No plan adds lengths, as this fleet's sizes come from its grades.")
    if design.fleet.has_amounts:
        notes.append("No plan digs out landings, as this fit has catches or catch rates already.")
    else:
        for years in map(round, amounts.years):
            name = f"{years} year{'s' if years > 1 else ''} of landings"
            if not design.fleet.has_effort:
                plans[name] = Plan(years=years)
            plans[f"{name} and effort"] = Plan(years=years, effort=True)
    if len(design.fleets) > 1 or design.fleet.is_index or not can_measure(today):
        notes.append("A closure and a survey are tried only for one fleet that has no survey yet.")
    else:
        year = replace(usual, months=12)
        plans["around a closure"] = replace(year, closure=True, surveys=12)
        plans["survey"] = replace(year, surveys=4, known_q=True)
    plans["tags"] = Plan(tags=amounts.tags)
    if "SPR" in today.values:
        plans["staging"] = Plan(staged=amounts.staged)
    plans["direct M"] = Plan(m_precision=amounts.m_error**-2)
    return plans


def plan_name(text: str, plans: Mapping[str, Plan]) -> str:
    """The plan's own name, whatever the capitals and spaces that it was typed with."""

    def plain(name: str) -> str:
        return " ".join(name.replace("+", " + ").casefold().split())

    name = {plain(name): name for name in plans}.get(plain(text), text)
    check_choice("plan", name, plans)
    return name


def combined_plans(texts: Sequence[str], plans: Mapping[str, Plan]) -> dict[str, Plan]:
    """The plans that the user joined with "+", by name."""
    combinations = {}
    for text in texts:
        names = [plan_name(name_text.strip(), plans) for name_text in text.split("+")]
        plan = Plan()
        if len(names) < 2:
            raise InputError(f'--combine takes plans joined by +, such as "{names[0]} + staging".')
        for name in names:
            plan = plan.together_with(plans[name])
        if plan.record and plan.years:
            raise InputError(f'"{text}" has two histories of landings. Combine only one of them.')
        combinations[" + ".join(names)] = plan
    return combinations
