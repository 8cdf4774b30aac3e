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
    catch_unit: str
    spawners_unit: str
    #: The names of the reference points, such as "F40%" and "B40%".
    f_point: str
    b_point: str
    #: For the Kobe plot: the spawners and F over their points (draw × year), and the years.
    history: tuple[Array, Array, list[str]]


def limit_of(
    fit: Fit, sexes: list[Draws], prior: Prior, risk: float, trigger: float, seed: int
) -> Limit:
    """The catch limit of a fit. `sexes` are its draws for results per recruit."""
    record = fit.record
    rows = stored_rows(fit.record)
    year = str(status_year(fit.record))
    (design,) = stored_designs(fit).values()
    stock = replace(stored_population(record, design), maturity=sexes[0]["maturity"][rows])
    stored_sexes = [{name: values[rows] for name, values in sex.items()} for sex in sexes]
    reference = Reference(
        StockRecruit(stock), stored_sexes, todays_season(record).effort, prior, seed
    )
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
    """The last whole year's catch as recorded, or as fitted if some of it is not recorded."""
    catch = recorded_total(limit, "catch")
    if np.isfinite(catch):
        return catch
    states = limit.reference.curve.stock.states
    time = states.design.time
    first = states.design.years.starts[limit.place]
    ends = day_starts(first + np.arange(2) * YEAR) - time.origin
    shares = time.overlap(ends[:1], ends[1:])[0] / np.diff(time.breaks)
    by_fleet = ((states.fished * states.stock) @ shares) * limit.loop.scales.T
    return float(np.median(by_fleet.sum(axis=1)))


def _rows(trials: Trials, group: str) -> pd.DataFrame:
    """The reference points, the status and the limit, in the columns of a fit's summary."""
    limit = trials.limit
    reference = trials.limit.reference
    year = limit.year
    coming = limit.year_label(0)
    spawners = reference.spawners[limit.place]
    to_weight = abundance.spawners_weighed(reference.curve.stock, limit.loop.scales[0])
    of_msy = {
        "MSY": reference.msy * limit.loop.scales[0],
        "F_msy": reference.f_msy,
        "B_msy": reference.b_msy * to_weight,
        f"F_over_Fmsy[{year}]": limit.f_today / reference.f_msy,
        f"B_over_Bmsy[{year}]": spawners / reference.b_msy,
        "steepness": reference.steepness,
    }
    others = {
        "F40": reference.f40,
        "B40": reference.b40 * to_weight,
        f"F_over_F40[{year}]": limit.f_today / reference.f40,
        f"B_over_B40[{year}]": spawners / reference.b40,
        f"spawners[{year}]": spawners * to_weight,
        f"catch_at_current_F[{coming}]": trials.at_todays_f.catch[:12].sum(axis=0),
        f"catch_at_target_F[{coming}]": limit.at_target.catch[:12].sum(axis=0),
    }
    rows = [
        {"parameter": name, **interval_row(values, trials.prob)}
        | {"note": ON_THE_PRIOR if name in of_msy and not reference.narrowed else ""}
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
    """The stock's status in the last whole year, against the reference points in use."""
    reference = limit.reference
    spawners = reference.spawners[limit.place]
    against = ""
    if not reference.narrowed and np.mean(spawners < reference.b_msy) > 0.5:
        against = "the spawners tend to be above B40% but below B at MSY"
    elif not reference.narrowed and judgement.fallen:
        against = FALLEN
    ratios = limit.f_today / reference.target_f, spawners / reference.threshold
    return Status(limit.year, *reference.names, *ratios, e, against)


def outlook_of(
    fit: Fit, limit: Limit, settings: LimitOptions, judgement: Judgement, prob: float
) -> Outlook:
    record = fit.record
    reference = limit.reference
    first = fit.groups[0]
    trials = Trials(limit, settings, _todays_catch(limit), not judgement.reasons(), prob)
    rows = _rows(trials, first)
    rules = trials.rules()
    options = trials.options()
    unit = fit.settings["catch_unit"] or "in the catches' unit"
    if trials.advised:
        e = in_year(record, "E_year", first, limit.year)
        effort = (
            recorded_total(limit, "effort") if len(reference.design.fishing_fleets) == 1 else np.nan
        )
        lines = words.of_limit(trials, effort, unit, judgement)
        lines += _status(limit, e, judgement).lines(judgement, prob)
    else:
        lines = [words.no_limit(judgement)]
    lines.append(words.of_msy(trials, rows, unit))
    f_point, b_point = reference.names
    shown = limit.place + 1
    f = record.values("F_year", first)[stored_rows(record), :shown]
    history = (reference.spawners[:shown] / reference.threshold).T, f / reference.target_f[:, None]
    return Outlook(
        rows=rows,
        options=options,
        rules=rules,
        lines=lines,
        of_rules=words.of_rules(trials, rules, unit),
        warnings=words.doubts(reference),
        methods=words.methods(trials),
        catch_unit=unit,
        spawners_unit=abundance.spawners_unit(reference.design),
        f_point=f_point,
        b_point=b_point,
        history=(*history, reference.design.years.labels[:shown]),
    )
