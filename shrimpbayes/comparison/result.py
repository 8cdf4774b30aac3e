"""Stocks side by side: intervals, differences and ranks."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.biology.units import MILLIMETRES, PER_YEAR
from shrimpbayes.catalogue import lazy
from shrimpbayes.comparison import words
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
    percent_cell,
    unwrap,
)
from shrimpbayes.results.quantities import symbol
from shrimpbayes.wording import listed

if TYPE_CHECKING:
    from shrimpbayes.comparison.species.joining import Species


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The stocks or sexes compared: `draws` has a column for each.

    `stocks`, `pairs` and `ranks` are tables. `by_stock` has the same with the sexes of each stock
    taken together. Where some have no verdict, the tables say why in a column `no_verdict`, and the
    others are ranked among themselves.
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
        """The comparison of each stock's mean of its sexes. A single stock's sexes stay apart."""
        stocks = stocks_of(self._members)
        if len(stocks) < 2 or len(stocks) == len(self._members):
            return self
        circular = self.parameter == "WP"
        names = {}
        withheld = {}
        for stock, labels in stocks.items():
            names[stock] = stock if len(labels) > 1 else name_of(self, labels[0])
            if reasons := [self._withheld[label] for label in labels if label in self._withheld]:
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
        """The table with a column `no_verdict`, if any stock is doubted. `columns` name stocks."""
        if not self._withheld:
            return table
        reasons = [
            " and ".join(
                dict.fromkeys(self._withheld[stock] for stock in row if stock in self._withheld)
            )
            for row in table[list(columns)].itertuples(index=False)
        ]
        return table.assign(no_verdict=reasons)

    def _joined(self) -> "Species":
        if self._species is None:
            raise InputError("Only a comparison with one_species=True has the species' values.")
        return self._species

    @property
    def species(self) -> pd.DataFrame:
        """L∞ in mm, K and M of the species and of a further stock, and their SDs between stocks."""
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
            lines.append(words.BY_MEAN_OF_SEXES)
        if self.sensitivity is not None:
            lines.append(self.sensitivity.attrs["verdict"])
        return "\n".join(lines)

    def _order(self) -> list[str]:
        """The verdict's lines on which stock is highest, and how many pairs can be ordered."""
        lines = [
            words.not_ranked(name_of(self, stock), because)
            for stock, because in self._withheld.items()
        ]
        trusted = replace(self, draws=self.draws.drop(columns=list(self._withheld)), _withheld={})
        if len(trusted.draws.columns) < 2:
            return [*lines, words.NO_ORDER]
        ranks = trusted.ranks
        stock = name_of(self, ranks["stock"][ranks["rank_1"].idxmax()])
        return [
            *lines,
            words.likeliest_highest(self.parameter, stock, ranks["rank_1"].max(), self._condition),
            words.ordered_pairs(trusted.pairs, self._condition),
        ]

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
    by_stock = comparison.by_stock
    if by_stock._withheld:
        doubted = listed(name_of(by_stock, stock) for stock in by_stock._withheld)
        sentences.append(f"Not to be relied on for {doubted}: see the verdict.")
    if comparison._condition:
        sentences.append("This leans on the prior for M.")
    return " ".join(filter(None, sentences))


class Line(NamedTuple):
    """A row of the main table and of the forest plot."""

    #: The comparison whose draws the line shows, and the name of their column.
    of: Comparison
    key: str
    text: str
    is_sex: bool
    #: The labels of the groups that the line stands for.
    labels: list[str]


def lines_of(comparison: Comparison) -> list[Line]:
    """Each stock, with its sexes below it."""
    by_stock = comparison.by_stock
    members = comparison._members
    if by_stock is comparison:
        return [
            Line(by_stock, key, name_of(by_stock, key), False, [key])
            for key in by_stock.draws.columns
        ]
    lines = []
    for stock, labels in stocks_of(members).items():
        lines.append(Line(by_stock, stock, name_of(by_stock, stock), False, labels))
        if len(labels) == 1:
            continue
        for label in labels:
            sex = SEXES.get(sex_of(*members[label]) or "", label)
            lines.append(Line(comparison, label, sex, True, [label]))
    return lines


def _beside_the_papers(comparison: Comparison, lines: list[Line]) -> dict[str, list[Cell]]:
    """Columns of the papers' own values of the parameter and of M, with our M beside theirs."""
    members = comparison._members
    name = comparison.parameter
    keys = [line.labels[0] if len(line.labels) == 1 else "" for line in lines]
    if not printed_values(members, name):
        return {}
    columns = {}
    for parameter in dict.fromkeys([name, "M"]):
        printed = printed_values(members, parameter)
        if not printed:
            continue
        if parameter != name:
            columns["M per year"] = [_yearly_m(comparison, key) if key else "" for key in keys]
        columns[f"Paper's {parameter}"] = [
            significant_cell(printed[key]) if key in printed else "" for key in keys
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
            probability = percent_cell(float(np.mean(draws > threshold)))
            row[f"P({name} > {threshold:g})"] = "no verdict" if doubted else probability
        if highest.count() > 1:
            if line.is_sex:
                row["P(highest)"] = ""
            else:
                row["P(highest)"] = "not ranked" if doubted else percent_cell(highest[line.key])
        rows.append(row)
    return pd.DataFrame(rows).assign(**_beside_the_papers(comparison, lines))


@present.register
def _present(result: Comparison, prob: float) -> Presentation:
    table = stocks_table(result)
    numbers = {"summary": result.stocks, "pairs": result.pairs, "ranks": result.ranks}
    by_stock = result.by_stock
    if by_stock is not result:
        numbers |= {
            "stock_summary": by_stock.stocks,
            "stock_pairs": by_stock.pairs,
            "stock_ranks": by_stock.ranks,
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
    return Presentation(
        heading="",
        brief=table,
        caption=with_caveat(result, ""),
        verdict=result.verdict(),
        warnings=result.warnings,
        notes=result.notes,
        numbers=numbers,
        pictures=partial(lazy(str(__package__), "report", "pictures"), result),
        table=lambda: (table, with_caveat(result, f"{result._subject} compared.")),
        page=partial(lazy(str(__package__), "report", "report"), result),
        part=partial(lazy(str(__package__), "report", "part"), result),
    )
