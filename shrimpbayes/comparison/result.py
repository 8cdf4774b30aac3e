"""Stocks side by side: intervals, differences and ranks."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.biology.units import MILLIMETRES, PER_YEAR
from shrimpbayes.catalogue import later
from shrimpbayes.comparison.members import Members, printed_values, sex_of, stocks_of
from shrimpbayes.comparison.naming import SEXES
from shrimpbayes.comparison.pairing import Rows, stock_draws
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.results.cells import Cell, significant_cell
from shrimpbayes.results.estimates import console_text, notebook_html
from shrimpbayes.results.intervals import (
    interval,
    interval_cell,
    percent,
    percent_cell,
    unwrap,
)
from shrimpbayes.results.quantities import symbol
from shrimpbayes.wording import listed

if TYPE_CHECKING:
    from shrimpbayes.comparison.species.joining import Species

#: The probability at which two stocks count as ordered.
ORDERED = 0.95


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`stocks`, `pairs` and `ranks` are tables, and `draws` has a column, for each stock or sex.

    `by_stock` has the same with the sexes of each stock taken together. Where some have no verdict,
    the tables say why in a column `no_verdict`, and the others are ranked among themselves.
    """

    parameter: str
    unit: str
    prob: float
    threshold: float | None
    draws: pd.DataFrame
    #: Draws of Linf in mm and of K, by stock, with the kind of length.
    growth: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    #: From `compare(sensitivity=True)`: each stock's estimate and rank as the priors for M move.
    sensitivity: pd.DataFrame | None = None
    _members: Members = field(default_factory=dict)
    _rows: Rows = field(default_factory=dict)
    #: By column of `draws`, its name for people; and why nothing may be concluded of it, if so.
    _names: Mapping[str, str] = field(default_factory=dict)
    _withheld: Mapping[str, str] = field(default_factory=dict)
    #: What is compared, such as "The sexes of 2 fits"; and the condition on which the order rests.
    _subject: str = "Stocks"
    _condition: str = ""
    #: For one species: the draws before the stocks were joined, and the hierarchy.
    _alone: pd.DataFrame = field(default_factory=pd.DataFrame)
    _species: "Species | None" = None
    #: The `shared_m` and the seed with which the draws were paired.
    _pairing: tuple[bool | None, int] = (None, 1)
    #: The fingerprints of the fits as they were given.
    _fits: tuple[str, ...] = ()

    @cached_property
    def by_stock(self) -> "Comparison":
        """With each stock as the mean of its sexes. The sexes of a single stock stay apart."""
        stocks = stocks_of(self._members)
        if len(stocks) < 2 or len(stocks) == len(self._members):
            return self
        circular = self.parameter == "WP"
        names = {}
        withheld = {}
        for stock, labels in stocks.items():
            names[stock] = stock if len(labels) > 1 else name_of(self, labels[0])
            if reasons := [self._withheld[own] for own in labels if own in self._withheld]:
                withheld[stock] = " and ".join(dict.fromkeys(reasons))
        alone = stock_draws(self._alone, self._members, circular) if self._species else self._alone
        return replace(
            self,
            draws=stock_draws(self.draws, self._members, circular),
            _members={},
            _names=names,
            _withheld=withheld,
            _alone=alone,
        )

    def _marked(self, table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        if not self._withheld:
            return table
        reasons = [
            " and ".join(dict.fromkeys(self._withheld[own] for own in row if own in self._withheld))
            for row in table[list(columns)].itertuples(index=False)
        ]
        return table.assign(no_verdict=reasons)

    def _joined(self) -> "Species":
        if self._species is None:
            raise InputError("Only a comparison with one_species=True has the species' values.")
        return self._species

    @property
    def species(self) -> pd.DataFrame:
        """L∞ in mm, K and M: of the species, their spread between stocks, and of a further
        stock.
        """
        return self._joined().table(self.prob)

    def priors(self, unit: str = "mm") -> dict[str, Prior]:
        """Growth and M of a further stock of the species, to give to `assess`."""
        check_choice("unit", unit, MILLIMETRES)
        return self._joined().priors(MILLIMETRES[unit])

    @property
    def stocks(self) -> pd.DataFrame:
        rows = []
        for stock, column in self.draws.items():
            median, lower, upper = interval(column.to_numpy(), self.prob, self.parameter == "WP")
            above = np.nan if self.threshold is None else float((column > self.threshold).mean())
            rows.append((stock, self.parameter, median, lower, upper, self.prob, above))
        columns = ["stock", "parameter", "median", "lower", "upper", "prob", "p_above"]
        return self._marked(pd.DataFrame(rows, columns=columns), "stock")

    @property
    def pairs(self) -> pd.DataFrame:
        """The first stock less the second, and the probability that the first is the greater."""
        rows = []
        for first, second in combinations(self.draws.columns, 2):
            gap = (self.draws[first] - self.draws[second]).to_numpy()
            gap = (gap + 0.5) % 1 - 0.5 if self.parameter == "WP" else gap
            rows.append(
                (
                    first,
                    second,
                    *interval(gap, self.prob),
                    self.prob,
                    float(np.mean(gap > 0) + np.mean(gap == 0) / 2),
                )
            )
        columns = ["first", "second", "median", "lower", "upper", "prob", "p_greater"]
        return self._marked(pd.DataFrame(rows, columns=columns), "first", "second")

    @property
    def ranks(self) -> pd.DataFrame:
        """The probability of each rank; 1 is the highest."""
        ranked = self.draws.drop(columns=list(self._withheld))
        values = ranked.to_numpy()
        if self.parameter == "WP" and values.size:
            values = unwrap(values.ravel()).reshape(values.shape)
        ties = np.random.default_rng(0).random(values.shape)
        places = np.lexsort((ties, -values)).argsort(axis=1)
        shares = {
            f"rank_{place + 1}": (places == place).mean(axis=0)
            for place in range(len(self.draws.columns))
        }
        table = pd.DataFrame(shares, index=ranked.columns).reindex(self.draws.columns)
        return self._marked(table.rename_axis("stock").reset_index(), "stock")

    def verdict(self) -> str:
        lines = self.by_stock._order()
        if self.by_stock is not self:
            lines.append("A stock with both sexes is ranked by their mean.")
        if self.sensitivity is not None:
            lines.append(self.sensitivity.attrs["verdict"])
        return "\n".join(lines)

    def _order(self) -> list[str]:
        lines = [
            f"{name_of(self, stock)} is not ranked, because {because}."
            for stock, because in self._withheld.items()
        ]
        trusted = replace(self, draws=self.draws.drop(columns=list(self._withheld)), _withheld={})
        if len(trusted.draws.columns) < 2:
            return [*lines, "So there is no verdict on the order."]
        name = symbol(self.parameter)
        ranks = trusted.ranks
        pairs = trusted.pairs
        stock = name_of(self, ranks["stock"][ranks["rank_1"].idxmax()])
        chance = ranks["rank_1"].max()
        clear = int(((pairs["p_greater"] - 0.5).abs() >= ORDERED - 0.5).sum())
        likeliest = (
            f"{stock} is the likeliest to have the highest {name}, with probability"
            f" {percent(chance)}{self._condition}."
        )
        if chance < 0.8:
            likeliest = (
                f"These data cannot tell which has the highest {name}. The likeliest is {stock},"
                f" with probability {percent(chance)}. To see what data would narrow a stock's"
                " interval, run `shrimpbayes plan` on its fit."
            )
        ordered = (
            f"{clear} of {len(pairs)} {'pair' if len(pairs) == 1 else 'pairs'} can be ordered with"
            " a probability of 95% or more"
        )
        return [*lines, likeliest, f"{ordered}{self._condition if clear else ''}."]

    def __repr__(self) -> str:
        return console_text(stocks_table(self), [self.verdict()])

    def _repr_html_(self) -> str:
        return notebook_html(
            "Comparison", stocks_table(self), [*self.verdict().splitlines(), *self.warnings]
        )


def name_of(comparison: Comparison, stock: str) -> str:
    return comparison._names.get(stock, stock)


def with_caveat(comparison: Comparison, caption: str) -> str:
    sentences = [caption]
    if (whole := comparison.by_stock)._withheld:
        doubted = listed(name_of(whole, stock) for stock in whole._withheld)
        sentences.append(f"Not to be relied on for {doubted}: see the verdict.")
    if comparison._condition:
        sentences.append("This leans on the prior for M.")
    return " ".join(filter(None, sentences))


class Line(NamedTuple):
    """A row of the main table and of the forest plot."""

    #: The comparison that it is a column of, and that column.
    of: Comparison
    key: str
    text: str
    is_sex: bool
    #: The labels of the groups that it stands for.
    labels: list[str]


def lines_of(comparison: Comparison) -> list[Line]:
    """Each stock, with its sexes below it."""
    whole = comparison.by_stock
    members = comparison._members
    if whole is comparison:
        return [Line(whole, key, name_of(whole, key), False, [key]) for key in whole.draws.columns]
    lines = []
    for stock, labels in stocks_of(members).items():
        lines.append(Line(whole, stock, name_of(whole, stock), False, labels))
        for label in labels if len(labels) > 1 else ():
            sex = SEXES.get(sex_of(*members[label]) or "", label)
            lines.append(Line(comparison, label, sex, True, [label]))
    return lines


def _beside_the_papers(comparison: Comparison, lines: list[Line]) -> dict[str, list[Cell]]:
    """Where a paper gives its own E, that; and our M beside its M."""
    members = comparison._members
    name = comparison.parameter
    keys = [line.labels[0] if len(line.labels) == 1 else "" for line in lines]
    printed = {own: printed_values(members, own) for own in dict.fromkeys([name, "M"])}
    columns = {}
    for own, values in printed.items() if printed[name] else ():
        if own != name and values:
            columns["M per year"] = [_yearly_m(comparison, key) if key else "" for key in keys]
        if values:
            columns[f"Paper's {own}"] = [
                significant_cell(values[k]) if k in values else "" for k in keys
            ]
    return columns


def _yearly_m(comparison: Comparison, label: str) -> Cell:
    fit, group = comparison._members[label]
    if not fit.record.has("M", group):
        return ""
    rows = comparison._rows[label]
    m = fit.record.values("M", group)[rows] * PER_YEAR[fit.settings["time_unit"]]
    return interval_cell(*interval(m, comparison.prob))


def stocks_table(comparison: Comparison) -> pd.DataFrame:
    name = symbol(comparison.parameter)
    prob = comparison.prob
    threshold = comparison.threshold
    lines = lines_of(comparison)
    circular = comparison.parameter == "WP"
    highest = comparison.by_stock.ranks.set_index("stock")["rank_1"]
    rows = []
    for line in lines:
        draws = line.of.draws[line.key].to_numpy()
        doubted = line.key in line.of._withheld
        heading = f"{name} {comparison.unit}".strip() + f" ({prob * 100:g}% interval)"
        row = {
            "Stock": f"– {line.text}" if line.is_sex else line.text,
            heading: interval_cell(*interval(draws, prob, circular)),
        }
        if comparison._species:
            alone = line.of._alone[line.key].to_numpy()
            row["Fitted alone"] = interval_cell(*interval(alone, prob, circular))
        if threshold is not None:
            chance = percent_cell(float(np.mean(draws > threshold)))
            row[f"P({name} > {threshold:g})"] = "no verdict" if doubted else chance
        if highest.count() > 1:
            first = (
                "" if line.is_sex else "not ranked" if doubted else percent_cell(highest[line.key])
            )
            row["P(highest)"] = first
        rows.append(row)
    return pd.DataFrame(rows).assign(**_beside_the_papers(comparison, lines))


@present.register
def _present(result: Comparison, prob: float) -> Presentation:
    pictures, report = (
        partial(later(str(__package__), "report", name), result) for name in ("pictures", "report")
    )
    table = stocks_table(result)
    numbers = {"summary": result.stocks, "pairs": result.pairs, "ranks": result.ranks}
    if (whole := result.by_stock) is not result:
        numbers |= {
            "stock_summary": whole.stocks,
            "stock_pairs": whole.pairs,
            "stock_ranks": whole.ranks,
        }
    if result.sensitivity is not None:
        numbers["sensitivity"] = result.sensitivity
    if result._species:
        alone = replace(result, draws=result._alone).stocks
        numbers |= {
            "alone": alone,
            "species": result.species,
            "traits": result._species.stocks(result.prob),
        }
    words = result.verdict(), result.warnings, result.notes
    return Presentation(
        "",
        table,
        with_caveat(result, ""),
        *words,
        numbers,
        pictures,
        lambda: (table, with_caveat(result, f"{result._subject} compared.")),
        report,
        part=partial(later(str(__package__), "report", "part"), result),
    )
