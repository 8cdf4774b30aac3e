"""Each sex's results per recruit, its reference points, and what each scenario does to it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from shrimpbayes.advice.against_e import against_e, isopleths, other_deaths
from shrimpbayes.advice.scenarios import Scenario
from shrimpbayes.biology.per_recruit import beverton_holt_yield
from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit.cohorts import PerRecruit, Regime, per_recruit
from shrimpbayes.per_recruit.inputs import Draws
from shrimpbayes.per_recruit.reference_points import FROM_UNFISHED, TARGET_SPR, Curves
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.samples.effort import Effort


def outputs(results: PerRecruit, priced: bool) -> dict[str, Array]:
    """The results per recruit by the names that the tables use. Value needs prices."""
    named = dict(zip(("yield", "value", "biomass", "spawners"), results, strict=True))
    return {name: values for name, values in named.items() if priced or name != "value"}


def _points(draws: Draws, curves: Curves, prob: float) -> tuple[pd.DataFrame, dict[str, Array]]:
    """The reference points as F and as E: a table of their intervals, and their draws."""
    f = draws["F"]
    m = draws["M"]
    natural = other_deaths(draws)
    ratios = {
        "max": curves.f_max(),
        "0.1": curves.f_01(),
        "40%": curves.f_at_spr(TARGET_SPR),
        "_half_biomass": curves.f_half_biomass(),
    }
    points = {}
    rows = []
    for suffix, ratio in ratios.items():
        point = ratio * m
        past = {"p_past": float(np.mean(f > point)), "missing": float(np.isnan(point).mean())}
        for name, values in ((f"F{suffix}", point), (f"E{suffix}", point / (point + natural))):
            points[name] = values
            rows.append({"quantity": name, **interval_row(values, prob), **past})
    return pd.DataFrame(rows), points


def _against_f(draws: Draws, curves: Curves, now: dict[str, Array], prob: float) -> pd.DataFrame:
    """Each output along a grid of F: yield and value over today's, the others over the unfished."""
    grid = np.linspace(0, 2 * np.median(draws["F"] + draws["M"]), 41)
    rows = []
    for name, along in outputs(curves.results, "value" in now).items():
        base = now[name] if name in ("yield", "value") else along[:, 0]
        ratios = curves.between(along, grid / draws["M"][:, None]) / base[:, None]
        rows += [
            {"output": name, "F": f, **interval_row(column, prob)}
            for f, column in zip(grid, ratios.T, strict=True)
        ]
    return pd.DataFrame(rows)


def _effects(changes: list[Scenario], changed: dict[str, Array], prob: float) -> pd.DataFrame:
    """A row for each scenario and output, over today's."""
    rows = []
    for index, change in enumerate(changes):
        for name in changed:
            if name == "biomass":
                continue
            ratio = changed[name][:, index] / changed[name][:, 0]
            rows.append(
                {
                    "kind": change.kind,
                    "scenario": change.label,
                    "output": name,
                    **interval_row(ratio, prob),
                    "mean": float(ratio.mean()),
                    "p_increase": float(np.mean(ratio > 1 + 1e-5)),
                }
            )
    return pd.DataFrame(rows)


def sex_tables(
    draws: Draws,
    today: Effort,
    changes: list[Scenario],
    changed: PerRecruit,
    prices: Mapping[float, float] | None,
    prob: float,
) -> dict[str, pd.DataFrame]:
    """One group's part of each table of `Advice`, from its results under the `changes`."""
    f = draws["F"]
    m = draws["M"]
    curves = Curves(
        per_recruit(draws, [Regime(ratio * m, today) for ratio in FROM_UNFISHED], prices)
    )
    named = outputs(changed, bool(prices))
    now = {name: values[:, 0] for name, values in named.items()}
    winf = draws["weight_a"] * draws["Linf"] ** draws["weight_b"]
    results = now | {
        "yield_beverton_holt": winf
        * beverton_holt_yield(f, m, draws["K"], draws["L50"] / draws["Linf"]),
        "biomass_left": now["biomass"] / curves.results.biomass[:, 0],
        "SPR": now["spawners"] / curves.results.spawners[:, 0],
    }
    table, points = _points(draws, curves, prob)
    return {
        "per_recruit": pd.DataFrame(
            [{"quantity": name, **interval_row(values, prob)} for name, values in results.items()]
        ),
        "reference_points": table,
        "scenarios": _effects(changes, named, prob),
        "curves": _against_f(draws, curves, now, prob),
        "against_e": against_e(draws, curves, prob),
        "isopleths": isopleths(draws, today),
        "draws": pd.DataFrame({"F": f, "M": m, **results, **points}).assign(
            E=f / (f + other_deaths(draws)), L50=draws["L50"]
        ),
    }
