"""The data, and how each kind enters the likelihood."""

import numpy as np
import pandas as pd

from shrimpbayes.report.document import Block, Equation, italic
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.effort import season_in_words


def _span(table: pd.DataFrame) -> str:
    last = table["end"].max() - pd.Timedelta(days=1)
    return f"from {table['start'].min():%B %Y} to {last:%B %Y}"


def data(fit: Fit) -> list[Block]:
    tables = fit.record.tables
    settings = fit.settings
    whose = f" of {italic(settings['species'])}" if settings.get("species") else ""
    blocks: list[Block] = []
    if "cells" in tables:
        rows = tables["cells"]
        if "fleets" in fit.record.details:
            rows = pd.concat(
                [tables[name] for name in ("data", "survey_lengths") if name in tables]
            )
        simulated = "simulated " * bool(fit.record.details.get("simulated"))
        apart = len(fit.groups) > (2 if "sexes" in tables else 1)
        blocks += [
            f"The data were the {settings['measure']} lengths ({settings['unit']}) of"
            f" {rows['count'].sum():,.0f} {simulated}animals{whose}, on {rows['date'].nunique()}"
            f" dates from {rows['date'].min():%B %Y} to {rows['date'].max():%B %Y}.",
            f"Each group ({', '.join(fit.groups)}) was analysed separately." * apart,
            "Raised counts were first scaled down to about the numbers measured."
            * fit.record.details["raised"],
        ]
        most = fit.record.details.get("most_animals", np.inf)
        if tables["cells"].groupby(["group", "date"])["count"].sum().max() > most:
            blocks.append(f"Samples of more than {most:g} animals were scaled down to that size.")
    elif "sorting_sd" in fit.record.posterior:
        blocks.append(f"No lengths{whose} were used, so growth rests on its priors and the grades.")
    else:
        blocks.append(
            f"No lengths{whose} were used, so growth and selectivity rest on their priors."
        )
    if settings["length_range"]:
        low, high = settings["length_range"]
        blocks.append(f"Only lengths from {low:g} to {high:g} {settings['unit']} were used.")
    if "catches" in tables:
        records = tables["catches"]
        kinds = {
            "an index" if settings["catch_unit"] == "index" else "catch": "catch",
            "effort": "effort",
        }
        recorded = " and ".join(words for words, name in kinds.items() if (records[name] > 0).any())
        blocks.append(
            f"There were records of {recorded} in {len(records)} periods, {_span(records)}."
        )
    if "survey" in tables:
        blocks.append(
            f"A survey gave an index on {len(tables['survey'])} occasions,"
            f" {_span(tables['survey'])}."
        )
    if line := settings.get("length_weight"):
        blocks.append(
            "Weight in grams was taken as W = a L^b, with a = {:g} and b = {:g}.".format(*line)
        )
    if line := settings.get("total_length"):
        blocks.append(
            "Total length in mm was taken as {:g} + {:g} times carapace length.".format(*line)
        )
    return blocks


def lengths(fit: Fit) -> list[Block]:
    has = fit.record.posterior
    hauls = "haul" in fit.record.tables.get("data", ())
    if "cells" not in fit.record.tables:
        return []
    if "lumpiness" not in has:
        return [
            "Counts were Dirichlet-multinomial, and each sample could lean towards small or large"
            " animals."
        ]
    return [
        "The count in length class l of sample i was negative binomial,",
        Equation(r"y_{il} \sim \mathrm{NB}\left(n_i \, p_{il} \, e^{u_i(L_l)}, \; \phi \right)"),
        "where n is the number measured, p the class's share of the animals selected, and φ a"
        " precision that was scaled to the width of the classes. The smooth random effect u allowed"
        " each sample to favour some lengths, and was integrated out by Laplace's method.",
        "It was smaller for samples of more hauls." * hauls,
        "Its SD could differ between small and large animals." * ("lumpiness_ratio" in has),
    ]


def catches(fit: Fit) -> list[Block]:
    if "periods" not in fit.record.tables:
        return []
    if fit.settings["catch_unit"] == "index":
        return ["The index was log-normal about the stock selected, with AR(1) errors."]
    weight = "" if fit.settings["catch_unit"] == "numbers" else r"\, W(L_c(t))"
    return [
        "The catch in period j followed Baranov's equation, with AR(1)"
        " errors ε and a free scale q:",
        Equation(
            r"\log C_j = \log \left( q \int_j F(t) \sum_c N_c(t) \, s(L_c(t))"
            + weight
            + r" \, dt \right) + \varepsilon_j"
        ),
    ]


def sexes_and_tags(fit: Fit) -> list[str]:
    """What a second sex and tags added."""
    settings = fit.settings
    tables = fit.record.tables
    sentences = []
    if "sexes" in tables:
        sentences.append(
            "The sexes had their own growth"
            + (
                "; their recruitment, selectivity, F and M were shrunk towards each other's."
                if "male_L50_ratio" in fit.record.posterior
                else " and M, and shared recruitment, selectivity and F."
            )
            + " Unsexed animals were a mixture of the two, and"
            " the females in each class were binomial, with odds that could differ between samples."
        )
    if settings.get("mating_season"):
        sentences.append(
            "Mature males died at an extra rate in the mating season"
            f" ({season_in_words(settings['mating_season'])}), whose total is M_m; their Z"
            " and E include it."
        )
    if "tags" in tables:
        sentences.append(
            f"The {len(tables['tags']):,} increments of {tables['tags']['animal'].nunique():,}"
            " tagged animals had Student t errors about the growth curve, shared within an"
            " animal."
        )
    return sentences


def other_gears(fit: Fit) -> list[str]:
    """What a survey, grades and further fleets added."""
    fleets = fit.record.details.get("fleets", [])
    tables = fit.record.tables
    sentences = []
    fishing = [fleet for fleet in fleets if not fleet["survey"]]
    if len(fishing) > 1:
        sentences.append(
            f"The {len(fishing)} fleets ({', '.join(fleet['name'] for fleet in fishing)}) each had"
            " their own selectivity and F, and their catches shared one scale. The stock's F is"
            " the peak"
            " over length of their sum."
        )
    if any(fleet["sizes"] == "grades" for fleet in fleets):
        sentences.append(
            "Landings by commercial grade were fitted as size compositions by weight, through the"
            " length-weight relation and a log-normal sorting error with an estimated bias."
        )
    if "survey" in tables:
        known = " that included the stated CVs" if "cv" in tables["survey"] else ""
        q = "had the stated prior" if "survey_q" in fit.settings["priors"] else "was free"
        sentences.append(
            "The survey's index was log-normal about the stock"
            f" that it selected, with AR(1) errors{known}. Its catchability {q}."
        )
    for fleet in fleets:
        who = "the survey" if fleet["survey"] else fleet["name"] or "the fishery"
        if not fleet["sizes"]:
            sentences.append(
                f"The logistic selectivity of {who} came from its prior, for lack of sizes."
            )
        elif fleet["survey"]:
            sentences.append(
                "The survey had a logistic selectivity of its own, fitted to its lengths."
            )
    return sentences
