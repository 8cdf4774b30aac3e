"""The priors that a comparison of one species leaves for a further stock."""

from pathlib import Path

import numpy as np
import pandas as pd

from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior

#: The value in the column "of" of species.csv that marks the rows with these priors.
FURTHER_STOCK = "a further stock"


def priors_from(file: Path, measure: str | None, unit: str | None) -> dict[str, Prior]:
    from scipy.special import ndtri

    path = file / "species.csv" if file.is_dir() else file
    try:
        table = pd.read_csv(path, encoding="utf-8-sig")
        rows = table[table["of"] == FURTHER_STOCK]
        sds = np.log(rows["upper"] / rows["lower"]) / (2 * ndtri((1 + rows["prob"]) / 2))
        medians = dict(zip(rows["parameter"], rows["median"], strict=True))
        file_measure = rows["measure"].iloc[0]
    except (OSError, ValueError, KeyError, IndexError, TypeError):
        raise InputError(
            f"{path} is not the species.csv that `compare --one-species` writes. Give that file."
        ) from None
    if measure != file_measure or unit not in MILLIMETRES:
        raise InputError(
            f"{path.name} is of {file_measure} length. Give --measure {file_measure} and --unit,"
            " with such lengths."
        )
    priors = {}
    for (name, median), sd in zip(medians.items(), sds, strict=True):
        scale = MILLIMETRES[str(unit)] if name.endswith("Linf") else 1
        priors[name] = Prior(
            "lognormal", float(median / scale), float(sd), "the species' other stocks"
        )
    return priors
