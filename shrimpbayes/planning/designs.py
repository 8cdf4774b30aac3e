"""From a plan to the variant of the stock's design that would hold its data."""

from dataclasses import replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import day_starts
from shrimpbayes.errors import InputError
from shrimpbayes.planning.plans import CLOSED_MONTHS, Q_ERROR, Plan
from shrimpbayes.planning.today import Today
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.sources import SURVEYS
from shrimpbayes.stock import interface as stock

_SURVEYED_ANIMALS = 200
#: The first month of a closure, counted from the first new sample.
_CLOSES_AFTER = 5


def _mid_months(months: Array) -> Array:
    return np.asarray(months.astype("datetime64[D]") + np.timedelta64(14, "D"))


def _like_the_samples(
    design: stock.Design, months: Array, animals: int, hauls: float
) -> Frequencies:
    """Placeholders for new samples, in the length classes of the samples so far."""
    old = design.sampled.frequencies
    if design.sampled.measured:
        edges = old.edges
        pooled = old.counts.sum(axis=0)
    else:
        edges = np.linspace(0.6 * design.smallest, 1.15 * design.largest, 31)
        pooled = np.exp(-0.5 * ((edges[1:] - 0.6 * design.largest) / (0.15 * design.largest)) ** 2)
    counts = np.tile(animals * pooled / pooled.sum(), (len(months), 1))
    hauls_by_month = np.full(len(months), hauls)
    sexed = None if old.sexed is None else np.stack([counts / 2, counts / 2])
    return Frequencies(_mid_months(months), edges, counts, old.plus_group, hauls_by_month, sexed)


def _with_samples(today: Today, fleet: stock.Fleet, plan: Plan) -> stock.Fleet:
    """The fleet with placeholders for the plan's samples."""
    months = today.first_month + np.arange(plan.months)
    old = fleet.frequencies
    if not plan.surveys:  # where the fishery is closed, there is no catch to measure
        middles = day_starts(_mid_months(months))
        fished = fleet.season.between(middles - 0.02, middles + 0.02) > 0
        months = months[fished] if fished.any() and not fleet.is_survey else months
    new = _like_the_samples(today.design, months, plan.animals, plan.hauls)
    if not (today.has_data and fleet.measured):
        return replace(fleet, frequencies=new, durations=None)
    extended = replace(
        old,
        dates=np.append(old.dates, new.dates),
        counts=np.vstack([old.counts, new.counts]),
        hauls=np.append(old.effective_hauls, new.effective_hauls),
        sexed=None if old.sexed is None else np.concatenate([old.sexed, new.sexed], axis=1),
    )
    durations = None if fleet.durations is None else np.append(fleet.durations, 0.0 * new.times)
    return replace(fleet, frequencies=extended, durations=durations)


def _rows(months: Array, catch: Array | float, effort: Array | float) -> pd.DataFrame:
    """Rows of a table of catches, one for each month."""
    start = months.astype("datetime64[ns]")
    end = (months + 1).astype("datetime64[ns]")
    return pd.DataFrame({"start": start, "end": end, "catch": catch, "effort": effort})


def varied_effort(months: Array, contrast: float) -> Array:
    """A made-up history whose log has this SD: half from its years, and half from its seasons."""
    time = np.arange(len(months)) / 12
    logs = contrast * (np.sin(2 * np.pi * time) + np.sin(2 * np.pi * time / 2.6 + 1))
    return np.asarray(np.exp(logs))


def _effort_as_before(catches: Catches | None, months: Array) -> Array:
    """Each month's effort in the nearest year that has that month; else NaN."""
    if not (catches and catches.has_effort):
        return np.full(len(months), np.nan)
    start, end, rate = catches.efforts()
    middles = day_starts(_mid_months(months))[:, None]
    alike = (middles - start) % 1 < end - start
    nearest = np.where(alike, np.abs(middles - start), np.inf).argmin(axis=1)
    return np.where(alike.any(axis=1), rate[nearest] / 12, np.nan)


def _from_record(record: Catches) -> pd.DataFrame:
    """The record's periods as a fit would join them.

    Each has a placeholder for its catch, which is zero if there was no fishing.
    """
    table = record.table[record.table["effort"].notna()][["start", "end", "effort"]]
    fished = replace(record, table=table[table["effort"] > 0].assign(catch=1.0), unit="kg")
    closed = table[table["effort"] == 0].assign(catch=0.0)
    return pd.concat([fished.observed().drop(columns=["opens", "closes"]), closed])


def _overlaps_any(rows: pd.DataFrame, others: pd.DataFrame) -> Array:
    """Whether each of the `rows` overlaps any of the `others` in time."""
    before = np.less.outer(rows["start"].to_numpy(), others["end"].to_numpy())
    after = np.greater.outer(rows["end"].to_numpy(), others["start"].to_numpy())
    return np.asarray((before & after).any(axis=1))


