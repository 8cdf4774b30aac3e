"""The fit beside the classical methods, and beside other studies."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.growth import phi_prime
from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.checks.sensitivity.of_stock import LARGE, SMALL
from shrimpbayes.methods.elefan.elefan import point_estimates
from shrimpbayes.methods.published.table import read_rows
from shrimpbayes.paper.text import Paper, who
from shrimpbayes.priors.species import find_taxon
from shrimpbayes.reading.sources import Source
from shrimpbayes.results.quantities import symbol
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.stock.interface import stored_designs
from shrimpbayes.wording import group_name, number

_CLASSICAL = {
    "Linf": "L∞",
    "K": "K",
    "Rn": "Rn",
    "Z": "Z",
    "Z_no_seasons": "Z, no seasons",
    "M": "M",
    "E": "E",
}
_COMPARED = ("Linf", "K", "phi_prime", "Z", "M", "F", "E")


def _with_ends_cut(paper: Paper) -> dict[tuple[str, str], dict[str, float]]:
    """By group and the animals used."""
    fit = paper.fit
    found = {}
    points = fit.record.tables["classical"].set_index(["group", "parameter"])["estimate"]
    for design in stored_designs(fit).values():
        k_range = design.priors["K"].quantile(np.array([0.05, 0.95]))
        for index, group in enumerate(design.groups):
            counted = design.sampled.frequencies
            counted = counted.of_sex(index) if design.two_sexes else counted
            found[group, "all"] = points[group].to_dict()
            low, high = (counted.quantile(share) for share in (SMALL, 1 - LARGE))
            for words, ends in (
                (f"over {low:.3g}", (low, np.inf)),
                (f"under {high:.3g}", (0, high)),
            ):
                found[group, f"{words} {paper.unit}"] = point_estimates(
                    counted.between(*ends),
                    k_range,
                    fit.settings["seasonal"],
                    fit.settings["seed"],
                    design.priors.empirical,
                )[0]
    return found


def classical(paper: Paper) -> None:
    if "classical" not in paper.fit.record.tables:
        return
    found = _with_ends_cut(paper)
    seasonal = paper.fit.settings["seasonal"]
    names = {
        name: words for name, words in _CLASSICAL.items() if seasonal or name != "Z_no_seasons"
    }
    rows = [
        {"Group": group_name(group), "Lengths": used}
        | {
            words: number(own[name]).replace("nan", "none").replace("-", "−")
            for name, words in names.items()
        }
        for (group, used), own in found.items()
    ]
    caption = (
        f"Classical point estimates for {paper.subject}, from ELEFAN I, a"
        " regression catch curve and"
        " an empirical M, with all the animals and without the smallest or the largest. L∞ is in"
        f" {paper.unit} and rates are per year. Rn is ELEFAN's score. An E"
        " below zero means that the"
        " formula's M is above Z."
    )

    def points(name: str) -> str:
        def one(group: str) -> str:
            value = found[group, "all"][name]
            return (
                paper.value(f"classical_{name}", group, value, ".2f")
                if np.isfinite(value)
                else "none"
            )

        return paper.by_group(one)

    without = f" Without seasons the catch curve gave {points('Z_no_seasons')}." if seasonal else ""
    paper.heading("Classical estimates")
    paper.say(
        f"ELEFAN I gave a K of {points('K')}, and its catch curve a Z of {points('Z')}.{without}"
        f" These points have no error. {paper.table(caption, pd.DataFrame(rows))} shows how they"
        " move when the smallest or the largest animals are left out."
    )


def _printed(paper: Paper, studies: Source) -> list[dict[str, str]]:
    rows = []
    measure = paper.fit.settings["measure"]
    for row in read_rows(studies, measure, {}):
        own = row.arguments
        texts = row.texts
        label = ", ".join(texts[key] for key in ("source", "area", "species") if key in texts)
        label = label or texts.get("stock") or texts.get("name") or "Not stated"
        cells = {name: texts.get(name, "") for name in _COMPARED}
        cells["Linf"] = texts.get(f"Linf_{own['unit']}", "")
        cells["Linf"] += f" {own['unit']}" * (own["unit"] != paper.unit)
        cells["Linf"] += f" ({own['measure']})" * (own["measure"] != measure)
        worked_out = phi_prime(own["Linf"] * MILLIMETRES[own["unit"]], own["K"])
        cells["phi_prime"] = f"{worked_out:.2f}".replace("nan", "")
        rows.append({"Study": label, "Sex": own["sex"] or ""} | cells)
    return rows


def _species_range(paper: Paper) -> list[dict[str, str]]:
    settings = paper.fit.settings
    rows = []
    for group in paper.fit.groups if settings.get("species") else ():
        taxon = find_taxon(settings["species"])
        priors = taxon.growth(label_sex(group), settings["measure"], paper.unit)
        spans = [
            "–".join(number(end, 2) for end in own.quantile(np.array([0.05, 0.95])))
            for own in priors
        ]
        label = f"Range for {taxon.name} (SeaLifeBase)"
        rows.append(
            {"Study": label, "Sex": label_sex(group) or "", "Linf": spans[0], "K": spans[1]}
        )
    return rows


def other_studies(paper: Paper, studies: Source | None) -> None:
    others = ([] if studies is None else _printed(paper, studies)) + _species_range(paper)
    if not others:
        return
    ours = [
        {
            "Study": "This study" + f", {who(group)}" * (not label_sex(group) and group != "all"),
            "Sex": label_sex(group) or "",
        }
        | {name: paper.estimate(name, group) for name in _COMPARED}
        for group in paper.fit.groups
    ]
    cells = pd.DataFrame(ours + others).fillna("").rename(columns=symbol)
    caption = (
        f"Growth and mortality of {paper.subject} beside other estimates. L∞ is"
        f" {paper.fit.settings['measure']} length in {paper.unit}, and rates are per year. Ours are"
        f" medians with {paper.prob * 100:g}% credible intervals."
    )
    if studies is not None:
        caption += " The others are as printed, but that Φ′ was worked out from L∞ in mm and K."
    if paper.fit.settings.get("species"):
        caption += (
            " A range holds 90% of a distribution fitted to published estimates; it was also our"
            " prior, unless the table of priors says otherwise."
        )
    paper.heading("Other studies")
    table = paper.table(caption, cells if cells["Sex"].any() else cells.drop(columns="Sex"))
    paper.say(f"{table} sets these estimates beside those published.")
