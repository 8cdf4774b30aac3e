"""The sections of a stock's methods, in order."""

import numpy as np

from shrimpbayes.priors.distributions import Prior
from shrimpbayes.report.document import Block, Break, Heading, gap
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.quantities import symbol
from shrimpbayes.samples.stages import FROM_STAGES
from shrimpbayes.stock.text import model, observations
from shrimpbayes.wording import listed, number


def _status(fit: Fit) -> list[Block]:
    if "SPR" not in fit.record.posterior:
        return []
    maturity = "assumed to be 45–75% of L∞"
    if stated := fit.settings["maturity"]:
        low, high = Prior(**stated).quantile(np.array([0.05, 0.95]))
        span = f"{number(low)} to {number(high)}" if low < high else number(low)
        maturity = f"taken as {span} {fit.settings['unit']}" + " (90% interval)" * bool(low < high)
        maturity += f", as {FROM_STAGES}" * (stated["source"] == FROM_STAGES)
    sexed = "females' " * ("F" in fit.groups)
    return [
        Heading("Reference points"),
        "For each posterior draw a recruit was followed through its life by Thompson and Bell's"
        " method (Sparre & Venema 1998), with the fitted growth, mortality,"
        " selectivity and seasons."
        f" The spawning potential ratio (SPR) is the {sexed}mature biomass per recruit over the"
        " unfished. F40% is the F that gives an SPR of 0.4, and at F0.1 more effort adds a tenth of"
        f" the yield that the first did. The length at maturity was {maturity}.",
    ]


def _centred(fit: Fit) -> list[str]:
    """Where the priors for L∞, K and L50 came from, if not from the user."""
    given = fit.settings["priors"]
    species = fit.settings.get("species")
    own = []
    published = [name for name in ("Linf", "K") if species and name not in given]
    if "cells" in fit.record.tables and not (species or "Linf" in given):
        own.append("that for L∞ on the largest lengths")
    fleets = fit.record.details.get("fleets", [{"sizes": "lengths"}])
    if "cells" in fit.record.tables and fleets[0]["sizes"] == "lengths" and "L50" not in given:
        own.append("that for L50 on the smaller lengths")
    return [
        f"Weak priors were centred on the data themselves: {' and '.join(own)}." if own else "",
        (
            f"The priors for {' and '.join(map(symbol, published))} came from a hierarchical model"
            " of published estimates in SeaLifeBase."
            if published
            else ""
        ),
    ]


def _own_model(fit: Fit) -> str:
    if (swapped := fit.record.details.get("own_model")) is None:
        return ""
    parts = listed(name.replace("_", " ") for name in swapped) if swapped else ""
    return (
        "The authors extended and sampled this model in PyMC"
        + (f", with their own function for {parts}" if parts else "")
        + f". {gap('describe the changes and the sampler')}"
    )


def search(fit: Fit) -> list[str]:
    solutions = fit.record.tables["solutions"]
    tables = fit.record.tables
    text = "Separate solutions were searched for from scattered starting points"
    if solutions["solution"].max() == 1:
        text += ", and one was found to matter"
    else:
        text += ", sampled one by one, and weighed by bridge sampling (Meng & Wong 1996)"
        if "converged" in solutions:
            text += (
                ", averaged over a Bayesian bootstrap (Rubin 1981; Huggins & Miller 2023) of the"
            )
            others = "F_over_F01" in fit.record.posterior and {"periods", "tags"} & tables.keys()
            text += " data" if others else " samples"
    classical = (
        "Point estimates for comparison came from ELEFAN I (Pauly & David 1981) and a regression"
        f" catch curve{' (Pauly 1990)' * fit.settings['seasonal']}."
    )
    return [_own_model(fit) or f"{text}.", classical * ("classical" in tables)]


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
        *_status(fit),
        Heading("Priors"),
        *_centred(fit),
    ]
