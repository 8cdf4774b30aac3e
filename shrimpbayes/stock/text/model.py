"""The equations of the stock, and the sentences about them."""

import numpy as np

from shrimpbayes.biology.growth import LINF_MISFIT, RIDGE_SLOPE
from shrimpbayes.report.document import Block, Equation
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.verdicts import years_of_rates
from shrimpbayes.samples.effort import season_in_words
from shrimpbayes.stock.spec.parts.misfit import C_MISFIT, WP_MISFIT
from shrimpbayes.stock.text.earlier_models import as_fitted
from shrimpbayes.wording import listed, number

_GEARS = {
    "dome": "dome-shaped selectivity",
    "logistic": "logistic selectivity",
    None: "logistic selectivity that could fall again at the largest lengths",
}


def is_seasonal(fit: Fit) -> bool:
    has_winter_point = any(fit.record.has("WP", group) for group in fit.groups)
    return bool(fit.settings["seasonal"] and has_winter_point)


def _discrepancy(fit: Fit) -> list[str]:
    size = StockDetails.of(fit.record).misfit
    if not size:
        return []
    sentences = [
        "As a term for the model's discrepancy, the cohorts grew with the stock's"
        f" L∞ × exp({LINF_MISFIT * size:g} z) and"
        f" K × exp(−{-RIDGE_SLOPE * LINF_MISFIT * size:.2g} z), where z had a standard normal"
        " prior."
    ]
    if is_seasonal(fit):
        sentences.append(
            f"Like terms for C and WP had SDs of {C_MISFIT * size:g}, in the log of C's exponent,"
            f" and {WP_MISFIT * size:g} years."
        )
    return sentences


def growth(fit: Fit) -> list[Block]:
    posterior = fit.record.posterior
    rate = r"K e^{\kappa_c}" if "cohort_cv" in posterior else "K"
    curve = rf"L_c(t) = L_\infty - (L_\infty - L_a) \exp \left( -{rate} \, (%s - t_c) \right)"
    opening = "The stock was modelled as a mixture of cohorts c, each of which grew along a"
    symbols = (
        "L∞ is the asymptotic length and K the growth rate. A cohort was timed by when it reached"
        " the anchor length, the median of those sampled, so the model has no t0."
    )
    if not is_seasonal(fit):
        blocks: list[Block] = [
            f"{opening} von Bertalanffy curve without seasons:",
            Equation(curve % "t"),
            symbols,
        ]
    else:
        blocks = [
            f"{opening} seasonal von Bertalanffy curve (Somers 1988):",
            Equation(curve % r"\tau(t)"),
            Equation(r"\tau(t) = t - \frac{C}{2 \pi} \sin 2 \pi (t - \mathit{WP})"),
            symbols,
            "C is the strength of the season, and the winter point WP the time of slowest growth.",
        ]
        if "burst" in posterior:
            blocks.append(
                "The season of fast growth was allowed to be shorter than that of a sine."
            )
    if "cohort_cv" in posterior:
        blocks.append(
            "The cohorts' deviations κ in log K followed a first-order autoregression, AR(1)."
        )
    blocks.append("Lengths at one age were log-normal, from individual variation in L∞ and K.")
    return blocks + as_fitted(fit, "discrepancy", _discrepancy)


def recruitment(fit: Fit) -> list[Block]:
    posterior = fit.record.posterior
    pattern = (
        r"\log R_c = \sum_{h=1}^{4} \left( a_h \sin 2 \pi h t_c + b_h \cos 2 \pi h t_c \right)"
        r" + r_c"
    )
    if "year_class_sd" in posterior:
        pattern += " + y_c"
    blocks: list[Block] = [
        "The recruits of each cohort followed a yearly pattern, with a spline r of AR(1)"
        " deviations:",
        Equation(pattern),
    ]
    if "spawner_elasticity" in posterior:
        blocks += [
            "The effect y of each year was an AR(1) series about a curve of the spawners S, which"
            " were taken over their geometric mean (Beverton & Holt 1957):",
            Equation(r"\mathrm{E}(y) = -\log \left( 1 - \gamma + \gamma / S \right)"),
        ]
    elif "year_class_sd" in posterior:
        blocks.append("The effect y of each year was an AR(1) series about zero.")
    if broods := fit.settings.get("broods"):
        blocks.append(f"The prior favoured {'one pulse' if broods == 1 else 'two pulses'} a year.")
    return blocks


def _how_f_varied(fit: Fit) -> str:
    settings = fit.settings
    catches = fit.record.tables.get("catches")
    if "F_sd" not in fit.record.posterior:
        ways = []
        if settings["monthly_effort"]:
            ways.append("proportional to the stated monthly effort")
        if closed_season := settings["closed_season"]:
            ways.append(f"zero in the closed season ({season_in_words(closed_season)})")
        return " and ".join([*ways, "given a trend and a season under a prior"])
    if catches is not None and (catches["effort"] > 0).any():
        return (
            "proportional to the recorded effort, with error, a season and a trend in catchability"
        )
    if catches is None or settings["catch_unit"] == "index":
        return "free to change smoothly between years"
    if (catches["end"] - catches["start"]).dt.days.max() > 170:
        return "free to change from each period of landings to the next, with an estimated season"
    return "free to change smoothly between years and seasons"


def _f_through_time(fit: Fit) -> list[str]:
    return [f"Through time F was {_how_f_varied(fit)}."]


def _natural_mortality(fit: Fit) -> list[Block]:
    record = fit.record
    blocks: list[Block] = []
    if "natural_mortality" not in (StockDetails.of(record).own_model or ()):
        blocks += [
            "Natural mortality fell with length (Lorenzen 2022), by a power whose prior was normal"
            " with a mean and an SD of 0.5:",
            Equation(r"M(L) = M \left( L / L_M \right)^{-\beta}"),
        ]
    lengths = [np.median(record.values("M_length", groups[0])) for groups in record.stocks]
    males = ", and for males at the same share of L∞" if "sexes" in record.tables else ""
    blocks.append(
        f"M, Z and E are given at a reference length of {listed(map(number, lengths))}"
        f" {fit.settings['unit']}{males}."
    )
    return blocks


def mortality(fit: Fit) -> list[Block]:
    posterior = fit.record.posterior
    gear = _GEARS[fit.settings["gear"]]
    arms = r"\frac{1}{1 + 9^{(L_{50} - L) / w}}"
    if "D50" in posterior:
        arms += r" \cdot \frac{1}{1 + 9^{(L - D_{50}) / v}}"
    m = "M(L_c)" if "M_length" in posterior else "M"
    blocks: list[Block] = [
        f"Cohorts were thinned by natural mortality M, and by fishing mortality F with {gear}:",
        Equation(rf"\frac{{d N_c}}{{d t}} = - \left[ {m} + F(t) \, s(L_c) \right] N_c"),
        Equation(rf"s(L) \propto {arms}"),
        "L50 is the length at 50% selectivity, and w is L75 − L25.",
    ]
    if "D50" in posterior:
        blocks.append("D50 and v are the same of the falling arm.")
    blocks.append(
        "F is the rate at the peak of selectivity, total mortality is Z = M + F, and the"
        " exploitation rate is E = F / Z."
    )
    blocks += as_fitted(fit, "F through time", _f_through_time)
    if "catchability_trend" in posterior:
        blocks.append("The prior for that trend had 90% between −1.6% and +4.7% a year.")
    blocks += years_of_rates(fit.record)
    return blocks + as_fitted(fit, "natural mortality", _natural_mortality)
