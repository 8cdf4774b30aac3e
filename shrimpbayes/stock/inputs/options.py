"""The options of a stock's fit."""

from shrimpbayes import options as shared
from shrimpbayes.catalogue import later
from shrimpbayes.options import Option
from shrimpbayes.reading.records.options import TABLES

_SEASON = "MM-DD:MM-DD"
#: What `FitSettings` holds.
SETTINGS = (
    *TABLES.values(),
    Option(
        "species",
        "text",
        "Species",
        "Scientific name, for the priors of L∞ and K.",
        metavar="NAME",
        suggestions=later("shrimpbayes.priors", "species", "known_species"),
        basic=True,
    ),
    *shared.CONDITIONS,
    shared.LENGTH_WEIGHT,
    shared.SEASONAL,
    Option(
        "closed_season",
        "text",
        "Closed season",
        "First and last day without fishing, each year.",
        metavar=_SEASON,
        basic=True,
    ),
    Option(
        "mating_season",
        "text",
        "Mating season",
        "When mature males die at an extra rate, such as 10:11.",
        metavar=_SEASON,
        basic=True,
    ),
    Option(
        "broods",
        "whole",
        "Broods a year",
        "Pulses of recruits a year, if known.",
        metavar="1|2",
        choices=(1, 2),
        limits=(1, 2),
        basic=True,
    ),
    shared.MATURITY,
    shared.MATURE_STAGES,
    shared.PRESET,
    shared.priors("Linf", "K", "M", "Z", "L50", "C", "WP", "M_m", "survey_q", "survey_L50"),
    Option("separate_sexes", "switch", "Sexes apart", "Fit each sex by itself."),
    Option(
        "changes_sex",
        "switch",
        "Males turn female",
        "Whether the shrimp change sex.  [default: from the lengths and species]",
        flags={
            "--changes-sex": (True, "Males turn female.  [default: from the lengths and species]"),
            "--no-sex-change": (False, "They do not."),
        },
    ),
    Option(
        "varying_growth",
        "switch",
        "Cohorts differ in K",
        "Whether cohorts are known to differ in K.  [default: they may]",
        flags={
            "--varying-growth": (True, "Cohorts are known to differ in K.  [default: they may]"),
            "--steady-growth": (False, "All cohorts have one K."),
        },
    ),
    Option(
        "gear",
        "text",
        "Selectivity",
        "dome, if large animals leave or dodge the net.  [default: they may]",
        choices=("logistic", "dome"),
    ),
    Option(
        "monthly_effort",
        "numbers",
        "Effort by month",
        "Relative effort in each month.",
        metavar="JAN ... DEC",
        size=12,
    ),
    Option(
        "length_range",
        "numbers",
        "Lengths sampled",
        "The lengths that could be sampled, if some were left out.",
        metavar="LOW HIGH",
        size=2,
    ),
    *shared.SAMPLING,
)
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
