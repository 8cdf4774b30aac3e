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
    """The classical estimates, by group and by the lengths used: all, or with one end cut."""
    fit = paper.fit
    estimates = {}
    points = fit.record.tables["classical"].set_index(["group", "parameter"])["estimate"]
    for design in stored_designs(fit).values():
        k_range = design.priors["K"].quantile(np.array([0.05, 0.95]))
        for index, group in enumerate(design.groups):
            frequencies = design.sampled.frequencies
            frequencies = frequencies.of_sex(index) if design.two_sexes else frequencies
            estimates[group, "all"] = points[group].to_dict()
            low, high = (frequencies.quantile(share) for share in (SMALL, 1 - LARGE))
            for words, ends in (
                (f"over {low:.3g}", (low, np.inf)),
                (f"under {high:.3g}", (0, high)),
            ):
                estimates[group, f"{words} {paper.unit}"] = point_estimates(
                    frequencies.between(*ends),
                    k_range,
                    fit.settings["seasonal"],
                    fit.settings["seed"],
                    design.priors.empirical,
                )[0]
    return estimates


def classical(paper: Paper) -> None:
    if "classical" not in paper.fit.record.tables:
        return
    estimates = _with_ends_cut(paper)
    seasonal = paper.fit.settings["seasonal"]
    names = {
        name: words for name, words in _CLASSICAL.items() if seasonal or name != "Z_no_seasons"
    }
    rows = [
        {"Group": group_name(group), "Lengths": used}
        | {
            words: number(by_name[name]).replace("nan", "none").replace("-", "−")
            for name, words in names.items()
        }
        for (group, used), by_name in estimates.items()
    ]
    caption = (
        f"Classical point estimates for {paper.subject}, from ELEFAN I, a regression catch curve"
        " and an empirical M, with all the animals and without the smallest or the largest. L∞ is"
        f" in {paper.unit} and rates are per year. Rn is ELEFAN's score. An E below zero means that"
        " the formula's M is above Z."
    )

    def points(name: str) -> str:
        def of_group(group: str) -> str:
            value = estimates[group, "all"][name]
            if not np.isfinite(value):
                return "none"
            return paper.value(f"classical_{name}", group, value, ".2f")

        return paper.by_group(of_group)

    without = f" Without seasons the catch curve gave {points('Z_no_seasons')}." if seasonal else ""
    paper.heading("Classical estimates")
    paper.say(
        f"ELEFAN I gave a K of {points('K')}, and its catch curve a Z of {points('Z')}.{without}"
        f" These points have no error. {paper.table(caption, pd.DataFrame(rows))} shows how they"
        " move when the smallest or the largest animals are left out."
    )


def _other_study_rows(paper: Paper, studies: Source) -> list[dict[str, str]]:
    """A row for each of the other studies, with its estimates as printed."""
    rows = []
    measure = paper.fit.settings["measure"]
    for row in read_rows(studies, measure, {}):
        study = row.arguments
        texts = row.texts
        label = ", ".join(texts[key] for key in ("source", "area", "species") if key in texts)
        label = label or texts.get("stock") or texts.get("name") or "Not stated"
        cells = {name: texts.get(name, "") for name in _COMPARED}
        cells["Linf"] = texts.get(f"Linf_{study['unit']}", "")
        if study["unit"] != paper.unit:
            cells["Linf"] += f" {study['unit']}"
        if study["measure"] != measure:
            cells["Linf"] += f" ({study['measure']})"
        worked_out = phi_prime(study["Linf"] * MILLIMETRES[study["unit"]], study["K"])
        cells["phi_prime"] = f"{worked_out:.2f}".replace("nan", "")
        rows.append({"Study": label, "Sex": study["sex"] or ""} | cells)
    return rows


def _species_range(paper: Paper) -> list[dict[str, str]]:
    """A row for each group, with the 90% range of the species' published growth."""
    settings = paper.fit.settings
    if not settings.get("species"):
        return []
    rows = []
    for group in paper.fit.groups:
        taxon = find_taxon(settings["species"])
        priors = taxon.growth(label_sex(group), settings["measure"], paper.unit)
        spans = [
            "–".join(number(end, 2) for end in prior.quantile(np.array([0.05, 0.95])))
            for prior in priors
        ]
        label = f"Range for {taxon.name} (SeaLifeBase)"
        rows.append(
            {"Study": label, "Sex": label_sex(group) or "", "Linf": spans[0], "K": spans[1]}
        )
    return rows


def other_studies(paper: Paper, studies: Source | None) -> None:
    others = ([] if studies is None else _other_study_rows(paper, studies)) + _species_range(paper)
    if not others:
        return
    ours = [
        {
            "Study": "This study"
            if label_sex(group) or group == "all"
            else f"This study, {who(group)}",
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
