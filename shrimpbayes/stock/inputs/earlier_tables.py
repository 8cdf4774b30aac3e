"""Whether an update's tables still hold what the earlier fit's held."""

import numpy as np
import pandas as pd

from shrimpbayes.errors import InputError
from shrimpbayes.reading.records.given import Records
from shrimpbayes.samples.lengths import LengthSamples, entries_of, is_measured
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock.inputs.settings import FitSettings

#: The samples and the settings of one fit.
Job = tuple[LengthSamples, FitSettings]


def _dated_numbers(job: Job) -> dict[str, pd.DataFrame]:
    """By each table's name in a sentence: its rows' dates, and numbers that can be summed."""
    samples, settings = job
    given: dict[str, Records] = {"lengths": samples} if is_measured(samples) else {}
    given |= {source.rows: table for source, table in settings.given_tables.items()}
    tables = {}
    for name, table in given.items():
        if isinstance(table, LengthSamples):
            rows = entries_of(table)
            summed_length = rows["count"] * rows["length"]
            tables[name] = rows[["date", "count"]].assign(summed_length=summed_length)
        elif isinstance(table, Catches):
            tables[name] = table.table[["catch", "effort"]].assign(date=table.table["start"])
        else:
            tables[name] = table.table[["first", "second"]].assign(date=table.table["recaptured"])
    return tables


def _pairs(earlier: Job, later: Job) -> list[tuple[str, pd.DataFrame, pd.DataFrame]]:
    old = _dated_numbers(earlier)
    new = _dated_numbers(later)
    return [(name, old[name], new[name]) for name in old if name in new]


def require_whole_tables(earlier: Job, later: Job) -> None:
    for name, old, new in _pairs(earlier, later):
        old_start = old["date"].min()
        new_start = new["date"].min()
        if (new_start - old_start).days > 31:
            raise InputError(
                f"The {name} start in {new_start:%B %Y}, and the earlier fit's in"
                f" {old_start:%B %Y}. An update needs each table whole: add the new rows to the"
                " earlier ones. To leave out the early rows, make a new fit without --update."
            )


def changed_records(earlier: Job, later: Job) -> list[str]:
    """A sentence for each table whose earlier rows no longer add up to the same."""
    sentences = []
    for name, old, new in _pairs(earlier, later):
        last = old["date"].max()
        old_sums = old.drop(columns="date").sum()
        new_sums = new[new["date"] <= last].drop(columns="date").sum()
        if not np.allclose(new_sums, old_sums, rtol=1e-3, atol=0):
            sentences.append(
                f"The {name} up to {last:%B %Y} are not those of the earlier fit, so changes may"
                " come from that. If you did not revise them, check the options for reading them."
            )
    return sentences
