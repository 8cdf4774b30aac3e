"""Sensitivity and the choice of a model, as tasks whose result is one table."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from shrimpbayes.checks.model_choice import compare_models
from shrimpbayes.checks.sensitivity.sensitivity import sensitivity
from shrimpbayes.comparison.saved_fits import named_fits
from shrimpbayes.progress import Tell
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.report.readable import readable
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.loo import findings


@dataclass(frozen=True, eq=False)
class SingleTable:
    name: str
    numbers: pd.DataFrame
    shown: pd.DataFrame
    findings: Sequence[str] = ()


@present.register
def _present(result: SingleTable, prob: float) -> Presentation:
    numbers = {result.name: result.numbers}
    verdict = "\n".join(result.findings)
    return Presentation("", result.shown, "", verdict, (), (), numbers, list, beside=True)


def run_sensitivity(tell: Tell, fit: Fit, **options: Any) -> SingleTable:
    table = sensitivity(fit, progress=tell, **options)
    parameter = table["parameter"].iloc[0] if "parameter" in table else "E"
    shown = readable(table.drop(columns="parameter", errors="ignore"))
    headings = {"median (interval)": parameter, "P above": "P(E > 0.5)"}
    return SingleTable("sensitivity", table, shown.rename(columns=headings))


def run_compare_models(tell: Tell, files: Sequence[Path], no_refit: bool = False) -> SingleTable:
    tell("Leaving out each sample in turn")
    table = compare_models(named_fits(files), refit=not no_refit)
    return SingleTable("loo", table, readable(table), findings(table))
