"""Which figures a stock's fit has, with their captions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from shrimpbayes.report import figures as posterior
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.names import group_suffix
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.last_year import has_biomass_point
from shrimpbayes.stock.figures import fishery, lengths, sources, years
from shrimpbayes.stock.figures.mortality import m_at_length
from shrimpbayes.stock.text.observations import fleet_in_words

_YEARLY_CAPTIONS = {
    "E": "E in each whole year.",
    "biomass": "The stock that the gear can catch, as a mean over each whole year.",
    "spawners": "The spawners, as a mean over each whole year.",
    "recruits": "The animals that reach L50 in each whole year.",
    "catchability": "F for a unit of effort in each whole year, over the mean of the years.",
}


def _priors(fit: Fit) -> Any:
    """A panel for each main parameter that is not fixed, with its posterior over its prior."""
    names = [
        name
        for name in ("Linf", "K", "C", "Z", "M", "L50")
        if fit.record.arrays["prior"][name].std() > 1e-9
    ]
    axes = style.canvas(
        style.COLUMN, 3.0, 2, 3, left=0.15, spacing={"hspace": 0.7, "wspace": 0.22, "top": 0.84}
    )
    for ax, name in zip(axes.ravel(), names, strict=False):
        posterior.prior_posterior(fit, name, ax=ax)
    for ax in axes.ravel()[len(names) :]:
        ax.set_visible(False)
    if names:
        axes[0, 0].fill_between(
            [], [], color=style.GREY, alpha=0.3, linewidth=0, **style.legend_label("prior")
        )
        style.legend(axes[0, 0], "lower left", bbox_to_anchor=(0, 1.03), ncols=3)
    return axes[0, 0]


def _through_time(fit: Fit, prob: float) -> Iterator[Picture]:
    variables = fit.record.posterior
    lines = f"Lines are {prob * 100:g}% credible intervals."
    if "F_month" in variables:
        yield Picture(
            "F_through_time",
            f"Fishing mortality by month. {style.bands(prob)}",
            partial(fishery.fishing, fit, prob=prob),
            shows="F",
        )
    if not fit.record.details.headline_months:  # the fit has no whole years
        return
    for parameter, caption in _YEARLY_CAPTIONS.items():
        if years.STORED[parameter] in variables:
            yield Picture(
                "E_through_time" if parameter == "E" else parameter,
                f"{caption} {lines}",
                partial(years.by_year, fit, parameter, prob=prob),
                shows=parameter,
            )
    if has_biomass_point(fit.record):
        caption = (
            "Kobe plot of each whole year's medians, with draws of the last year in grey. F40% is"
            " the F that leaves 40% of the unfished spawners per recruit, and B40% is those"
            " spawners at the mean recruitment of these years. Red is too much fishing and too few"
            " spawners."
        )
        yield Picture("kobe", caption, partial(years.kobe, fit), shows="B_over_B40")


def _whose_samples(fit: Fit) -> str:
    """A caption's last sentence, where one of several fleets was sampled."""
    return "".join(
        f" The samples are those of {fleet_in_words(fleet)}."
        for fleet in StockDetails.of(fit.record).fleets
        if fleet["sampled"]
    )


def _growth_picture(fit: Fit, group: str, prob: float) -> Picture:
    return Picture(
        f"growth{group_suffix(fit.groups, group)}",
        "The stock's growth curve, drawn through each strong (solid) and weak (dashed) cohort in"
        f" the samples. {style.bands(prob)} They are for the cohort's mean length, and not for"
        " single animals. A histogram's area follows its number of animals, up to that of a usual"
        " sample." + _whose_samples(fit),
        partial(lengths.growth, fit, group, prob=prob),
    )


def _fit_to_samples(fit: Fit, group: str, prob: float) -> Iterator[Picture]:
    suffix = group_suffix(fit.groups, group)
    whose = _whose_samples(fit)
    yield Picture(
        f"samples{suffix}",
        "Each sample (grey) against the model's prediction and its interval (blue)." + whose,
        partial(lengths.samples, fit, group, prob=prob),
    )
    yield Picture(
        f"residuals{suffix}",
        "Observed less predicted counts, in SDs; those under half an SD are not drawn. Streaks of"
        " one colour show what the model misses." + whose,
        partial(lengths.residuals, fit, group),
    )


def _fit_to_sources(fit: Fit, prob: float) -> Iterator[Picture]:
    fleets = StockDetails.of(fit.record).fleets
    if "sources" in fit.record.tables:
        caption = (
            f"Each source of data (black) with the model's {prob * 100:g}% predictive intervals,"
            " and its residuals. A run of one sign shows where it disagrees with the others."
        )
        if any(fleet["sizes"] == "grades" for fleet in fleets):
            caption += " For grades the mean length is by weight."
        yield Picture("sources", caption, partial(sources.sources, fit, prob=prob))
    elif "periods" in fit.record.tables:
        caption = f"Recorded and fitted catches, with {prob * 100:g}% predictive intervals."
        yield Picture("catches", caption, partial(fishery.catches, fit, prob=prob))


def pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    bands = style.bands(prob)
    measured = fit.groups if "cells" in fit.record.tables else []
    for group in measured:
        yield _growth_picture(fit, group, prob)
    yield from _fit_to_sources(fit, prob)
    if "earlier_years" in fit.record.tables:
        caption = f"This fit and the earlier one, year by year. {bands}"
        yield Picture("update", caption, partial(years.both_fits, fit, prob=prob), shows="F")
    yield from _through_time(fit, prob)
    if "sexes" in fit.record.tables:
        caption = "Each sample's share of females and the model's, with its predictive interval."
        yield Picture("sex_ratio", caption, partial(fishery.sex_ratio, fit, prob=prob))
    yield Picture(
        "recruitment",
        f"Recruitment through a usual year. Points are means, which add up to 100%. {bands}",
        partial(posterior.recruitment, fit, prob=prob),
    )
    if "M_at_length" in fit.record.posterior:
        caption = (
            f"Natural mortality against length, with its {prob * 100:g}% credible interval. M, Z"
            " and E are given for the length at the point. Below the sizes caught the curve is"
            " only carried on."
        )
        yield Picture("M_at_length", caption, partial(m_at_length, fit, prob=prob), shows="M")
    yield Picture(
        "growth_cloud",
        "Draws of L∞ and K. The two trade off, so quote them together.",
        partial(posterior.growth_cloud, fit),
    )
    yield Picture(
        "prior_posterior",
        "Posteriors (lines) over their priors (grey), as densities on one scale. A posterior like"
        " its prior has learnt little from the data.",
        partial(_priors, fit),
    )
    for group in measured:
        yield from _fit_to_samples(fit, group, prob)
    fleets = StockDetails.of(fit.record).fleets
    for picture in posterior.curve_pictures(fit, prob, lengths.catch_curve if measured else None):
        if picture.name == "capture" and len(fleets) > 1:
            yield replace(picture, draw=partial(sources.selectivities, fit, prob=prob))
        else:
            yield picture
