"""Giving a fit of an earlier release the fields that today's have.

Each step works on the fit's JSON, as plain dictionaries. Where a release stored a fact only in a
sentence, the step reads it from that sentence.
"""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd
import xarray as xr

from shrimpbayes.results.details import FormulaFacts
from shrimpbayes.results.last_year import YEARS_FOR_BIOMASS
from shrimpbayes.results.learning import can_split_z, learnt_from
from shrimpbayes.samples.effort import season_in_words

#: The revision of a fit's fields. Release 0.5 wrote 1. A fit with no revision counts as 0.
REVISION = 2


@dataclass(frozen=True)
class _SavedFit:
    arrays: dict[str, xr.Dataset]
    tables: dict[str, pd.DataFrame]
    about: dict[str, Any]

    @property
    def posterior(self) -> xr.Dataset:
        return self.arrays["posterior"]

    @property
    def details(self) -> Any:
        return self.about["details"]

    @property
    def settings(self) -> Any:
        return self.about["settings"]


def _m_formulas(fit: _SavedFit) -> list[FormulaFacts]:
    priors = fit.tables.get("priors", {})
    errors = re.findall(r"formula, ([\d.]+)\)", " ".join(priors.get("prior", [])))
    formulas = []
    for source in (*fit.about["notes"], *priors.get("source", [])):
        if "Srinath" in source:
            factor = re.search(r"([\d.]+) times (?:Srinath|the geometric)", source)
            facts = FormulaFacts(
                factor=float(factor[1]) if factor else None,
                error=float(errors[0]) if errors else None,
                pauly="geometric mean" in source,
                penaeids="measured penaeid" in source,
            )
            if facts not in formulas:
                formulas.append(facts)
    return formulas


def _outdated(fit: _SavedFit) -> list[str]:
    posterior = fit.posterior
    formulas = fit.details["m_formulas"]
    before_0_4 = fit.about["versions"]["shrimpbayes"].startswith(("0.1.", "0.2.", "0.3."))
    faults = {
        "prior for M": formulas and not any(formula["factor"] for formula in formulas),
        "one selectivity": "male_M_ratio" in posterior and "male_L50_ratio" not in posterior,
        "parts of years": "F_sd" in posterior and "headline_months" not in fit.details,
        "no history": "F_year" in posterior and posterior.sizes["year"] > 3,
        "narrow intervals": fit.about["kind"] == "lengths" and before_0_4,
    }
    return [fault for fault, applies in faults.items() if applies]


def _to_revision_1(fit: _SavedFit) -> None:
    """Releases up to 0.4 kept some facts only as sentences."""
    about = fit.about
    details = fit.details
    details["m_formulas"] = _m_formulas(fit)
    details["outdated"] = _outdated(fit)
    if about["kind"] in ("lengths", "catch curve"):
        details["learnt"] = learnt_from(fit.arrays, fit.tables)
    if about["kind"] == "lengths":
        details["raised"] = any("look raised" in note for note in about["notes"])
        noted_as_simulated = "These lengths are simulated." in about["notes"]
        details["simulated"] = noted_as_simulated or "simulated" in about["name"]
        details["sizes_seen"] = "cells" in fit.tables or "sorting_sd" in fit.posterior
        # This sentence is now made from the fields.
        about["findings"] = [
            text for text in about["findings"] if not text.startswith("M, F and E")
        ]
        # M < Z alone narrows M's prior, and release 0.3 took that for learning from the data.
        if not can_split_z(fit.tables):
            about["leaning"] = ["M", "F", "E"]


def _errors_added_after_sampling(fit: _SavedFit) -> list[str]:
    """Release 0.4 had these in place of a term for the model's discrepancy."""
    details = fit.details
    if "l50_error" not in details:
        return []
    linf_sd, k_sd = details["growth_error"]
    up_to = "up to " if len(details["together"]) > 1 else ""
    season = ""
    if fit.settings["seasonal"] and "WP" in fit.posterior and fit.posterior["WP"].notnull().any():
        season = "{:g} in C, {:g} years in WP, ".format(*details["season_error"])
    return [
        "To allow for the model's own error, the estimates carry further errors, within their"
        f" priors. Their SDs are {up_to}{linf_sd:.1%} in L∞, {up_to}{k_sd:.0%} the other way in K,"
        f" {season}and {details['l50_error']:.0%} in L50."
    ]


