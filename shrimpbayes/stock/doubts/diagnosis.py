"""Judging one stock's draws: convergence, priors, solutions, and where E came from."""

from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.lengths import NAMES
from shrimpbayes.priors.natural_mortality import draw_below
from shrimpbayes.results.doubts import (
    UNCONVERGED,
    Doubt,
    convergence,
    formula_conflict,
    movement,
    narrowed,
    prior_findings,
)
from shrimpbayes.results.draft import Draft, prior_row
from shrimpbayes.results.intervals import interval, unwrap
from shrimpbayes.results.learning import learnt_from
from shrimpbayes.results.quantities import QUANTITIES
from shrimpbayes.results.record import parameters
from shrimpbayes.sampling.convergence import allocate, diagnose, mixed
from shrimpbayes.sampling.strata import shortfalls
from shrimpbayes.stock.doubts import length_doubts
from shrimpbayes.stock.doubts.catchability import resting_on_trend, trend_note
from shrimpbayes.stock.doubts.disagreement import disagreements
from shrimpbayes.stock.fitting.posterior import StockDraws, priors_of
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.series import source_name
from shrimpbayes.stock.projection.several_fleets import as_reported
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import spans
from shrimpbayes.stock.spec.years import months_in_words

#: The printed table, all of which must converge.
JUDGED = ("Linf", "K", "C", "WP", "Z", "M", "M_m", "F", "E", "L50")
_SHARED = ("C", "WP", "M_m")
#: M leans on its prior while the data have narrowed it by less than this share.
_LEANING = 0.5


def monitored(design: Design, points: Array) -> list[Array]:
    values = as_reported(design, draws.scalars(design, points))
    if values["C"].any():
        values["WP"] = unwrap(values["WP"])
    males = draws.of_sex(values, male=True) if design.two_sexes else {}
    shown = [values[name] for name in JUDGED if name in values]
    return shown + [males[name] for name in JUDGED if name in males and name not in _SHARED]


def _movement_of_m(part: StockDraws) -> dict[str, float]:
    """Against its prior given the fitted growth and Z.

    Moving the formula's centre with K, and cutting M off at Z, are not learning about M.
    """
    priors = part.design.priors
    rng = np.random.default_rng(0)
    own = part.values[part.design.groups[0]]
    if priors.formula:
        centre = priors.formula.centre(own["Linf"], own["K"])
        unlearnt = draw_below(rng, centre, priors.formula.error, own["Z"]).ravel()
    else:
        drawn = np.sort(priors["M"].draw(rng, 20_000))
        below_z = np.maximum(np.searchsorted(drawn, own["Z"].ravel()), 1)
        unlearnt = drawn[rng.integers(below_z)]
    return movement(unlearnt, own["M"].ravel())


def _priors(group: str, part: StockDraws) -> list[dict[str, Any]]:
    priors = priors_of(part.design, group)
    own = part.values[group]
    described = priors.describe()
    male = group in part.design.groups[1:]
    names = [name for name in QUANTITIES if name in described and name in own]
    if male:  # the rest stands under the females
        names = [
            name
            for name in names
            if name in ("Linf", "K") or name not in part.values[part.design.groups[0]]
        ]
    rows = {
        name: prior_row(group, name, described[name], part.prior[group][name], own[name])
        for name in names
        if np.isfinite(own[name]).all()
    }
    if not male:
        rows["M"]["kept"] = _movement_of_m(part)["kept"]
        if priors.formula:
            rows["M"]["conflict"] = np.nan
    return list(rows.values())


