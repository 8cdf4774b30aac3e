"""The equations of the stock, and the sentences about them."""

import numpy as np

from shrimpbayes.biology.growth import LINF_MISFIT, RIDGE_SLOPE
from shrimpbayes.report.document import Block, Equation
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.verdicts import years_of_rates
from shrimpbayes.samples.effort import season_in_words
from shrimpbayes.stock.spec.parts.misfit import C_MISFIT, WP_MISFIT
from shrimpbayes.wording import listed, number


def _own_error(fit: Fit, seasonal: bool) -> str:
    details = fit.record.details
    if size := details.get("misfit"):
        season = (
            f" Like terms for C and WP had SDs of {C_MISFIT * size:g}, in the log of C's"
            " exponent, and"
            f" {WP_MISFIT * size:g} years."
            if seasonal
            else ""
        )
        return (
            "As a term for the model's discrepancy, the cohorts grew with the stock's"
            f" L∞ × exp({LINF_MISFIT * size:g} z) and"
            f" K × exp(−{-RIDGE_SLOPE * LINF_MISFIT * size:.2g} z), where z had a standard normal"
            f" prior.{season}"
        )
    if "l50_error" not in details:  # release 0.4 added errors after sampling
        return ""
    linf, k = details["growth_error"]
    up_to = "up to " if len(details["together"]) > 1 else ""
    season = "{:g} in C, {:g} years in WP, ".format(*details["season_error"]) if seasonal else ""
    return (
        "To allow for the model's own error, the estimates carry further errors, within their"
        f" priors. Their SDs are {up_to}{linf:.1%} in L∞, {up_to}{k:.0%} the other way in K,"
        f" {season}and {details['l50_error']:.0%} in L50."
    )


def is_seasonal(fit: Fit) -> bool:
    return bool(fit.settings["seasonal"] and any(fit.record.has("WP", g) for g in fit.groups))


def growth(fit: Fit) -> list[Block]:
    has = fit.record.posterior
    seasonal = is_seasonal(fit)
    rate = r"K e^{\kappa_c}" if "cohort_cv" in has else "K"
    curve = rf"L_c(t) = L_\infty - (L_\infty - L_a) \exp \left( -{rate} \, (%s - t_c) \right)"
    opening = "The stock was modelled as a mixture of cohorts c, each of which grew along a"
    symbols = (
        "L∞ is the asymptotic length and K the growth rate. A cohort was timed by when it reached"
        " the anchor length, the median of those sampled, so the model has no t0."
    )
    if not seasonal:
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
            "The season of fast growth was allowed to be shorter than that of a sine."
            * ("burst" in has),
        ]
    return [
        *blocks,
        "The cohorts' deviations κ in log K followed a first-order autoregression, AR(1)."
        * ("cohort_cv" in has),
        "Lengths at one age were log-normal, from individual variation in L∞ and K.",
        _own_error(fit, seasonal),
    ]


def recruitment(fit: Fit) -> list[Block]:
    has = fit.record.posterior
    broods = fit.settings.get("broods")
    pattern = (
        r"\log R_c = \sum_{h=1}^{4} \left( a_h \sin 2 \pi h t_c + b_h \cos 2"
        r" \pi h t_c \right) + r_c"
    )
    blocks: list[Block] = [
        "The recruits of each cohort followed a yearly pattern, with a spline"
        " r of AR(1) deviations:",
        Equation(pattern + " + y_c" * ("year_class_sd" in has)),
    ]
    if "spawner_elasticity" in has:
        blocks += [
            "The effect y of each year was an AR(1) series about a curve of the spawners S, which"
            " were taken over their geometric mean (Beverton & Holt 1957):",
            Equation(r"\mathrm{E}(y) = -\log \left( 1 - \gamma + \gamma / S \right)"),
        ]
    elif "year_class_sd" in has:
        blocks.append("The effect y of each year was an AR(1) series about zero.")
    if broods:
        blocks.append(f"The prior favoured {'one pulse' if broods == 1 else 'two pulses'} a year.")
    return blocks


def _timing(fit: Fit) -> str:
    settings = fit.settings
    table = fit.record.tables.get("catches")
    if "F_sd" not in fit.record.posterior:
        parts = ["proportional to the stated monthly effort"] * bool(settings["monthly_effort"])
        if closed := settings["closed_season"]:
            parts.append(f"zero in the closed season ({season_in_words(closed)})")
        if "model" in fit.record.details:
            parts.append("given a trend and a season under a prior")
        return " and ".join(parts) or "constant through the year"
    if table is not None and (table["effort"] > 0).any():
        return (
            "proportional to the recorded effort, with error, a season and a trend in catchability"
        )
    if table is None or fit.settings["catch_unit"] == "index":
        return "free to change smoothly between years"
    if (table["end"] - table["start"]).dt.days.max() > 170:
        return "free to change from each period of landings to the next, with an estimated season"
    return "free to change smoothly between years and seasons"


def _natural(fit: Fit) -> list[Block]:
    has = fit.record.posterior
    details = fit.record.details
    if "M_length" not in has:
        excess = "The smallest animals could be more or less numerous than M implies."
        return ["Natural mortality M was the same at all lengths.", excess * ("lumpiness" in has)]
    blocks: list[Block] = []
    if "natural_mortality" not in details.get("own_model", ()):
        blocks += [
            "Natural mortality fell with length (Lorenzen 2022), by a power whose prior was normal"
            " with a mean and an SD of 0.5:",
            Equation(r"M(L) = M \left( L / L_M \right)^{-\beta}"),
        ]
    firsts = [groups[0] for groups in details["together"]]
    lengths = listed(number(np.median(fit.record.values("M_length", g))) for g in firsts)
    males = ", and for males at the same share of L∞" if "sexes" in fit.record.tables else ""
    return [
        *blocks,
        f"M, Z and E are given at a reference length of {lengths} {fit.settings['unit']}{males}.",
    ]


def mortality(fit: Fit) -> list[Block]:
    has = fit.record.posterior
    details = fit.record.details
    shape = {"dome": "dome-shaped selectivity", "logistic": "logistic selectivity"}.get(
        fit.settings["gear"], "logistic selectivity that could fall again at the largest lengths"
    )
    arms = r"\frac{1}{1 + 9^{(L_{50} - L) / w}}"
    if "D50" in has:
        arms += r" \cdot \frac{1}{1 + 9^{(L - D_{50}) / v}}"
    m = "M(L_c)" if "M_length" in has else "M"
    blocks: list[Block] = [
        f"Cohorts were thinned by natural mortality M, and by fishing mortality F with {shape}:",
        Equation(rf"\frac{{d N_c}}{{d t}} = - \left[ {m} + F(t) \, s(L_c) \right] N_c"),
        Equation(rf"s(L) \propto {arms}"),
        "L50 is the length at 50% selectivity, and w is L75 − L25.",
        "D50 and v are the same of the falling arm." * ("D50" in has),
        "F is the rate at the peak of selectivity, total mortality is Z = M + F, and the"
        f" exploitation rate is E = F / Z. Through time F was {_timing(fit)}.",
        "The prior for that trend had 90% between −1.6% and +4.7% a year."
        * ("catchability_trend" in has),
        *years_of_rates(fit.record),
    ]
    if "steady_f_error" in details:
        blocks.append(
            "As real effort is not steady, F carries a further error with an SD of"
            f" {details['steady_f_error']:.0%}, within the prior for Z."
        )
    return [*blocks, *_natural(fit)]
