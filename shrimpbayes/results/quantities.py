"""What each result is called, what it means, and its unit."""

import re
from dataclasses import dataclass

from shrimpbayes.sources import SURVEYS


@dataclass(frozen=True)
class Quantity:
    """A result's meaning, unit and symbol.

    In `unit`, {length} is the fit's unit of length and {rate} is "per" its unit of time.
    """

    meaning: str
    unit: str = ""
    symbol: str = ""
    #: Whether the quantity stands in the short table.
    headline: bool = False


def _of_surveys(name: str, meaning: str, unit: str, symbol: str = "") -> dict[str, Quantity]:
    """Each survey's own copy of a parameter. With a `symbol` it stands in the short table."""
    return {
        survey.prefix + name: Quantity(
            f"the {survey.name}'s {meaning}",
            unit,
            f"{survey.name.capitalize()} {symbol}" if symbol else "",
            headline=bool(symbol),
        )
        for survey in SURVEYS
    }


QUANTITIES = {
    "Linf": Quantity("asymptotic length", "{length}", "L∞", True),
    "K": Quantity("growth rate", "per year", "", True),
    "C": Quantity("strength of seasonal growth", "", "", True),
    "WP": Quantity("winter point, the time of slowest growth", "of the year", "", True),
    "Z": Quantity("total mortality", "{rate}", "", True),
    "M": Quantity("natural mortality", "{rate}", "", True),
    "M_m": Quantity("mating mortality of males over the season", "", "", True),
    "M_m_rate": Quantity("mating mortality of males, as a mean rate", "{rate}", "", True),
    "F": Quantity("fishing mortality of the fully selected", "{rate}", "", True),
    "E": Quantity("exploitation rate, F / Z", "", "", True),
    "share_of_M": Quantity("natural deaths' share of Z", "", "M / Z", True),
    "share_of_M_m": Quantity("mating's share of Z", "", "M_m / Z", True),
    "SPR": Quantity(
        "spawning potential ratio, the spawners per recruit over the unfished", "", "", True
    ),
    "F_over_F40": Quantity("F over the F that leaves an SPR of 0.4", "", "F/F40%", True),
    "F_over_F01": Quantity(
        "F over the F at which more effort adds a tenth of the yield that the first did",
        "",
        "F/F0.1",
        True,
    ),
    "M_critical": Quantity("the M below which E is over 0.5", "{rate}", "Critical M", True),
    "E_classical": Quantity(
        "E as a paper would print it, with the formula's M taken as exact; its interval is too"
        " narrow",
        "",
        "E, formula's M",
        True,
    ),
    "F_fleet": Quantity(
        "the fleet's fishing mortality, at the peak of its selectivity", "{rate}", "F", True
    ),
    "F_year": Quantity("fishing mortality in the year", "{rate}"),
    "Z_year": Quantity("total mortality in the year", "{rate}"),
    "E_year": Quantity("exploitation rate in the year"),
    "F_over_F40_year": Quantity("the year's F over F40%", "", "F/F40%"),
    "B_over_B40": Quantity(
        "the year's mean spawning biomass over 40% of the unfished, at the mean recruitment",
        "",
        "B/B40%",
    ),
    "biomass": Quantity("the year's mean exploitable stock of both sexes", "in the catches' unit"),
    "spawners": Quantity(
        "the year's mean mature biomass of the females, or of all if unsexed", "t"
    ),
    "recruits": Quantity("animals of both sexes that reach L50 in the year", "millions"),
    "maturity": Quantity("length at which half are mature", "{length}", "Length at maturity"),
    "maturity_range": Quantity("lengths from a quarter to three quarters mature", "{length}"),
    "mating_length": Quantity("length at which half of the males mate", "{length}"),
    "L25": Quantity("length at 25% selectivity", "{length}"),
    "L50": Quantity("length at 50% selectivity", "{length}", "", True),
    "L50_fleet": Quantity("the fleet's length at 50% selectivity", "{length}", "L50", True),
    **_of_surveys("L50", "length at 50% selectivity", "{length}", "L50"),
    **_of_surveys("q", "catchability: its index over the stock that it selects", "", "q"),
    "L75": Quantity("length at 75% selectivity", "{length}"),
    "age50": Quantity("age at 50% selectivity", "{time}", "", True),
    "D50": Quantity("length at which the falling arm of selectivity is a half", "{length}"),
    "phi_prime": Quantity("growth performance, with L∞ in mm", "", "Φ′"),
    "longevity": Quantity("longevity, 3 / K", "years"),
    "M_over_K": Quantity("natural mortality over growth rate", "", "M/K"),
    "TLinf": Quantity("asymptotic total length", "cm", "TL∞"),
    "t0": Quantity("age at length zero by Pauly's formula, without its error", "years"),
    "Winf": Quantity("asymptotic weight", "g", "W∞"),
    "phi": Quantity("growth performance in weight", "", "Φ"),
    "selection_range": Quantity("L75 − L25", "{length}"),
    "dome_gap": Quantity("D50 − L50", "{length}"),
    "dome_range": Quantity("width of the falling arm of selectivity", "{length}"),
    "selection_range_fleet": Quantity("the fleet's L75 − L25", "{length}", "Selection range"),
    "D50_fleet": Quantity("length at which the fleet's falling arm is a half", "{length}", "D50"),
    "dome_range_fleet": Quantity("width of the fleet's falling arm", "{length}", "Dome range"),
    **_of_surveys("selection_range", "L75 − L25", "{length}"),
    **{
        f"{survey.prefix}catch_sd": Quantity(
            f"SD of the {survey.name}'s log index, beyond any stated CV", "", f"SD of {survey.name}"
        )
        for survey in SURVEYS
    },
    "grade_bias": Quantity("the weight by which animals are graded, over the length-weight line's"),
    "sorting_sd": Quantity(
        "SD of the log weight by which an animal is graded", "", "SD of sorting"
    ),
    "Linf_cv": Quantity("variation in L∞ between animals"),
    "K_cv": Quantity("variation in K between animals"),
    "cohort_cv": Quantity("variation in K between cohorts"),
    "precision": Quantity("the most animals that one sample is worth"),
    "patchiness": Quantity("SD of a sample's random slope on length (patchiness)"),
    "lumpiness": Quantity("SD of a sample's smooth random effect on length (lumpiness)"),
    "lumpiness_ratio": Quantity("that SD among the largest animals, over that among the smallest"),
    "burst": Quantity("share of the season that is a short burst of growth"),
    "M_length": Quantity("the length whose M, Z and E are given", "{length}", "Length of M"),
    "M_slope": Quantity("the power of length with which M falls", "", "Slope of M"),
    "M_size_ratio": Quantity("M at half of that length, over M", "", "M at half the length / M"),
    # Only fits of release 0.5 and before have this.
    "small_excess": Quantity("numbers at length zero, over what a constant M implies"),
    "year_class_sd": Quantity(
        "SD of the lasting part of a year's log recruits", "", "SD of year classes"
    ),
    "spawner_elasticity": Quantity("slope of log recruits on log spawners, at their usual level"),
    "catchability_trend": Quantity("yearly change in F for a unit of effort, as a share"),
    "catchability": Quantity("F for a unit of effort in the year, over the mean of the years"),
    "male_M_ratio": Quantity("males' M over females'"),
    "male_ratio": Quantity("males for each female among the young"),
    "male_L50_ratio": Quantity("males' L50 over females'"),
    "male_F_ratio": Quantity("males' F over females'"),
    "male_recruitment_sd": Quantity("SD of males' log recruitment about females'"),
    "male_age_ratio": Quantity("males' age at a length, over that if born with the females"),
    "mating_share": Quantity("length at which half of the males mate, over their L∞"),
    "schooling": Quantity("SD of a sample's log odds of being female"),
    "sex_lumpiness": Quantity("SD of those odds between sizes"),
    "F_sd": Quantity("SD of log F about effort, or between years"),
    "catch_sd": Quantity("SD of the log catch about the model's"),
    "catch_memory": Quantity("correlation of that error from month to month"),
    "tag_sd": Quantity("error in measuring a tagged animal", "{length}"),
    "tag_cv": Quantity("variation between an animal's increments"),
    "tag_animal_cv": Quantity("variation in growth between tagged animals"),
    "age_ratio": Quantity("the cohorts' age at the median length, over that on the model's grid"),
    "tag_effect": Quantity("tagged animals' K over the stock's"),
    "recruitment_sd": Quantity("SD of log recruitment about its yearly pattern"),
    "recruitment": Quantity("share of a year's recruits born in the month"),
    "capture": Quantity("selectivity, the probability of capture"),
    "dispersion": Quantity("extra variation of counts, as a CV"),
    "M_m_period": Quantity("mating mortality since the previous sample"),
    "M_m_cumulative": Quantity("mating mortality so far"),
    "half_time": Quantity(
        "when half of the mating mortality has happened", "day of the year", "", True
    ),
    "female_share_before": Quantity("share of females before mating", "", "", True),
    "Z_series": Quantity("total mortality in one year or release", "{rate}"),
    "Z_sd": Quantity("SD of Z between years or releases", "{rate}"),
    "noise": Quantity("scatter about the line, on the log scale"),
    "N_start": Quantity("numbers at the start", "in the catches' unit", "", True),
    "N_end": Quantity("numbers after the last period", "in the catches' unit", "", True),
    "N": Quantity("numbers at the start of the period", "in the catches' unit"),
    "F_period": Quantity("fishing mortality in the period", "{rate}"),
    "q": Quantity("catchability: F for one unit of effort", "{rate}", "", True),
    "A": Quantity("ceiling of F", "{rate}", "", True),
    "b": Quantity("effort at which F is 37% of its ceiling", "in the effort's unit", "", True),
    "weight_a": Quantity("a in W = a L^b, with W in grams"),
    "weight_b": Quantity("b in W = a L^b", "", "", True),
    "tl_intercept": Quantity("intercept of total on carapace length", "mm", "", True),
    "tl_slope": Quantity("slope of total on carapace length", "", "", True),
    "mean_length": Quantity("mean length in a usual sample", "{length}", "", True),
    "female_share": Quantity("share of females in a usual month", "", "", True),
    "female_share_month": Quantity("share of females"),
    "ripe_share": Quantity("share of the staged animals that is in the mature stages"),
    "recruit_share": Quantity("share of animals below the length of recruits"),
}