def _new_rows(
    today: Today, plan: Plan, record: Catches | None, contrast: float
) -> list[pd.DataFrame]:
    """The plan's rows of catch and effort for the first fleet.

    Where periods clash, the table listed first holds.
    """
    fleet = today.design.fleet
    coming = today.first_month + np.arange(max(plan.months, 1))
    old = fleet.catches
    rows = []
    effort = _effort_as_before(record if plan.record else old, coming)
    if plan.record and record:
        rows.append(_from_record(record))
    elif plan.years:
        after = today.first_month + (0 if today.has_data else 12)
        past = np.arange(after - 12 * plan.years, after)
        past_effort = _effort_as_before(old, past)
        if plan.effort and not fleet.has_effort:
            past_effort, effort = np.split(
                varied_effort(np.append(past, coming), contrast), [len(past)]
            )
        rows.append(_rows(past, np.where(past_effort == 0, 0.0, 1.0), past_effort))
    if plan.closure:
        closed = coming[_CLOSES_AFTER : _CLOSES_AFTER + CLOSED_MONTHS]
        rows.insert(0, _rows(closed, 0.0, np.nan if np.isnan(effort).all() else 0.0))
    monthly = fleet.landed and old is not None and not old.by_year
    if plan.months and (plan.known_q or plan.years or plan.record or monthly):
        closures = [bool(old and old.closed(month)) for month in coming]
        rows.append(_rows(coming, np.where((effort == 0) | closures, 0.0, 1.0), effort))
    return rows


def _with_catches(today: Today, fleet: stock.Fleet, tables: list[pd.DataFrame]) -> stock.Fleet:
    """The fleet with these new rows, whose placeholders are scaled to its usual catch."""
    old = fleet.catches
    usual = fleet.periods["catch"].mean() if fleet.landed else 1.0
    tables = [rows.assign(catch=rows["catch"] * usual) for rows in tables]
    if old:  # a recorded catch is kept, but a period with only effort gives way to a planned catch
        with_catch = old.table["catch"].notna()
        tables = [old.table[with_catch], *tables, old.table[~with_catch]]
    table, *others = (rows for rows in tables if len(rows))
    for rows in others:
        table = pd.concat([table, rows[~_overlaps_any(rows, table)]])
    table = table.sort_values("start", ignore_index=True)
    in_season = fleet.season.between(day_starts(table["start"]), day_starts(table["end"])) > 0
    table["catch"] = table["catch"].where(in_season | (table["catch"] != usual))
    catches = replace(old, table=table, unit=old.unit or "kg") if old else Catches(table, "kg", "")
    return replace(fleet, catches=catches)


def _survey(today: Today, plan: Plan, first: stock.Fleet) -> stock.Fleet:
    months = today.first_month + np.arange(plan.surveys) * (12 // plan.surveys)
    unit = first.catches.value_unit if first.catches else "kg"
    index = Catches(_rows(months, 1.0, np.nan), "index", "", index_unit=unit)
    lengths = _like_the_samples(today.design, months, _SURVEYED_ANIMALS, 4)
    return stock.Fleet.of_survey(SURVEYS[0], lengths, index)


def _with_tags(today: Today, count: int) -> Tags:
    """The tags so far, and placeholders for `count` more.

    They are released through a year, at lengths from among the small to just over the median.
    """
    design = today.design
    rng = np.random.default_rng(0)
    released = today.first_month.astype("datetime64[D]") + rng.integers(0, 365, count)
    first = rng.uniform(0.5 * (design.smallest + design.median), 1.15 * design.median, count)
    old = [design.tags.table] if design.tags else []
    columns = {
        "animal": np.arange(count) + (old[0]["animal"].max() + 1 if old else 0),
        "sex": np.resize(["F", "M"], count),
        "released": released,
        "recaptured": released + rng.integers(30, 150, count),
    }
    table = pd.DataFrame(columns).assign(first=first, second=first, dated=True)
    return Tags(pd.concat([*old, table], ignore_index=True), "")


def check_record(today: Today, record: Catches) -> None:
    fleet = today.design.fleet
    if not record.has_effort:
        raise InputError(f"{record.name} has no effort. Give --effort-record a table of effort.")
    if fleet.has_amounts:
        raise InputError(
            "--effort-record tries a history whose catches are yet to be collected, but this fit"
            " has catches. Add the effort to their table, and fit again."
        )
    first, last = today.design.time.origin + np.array(today.design.time.span)
    if today.has_data and not first - 3 < record.span[1] < last + 3:
        raise InputError(
            f"{record.name} ends in {int(record.span[1] - 0.01)}, over three years from the"
            " samples. Give a record of the years about them."
        )


def variant_of(today: Today, plan: Plan, record: Catches | None, contrast: float) -> stock.Variant:
    design = today.design
    fleets = list(design.fleets)
    sampled = design.fleets.index(design.sampled)
    if plan.months:
        fleets[sampled] = _with_samples(today, fleets[sampled], plan)
    if rows := _new_rows(today, plan, record, contrast):
        fleets[0] = _with_catches(today, fleets[0], rows)
    if plan.surveys:
        fleets.append(_survey(today, plan, fleets[0]))
    tags = _with_tags(today, plan.tags) if plan.tags else design.tags
    priors = {f"{SURVEYS[0].prefix}q": Prior("lognormal", 1, Q_ERROR)} if plan.known_q else {}
    return stock.variant(design, fleets, tags, priors, today.has_data)
