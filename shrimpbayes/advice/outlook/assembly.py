"""The outlook of one fit: its rows, its tables and its sentences."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from shrimpbayes.advice.options import LimitOptions
from shrimpbayes.advice.outlook import words
from shrimpbayes.advice.outlook.limit import Limit
from shrimpbayes.advice.outlook.reference import Reference
from shrimpbayes.advice.outlook.trials import Trials
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import day_starts
from shrimpbayes.per_recruit.inputs import Draws, todays_season
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results.estimates import SUMMARY_COLUMNS
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.results.judgement import Judgement
from shrimpbayes.results.last_year import FALLEN, Status, in_year, status_year
from shrimpbayes.stock.interface import (
    YEAR,
    StockRecruit,
    abundance,
    stored_designs,
    stored_population,
    stored_rows,
)

ON_THE_PRIOR = "rests on the prior for steepness"


@dataclass(frozen=True, eq=False)
class Outlook:
    rows: pd.DataFrame
    options: pd.DataFrame
    rules: pd.DataFrame
    #: The verdict, and what the rules show.
    lines: list[str]
    of_rules: list[str]
    warnings: list[str]
    methods: list[str]
    #: The unit of the catches and of the spawners, and the names of the two reference points.
    units: tuple[str, str]
    points: tuple[str, str]
    #: For the Kobe plot: the spawners and F over their points (draw × year), and the years.
    history: tuple[Array, Array, list[str]]


def limit_of(
    fit: Fit, sexes: list[Draws], prior: Prior, risk: float, trigger: float, seed: int
) -> Limit:
    """`sexes` are the draws for results per recruit."""
    record = fit.record
    rows = stored_rows(fit.record)
    year = str(status_year(fit.record))
    (design,) = stored_designs(fit).values()
    stock = replace(stored_population(record, design), maturity=sexes[0]["maturity"][rows])
    own = [{name: values[rows] for name, values in sex.items()} for sex in sexes]
    reference = Reference(StockRecruit(stock), own, todays_season(record).effort, prior, seed)
    f_today = np.maximum(in_year(record, "F_year", fit.groups[0], year)[rows], 1e-9)
    return Limit(reference, year, f_today, risk, trigger)


def recorded_total(limit: Limit, column: str) -> float:
    """All the fleets' catch or effort in the last whole year; NaN where some of it is unknown."""
    design = limit.reference.design
    total = 0.0
    first, after = day_starts(design.years.starts[limit.place] + np.arange(2) * YEAR)
    for fleet in design.fishing_fleets:
        assert fleet.catches is not None
        table = fleet.catches.table
        start, end = day_starts(table["start"]), day_starts(table["end"])
        share = np.clip((np.minimum(end, after) - np.maximum(start, first)) / (end - start), 0, 1)
        total += float((table[column] * share)[share > 1e-6].sum(skipna=False))
    return total


def _todays_catch(limit: Limit) -> float:
    """As recorded; or if some of it is not, as fitted."""
    if np.isfinite(catch := recorded_total(limit, "catch")):
        return catch
    found = limit.reference.curve.stock.states
    time = found.design.time
    first = found.design.years.starts[limit.place]
    ends = day_starts(first + np.arange(2) * YEAR) - time.origin
    shares = time.overlap(ends[:1], ends[1:])[0] / np.diff(time.breaks)
    return float(np.median((((found.fished * found.stock) @ shares) * limit.loop.scales.T).sum(1)))


def _rows(trials: Trials, group: str) -> pd.DataFrame:
    limit = trials.limit
    own = trials.limit.reference
    year = limit.year
    coming = limit.year_label(0)
    spawners = own.spawners[limit.place]
    weighed = abundance.spawners_weighed(own.curve.stock, limit.loop.scales[0])
    of_msy = {
        "MSY": own.msy * limit.loop.scales[0],
        "F_msy": own.f_msy,
        "B_msy": own.b_msy * weighed,
        f"F_over_Fmsy[{year}]": limit.f_today / own.f_msy,
        f"B_over_Bmsy[{year}]": spawners / own.b_msy,
        "steepness": own.steepness,
    }
    others = {
        "F40": own.f40,
        "B40": own.b40 * weighed,
        f"F_over_F40[{year}]": limit.f_today / own.f40,
        f"B_over_B40[{year}]": spawners / own.b40,
        f"spawners[{year}]": spawners * weighed,
        f"catch_at_current_F[{coming}]": trials.at_todays_f.catch[:12].sum(axis=0),
        f"catch_at_target_F[{coming}]": limit.at_target.catch[:12].sum(axis=0),
    }
    rows = [
        {"parameter": name, **interval_row(values, trials.prob)}
        | {"note": ON_THE_PRIOR if name in of_msy and not own.narrowed else ""}
        for name, values in (of_msy | others).items()
        if np.isfinite(values).any()
    ]
    if trials.advised:
        rows += [
            {"parameter": f"catch_limit[{coming}]", "median": limit.catch, "note": ""},
            {
                "parameter": f"effort_limit[{coming}]",
                "median": limit.effort,
                "note": f"times that of {year}",
            },
        ]
    return pd.DataFrame(rows).assign(group=group).reindex(columns=[*SUMMARY_COLUMNS, "note"])


def _status(limit: Limit, e: Array, judgement: Judgement) -> Status:
    own = limit.reference
    spawners = own.spawners[limit.place]
    against = ""
    if not own.narrowed and np.mean(spawners < own.b_msy) > 0.5:
        against = "the spawners tend to be above B40% but below B at MSY"
    elif not own.narrowed and judgement.fallen:
        against = FALLEN
    ratios = limit.f_today / own.target_f, spawners / own.threshold
    return Status(limit.year, *own.names, *ratios, e, against)


def outlook_of(
    fit: Fit, limit: Limit, settings: LimitOptions, judgement: Judgement, prob: float
) -> Outlook:
    record = fit.record
    own = limit.reference
    first = fit.groups[0]
    trials = Trials(limit, settings, _todays_catch(limit), not judgement.reasons(), prob)
    rows = _rows(trials, first)
    rules = trials.rules()
    options = trials.options()
    unit = fit.settings["catch_unit"] or "in the catches' unit"
    if trials.advised:
        e = in_year(record, "E_year", first, limit.year)
        effort = recorded_total(limit, "effort") if len(own.design.fishing_fleets) == 1 else np.nan
        lines = words.of_limit(trials, effort, unit, judgement)
        lines += _status(limit, e, judgement).lines(judgement, prob)
    else:
        lines = [f"No limit and no verdict on the stock, because {judgement.because()}."]
    lines.append(words.of_msy(trials, rows, unit))
    shown = limit.place + 1
    f = record.values("F_year", first)[stored_rows(record), :shown]
    history = (own.spawners[:shown] / own.threshold).T, f / own.target_f[:, None]
    return Outlook(
        rows=rows,
        options=options,
        rules=rules,
        lines=lines,
        of_rules=words.of_rules(trials, rules, unit),
        warnings=words.doubts(own),
        methods=words.methods(trials),
        units=(unit, abundance.spawners_unit(own.design)),
        points=own.names,
        history=(*history, own.design.years.labels[:shown]),
    )
