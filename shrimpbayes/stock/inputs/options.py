"""The options of a stock's fit, each declared once.

A field of `FitOptions` gives its option a keyword of `assess` with its line of the docstring, a
flag, a key of settings files, a field on the page, and a place in the saved fit. The annotation
holds the type, then the `Option`, and then the line for the docstring, where the option's
help does not suit Python.

This file imports nothing heavy, so that `--help` is instant.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from shrimpbayes import options as shared
from shrimpbayes.catalogue import lazy
from shrimpbayes.options import Option, described, options_of
from shrimpbayes.reading.options import TABLE_READING
from shrimpbayes.reading.records.options import TABLES
from shrimpbayes.sources import SURVEY_PRIORS

if TYPE_CHECKING:
    from shrimpbayes.reading.sources import Source
    from shrimpbayes.samples.lengths import LengthSamples
    from shrimpbayes.samples.records import Catches, Tags

_SEASON = "MM-DD:MM-DD"
_TEMPERATURE, _TOTAL_LENGTH = shared.CONDITIONS
_YEAR_STARTS = next(option for option in TABLE_READING if option.name == "year_starts")


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    catch: Annotated[
        "Source | Catches | None",
        TABLES["catch"],
        "A table of catch, effort or both, or what `read_catch` made of one. Its grades give"
        " the sizes caught. Its fleets are fitted apart if they have grades, or if the samples"
        " were read with `group_by` their column of fleets.",
    ] = None
    survey: Annotated[
        "Source | Catches | None",
        TABLES["survey"],
        "A table of a survey's biomass or index, with any CV.",
    ] = None
    survey_lengths: Annotated[
        "Source | LengthSamples | None",
        TABLES["survey_lengths"],
        "A table of the survey's lengths, or what `read_lengths` made of one.",
    ] = None
    tags: Annotated[
        "Source | Tags | None",
        TABLES["tags"],
        "A table of releases and recaptures, or what `read_tags` made of one.",
    ] = None
    species: Annotated[
        str | None,
        described(
            "text",
            "Species",
            "Scientific name, for the priors of L∞ and K.",
            metavar="NAME",
            suggestions=lazy("shrimpbayes.priors", "species", "known_species"),
            basic=True,
        ),
    ] = None
    temperature: Annotated[float | None, _TEMPERATURE] = None
    total_length: Annotated[
        tuple[float, float] | None,
        _TOTAL_LENGTH,
        "The intercept in mm and the slope of total on carapace length, for Pauly's M.",
    ] = None
    length_weight: Annotated[
        tuple[float, float] | None,
        shared.LENGTH_WEIGHT,
        "(a, b) of W = a L^b in grams, if the lengths have no weights beside them.",
    ] = None
    seasonal: Annotated[bool, shared.SEASONAL] = True
    closed_season: Annotated[
        str | None,
        described(
            "text",
            "Closed season",
            "First and last day without fishing, each year.",
            metavar=_SEASON,
            basic=True,
        ),
        'The first and last day without fishing each year, such as "06-01:08-15".',
    ] = None
    mating_season: Annotated[
        str | None,
        described(
            "text",
            "Mating season",
            "When mature males die at an extra rate, such as 10:11.",
            metavar=_SEASON,
            basic=True,
        ),
        'When mature males die at an extra rate, such as "10:11" for October and November.',
    ] = None
    broods: Annotated[
        int | None,
        described(
            "whole",
            "Broods a year",
            "Pulses of recruits a year, if known.",
            metavar="1|2",
            choices=(1, 2),
            limits=(1, 2),
            basic=True,
        ),
        "1 or 2, if the pulses of recruits in a year are known.",
    ] = None
    maturity: Annotated[
        Any,
        shared.MATURITY,
        "The length at which half of the females are mature: a range or a value. By default"
        " it is estimated from any stages.",
    ] = None
    mature_stages: Annotated[
        Sequence[Any] | None, shared.MATURE_STAGES, "A list of the stages that count as mature."
    ] = None
    preset: Annotated[
        str | None,
        shared.PRESET,
        'The default priors: "penaeid", "sergestid" or "cold-water". By default the species\','
        ' or "penaeid".',
    ] = None
    priors: Annotated[
        Mapping[str, Any] | None,
        shared.priors("Linf", "K", "M", "Z", "L50", "C", "WP", "M_m", *SURVEY_PRIORS),
        'By name, a 90% range, a fixed value or a distribution, as in {"K": (0.8, 1.6), "M":'
        ' 2, "Z": "lognormal(5,0.3)"}. The names are Linf, K, C, WP, Z, M, L50, M_m,'
        " survey_L50 and survey_q.",
    ] = None
    separate_sexes: Annotated[
        bool, described("switch", "Sexes apart", "Fit each sex by itself.")
    ] = False
    changes_sex: Annotated[
        bool | None,
        described(
            "switch",
            "Males turn female",
            "Whether the shrimp change sex.  [default: from the lengths and species]",
            flags={
                "--changes-sex": (
                    True,
                    "Males turn female.  [default: from the lengths and species]",
                ),
                "--no-sex-change": (False, "They do not."),
            },
        ),
    ] = None
    varying_growth: Annotated[
        bool | None,
        described(
            "switch",
            "Cohorts differ in K",
            "Whether cohorts are known to differ in K.  [default: they may]",
            flags={
                "--varying-growth": (
                    True,
                    "Cohorts are known to differ in K.  [default: they may]",
                ),
                "--steady-growth": (False, "All cohorts have one K."),
            },
        ),
        "Whether cohorts differ in K. By default they may, and K is the usual cohort's.",
    ] = None
    gear: Annotated[
        str | None,
        described(
            "text",
            "Selectivity",
            "dome, if large animals leave or dodge the net.  [default: they may]",
            choices=("logistic", "dome"),
        ),
        '"dome" if large animals leave or dodge the net, and "logistic" if they do not. By'
        " default they may.",
    ] = None
    monthly_effort: Annotated[
        Sequence[float] | None,
        described(
            "numbers",
            "Effort by month",
            "Relative effort in each month.",
            metavar="JAN ... DEC",
            size=12,
        ),
        "The relative effort in each month: twelve numbers, from January.",
    ] = None
    length_range: Annotated[
        tuple[float, float] | None,
        described(
            "numbers",
            "Lengths sampled",
            "The lengths that could be sampled, if some were left out.",
            metavar="LOW HIGH",
            size=2,
        ),
    ] = None
    year_starts: Annotated[int | None, _YEAR_STARTS] = None
    seed: Annotated[int, shared.SEED] = 1
    draws: Annotated[
        int,
        shared.DRAWS,
        "The draws kept from each of four chains. Chains run longer, and are thinned, where"
        " they must.",
    ] = 500


FIT_OPTIONS = options_of(FitOptions)
#: Those that the reader's options do not hold already.
MODEL_OPTIONS = tuple(option for option in FIT_OPTIONS if option not in TABLE_READING)

# Only commands and the page have these two. Python has `priors` and `update` for the same.
PRIOR_FROM = Option(
    "prior_from",
    "file",
    "Priors from the species",
    "The species.csv of a comparison of one species, for the priors of growth and M.",
    metavar="FILE",
)
UPDATE = Option(
    "update",
    "fit",
    "Earlier fit to update",
    "An earlier fit, whose settings are taken. The report says what changed.",
    metavar="FIT.nc",
    kinds=("lengths",),
)
