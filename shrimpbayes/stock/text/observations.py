"""The data, and how each kind enters the likelihood."""

import pandas as pd

from shrimpbayes.report.document import Block, Equation, italic
from shrimpbayes.results.details import FleetFacts, StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.effort import season_in_words
from shrimpbayes.sources import SURVEYS, Survey, surveys_with_index
from shrimpbayes.stock.text.earlier_models import as_fitted


def _span(table: pd.DataFrame) -> str:
    last = table["end"].max() - pd.Timedelta(days=1)
    return f"from {table['start'].min():%B %Y} to {last:%B %Y}"


def _survey_indices(fit: Fit) -> list[tuple[Survey, pd.DataFrame]]:
    tables = fit.record.tables
    return [(survey, tables[survey.index.stored_as]) for survey in surveys_with_index(tables)]


def _length_data(fit: Fit) -> list[str]:
    tables = fit.record.tables
    settings = fit.settings
    details = StockDetails.of(fit.record)
    of_species = f" of {italic(settings['species'])}" if settings.get("species") else ""
    if "cells" not in tables and "sorting_sd" in fit.record.posterior:
        return [f"No lengths{of_species} were used, so growth rests on its priors and the grades."]
    if "cells" not in tables:
        return [
            f"No lengths{of_species} were used, so growth and selectivity rest on their priors."
        ]
    rows = tables["cells"]
    if details.fleets:  # "cells" then holds the samples of only one of them
        names = ["data", *(survey.lengths.stored_as for survey in SURVEYS)]
        rows = pd.concat([tables[name] for name in names if name in tables])
    animals = "simulated animals" if details.simulated else "animals"
    sentences = [
        f"The data were the {settings['measure']} lengths ({settings['unit']}) of"
        f" {rows['count'].sum():,.0f} {animals}{of_species}, on {rows['date'].nunique()}"
        f" dates from {rows['date'].min():%B %Y} to {rows['date'].max():%B %Y}."
    ]
    if len(fit.record.stocks) > 1:
        sentences.append(f"Each group ({', '.join(fit.groups)}) was analysed separately.")
    if details.raised:
        sentences.append("Raised counts were first scaled down to about the numbers measured.")
    return sentences


def _catch_data(fit: Fit) -> str:
    catches = fit.record.tables["catches"]
    recorded = []
    if (catches["catch"] > 0).any():
        recorded.append("an index" if fit.settings["catch_unit"] == "index" else "catch")
    if (catches["effort"] > 0).any():
        recorded.append("effort")
    return (
        f"There were records of {' and '.join(recorded)} in {len(catches)} periods,"
        f" {_span(catches)}."
    )


def data(fit: Fit) -> list[str]:
    settings = fit.settings
    sentences = _length_data(fit)
    if settings["length_range"]:
        low, high = settings["length_range"]
        sentences.append(f"Only lengths from {low:g} to {high:g} {settings['unit']} were used.")
    if "catches" in fit.record.tables:
        sentences.append(_catch_data(fit))
    for survey, index in _survey_indices(fit):
        sentences.append(
            f"A {survey.name} gave an index on {len(index)} occasions, {_span(index)}."
        )
    if settings.get("length_weight"):
        a, b = settings["length_weight"]
        sentences.append(f"Weight in grams was taken as W = a L^b, with a = {a:g} and b = {b:g}.")
    if settings.get("total_length"):
        intercept, slope = settings["total_length"]
        sentences.append(
            f"Total length in mm was taken as {intercept:g} + {slope:g} times carapace length."
        )
    return sentences


def _counts(fit: Fit) -> list[Block]:
    blocks: list[Block] = [
        "The count in length class l of sample i was negative binomial,",
        Equation(r"y_{il} \sim \mathrm{NB}\left(n_i \, p_{il} \, e^{u_i(L_l)}, \; \phi \right)"),
        "where n is the number measured, p the class's share of the animals selected, and φ a"
        " precision that was scaled to the width of the classes. The smooth random effect u allowed"
        " each sample to favour some lengths, and was integrated out by Laplace's method.",
    ]
    if "haul" in fit.record.tables.get("data", ()):
        blocks.append("It was smaller for samples of more hauls.")
    if "lumpiness_ratio" in fit.record.posterior:
        blocks.append("Its SD could differ between small and large animals.")
    return blocks


