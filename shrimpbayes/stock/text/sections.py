"""The sections of a stock's methods, in order."""

import numpy as np

from shrimpbayes.priors.distributions import Prior
from shrimpbayes.report.document import Block, Break, Heading, gap
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.quantities import symbol
from shrimpbayes.samples.stages import FROM_STAGES
from shrimpbayes.stock.text import model, observations
from shrimpbayes.stock.text.earlier_models import as_fitted
from shrimpbayes.wording import listed, number


def _maturity(fit: Fit) -> str:
    if not fit.settings["maturity"]:
        return "assumed to be 45–75% of L∞"
    prior = Prior(**fit.settings["maturity"])
    unit = fit.settings["unit"]
    low, high = prior.quantile(np.array([0.05, 0.95]))
    words = f"taken as {number(low)} {unit}"
    if low < high:
        words = f"taken as {number(low)} to {number(high)} {unit} (90% interval)"
    return f"{words}, as {FROM_STAGES}" if prior.source == FROM_STAGES else words


def _reference_points(fit: Fit) -> list[Block]:
    if "SPR" not in fit.record.posterior:
        return []
    spawners = "females' mature biomass" if "F" in fit.groups else "mature biomass"
    return [
        Heading("Reference points"),
        "For each posterior draw a recruit was followed through its life by Thompson and Bell's"
        " method (Sparre & Venema 1998), with the fitted growth, mortality, selectivity and"
        f" seasons. The spawning potential ratio (SPR) is the {spawners} per recruit over the"
        " unfished. F40% is the F that gives an SPR of 0.4, and at F0.1 more effort adds a tenth of"
        f" the yield that the first did. The length at maturity was {_maturity(fit)}.",
    ]


def _origin_of_priors(fit: Fit) -> list[str]:
    """Where the priors for L∞, K and L50 came from, if not from the user."""
    stated = fit.settings["priors"]
    species = fit.settings.get("species")
    fleets = StockDetails.of(fit.record).fleets
    from_data = []
    if "cells" in fit.record.tables:
        if not (species or "Linf" in stated):
            from_data.append("that for L∞ on the largest lengths")
        if (not fleets or fleets[0]["sizes"] == "lengths") and "L50" not in stated:
            from_data.append("that for L50 on the smaller lengths")
    from_species = [symbol(name) for name in ("Linf", "K") if species and name not in stated]

    sentences = []
    if from_data:
        sentences.append(
            f"Weak priors were centred on the data themselves: {' and '.join(from_data)}."
        )
    if from_species:
        sentences.append(
            f"The priors for {' and '.join(from_species)} came from a hierarchical model of"
            " published estimates in SeaLifeBase."
        )
    return sentences


def _users_run(swapped: list[str]) -> str:
    text = "The authors extended and sampled this model in PyMC"
    if swapped:
        components = listed(name.replace("_", " ") for name in swapped)
        text += f", with their own function for {components}"
    return f"{text}. {gap('describe the changes and the sampler')}"


def _solutions(fit: Fit) -> list[str]:
    tables = fit.record.tables
    opening = "Separate solutions were searched for from scattered starting points"
    if tables["solutions"]["solution"].max() == 1:
        return [f"{opening}, and one was found to matter."]
    resampled = "data" if {"periods", "tags"} & tables.keys() else "samples"
    return [
        f"{opening}, sampled one by one, and weighed by bridge sampling (Meng & Wong 1996),"
        f" averaged over a Bayesian bootstrap (Rubin 1981; Huggins & Miller 2023) of the"
        f" {resampled}."
    ]


def search(fit: Fit) -> list[Block]:
    """How the posterior and the classical estimates were computed."""
    swapped = StockDetails.of(fit.record).own_model
    blocks: list[Block] = []
    blocks += as_fitted(fit, "search", _solutions) if swapped is None else [_users_run(swapped)]
    if "classical" in fit.record.tables:
        seasonal_form = " (Pauly 1990)" if fit.settings["seasonal"] else ""
        blocks.append(
            "Point estimates for comparison came from ELEFAN I (Pauly & David 1981) and a"
            f" regression catch curve{seasonal_form}."
        )
    return blocks


def methods(fit: Fit) -> list[Block]:
    return [
        Heading("Data"),
        *observations.data(fit),
        Heading("Growth and recruitment"),
        *model.growth(fit),
        Break(),
        *model.recruitment(fit),
        Heading("Mortality and selectivity"),
        *model.mortality(fit),
        Heading("Observation model"),
        *observations.lengths(fit),
        *observations.sexes_and_tags(fit),
        *observations.catches(fit),
        *observations.other_gears(fit),
        *_reference_points(fit),
        Heading("Priors"),
        *_origin_of_priors(fit),
    ]
