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


def ask_which(table: Table, quantities: list[Quantity], what: str, flag: str) -> InputError:
    headers = listed(f'"{quantity.header}"' for quantity in quantities)
    question = (
        f"{table.grid.where}: the columns {headers} could each be the {what}. Name one with {flag}."
    )
    if what == "catch":
        question += ' If they are parts of one catch, name them all, as in "A + B".'
    return InputError(question)


def as_parts(table: Table, parts: list[Quantity]) -> list[Quantity]:
    """The columns as parts of one catch. Each is a fleet, unless it is a grade or a sex."""
    headers = listed(f'"{quantity.header}"' for quantity in parts)
    table.notes.append(f"The catch is the sum of {headers}; --catch-column picks one.")
    distinct = len({quantity.label for quantity in parts} - {""}) == len(parts)
    return [
        quantity
        if quantity.grade or words.sex_of(quantity.label)
        else replace(quantity, fleet=quantity.label if distinct else quantity.header)
        for quantity in parts
    ]


def _in_one_unit(table: Table, quantities: list[Quantity]) -> list[Array]:
    values = []
    for quantity in quantities:
        into = factor_into(quantity.unit.name, quantities[0].unit.name)
        values.append(table.peek(table.column(quantity.header)) * quantity.unit.multiplier * into)
    return values


def sum_of_the_rest(table: Table, quantities: list[Quantity]) -> Quantity | None:
    """The column that is the sum of all the others, if there is one."""
    if len(quantities) < 3:
        return None
    values = _in_one_unit(table, quantities)
    for place, quantity in enumerate(quantities):
        others = np.delete(values, place, axis=0).T
        share_of_first = np.fmax(others[:, 0], 0) / np.where(
            values[place] > 0, values[place], np.inf
        )
        varied = np.nanstd(share_of_first) > 0.02
        if (words.is_total(quantity.label) or not quantity.label or varied) and is_sum(
            values[place], others
        ):
            return quantity
    return None


def _are_parts(parts: list[Quantity], summed: bool) -> bool:
    """Whether each column is plainly a grade, a sex, a gear or a place.

    With `summed` the file itself adds the columns up, so it is enough that they are not species.
    """
    labels = [quantity.grade or quantity.label for quantity in parts]
    if len(set(labels) - {""}) < len(parts) or len({quantity.counted_in for quantity in parts}) > 1:
        return False
    shared = set.intersection(*(set(label.split()) for label in labels))
    if any(_SPECIES & (set(label.split()) - shared) for label in labels):
        return False
    return summed or all(
        quantity.grade or words.sex_of(label) or GEARS.search(label) or _PLACES.search(label)
        for quantity, label in zip(parts, labels, strict=True)
    )


def choose_catches(table: Table, quantities: list[Quantity]) -> list[Quantity]:
    """The column of the catch, or one column for each fleet, place, sex or grade."""
    if len(quantities) < 2:
        return quantities
    weights = [quantity for quantity in quantities if quantity.counted_in == "weight"]
    numbers = [quantity for quantity in quantities if quantity.counted_in == "numbers"]
    if len(weights) == 1 and len(numbers) == len(quantities) - 1:  # one catch, weighed and counted
        weight = weights[0]
        rivals = [quantity for quantity in numbers if quantity.named and not weight.named]
        if not rivals and (weight.named or not set(weight.label.split()) - SHRIMP):
            return weights
    first, *others = _in_one_unit(table, quantities)
    in_several_units = len({quantity.unit for quantity in weights}) == len(quantities)
    if in_several_units and all(is_sum(other, first[:, None]) for other in others):
        return quantities[:1]
    total = sum_of_the_rest(table, quantities)
    parts = [quantity for quantity in quantities if quantity is not total]
    if not _are_parts(parts, summed=total is not None):
        raise ask_which(table, quantities, "catch", "--catch-column")
    if total:
        table.enter(total.header, "not needed: it is the sum of the others")
    return as_parts(table, parts)