def lengths(fit: Fit) -> list[Block]:
    return as_fitted(fit, "counts", _counts) if "cells" in fit.record.tables else []


def catches(fit: Fit) -> list[Block]:
    if "periods" not in fit.record.tables:
        return []
    if fit.settings["catch_unit"] == "index":
        return ["The index was log-normal about the stock selected, with AR(1) errors."]
    weight = "" if fit.settings["catch_unit"] == "numbers" else r"\, W(L_c(t))"
    return [
        "The catch in period j followed Baranov's equation, with AR(1) errors ε and a free scale"
        " q:",
        Equation(
            r"\log C_j = \log \left( q \int_j F(t) \sum_c N_c(t) \, s(L_c(t))"
            + weight
            + r" \, dt \right) + \varepsilon_j"
        ),
    ]


def _what_the_sexes_share(fit: Fit) -> list[str]:
    return [
        "The sexes had their own growth; their recruitment, selectivity, F and M were shrunk"
        " towards each other's."
    ]


def sexes_and_tags(fit: Fit) -> list[Block]:
    """What a second sex and tags added."""
    tables = fit.record.tables
    blocks: list[Block] = []
    if "sexes" in tables:
        blocks += as_fitted(fit, "sexes", _what_the_sexes_share)
        blocks.append(
            "Unsexed animals were a mixture of the two, and the females in each class were"
            " binomial, with odds that could differ between samples."
        )
    if mating_season := fit.settings.get("mating_season"):
        blocks.append(
            "Mature males died at an extra rate in the mating season"
            f" ({season_in_words(mating_season)}), whose total is M_m; their Z and E include it."
        )
    if "tags" in tables:
        blocks.append(
            f"The {len(tables['tags']):,} increments of {tables['tags']['animal'].nunique():,}"
            " tagged animals had Student t errors about the growth curve, shared within an animal."
        )
    return blocks


def fleet_in_words(fleet: FleetFacts) -> str:
    return f"the {fleet['name']}" if fleet["survey"] else fleet["name"] or "the fishery"


def other_gears(fit: Fit) -> list[str]:
    """What surveys, grades and further fleets added."""
    fleets = StockDetails.of(fit.record).fleets
    sentences = []
    fisheries = [fleet["name"] for fleet in fleets if not fleet["survey"]]
    if len(fisheries) > 1:
        sentences.append(
            f"The {len(fisheries)} fleets ({', '.join(fisheries)}) each had their own selectivity"
            " and F, and their catches shared one scale. The stock's F is the peak over length of"
            " their sum."
        )
    if any(fleet["sizes"] == "grades" for fleet in fleets):
        sentences.append(
            "Landings by commercial grade were fitted as size compositions by weight, through the"
            " length-weight relation and a log-normal sorting error with an estimated bias."
        )
    for survey, index in _survey_indices(fit):
        with_cvs = " that included the stated CVs" if "cv" in index else ""
        q = "had the stated prior" if f"{survey.prefix}q" in fit.settings["priors"] else "was free"
        sentences.append(
            f"The {survey.name}'s index was log-normal about the stock that it selected, with AR(1)"
            f" errors{with_cvs}. Its catchability {q}."
        )
    for fleet in fleets:
        if not fleet["sizes"]:
            sentences.append(
                f"The logistic selectivity of {fleet_in_words(fleet)} came from its prior, for lack"
                " of sizes."
            )
        elif fleet["survey"]:
            sentences.append(
                f"The {fleet['name']} had a logistic selectivity of its own, fitted to its lengths."
            )
    return sentences
