"""The split of mortality by sex: male Z = F + M + M_m."""

from copy import deepcopy
from typing import Any

import numpy as np
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MONTHS, PER_YEAR, per
from shrimpbayes.errors import InputError
from shrimpbayes.methods.mating.mating import assumptions_of, mating_so_far
from shrimpbayes.methods.split import words
from shrimpbayes.methods.split.sexes import Values, draws_by_sex
from shrimpbayes.options import check_sampling
from shrimpbayes.per_recruit.inputs import has_cohorts, stocks_of
from shrimpbayes.per_recruit.status import add_status
from shrimpbayes.priors.distributions import Prior, parse_prior, soft_range
from shrimpbayes.priors.presets import PRESETS
from shrimpbayes.progress import Tell
from shrimpbayes.results import small as small_models
from shrimpbayes.results.details import DeclineDetails, SplitDetails
from shrimpbayes.results.doubts import Doubt
from shrimpbayes.results.draft import Draft, by_group
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.streams import stream
from shrimpbayes.wording import span_of_years

#: What no longer holds once the males' F has changed, and is dropped or computed again.
_OUTDATED = (
    *("F_year", "Z_year", "E_year", "F_over_F40_year", "B_over_B40", "spawners"),
    *("SPR", "F_over_F40", "F_over_F01", "male_M_ratio", "male_F_ratio"),
)


def _mating_rate(fit: Fit, mating: Fit, group: str) -> Array:
    """Draws of M_m per unit of the fit's time, over the time for which it measured Z."""
    in_year = PER_YEAR[fit.settings["time_unit"]]
    if fit.kind != "decline":
        return mating.record.values("M_m", "all") / in_year  # males meet one mating season a year
    if not DeclineDetails.of(fit.record).dated:
        raise InputError(
            f"{fit.name} has numbered periods and no dates, so they cannot be matched with the"
            " mating season. Date them."
        )
    # Z is the slope of the log index, so its part from mating is the slope of cumulative M_m.
    rows = fit.tables["data"].query("group == @group")
    centred = (rows["time"] - rows.groupby("series")["time"].transform("mean")).to_numpy()
    return np.asarray(
        mating_so_far(mating, rows["time"].to_numpy() / in_year) @ centred / (centred @ centred)
    )


def _m_prior(typed: Any, time_unit: str) -> Prior:
    if typed is None:
        low, high = np.divide(PRESETS["penaeid"].m, PER_YEAR[time_unit]).tolist()
        return soft_range(low, high, "penaeid estimates (Pauly et al. 1984)")
    return parse_prior("M", typed, may_be_zero=True)


def _start(fit: Fit, mating: Fit, seed: int) -> Draft:
    """A draft with the data, the doubts and the assumptions of both fits."""
    settings = fit.settings | {"split_of": fit.kind, "mating": mating.name, "split_seed": seed}
    draft = Draft("split", fit.name, settings, notes=fit.notes, leaning=["M", "F", "E"])
    of_z = deepcopy(fit.record.details)
    draft.details = SplitDetails(
        m_formulas=of_z.m_formulas,
        m_prior=of_z.m_prior,
        headline_months=of_z.headline_months,
        season_months=of_z.season_months,
        dated=isinstance(of_z, DeclineDetails) and of_z.dated,
    )
    draft.inherit(fit, "the fit of Z", fit.groups)
    draft.inherit(mating, "the mating fit", [g for g in fit.groups if label_sex(g) == "M"])
    draft.inherit_notes(mating, "the mating fit")
    draft.tables = {
        name: table for name, table in fit.tables.items() if name in ("data", "priors", "solutions")
    }
    return draft


def _assumptions(fit: Fit, mating: Fit) -> list[str]:
    sentences = assumptions_of(mating)
    rows = fit.tables.get("data", {})
    years = list(rows["date"].dt.year) if "date" in rows else []
    if fit.kind == "decline":
        years = [int(label[-4:]) for label in rows["series"]]
    if years and set(years) != set(mating.tables["data"]["year"]):
        sentences.append(f"Z is from {span_of_years(years)}, so M_m was taken to be the same then.")
    if fit.kind == "decline":
        sentences += fit.record.about["findings"][-1:]  # the caveat of its kind of index
    return sentences


def _prior(fit: Fit, mating: Fit, m_prior: Prior, rng: np.random.Generator) -> xr.Dataset:
    """The priors of the two fits, as far as they have stored them, and that for M."""
    size = small_models.PRIOR_DRAWS
    groups = dict[str, Values]()
    before = fit.record.arrays.get("prior", xr.Dataset())
    totals = Prior(**mating.settings["priors"]["M_m"]).draw(rng, size)
    m = m_prior.draw(rng, size)
    for group in fit.groups:
        draws = {"M": m} if fit.kind == "decline" else {}
        draws |= {
            name: before[name].sel(group=group).values[0, :size] for name in "ZM" if name in before
        }
        draws |= {"M_m": totals} if label_sex(group) == "M" else {}
        groups[group] = {name: values[None] for name, values in draws.items()}
    return by_group(groups)