def _solutions(group: str, part: StockDraws) -> list[dict[str, Any]]:
    """Each solution's weight and medians, and whether all its regions have draws enough."""
    design = part.design
    mixture = part.mixture
    rows = []
    if mixture is None:
        drawn = draws.of_sex(as_reported(design, part.states.scalars), group in design.groups[1:])
        medians = {n: interval(drawn[n], 0.9, n == "WP")[0] for n in JUDGED if n != "M_m"}
        return [{"group": group, "solution": 1, "weight": 1.0, **medians, "converged": True}]
    values = draws.of_sex(
        as_reported(design, draws.scalars(design, mixture.points)), group in design.groups[1:]
    )
    short = shortfalls(mixture, monitored(design, mixture.points))
    for number in np.unique(mixture.solution):
        own = np.flatnonzero(mixture.solution == number)
        weights = mixture.weights[own]
        source = own[allocate(weights / weights.sum(), mixture.source.shape[1])]
        row = {"group": group, "solution": number + 1, "weight": weights.sum()}
        for name in (name for name in JUDGED if name != "M_m"):
            row[name] = interval(mixed(values[name], source), 0.9, name == "WP")[0]
        rows.append(row | {"converged": bool((short[own] < 1).all())})
    return rows


def _missing_large(design: Design, own: dict[str, Array], unit: str) -> list[Doubt]:
    """One fleet may miss the large animals, so long as another finds them."""
    measured = [fleet for fleet in design.fleets if fleet.measured]
    if measured != [design.fleet]:
        own = {"Linf": own["Linf"]}
    largest = max(measured, key=lambda fleet: fleet.frequencies.quantile(0.99))
    return length_doubts.missing_large(own, largest.frequencies, unit)


def _judge(draft: Draft, group: str, part: StockDraws, shared: list[Doubt]) -> None:
    """Doubts about the `shared` parts of a stock are added to those of its first group."""
    design = part.design
    mixture = part.mixture
    own = part.values[group]
    male = group in design.groups[1:]
    counted = design.sampled.frequencies
    given = [*draft.settings["priors"], *(n for n in ("broods", "species") if draft.settings[n])]
    priors = draft.add_rows("priors", _priors(group, part))
    solutions = draft.add_rows("solutions", _solutions(group, part))
    rows = [
        {"group": group, "parameter": name, **diagnose(unwrap(v) if name == "WP" else v)._asdict()}
        for name, v in parameters(draft.arrays["posterior"], group)
    ]
    diverging = mixture.diverging if mixture else float(part.stats[..., 0].mean())
    doubts = convergence(draft.add_rows("diagnostics", rows), JUDGED, 0 if male else diverging)
    # A uniform prior on C or WP claims nothing, and a C near zero leaves WP rightly unknown.
    judged = [n for n in NAMES if n not in ("C", "WP") or design.priors[n].family != "uniform"]
    if not design.sampled.measured:  # growth and L50 are then meant to be mostly prior
        assumed = prior_findings(priors, ("Linf", "K", "L50"))
        doubts += [doubt for doubt in assumed if doubt.grave]
        judged = ["Z", "M"]
    doubts += prior_findings(priors, (*judged, "M_m"))
    if design.sampled.measured:
        lengths = counted.of_sex(int(male)) if design.two_sexes else counted
        doubts += length_doubts.beyond_linf(own["Linf"], lengths, draft.settings["unit"], given)
    if not male:
        if not solutions["converged"].all():
            text = "Part of the posterior has too few effective draws. Raise --draws."
            shared.append(Doubt(text, UNCONVERGED))
        if design.priors.formula:
            shared += formula_conflict(own["M"] / np.exp(own["M_error"]), own["Z"])
            draft.add_formula(design.priors.formula)
        if design.sampled.measured:
            shared += _missing_large(design, own, draft.settings["unit"])
            shared += length_doubts.cut_off(counted, draft.settings["length_range"])
        for fleet in (fleet for fleet in design.fleets if fleet.measured):
            name = fleet.prefix + "lumpiness"
            shared += length_doubts.lumpy(
                own[name], design.priors[name], source_name(fleet, "histograms")
            )
        shared += disagreements(part)
        draft.doubt(group, shared)
        needed = float(np.median(spans(own, design.smallest, design.median)[1]))
        found = length_doubts.solutions_warning(solutions, given)
        found += length_doubts.outliving(needed, design.grid.old_age, draft.settings["preset"])
        for fleet in (fleet for fleet in design.fleets if fleet.measured):
            found += length_doubts.poor_fit(
                own[fleet.prefix + "precision"], source_name(fleet, "histograms")
            )
        if design.priors.formula and not design.has_sizes:
            found.append(
                "With no sizes, M rests on the growth and the selectivity that are assumed. On the"
                " one real stock tried, it came out over twice the published value, and its"
                " interval missed that. Check M against lengths, or give --prior M=LOW:HIGH."
            )
        if design.sampled.measured:
            found += length_doubts.sampling_warnings(design.fleets)
            if mixture:
                peaks = draws.scalars(design, mixture.peaks)
                draft.note(group, length_doubts.runner_up_note(peaks, own["K"], given))
            if "cohort_cv" not in design.priors.named:
                draft.notes += length_doubts.long_series_note(counted)
        draft.warn(group, found)
    draft.doubt(group, doubts)


