"""What a per-recruit analysis takes from a fit: each sex's draws, maturity, and today's season."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior, soft_range
from shrimpbayes.results.record import Record
from shrimpbayes.samples.effort import Effort, effort_pattern
from shrimpbayes.samples.lengths import UNSEXED, label_sex
from shrimpbayes.wording import number

Draws = dict[str, Array]
#: The length at which half are mature, over L∞, where the user has not given it.
ASSUMED_MATURITY = soft_range(0.45, 0.75)
_USED = (
    *("Linf", "K", "C", "WP", "burst", "recruitment", "weight_a", "weight_b", "maturity"),
    *("M", "M_at_length", "F", "M_m_month", "mating_length", "male_ratio"),
    *("L50", "selection_range", "D50", "dome_range"),
    *("fleet_seasons", "L50_fleet", "selection_range_fleet", "D50_fleet", "dome_range_fleet"),
)


class Season(NamedTuple):
    """How today's fishing is spread over the year."""

    closed: str | None
    monthly: list[float] | None

    @property
    def effort(self) -> Effort:
        return effort_pattern(self.closed, self.monthly)


def has_cohorts(record: Record) -> bool:
    """Whether a fit has the growth, selectivity and births that a recruit is followed through."""
    return "recruitment" in record.posterior


def fleets_of(record: Record) -> list[str]:
    """The names of the fleets, or none if there is only one."""
    return (
        list(map(str, record.posterior["fleet"].values)) if "fleet" in record.posterior.dims else []
    )


def stocks_of(groups: list[str]) -> dict[str, list[str]]:
    """The groups of each stock, with the one whose spawners count first.

    Unsexed animals that were fitted beside the sexes are the same stock again, and are left out.
    """
    stocks: dict[str, list[str]] = {}
    for group in sorted(groups, key=lambda group: label_sex(group) == "M"):
        if label_sex(group):
            stocks.setdefault(group[:-1].strip() or "all", []).append(group)
        elif not (group.endswith(UNSEXED) and group.removesuffix(UNSEXED) + "F" in groups):
            stocks[group] = [group]
    return stocks


def draw_maturity(prior: Prior | None, linf: Array, rng: np.random.Generator) -> Array:
    if prior is None:
        return np.asarray(linf * ASSUMED_MATURITY.draw(rng, linf.size).reshape(linf.shape))
    return prior.draw(rng, linf.size).reshape(linf.shape)


def check_maturity(prior: Prior, largest: float, unit: str) -> None:
    if not 0.1 < prior.quantile(0.5) / largest < 1:
        raise InputError(
            f"The length at maturity does not suit animals of up to {number(largest)} {unit}. Give"
            " --maturity in that unit."
        )


def has_weights(record: Record, groups: list[str]) -> bool:
    stated = record.about["settings"].get("length_weight")
    return bool(stated) or all(record.has("weight_b", group) for group in groups)


def draws_of(
    record: Record, groups: list[str], length_weight: tuple[float, float] | None = None
) -> list[Draws]:
    """The draws that `per_recruit` takes, for each sex of a stock.

    With no weights, weight is the cube of length over L∞. The further entry `share` takes a sex's
    results to those for each recruit of the first sex, in the first sex's unit of weight.
    """
    sexes = [
        {name: record.values(name, group) for name in _USED if record.has(name, group)}
        for group in groups
    ]
    line = length_weight or record.about["settings"].get("length_weight")
    for draws in sexes:
        ones = np.ones_like(draws["Linf"])
        draws.setdefault("WP", 0 * ones)
        draws["share"] = draws.pop("male_ratio", ones)
        if "M_at_length" in draws:
            draws["M_factor"] = draws.pop("M_at_length") / draws["M"][:, None]
        if line:
            draws["weight_a"] = line[0] * ones
            draws["weight_b"] = line[1] * ones
        elif not has_weights(record, groups):
            draws["weight_a"] = draws["Linf"] ** -3.0
            draws["weight_b"] = 3 * ones
            draws["share"] = draws["share"] * (draws["Linf"] / sexes[0]["Linf"]) ** 3
        if "maturity" not in draws:  # as for males
            draws["maturity"] = draw_maturity(None, draws["Linf"], np.random.default_rng(0))
    return sexes


def _fitted_by_month(record: Record) -> Array:
    """F summed over each calendar month, in the years of the fit's headline F."""
    months = record.posterior["time"].values.astype("datetime64[M]")
    days = (months + np.timedelta64(1, "M")).astype("datetime64[D]") - months
    rates = record.values("F_month", record.groups[0]).mean(axis=0)
    f = pd.Series(rates * days.astype(float), months.astype(int) % 12)
    first, last = np.array(record.details.season_months or months[[0, -1]], "datetime64[M]")
    within = f[(months >= first) & (months <= last)]
    f = pd.concat([within, f[~f.index.isin(within.index)]])
    return np.asarray(f.groupby(level=0).mean().reindex(range(12)).fillna(f.mean()))


def follows_records(record: Record) -> bool:
    return bool(record.about["settings"].get("catch")) and "F_month" in record.posterior


def todays_season(record: Record) -> Season:
    """The season of fishing as it was fitted to catches or effort, or else as it was stated."""
    settings = record.about["settings"]
    if not follows_records(record):
        return Season(settings["closed_season"], settings["monthly_effort"])
    monthly = _fitted_by_month(record)
    shut = monthly < 0.01 * monthly.mean()
    starts = np.flatnonzero(shut & ~np.roll(shut, 1))
    ends = np.flatnonzero(shut & ~np.roll(shut, -1))
    closures = [f"{start + 1}:{ends[np.argmin((ends - start) % 12)] + 1}" for start in starts]
    return Season(settings["closed_season"] or ",".join(closures) or None, monthly.tolist())
