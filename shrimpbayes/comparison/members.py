"""What is compared: each group of each fit, on one scale, and the stocks that they make up."""

from collections.abc import Mapping, Sequence

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MILLIMETRES, PER_YEAR
from shrimpbayes.errors import InputError
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import is_of_fishing, judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name
from shrimpbayes.results.seasons import part_of_year
from shrimpbayes.samples.lengths import label_sex

#: Results of a whole stock, which are stored under its females.
_OF_STOCK = ("SPR", "F_over_F40", "F_over_F40_year", "F_over_F01", "B_over_B40", "spawners")
#: By label, a fit and one of its groups.
Members = dict[str, tuple[Fit, str]]


def fits_with_names(fits: Fit | Sequence[Fit] | Mapping[str, Fit]) -> list[tuple[str, Fit]]:
    """Each fit with its name: the user's key if there is one, and else the fit's own."""
    listed = [fits] if isinstance(fits, Fit) else fits
    listed = list(listed.values() if isinstance(listed, Mapping) else listed)
    if not all(isinstance(fit, Fit) for fit in listed):
        raise InputError(
            "compare takes fits: load saved ones with `load`, and make published points with"
            " `published`."
        )
    names = map(str, fits) if isinstance(fits, Mapping) else (fit.name for fit in listed)
    return list(zip(names, listed, strict=True))


def is_growth_alone(fit: Fit) -> bool:
    return fit.kind == "published" and "Z" not in fit.record.posterior


def members_of(fits: list[tuple[str, Fit]], parameter: str) -> tuple[Members, list[str]]:
    """The groups that have the parameter, and a note of each that has not."""
    members: Members = {}
    notes = []
    for name, fit in fits:
        groups = [group for group in fit.groups if fit.record.has(base_name(parameter), group)]
        if not groups and is_growth_alone(fit):
            notes.append(f"{name} has no Z, so only its growth is used.")
            continue
        if not groups:
            raise InputError(
                f"{name}, a {fit.kind} fit, has no {parameter}. Choose another parameter with"
                " --parameter, or if an earlier release made the fit, fit again."
            )
        notes += [
            f"{name} {group} has no {parameter}, and is not compared."
            for group in fit.groups
            if group not in groups
            and not (label_sex(group) == "M" and base_name(parameter) in _OF_STOCK)
        ]
        for group in groups:
            label = name if group == "all" else f"{name} {group}"
            if label in members:
                raise InputError(f'Two stocks are called "{label}". Give each its own name.')
            members[label] = fit, group
    if len(members) < 2:
        raise InputError(
            "There is only one stock to compare. Give two fits, or one with two groups."
        )
    return members, notes


def on_one_scale(members: Members, parameter: str) -> tuple[dict[str, Array], str]:
    """Each stock's draws, and their unit.

    Where units differ, lengths become mm and rates yearly.
    """
    template = QUANTITIES[base_name(parameter)].unit
    values = {label: fit.draws(parameter, group) for label, (fit, group) in members.items()}
    units = {fit.record.unit(parameter) for fit, _ in members.values()}
    if template == "{length}" or parameter in ("phi_prime", "weight_a"):
        kinds = {fit.settings["measure"]: label for label, (fit, _) in members.items()}
        if len(kinds) > 1:
            raise InputError(
                f"{kinds['carapace']} has carapace lengths and {kinds['total']} total lengths, so"
                f" their {parameter} cannot be compared. Compare E, K, Z or TLinf."
            )
    if parameter == "weight_a" and len({fit.settings["unit"] for fit, _ in members.values()}) > 1:
        raise InputError(
            "weight_a depends on the unit of length, which differs between these fits. Compare"
            " weight_b or Winf."
        )
    if len(units) == 1:
        return values, units.pop()
    for label, (fit, _) in members.items():
        in_year = PER_YEAR[fit.settings.get("time_unit", "year")]
        if template == "{rate}":
            factor = float(in_year)
        elif template == "{time}":
            factor = 1 / in_year
        else:
            factor = MILLIMETRES.get(fit.settings.get("unit", ""), 1)
        values[label] = values[label] * factor
    return values, template.format(length="mm", rate="per year", time="year")


def name_of_fit(label: str, group: str) -> str:
    return label.removesuffix(f" {group}")


def sex_of(fit: Fit, group: str) -> str | None:
    return label_sex(group) or fit.record.about["settings"].get("sex")


def stocks_of(members: Members) -> dict[str, list[str]]:
    """The labels of each stock: its sexes, females first, or one group."""
    stocks: dict[str, list[str]] = {}
    for label, (fit, group) in members.items():
        paper = fit.record.about["settings"].get("stock")
        stock = label[:-1].strip() if label_sex(group) else paper or label
        stocks.setdefault(stock if stock not in members else label, []).append(label)
    return {
        stock: sorted(labels, key=lambda label: sex_of(*members[label]) == "M")
        for stock, labels in stocks.items()
    }


def printed_values(members: Members, parameter: str) -> dict[str, float]:
    """The papers' own values of a parameter, by label."""
    printed: dict[str, float] = {}
    for label, (fit, _) in members.items():
        if fit.kind == "published" and "classical" in fit.record.tables:
            points = fit.record.tables["classical"].set_index("parameter")["estimate"]
            if parameter in points:
                printed[label] = float(points[parameter])
    return printed


def not_ranked(members: Members, parameter: str) -> tuple[dict[str, str], list[str]]:
    """Why each doubted member cannot be ranked, by label; and notes of rates for a season."""
    of_rates = QUANTITIES[base_name(parameter)].unit == "{rate}" or is_of_fishing(parameter)
    seasons = {
        label: part_of_year(fit.record) if of_rates else "" for label, (fit, _) in members.items()
    }
    withheld = {}
    for label, (fit, group) in members.items():
        judgement = judgement_of(fit.record)
        if judgement.faults([group]) or (is_of_fishing(parameter) and judgement.reasons([group])):
            withheld[label] = judgement.because([group])
        elif seasons[label] and not all(seasons.values()):
            withheld[label] = (
                f"its rates were measured only {seasons[label]}, and the others' stand for a year"
            )
    notes = [
        f"The rates of {name_of_fit(label, members[label][1])} were measured only {season}. They"
        " are those of that season, in whatever unit they are given, and not of a whole year."
        for label, season in seasons.items()
        if season
    ]
    return withheld, list(dict.fromkeys(notes))