_YEAR = re.compile(r"\d{4}(/\d\d)?")


def fleet_label(name: str) -> str:
    """A fleet's name as it stands in brackets, where it must not look like a year."""
    return f"fleet {name}" if _YEAR.fullmatch(name) else name


def base_name(parameter: str) -> str:
    """A parameter's key in `QUANTITIES`, such as "F_year" for "F[2021]".

    "F[inshore]" has "F_fleet", and "recruitment[Jan]" has "recruitment".
    """
    name, bracket, label = parameter.partition("[")
    ending = "year" if _YEAR.fullmatch(label.removesuffix("]")) else "fleet"
    return f"{name}_{ending}" if bracket and f"{name}_{ending}" in QUANTITIES else name


#: Names for people, where the code's will not do even without its underscores.
_NAMES = {
    "age50": "Age at 50% selectivity",
    "capture": "Selectivity",
    "patchiness": "SD of sample tilt",
    "lumpiness": "SD of sample lumps",
    "lumpiness_ratio": "Lumps, large over small",
    "schooling": "SD of sample sex ratio",
    "sex_lumpiness": "SD of sex ratio by size",
    "catch_memory": "AR(1) of catch errors",
    "longevity": "Longevity",
    "selection_range": "Selection range",
    "dome_gap": "Dome gap",
    "dome_range": "Dome range",
    "Linf_cv": "CV of L∞",
    "K_cv": "CV of K",
    "cohort_cv": "CV of K between cohorts",
    "recruitment_sd": "SD of recruitment",
    "male_M_ratio": "Male M / female M",
    "male_ratio": "Males per female",
    "male_L50_ratio": "Male L50 / female L50",
    "male_F_ratio": "Male F / female F",
    "male_recruitment_sd": "SD of male recruitment",
    "male_age_ratio": "Male age ratio",
    "age_ratio": "Age ratio",
    "mating_share": "Mating length / L∞",
    "F_sd": "SD of F",
    "catch_sd": "SD of catch",
    "tag_sd": "Error of tag lengths",
    "tag_cv": "CV of increments",
    "tag_animal_cv": "CV between tagged animals",
    "M_m_rate": "M_m as a rate",
    "M_m_period": "M_m",
    "M_m_cumulative": "M_m so far",
    "Z_series": "Z",
    "Z_sd": "SD of Z",
    "N_start": "N at the start",
    "N_end": "N at the end",
    "F_period": "F",
    "F_year": "F",
    "Z_year": "Z",
    "E_year": "E",
    "weight_a": "Length-weight a",
    "weight_b": "Length-weight b",
    "tl_intercept": "TL intercept",
    "tl_slope": "TL slope",
    "female_share_before": "Females before mating",
    "female_share": "Share of females",
    "female_share_month": "Share of females",
    "recruit_share": "Share of recruits",
    "small_excess": "Excess of the smallest",
}


def symbol(parameter: str) -> str:
    """What people call a parameter: "L∞" for "Linf", "F, 2021" for "F[2021]"."""
    name = base_name(parameter)
    label = parameter.partition("[")[2].removesuffix("]")
    if name not in QUANTITIES:
        return parameter
    plain = name if name == "M_m" or len(name) < 4 else name.replace("_", " ").capitalize()
    return (QUANTITIES[name].symbol or _NAMES.get(name, plain)) + (f", {label}" if label else "")


#: What a paper prints besides the short table. The rest are by year or month, or are nuisances.
_PRINTED = (
    *("maturity", "maturity_range", "L25", "L75", "phi_prime", "longevity", "M_over_K"),
    *("TLinf", "t0", "Winf", "phi", "weight_a"),
)


def is_main(parameter: str) -> bool:
    name = base_name(parameter)
    return QUANTITIES[name].headline or name in _PRINTED