def _leans_on_m(part: StockDraws) -> bool:
    """Whether the split of Z comes from the prior for M, and not from the data."""
    design = part.design
    survey = part.design.fleets[-1]
    surveyed = survey.is_survey and len(survey.periods) and len(design.fleet.periods)
    if not (design.fleet.has_effort or surveyed):
        return True
    return narrowed(_movement_of_m(part)["kept"]) < _LEANING


def part_years(design: Design) -> list[str]:
    """Fishing has seasons, so a part of a year must not pass for the whole."""
    years = design.years
    if "F_sd" not in design.priors.named or not years.left_over:
        return []
    if years.headline[0] < years.covered[0]:
        before = months_in_words((years.headline[0], years.covered[0]))
        return [
            f"There is less than a year of samples and catches, so F in {before} rests on any"
            " effort recorded then, and on the model."
        ]
    parts = " and ".join(map(months_in_words, years.left_over))
    return [
        f"Results by year leave out {parts}, as only whole years are given. --year-starts MONTH"
        " moves the years."
    ]


def unrecorded_effort(design: Design, e: Array) -> list[str]:
    """Where most of Z is F, a change in fishing that nothing recorded moves Z the most."""
    if "F_sd" in design.priors.named or design.fleet.is_survey or np.median(e) < 0.5:
        return []
    return [
        "With no record of the fishery, Z allows for only the usual changes in effort. If effort"
        " changed much between seasons or years, Z's interval may be too narrow. Give --catch"
        " or --monthly-effort if you can."
    ]


def _of_fleets(design: Design) -> list[str]:
    if len(design.fleets) == 1:
        return []
    sentences = []
    for fleet in design.fishing_fleets:
        if not len(fleet.counts):
            who = f"the catch of {fleet.name}" if fleet.name else "the fishery's catch"
            sentences.append(
                f"No sizes are known from {who}, so its selectivity comes from a prior. F, E and"
                " SPR rest on that."
            )
    if len(design.fishing_fleets) > 1:
        sentences.append(
            "F is the most that any size meets from all fleets together. The plain L50, the biomass"
            f" and the recruits are those of {design.fleet.name}, which lands most."
        )
    return sentences


def judge_stocks(draft: Draft, parts: dict[str, StockDraws]) -> None:
    draft.details["learnt"] = learnt_from(draft.arrays, draft.tables)
    for part in parts.values():
        for group in part.design.groups:
            _judge(draft, group, part, [])
        first = part.design.groups[0]
        draft.details["learnt"][first]["M_before"] = _movement_of_m(part)["median"]
        if (trend := part.values[first].get("catchability_trend")) is not None:
            draft.note(first, [trend_note(trend)])
            draft.findings += resting_on_trend(trend, part.values[first]["E"])
        if _leans_on_m(part):
            draft.leaning[:] = ["M", "F", "E"]
        draft.notes += part_years(part.design)
        draft.notes += unrecorded_effort(part.design, part.values[first]["E"])
        draft.findings += _of_fleets(part.design)
        # Sexes fitted together stand or fall together.
        withheld = draft.details.get("withheld", {})
        if reasons := [
            reason for group in part.design.groups for reason in withheld.get(group, [])
        ]:
            withheld.update(dict.fromkeys(part.design.groups, reasons))
