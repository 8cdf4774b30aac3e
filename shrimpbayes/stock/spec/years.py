"""The whole years for which rates are given. Fishing has seasons, so a part is never a year."""

from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.samples.records import Catches
from shrimpbayes.wording import month_name

MONTH = np.timedelta64(1, "M")
YEAR = np.timedelta64(12, "M")
#: A first month, and the month after the last.
Months = tuple[np.datetime64, np.datetime64]


@dataclass(frozen=True)
class FishingYears:
    #: The months that have data, or lie between those that have.
    covered: Months
    #: The whole years of which the headline F, Z and E are the mean.
    headline: Months
    #: The month, from 1, in which a year starts.
    first_month: int
    #: The month after the last that has data. A closure may take `covered` further.
    after_data: np.datetime64

    @property
    def starts(self) -> Array:
        """The first month of each year that is covered whole."""
        return _whole_years(self.covered, self.first_month)

    @property
    def labels(self) -> list[str]:
        return list(map(self.label, self.starts))

    def label(self, start: np.datetime64) -> str:
        """Such as "2021", or "2020/21" for a year that passes New Year."""
        year = int(start.astype("datetime64[Y]").astype(int)) + 1970
        return str(year) if self.first_month == 1 else f"{year}/{(year + 1) % 100:02d}"

    @property
    def left_over(self) -> list[Months]:
        """The covered months before the first whole year and after the last."""
        if not len(self.starts):
            return [self.covered]
        ends = (self.covered[0], self.starts[0]), (self.starts[-1] + YEAR, self.covered[1])
        return [(first, after) for first, after in ends if first < after]


def months_in_words(months: Months) -> str:
    first, last = month_name(months[0]), month_name(months[1] - MONTH)
    return first if first == last else f"{first} to {last}"


def _whole_years(months: Months, first_month: int) -> Array:
    first = months[0] + (first_month - 1 - int(months[0].astype(int))) % 12 * MONTH
    return np.arange(first, months[1] - YEAR + MONTH, YEAR)


def _with_closures(months: Months, catches: Catches | None) -> Months:
    """These months, widened towards whole years by any closed months at their ends.

    A closed season has no samples and often no rows, but it belongs to its year.
    """
    first, after = months
    while catches and (after - first) % YEAR and catches.closed(first - MONTH):
        first -= MONTH
    while catches and (after - first) % YEAR and catches.closed(after):
        after += MONTH
    return first, after


def _recorded_months(catches: Catches) -> Months:
    first = np.datetime64(catches.table["start"].min(), "M")
    last = np.datetime64(catches.table["end"].max() - np.timedelta64(1, "D"), "M")
    return first, last + MONTH


def recorded_months(catches: Catches) -> Months:
    """The months of a table of catches, with any closure at either end."""
    return _with_closures(_recorded_months(catches), catches)


def _headline(sampled: Months, covered: Months, year_starts: int | None) -> Months:
    """As many whole years as the samples span, and at least one.

    They are fishing years if the user named those or if that loses none. Otherwise they end with
    the last sample.
    """
    count = max(1, int((sampled[1] - sampled[0]) // YEAR))
    aligned = _whole_years(sampled, year_starts or 1)
    if len(aligned) == count or (len(aligned) and year_starts):
        return aligned[0], aligned[-1] + YEAR
    if year_starts and len(starts := _whole_years(covered, year_starts)):
        shared = np.minimum(starts + YEAR, sampled[1]) - np.maximum(starts, sampled[0])
        if shared.max() > 0 * MONTH:
            return starts[shared.argmax()], starts[shared.argmax()] + YEAR
    after = min(covered[1], max(sampled[1], covered[0] + YEAR))
    return after - count * YEAR, after


def fishing_years(
    sampled: list[Array], recorded: list[Catches], year_starts: int | None
) -> FishingYears:
    """The years of a stock, from the dates of each series of samples and from its tables of
    catches.

    The first series sets the years of the headline F.
    """
    closures = recorded[0] if recorded else None
    with_data = []
    for dates in sampled:
        first, last = dates[[0, -1]].astype("datetime64[M]")
        with_data.append((first, last + MONTH))
    with_data += [_recorded_months(catches) for catches in recorded if catches.has_catch]
    spans = [_with_closures(months, closures) for months in with_data]
    covered = min(span[0] for span in spans), max(span[1] for span in spans)
    headline = _headline(spans[0], covered, year_starts)
    return FishingYears(covered, headline, year_starts or 1, max(months[1] for months in with_data))