def _steady_f(fit: _SavedFit) -> list[str]:
    """Without records of the fishery, F had no trend and no season of its own."""
    ways = []
    if fit.settings["monthly_effort"]:
        ways.append("proportional to the stated monthly effort")
    if closed_season := fit.settings["closed_season"]:
        ways.append(f"zero in the closed season ({season_in_words(closed_season)})")
    return [f"Through time F was {' and '.join(ways) or 'constant through the year'}."]


def _constant_m(fit: _SavedFit) -> list[str]:
    sentences = []
    if "steady_f_error" in fit.details:
        sentences.append(
            "As real effort is not steady, F carries a further error with an SD of"
            f" {fit.details['steady_f_error']:.0%}, within the prior for Z."
        )
    sentences.append("Natural mortality M was the same at all lengths.")
    if "lumpiness" in fit.posterior:
        sentences.append("The smallest animals could be more or less numerous than M implies.")
    return sentences


def _dirichlet_counts(fit: _SavedFit) -> list[str]:
    """As in releases 0.1 and 0.2."""
    sentences = [
        "Counts were Dirichlet-multinomial, and each sample could lean towards small or large"
        " animals."
    ]
    most = fit.details.get("most_animals")
    if most and fit.tables["cells"].groupby(["group", "date"])["count"].sum().max() > most:
        sentences.append(f"Samples of more than {most:g} animals were scaled down to that size.")
    return sentences


def _weights_of_solutions(fit: _SavedFit) -> list[str]:
    """Release 0.1 had no bootstrap, and up to 0.3 it was of the length samples alone."""
    text = (
        "Separate solutions were searched for from scattered starting points, sampled one by one,"
        " and weighed by bridge sampling (Meng & Wong 1996)"
    )
    if "converged" in fit.tables["solutions"]:
        text += (
            ", averaged over a Bayesian bootstrap (Rubin 1981; Huggins & Miller 2023) of the"
            " samples"
        )
    return [f"{text}."]


def _methods_of_first_model(fit: _SavedFit) -> dict[str, list[str]]:
    """`StockDetails.earlier_methods` for the releases up to 0.4."""
    posterior = fit.posterior
    methods = {
        "discrepancy": _errors_added_after_sampling(fit),
        "natural mortality": _constant_m(fit),
    }
    if "F_sd" not in posterior:
        methods["F through time"] = _steady_f(fit)
    if "cells" in fit.tables and "lumpiness" not in posterior:
        methods["counts"] = _dirichlet_counts(fit)
    if "sexes" in fit.tables and "male_L50_ratio" not in posterior:
        methods["sexes"] = [
            "The sexes had their own growth and M, and shared recruitment, selectivity and F."
        ]
    if fit.tables["solutions"]["solution"].max() > 1 and "F_over_F01" not in posterior:
        methods["search"] = _weights_of_solutions(fit)
    return methods


def _season_months(fit: _SavedFit) -> list[str] | None:
    """Release 0.3 had no headline years, and took the season from the months sampled."""
    if headline := fit.details.get("headline_months"):
        return list(headline[str(fit.posterior["group"].values[0])])
    if "samples" in fit.tables:
        months = fit.tables["samples"]["date"].to_numpy().astype("datetime64[M]")
        return [str(months.min()), str(months.max())]
    return None


def _to_revision_2(fit: _SavedFit) -> None:
    """Up to release 0.5, how a fit was made had to be told from what it held."""
    details = fit.details
    if "F_month" in fit.posterior:
        details["season_months"] = _season_months(fit)
    if fit.about["kind"] == "split":
        details["one_m"] = "together" in details  # as from release 0.5
    if fit.about["kind"] != "lengths":
        return
    fit.settings.setdefault("separate_sexes", True)  # as all fits were before release 0.3
    if "model" not in details:
        details["model"] = 1
        details["earlier_methods"] = _methods_of_first_model(fit)
    if "B_over_B40" in fit.posterior:
        # Release 0.4 did not say which of a fit's years have catches.
        years = details.get("years_of_catches", fit.posterior["year"].values)
        details["has_biomass_point"] = len(years) >= YEARS_FOR_BIOMASS


def migrate(
    arrays: dict[str, xr.Dataset], tables: dict[str, pd.DataFrame], about: dict[str, Any]
) -> None:
    """Bring the JSON of a fit that has just been read up to date, in place."""
    revision = about.get("revision", 0)
    for step in (_to_revision_1, _to_revision_2)[revision:]:
        step(_SavedFit(arrays, tables, about))
    about["revision"] = max(revision, REVISION)
