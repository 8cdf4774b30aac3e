"""Judging each stock's draws: which checks are made, and in what order their sentences stand.

The numbers come from `evidence`, and the sentences from the other files here.
"""

import numpy as np
import pandas as pd

from shrimpbayes.priors.lengths import NAMES
from shrimpbayes.results.doubts import (
    UNCONVERGED,
    Doubt,
    convergence,
    formula_conflict,
    prior_findings,
)
from shrimpbayes.results.draft import Draft
from shrimpbayes.results.learning import learnt_from
from shrimpbayes.stock.doubts import assumptions, evidence, length_doubts
from shrimpbayes.stock.doubts.catchability import resting_on_trend, trend_note
from shrimpbayes.stock.doubts.disagreement import disagreements
from shrimpbayes.stock.fitting.monitoring import JUDGED
from shrimpbayes.stock.fitting.posterior import StockDraws
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.series import source_name
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import spans

_TOO_FEW_DRAWS = Doubt(
    "Part of the posterior has too few effective draws. Raise --draws.", UNCONVERGED
)


def _stated_by_user(draft: Draft) -> list[str]:
    """The priors and options that the user has given, which no remedy should ask for again."""
    options = [name for name in ("broods", "species") if draft.settings[name]]
    return [*draft.settings["priors"], *options]


def _doubts_of_priors(design: Design, priors: pd.DataFrame) -> list[Doubt]:
    if not design.sampled.measured:  # growth and L50 are then meant to be mostly prior
        of_assumed = prior_findings(priors, ("Linf", "K", "L50"))
        grave = [doubt for doubt in of_assumed if doubt.grave]
        return grave + prior_findings(priors, ("Z", "M", "M_m"))
    # A uniform prior on C or WP claims nothing, and a C near zero leaves WP rightly unknown.
    flat = [name for name in ("C", "WP") if design.priors[name].family == "uniform"]
    return prior_findings(priors, tuple(name for name in (*NAMES, "M_m") if name not in flat))


def _missing_large(stock: StockDraws, unit: str) -> list[Doubt]:
    """One fleet may miss the large animals, so long as another finds them."""
    design = stock.design
    values = stock.first_sex
    if design.measured_fleets != [design.fleet]:  # the first fleet's dome is then no sign
        values = {"Linf": values["Linf"]}
    largest = max(design.measured_fleets, key=lambda fleet: fleet.frequencies.quantile(0.99))
    return length_doubts.missing_large(values, largest.frequencies, unit)


def _doubts_of_stock(draft: Draft, stock: StockDraws, solutions: pd.DataFrame) -> list[Doubt]:
    design = stock.design
    values = stock.first_sex
    doubts = [] if solutions["converged"].all() else [_TOO_FEW_DRAWS]
    if design.priors.formula:
        doubts += formula_conflict(values["M"] / np.exp(values["M_error"]), values["Z"])
    if design.sampled.measured:
        doubts += _missing_large(stock, draft.settings["unit"])
        doubts += length_doubts.cut_off(design.sampled.frequencies, draft.settings["length_range"])
    for fleet in design.measured_fleets:
        name = fleet.prefix + "lumpiness"
        histograms = source_name(fleet, "histograms")
        doubts += length_doubts.lumpy(values[name], design.priors[name], histograms)
    return doubts + disagreements(stock)


def _warnings_of_stock(draft: Draft, stock: StockDraws, solutions: pd.DataFrame) -> list[str]:
    """The warnings about a stock that never withhold a verdict."""
    design = stock.design
    values = stock.first_sex
    _, old_age = spans(values, design.smallest, design.median)
    warnings = length_doubts.solutions_warning(solutions, _stated_by_user(draft))
    warnings += length_doubts.lifespan_warnings(
        float(np.median(old_age)), design.grid.old_age, draft.settings["preset"]
    )
    for fleet in design.measured_fleets:
        histograms = source_name(fleet, "histograms")
        warnings += length_doubts.poor_fit(values[fleet.prefix + "precision"], histograms)
    warnings += assumptions.m_without_sizes(design)
    if design.sampled.measured:
        warnings += length_doubts.sampling_warnings(design.fleets)
    return warnings


def _add_notes_on_growth(draft: Draft, stock: StockDraws) -> None:
    design = stock.design
    if stock.mixture:
        peaks = draws.scalars(design, stock.mixture.peaks)
        note = length_doubts.runner_up_note(peaks, stock.first_sex["K"], _stated_by_user(draft))
        draft.note(design.groups[0], note)
    if "cohort_cv" not in design.priors.named:
        draft.notes += length_doubts.long_series_note(design.sampled.frequencies)


def _judge_group(draft: Draft, stock: StockDraws, group: str) -> None:
    """Add the group's tables and doubts. Doubts of the whole stock stand under its first group."""
    design = stock.design
    is_first = not design.is_male(group)
    priors = draft.add_rows("priors", evidence.prior_rows(stock, group))
    solutions = draft.add_rows("solutions", evidence.solution_rows(stock, group))
    diagnostics = draft.add_rows(
        "diagnostics", evidence.diagnostic_rows(draft.arrays["posterior"], group)
    )
    if is_first:
        if design.priors.formula:
            draft.add_formula(design.priors.formula)
        draft.doubt(group, _doubts_of_stock(draft, stock, solutions))
        draft.warn(group, _warnings_of_stock(draft, stock, solutions))
        if design.sampled.measured:
            _add_notes_on_growth(draft, stock)

    doubts = convergence(diagnostics, JUDGED, evidence.diverging_share(stock) if is_first else 0)
    doubts += _doubts_of_priors(design, priors)
    if design.sampled.measured:
        doubts += length_doubts.beyond_linf(
            stock.values[group]["Linf"],
            design.lengths_of(group),
            draft.settings["unit"],
            _stated_by_user(draft),
        )
    draft.doubt(group, doubts)


def _judge_stock(draft: Draft, stock: StockDraws) -> None:
    design = stock.design
    first = design.groups[0]
    values = stock.first_sex
    for group in design.groups:
        _judge_group(draft, stock, group)
    draft.details.learnt[first]["M_before"] = evidence.movement_of_m(stock)["median"]
    if "catchability_trend" in values:
        draft.note(first, [trend_note(values["catchability_trend"])])
        draft.findings += resting_on_trend(values["catchability_trend"], values["E"])
    if evidence.leans_on_m(stock):
        draft.leaning = ["M", "F", "E"]
    draft.notes += assumptions.part_years(design)
    draft.notes += assumptions.unrecorded_effort(design, values["E"])
    draft.findings += assumptions.of_several_fleets(design)

    # Sexes that are fitted together stand or fall together.
    withheld = draft.details.withheld
    reasons = [reason for group in design.groups for reason in withheld.get(group, [])]
    if reasons:
        withheld.update(dict.fromkeys(design.groups, reasons))


def judge_stocks(draft: Draft, stocks: dict[str, StockDraws]) -> None:
    draft.details.learnt = learnt_from(draft.arrays, draft.tables)
    for stock in stocks.values():
        _judge_stock(draft, stock)
    if draft.settings["gear"] == "logistic":
        draft.findings.append(assumptions.LOGISTIC_GEAR)
