"""A stock's status as managers know it: SPR, and F and spawners over their reference points."""

import numpy as np
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit.cohorts import PerRecruit, Regime, per_recruit
from shrimpbayes.per_recruit.inputs import Draws, draws_of, todays_season
from shrimpbayes.per_recruit.reference_points import FROM_UNFISHED, Curves
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.draft import Draft, by_group
from shrimpbayes.results.last_year import YEARS_FOR_BIOMASS
from shrimpbayes.results.record import Record
from shrimpbayes.samples.effort import Effort
from shrimpbayes.samples.lengths import label_sex

#: A year's spawning biomass, in units of W∞, over the mean yearly number of recruits.
SPAWNERS_PER_MEAN_RECRUIT = "spawners_per_mean_recruit"


def sum_of_sexes(sexes: list[Draws], results: list[PerRecruit]) -> PerRecruit:
    """For each recruit of the first sex: the yield of both, and the spawners of the first."""
    if len(results) == 1:
        return results[0]
    females, males = results
    ratio = sexes[1]["share"][:, None]
    return PerRecruit(
        females.yields + ratio * males.yields,
        females.value + ratio * males.value,
        females.biomass + ratio * males.biomass,
        females.spawners,
    )


def stock_curves(sexes: list[Draws], effort: Effort) -> Curves:
    """The whole stock's results as effort changes. Its points are the first sex's F over M."""
    first = sexes[0]
    results = []
    for sex in sexes:
        unit = first["M"] * np.maximum(sex["F"], 1e-9) / np.maximum(first["F"], 1e-9)
        results.append(per_recruit(sex, [Regime(ratio * unit, effort) for ratio in FROM_UNFISHED]))
    return Curves(sum_of_sexes(sexes, results))


def _status(record: Record, groups: list[str]) -> Draws:
    sexes = draws_of(record, groups)
    first = groups[0]
    f = sexes[0]["F"]
    m = sexes[0]["M"]
    effort = todays_season(record).effort
    curves = stock_curves(sexes, effort)
    # A draw whose yield never levels off is as far below F0.1 as can be.
    status = {"F_over_F01": np.nan_to_num(f / (curves.f_01() * m), nan=0.0)}
    if label_sex(first) == "M":
        return status
    unfished = curves.results.spawners[:, 0]
    f40 = curves.f40(m)
    today = per_recruit(sexes[0], [Regime(f, effort)]).spawners[:, 0]
    status |= {"SPR": np.minimum(today / unfished, 1), "F_over_F40": f / f40}
    if record.has("F_year", first):
        status["F_over_F40_year"] = record.values("F_year", first) / f40[:, None]
    if record.has(SPAWNERS_PER_MEAN_RECRUIT, first):
        winf = sexes[0]["weight_a"] * sexes[0]["Linf"] ** sexes[0]["weight_b"]
        target = curves.spawners_at_f40 / winf
        status["B_over_B40"] = record.values(SPAWNERS_PER_MEAN_RECRUIT, first) / target[:, None]
    return status


def add_status(draft: Draft) -> None:
    """Give each stock its status, under its first group. Sexes fitted apart each have their own."""
    record = draft.record()
    shape = record.posterior.sizes["chain"], record.posterior.sizes["draw"]
    by_first_group: dict[str, Draws] = {group: {} for group in record.groups}
    for groups in record.stocks:
        by_first_group[groups[0]] = {
            name: v.reshape(*shape, *v.shape[1:]) for name, v in _status(record, groups).items()
        }
    years = ("year", list(record.posterior["year"].values) if "year" in record.posterior else [])
    status = by_group(by_first_group, dict.fromkeys(("F_over_F40_year", "B_over_B40"), years))
    if "B_over_B40" in status:
        details = StockDetails.of(draft)
        details.has_biomass_point = len(details.years_of_catches) >= YEARS_FOR_BIOMASS
    posterior = record.posterior.drop_vars(SPAWNERS_PER_MEAN_RECRUIT, errors="ignore")
    draft.arrays["posterior"] = xr.merge([posterior, status], join="exact", compat="override")


def spr_against_m(record: Record, group: str, m: Array) -> Array:
    """SPR (draw × M), for some of the draws, if M were each of these and Z as it was fitted."""
    (draws,) = draws_of(record, [group])
    rows = np.linspace(0, len(draws["M"]) - 1, min(200, len(draws["M"]))).astype(int)
    thinned = {name: values[rows] for name, values in draws.items()}
    effort = todays_season(record).effort
    z = thinned["F"] + thinned["M"]
    regimes = []
    for assumed_m in m:
        m_factor = assumed_m / thinned["M"]
        regimes.append(Regime(np.zeros_like(z), effort, m_factor=m_factor))
        regimes.append(Regime(np.maximum(z - assumed_m, 0), effort, m_factor=m_factor))
    spawners = per_recruit(thinned, regimes).spawners
    return np.asarray(spawners[:, 1::2] / spawners[:, ::2])
