"""The methods of any fit: its analysis's own, then its priors, its sampling and its software."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from shrimpbayes.catalogue import analysis_of
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.report.document import Block, Heading, Table, for_print
from shrimpbayes.results.doubts import MOSTLY_PRIOR, share_narrowed
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name, is_main, symbol
from shrimpbayes.results.record import is_users_run
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.wording import group_name, number


def _either(values: Iterable[float | None]) -> str:
    return " or ".join(dict.fromkeys(f"{value:g}" for value in values if value))


def _formula(fit: Fit) -> str:
    """The sentence on M's default prior, or "" if the fit did not use it."""
    formulas = fit.record.details.m_formulas
    if not formulas:
        return ""
    centre = "Srinath's formula (M = 0.4603 + 1.4753 K)"
    if any(formula["pauly"] for formula in formulas):
        pauly = f"Pauly's formula (Pauly 1980) at {fit.settings['temperature']:g} °C"
        centre = f"the geometric mean of {pauly} and {centre}"
        if not all(formula["pauly"] for formula in formulas):
            centre += " (or on the latter alone, where Pauly's did not apply)"
    if factors := _either(formula["factor"] for formula in formulas):
        centre += f", times {factors} for its bias in fish with a measured M (Then et al. 2015)"
    if any(formula["penaeids"] for formula in formulas):
        centre += ", drawn towards five direct estimates for penaeids"
    if errors := _either(formula["error"] for formula in formulas):
        centre += f", with an SD of {errors} on the log scale"
    return f"The prior for M was log-normal, centred on {centre}, and cut off at Z."


def _prior_in_words(prior: str) -> str:
    family = prior.partition("(")[0]
    names = {"lognormal": "log-normal", "logt": "log-t", "vonmises": "von Mises"}
    return names.get(family, family) + (" " + prior[len(family) :] if "(" in prior else "")


def _parameter_label(name: str, group: str, by_group: bool) -> str:
    if not by_group:
        return symbol(name)
    return f"{symbol(name)}, {group_name(group).lower() if label_sex(group) else group}"


def prior_table(fit: Fit, main: bool = True) -> Table:
    """The table of the main parameters' priors, or else of the nuisance parameters'."""
    rows = fit.record.tables["priors"]
    rows = rows[
        [(is_main(name) or name in ("M_size_ratio", "N_end")) == main for name in rows["parameter"]]
    ]
    leans = judgement_of(fit.record).leans_on_m
    learnt = []
    for name, variance_kept in zip(rows["parameter"], rows["kept"], strict=True):
        text = "" if np.isnan(variance_kept) else f"{share_narrowed(variance_kept):.0%}"
        if text and name == "M" and leans:
            text += " (leans on the prior)"
        elif text and name != "M" and variance_kept > MOSTLY_PRIOR:
            text += " (mostly prior)"
        learnt.append(text)
    by_group = rows["group"].nunique() > 1
    cells = {
        "Parameter": [
            _parameter_label(name, group, by_group)
            for name, group in zip(rows["parameter"], rows["group"], strict=True)
        ],
        "Prior": list(map(_prior_in_words, rows["prior"])),
        "90% of it": [
            f"{number(lower)} to {number(upper)}"
            for lower, upper in zip(rows["lower"], rows["upper"], strict=True)
        ],
        "Narrowed by": learnt,
        # The default source marks a user's prior. Fits store it, at times with more after it.
        "Source": [
            for_print(source).replace(Prior.source, "the authors") for source in rows["source"]
        ],
    }
    caption = (
        f"The priors{'' if main else ' of the nuisance parameters'}. A log-normal is given by its"
        " median and the SD of its log, a log-t (5 degrees of freedom) likewise, and the others by"
        ' their mean and SD or their usual parameters. "Narrowed by" is the share of the prior\'s'
        " width that the data took away."
    )
    return Table(caption, pd.DataFrame(cells))


def _sampling_sentences(fit: Fit) -> str:
    """The sentences on sampling, with the main estimates' convergence if they have any."""
    if "sample_stats" not in fit.record.arrays:
        return ""
    table = fit.record.tables["diagnostics"].dropna()
    versions = fit.versions
    shown = (
        table[[QUANTITIES[base_name(name)].headline for name in table["parameter"]]]
        if len(table)
        else table
    )
    draws = fit.record.posterior.sizes["chain"] * fit.record.posterior.sizes["draw"]
    text = (
        "The posterior was sampled by the No-U-Turn Sampler (Hoffman & Gelman 2014) in nutpie"
        f" {versions['nutpie']}, on a density compiled by Numba {versions['numba']}, keeping"
        f" {draws:,} draws."
    )
    if is_users_run(fit.record):
        text = f"The run had {draws:,} draws."
    if not len(shown):
        return text
    return text + (
        f" For the main estimates R-hat was at most {shown['r_hat'].max():.3f} and the bulk"
        f" effective sample size at least {shown['ess'].min():.0f} (Vehtari et al. 2021)."
    )


def methods(fit: Fit, prob: float) -> list[Block]:
    settings = fit.settings
    versions = fit.versions
    blocks = list(analysis_of(fit.kind).methods(fit))
    headed = any(isinstance(block, Heading) for block in blocks)
    if "priors" in fit.record.tables:
        blocks += [_formula(fit), prior_table(fit)]
    return [
        *blocks,
        Heading("Computation") if headed else "",
        _sampling_sentences(fit),
        *analysis_of(fit.kind).computation_notes(fit),
        f"Results are medians with equal-tailed {prob * 100:g}% credible intervals, from"
        f" shrimpbayes {versions['shrimpbayes']} (ArviZ {versions['arviz']}, Python"
        f" {versions['python']}; seed {settings.get('split_seed', settings['seed'])}).",
    ]
