"""Giving a fit of an earlier release the fields that today's have.

Those releases kept some facts only as sentences. This is the one place that reads them back.
"""

import re

from shrimpbayes.results.learning import can_split_z, learnt_from
from shrimpbayes.results.record import FormulaFacts, Record

#: Releases up to 0.4 stored none, which counts as zero.
REVISION = 1


def _m_formulas(record: Record) -> list[FormulaFacts]:
    priors = record.tables.get("priors", {})
    errors = re.findall(r"formula, ([\d.]+)\)", " ".join(priors.get("prior", [])))
    found = []
    for source in (*record.about["notes"], *priors.get("source", [])):
        if "Srinath" in source:
            factor = re.search(r"([\d.]+) times (?:Srinath|the geometric)", source)
            facts = FormulaFacts(
                factor=float(factor[1]) if factor else None,
                error=float(errors[0]) if errors else None,
                pauly="geometric mean" in source,
                penaeids="measured penaeid" in source,
            )
            if facts not in found:
                found.append(facts)
    return found


def _outdated(record: Record) -> list[str]:
    details = record.details
    posterior = record.posterior
    formulas = details["m_formulas"]
    release = record.about["versions"]["shrimpbayes"]
    faults = {
        "prior for M": formulas and not any(formula["factor"] for formula in formulas),
        "one selectivity": "male_M_ratio" in posterior and "male_L50_ratio" not in posterior,
        "parts of years": "F_sd" in posterior and "headline_months" not in details,
        "no history": "F_year" in posterior and posterior.sizes["year"] > 3,
        "narrow intervals": record.about["kind"] == "lengths"
        and release.startswith(("0.1.", "0.2.", "0.3.")),
    }
    return [fault for fault, found in faults.items() if found]


def _to_revision_1(record: Record) -> None:
    about = record.about
    details = record.details
    details["m_formulas"] = _m_formulas(record)
    details["outdated"] = _outdated(record)
    if about["kind"] in ("lengths", "catch curve"):
        details["learnt"] = learnt_from(record.arrays, record.tables)
    if about["kind"] == "lengths":
        details["raised"] = any("look raised" in note for note in about["notes"])
        said = "These lengths are simulated." in about["notes"]
        details["simulated"] = said or "simulated" in about["name"]
        details["sizes_seen"] = "cells" in record.tables or "sorting_sd" in record.posterior
        # This sentence is now made from the fields.
        about["findings"] = [
            text for text in about["findings"] if not text.startswith("M, F and E")
        ]
        if not can_split_z(record):  # release 0.3 took the cutting off of M at Z for learning
            about["leaning"] = ["M", "F", "E"]


def migrate(record: Record) -> None:
    """In place, and so only for a record that has just been read."""
    if record.about.get("revision", 0) < 1:
        _to_revision_1(record)
    record.about["revision"] = max(record.about.get("revision", 0), REVISION)
