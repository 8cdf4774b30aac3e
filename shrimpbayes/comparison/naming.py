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
    """By label, such as "Hormoz (females)"."""
    names = {}
    for stock, labels in stocks_of(members).items():
        for label in labels:
            fit, group = members[label]
            sex = SEXES.get(sex_of(fit, group) or "")
            if group == "all":
                names[label] = f"{stock} ({sex})" if sex and len(labels) > 1 else label
            else:
                part = f"{group[:-1]}{sex}" if sex else group
                names[label] = f"{name_of_fit(label, group)} ({part})"
    return names


def subject(members: Members) -> str:
    """Such as "2 fits, by sex,". Sexes are not stocks, nor are fits of the same data."""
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
    return (
        "not given" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
    )


def _stated(fit: Fit) -> dict[str, Any]:
    settings = {
        name.replace("_", " "): value
        for name, value in fit.settings.items()
        if name not in _INCIDENTAL
    }
    priors = settings.pop("priors", None) or {}
    return settings | {f"prior for {name}": prior for name, prior in priors.items()}


def differing_settings(fits: Mapping[str, Fit]) -> list[str]:
    """A difference between fits may come from these, and not from the stocks."""
    stated = {name: _stated(fit) for name, fit in fits.items() if fit.kind != "published"}
    notes = []
    for setting in dict.fromkeys(key for own in stated.values() for key in own):
        users: dict[str, list[str]] = {}
        for name, own in stated.items():
            if setting in own or setting.startswith("prior for"):
                users.setdefault(_in_words(own.get(setting)), []).append(name)
        if len(users) > 4:
            notes.append(f"The fits differ in {setting}, which has {len(users)} values.")
        elif len(users) > 1:
            each = "; ".join(
                f"{value} for {' and '.join(names) if len(names) < 3 else f'{len(names)} fits'}"
                for value, names in users.items()
            )
            notes.append(f"The fits differ in {setting}: {each}.")
    return notes