def _compare_sexes(draft: Draft, fit: Fit, stock: list[str], results: dict[str, Values]) -> None:
    """Add a finding, and any doubt, on whether a stock's sexes have the same F."""
    females, males = (results[group]["F"] for group in stock)
    gap, doubts = words.unequal_fishing(females, males, per(fit.settings["time_unit"]))
    finding = f"{stock[0][:-1].strip()}: {gap}".removeprefix(": ")
    if fit.kind == "decline" and not doubts:
        finding += words.NO_TEST
    draft.findings.append(finding)
    draft.doubt_all(stock[1:], doubts)


def _split_stock(
    draft: Draft, fit: Fit, mating: Fit, stock: list[str], m_prior: Prior, rng: np.random.Generator
) -> dict[str, Values]:
    """The draws of a stock's groups with Z split into its parts. Doubts go to the draft."""
    names = [name for name in map(str, fit.record.posterior) if name not in _OUTDATED]
    no_mating = np.zeros(len(mating.record.values("M_m", "all")))
    sexes = {}
    rates = {}
    for group in stock:
        sexes[group] = {
            name: fit.record.values(name, group) for name in names if fit.record.has(name, group)
        }
        rates[group] = _mating_rate(fit, mating, group) if label_sex(group) == "M" else no_mating
    results, picks, lost = draws_by_sex(sexes, rates, m_prior, rng)
    doubts = [Doubt(words.dropped_draws(lost))] if lost > 0.25 else []
    if fit.kind == "decline":
        doubts += words.m_doubts(m_prior, results[stock[0]]["Z"], fit.settings["time_unit"])
    by_month = np.diff(mating_so_far(mating, np.arange(13) / 12), axis=1)
    for group, values in results.items():
        if label_sex(group) == "M":
            values["M_m_month"] = by_month[picks]
            values["M_m_rate"] = rates[group][picks]
            values["M_m"] = values["M_m_month"].sum(axis=1)
            values["share_of_M_m"] = values["M_m_rate"] / values["Z"]
        if fit.kind == "decline":
            small_models.add_priors(draft, group, {"M": m_prior}, values, judge=False)
    draft.doubt_all(stock, doubts)
    if len(stock) == 2:
        _compare_sexes(draft, fit, stock, results)
    return results


def split_mortality(fit: Fit, mating: Fit, *, natural_mortality: Any = None, seed: int = 1) -> Fit:
    """F and E with the males' mating mortality taken out of their Z, and one M for both sexes.

    `fit` comes from `assess`, `catch_curve` or `decline`, by sex. A decline has no M of its own:
    `natural_mortality` gives it, per that fit's time unit, and is the penaeid range by default.
    """
    check_sampling(seed)
    small_models.require_kind(fit, ("lengths", "catch curve", "decline"), "The first fit")
    small_models.require_kind(mating, ("mating",), "The second fit")
    if "M" not in map(label_sex, fit.groups):
        raise InputError(f"{fit.name} has no males. Fit the sexes apart first.")
    if "M_m" in fit.record.posterior:
        raise InputError(
            f"{fit.name} has its own mating mortality, from --mating-season. Use it as it is."
        )
    if fit.kind != "decline" and natural_mortality is not None:
        raise InputError(f"{fit.name} has its own M. To change it, refit with --prior M=LOW:HIGH.")
    time_unit = fit.settings["time_unit"]
    posterior = fit.record.posterior
    m_prior = _m_prior(natural_mortality, time_unit)
    draft = _start(fit, mating, seed)
    totals = mating.record.values("M_m", "all")
    rng = np.random.default_rng(stream(seed, posterior["Z"].values, totals, str(m_prior)))
    stocks = list(stocks_of(fit.groups).values())
    stocks += [[group] for group in fit.groups if not any(group in stock for stock in stocks)]

    groups: dict[str, Values] = {}
    for stock in stocks:
        groups |= _split_stock(draft, fit, mating, stock, m_prior, rng)

    shape = posterior.sizes["chain"], posterior.sizes["draw"]
    shaped = {
        group: {
            name: draws.reshape(*shape, *draws.shape[1:]) for name, draws in groups[group].items()
        }
        for group in fit.groups
    }
    axes = {
        str(name): (str(array.dims[3]), list(array[array.dims[3]].values))
        for name, array in posterior.items()
        if array.ndim == 4
    }
    small_models.add_posterior(draft, shaped, axes | {"M_m_month": ("month", MONTHS)}, ())
    if has_cohorts(fit.record):
        add_status(draft)
    draft.details.together = list(map(list, stocks))
    draft.arrays["prior"] = _prior(fit, mating, m_prior, rng)
    if fit.kind == "decline":
        draft.details.m_prior = vars(m_prior)
    draft.findings += [
        words.LEANS_ON_M,
        *_assumptions(fit, mating),
    ]
    return draft.finish()


def run(tell: Tell, fit: Fit, mating: Fit, **options: Any) -> Fit:
    return split_mortality(fit, mating, **options)
