"""Several columns of catch: which one is the catch, or whether they are parts of it."""

import re
from dataclasses import replace

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.quantities import SHRIMP, Quantity
from shrimpbayes.reading.table import Table
from shrimpbayes.reading.totals import is_sum
from shrimpbayes.reading.units import factor_into
from shrimpbayes.wording import listed

GEARS = re.compile(
    r"trawl|\b(gill|set|drift|fyke|stake|cast|bag)?nets?\b|seine|\btraps?\b|\bpots?\b|artisan"
    r"|artesan|industr|shore|fleet|flota|arrastre|chalut|motor|mechani"
)
_PLACES = re.compile(
    r"\b(north|south|east|west|norte|sur|[ns][ew]|upper|lower|middle|central|inner|outer|area|zone"
    r"|zona|region|district|port|puerto|gsa|sfa|div|division)(ern|east|west)?\b"
)
_SPECIES = SHRIMP | words.word_set(
    """fish, finfish, crab, crabs, lobster, lobsters, squid, octopus, white, brown, pink, tiger,
    banana, king, endeavour, seabob, other, others"""
)


def ask_which(table: Table, found: list[Quantity], what: str, flag: str) -> InputError:
    headers = listed(f'"{quantity.header}"' for quantity in found)
    question = (
        f"{table.grid.where}: the columns {headers} could each be the {what}. Name one with {flag}."
    )
    if what == "catch":
        question += ' If they are parts of one catch, name them all, as in "A + B".'
    return InputError(question)


def as_parts(table: Table, parts: list[Quantity]) -> list[Quantity]:
    """Each as a fleet, unless it is a grade or a sex."""
    headers = listed(f'"{each.header}"' for each in parts)
    table.notes.append(f"The catch is the sum of {headers}; --catch-column picks one.")
    distinct = len({each.label for each in parts} - {""}) == len(parts)
    return [
        each
        if each.grade or words.sex_of(each.label)
        else replace(each, fleet=each.label if distinct else each.header)
        for each in parts
    ]


def _in_one_unit(table: Table, found: list[Quantity]) -> list[Array]:
    values = []
    for each in found:
        into = factor_into(each.unit.name, found[0].unit.name)
        values.append(table.peek(table.column(each.header)) * each.unit.multiplier * into)
    return values


def sum_of_the_rest(table: Table, found: list[Quantity]) -> Quantity | None:
    if len(found) < 3:
        return None
    values = _in_one_unit(table, found)
    for place, each in enumerate(found):
        rest = np.delete(values, place, axis=0).T
        varied = (
            np.nanstd(np.fmax(rest[:, 0], 0) / np.where(values[place] > 0, values[place], np.inf))
            > 0.02
        )
        if (words.is_total(each.label) or not each.label or varied) and is_sum(values[place], rest):
            return each
    return None


def _are_parts(parts: list[Quantity], summed: bool) -> bool:
    """Whether each is plainly a grade, a sex, a gear or a place. With `summed` the file itself
    adds them up, and so they need only be no species.
    """
    labels = [each.grade or each.label for each in parts]
    if len(set(labels) - {""}) < len(parts) or len({each.counted_in for each in parts}) > 1:
        return False
    shared = set.intersection(*(set(label.split()) for label in labels))
    if any(_SPECIES & (set(label.split()) - shared) for label in labels):
        return False
    return summed or all(
        each.grade or words.sex_of(label) or GEARS.search(label) or _PLACES.search(label)
        for each, label in zip(parts, labels, strict=True)
    )


def choose_catches(table: Table, found: list[Quantity]) -> list[Quantity]:
    """One column, or one for each fleet, place, sex or grade."""
    if len(found) < 2:
        return found
    weights = [each for each in found if each.counted_in == "weight"]
    numbers = [each for each in found if each.counted_in == "numbers"]
    if len(weights) == 1 and len(numbers) == len(found) - 1:  # one catch, weighed and counted
        weight = weights[0]
        rivals = [each for each in numbers if each.named and not weight.named]
        if not rivals and (weight.named or not set(weight.label.split()) - SHRIMP):
            return weights
    first, *others = _in_one_unit(table, found)
    in_several_units = len({each.unit for each in weights}) == len(found)
    if in_several_units and all(is_sum(other, first[:, None]) for other in others):
        return found[:1]
    total = sum_of_the_rest(table, found)
    parts = [each for each in found if each is not total]
    if not _are_parts(parts, summed=total is not None):
        raise ask_which(table, found, "catch", "--catch-column")
    if total:
        table.enter(total.header, "not needed: it is the sum of the others")
    return as_parts(table, parts)
