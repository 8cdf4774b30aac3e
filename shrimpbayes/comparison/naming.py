"""What the things compared are called, and how their fits differ."""

from collections.abc import Mapping
from typing import Any

from shrimpbayes.comparison.members import Members, name_of_fit, sex_of, stocks_of
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results.fit import Fit
from shrimpbayes.sources import SURVEYS

SEXES = {"F": "females", "M": "males"}
#: Settings that do not change what is assumed of a stock.
_INCIDENTAL = (
    "seed",
    "split_seed",
    "draws",
    "catch_unit",
    "Linf",
    "K",
    "Z",
    *(f"{survey.prefix}samples" for survey in SURVEYS),
)


def member_names(members: Members) -> dict[str, str]:
    """Each member's name for people, such as "Hormoz (females)", by its label."""
    names = {}
    for stock, labels in stocks_of(members).items():
        for label in labels:
            fit, group = members[label]
            sex = SEXES.get(sex_of(fit, group) or "")
            if group == "all":
                names[label] = f"{stock} ({sex})" if sex and len(labels) > 1 else label
            else:
                group_words = f"{group[:-1]}{sex}" if sex else group
                names[label] = f"{name_of_fit(label, group)} ({group_words})"
    return names


def subject(members: Members) -> str:
    """What is compared, such as "2 fits, by sex,".

    Sexes are not called stocks, and nor are whole fits, which may be of the same data.
    """
    fits = {fit for fit, _ in members.values()}
    stocks = stocks_of(members)
    if len(stocks) == 1:
        return "The sexes"
    if len(fits) == 1:
        return f"{len(stocks)} groups"
    things = "stocks" if len(fits) != len(stocks) else "fits"
    return f"{len(stocks)} {things}" + (", by sex," if len(stocks) < len(members) else "")


def _in_words(value: Any) -> str:
    if isinstance(value, dict) and "family" in value:
        return str(Prior(**value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join(map(_in_words, value))
    if value is None:
        return "not given"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _stated_settings(fit: Fit) -> dict[str, Any]:
    """A fit's settings and priors that bear on its results, by their names for people."""
    settings = {
        name.replace("_", " "): value
        for name, value in fit.settings.items()
        if name not in _INCIDENTAL
    }
    priors = settings.pop("priors", None) or {}
    return settings | {f"prior for {name}": prior for name, prior in priors.items()}


def differing_settings(fits: Mapping[str, Fit]) -> list[str]:
    """A note of each setting in which the fits differ.

    A difference between fits may come from these, and not from the stocks.
    """
    stated = {name: _stated_settings(fit) for name, fit in fits.items() if fit.kind != "published"}
    notes = []
    for setting in dict.fromkeys(key for settings in stated.values() for key in settings):
        fits_by_value: dict[str, list[str]] = {}
        for name, settings in stated.items():
            if setting in settings or setting.startswith("prior for"):
                fits_by_value.setdefault(_in_words(settings.get(setting)), []).append(name)
        if len(fits_by_value) > 4:
            notes.append(f"The fits differ in {setting}, which has {len(fits_by_value)} values.")
        elif len(fits_by_value) > 1:
            uses = "; ".join(
                f"{value} for {' and '.join(names) if len(names) < 3 else f'{len(names)} fits'}"
                for value, names in fits_by_value.items()
            )
            notes.append(f"The fits differ in {setting}: {uses}.")
    return notes
