"""Stages of maturity: which labels are one stage, and which stages count as mature."""

import re
import unicodedata
from collections.abc import Sequence

import pandas as pd

from shrimpbayes.errors import InputError
from shrimpbayes.wording import listed

#: The source of a prior for the length at maturity that is the posterior from the stages.
FROM_STAGES = "estimated from the stages"
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "vii": "7", "viii": "8"}
_MATURE = frozenset(
    [
        "mature",
        "ripe",
        "spawning",
        "spent",
        "gravid",
        "berried",
        "ovigerous",
        "adult",
        "yes",
        "true",
        "madura",
        "maduro",
        "madurez",
        "mur",
        "mure",
        "matang",
        "成熟",
    ]
)
_IMMATURE = frozenset(
    [
        "immature",
        "juvenile",
        "virgin",
        "undeveloped",
        "no",
        "false",
        "inmadura",
        "inmaduro",
        "imatura",
        "imaturo",
        "belummatang",
        "未成熟",
    ]
)
#: Authors differ on whether these are mature.
_BETWEEN = frozenset(
    [
        "developing",
        "maturing",
        "ripening",
        "nearlyripe",
        "earlymaturing",
        "latematuring",
        "resting",
        "recovering",
    ]
)


def stage_key(label: object) -> str:
    """A maturity stage's key, which is the same for "III", "3" and "Stage 3"."""
    text = "".join(
        c for c in unicodedata.normalize("NFKD", str(label)) if not unicodedata.combining(c)
    )
    text = re.sub(
        r"^(stage|estadio|estagio|stade|tkg)", "", text.casefold().removesuffix(".0").strip()
    )
    text = re.sub(r"[\W_]", "", text)
    return _ROMAN.get(text, text)


def heads_a_stage(header: str) -> bool:
    """A bare number could head anything."""
    key = stage_key(header)
    numbered = key in _ROMAN.values() and not header.strip().isdecimal()
    return numbered or (key in _MATURE | _IMMATURE | _BETWEEN and key not in ("yes", "no"))


def is_mature(stages: pd.Series, named: Sequence[object]) -> pd.Series:
    """For labels that are not empty. `named` are the stages that the user counts as mature."""
    labels = {stage_key(label): label for label in sorted(stages.unique())}
    all_labels = listed(labels.values(), 20)
    wanted = {stage_key(stage) for stage in ([named] if isinstance(named, str) else named)}
    if absent := wanted - labels.keys():
        raise InputError(
            f'No animal is of the stage "{min(absent)}", which --mature-stage names. The stages'
            f" are: {all_labels}."
        )
    if not wanted and labels.keys() <= _MATURE | _IMMATURE:
        wanted = set(_MATURE)
    if not wanted:
        raise InputError(
            f"The stages are {all_labels}, and it is not clear which are mature. Name each that is"
            " with --mature-stage."
        )
    return stages.map({label: stage_key(label) in wanted for label in stages.unique()})
