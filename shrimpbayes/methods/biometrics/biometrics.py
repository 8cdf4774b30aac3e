"""Length-weight, carapace to total length, size by sex, the sex ratio and the share of recruits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.classical.sex_ratio import chi_square
from shrimpbayes.convergence_limits import CHAINS
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.methods.biometrics import maturity, words
from shrimpbayes.methods.biometrics import pairs as body_size
from shrimpbayes.methods.biometrics.doubts import ogive_doubts
from shrimpbayes.methods.biometrics.lines import sample_sums
from shrimpbayes.methods.biometrics.maturity import has_stages
from shrimpbayes.methods.biometrics.tables import by_month_and_sex, sex_ratio_by_size
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.progress import Tell
from shrimpbayes.reading.entries import NO_DATE
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.options import READ_OPTIONS, take_reading
from shrimpbayes.reading.small_tables import has_lengths, read_sex_counts
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.results import small as small_models
from shrimpbayes.results.draft import Draft, by_group, start_draft
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.adequacy import check_units
from shrimpbayes.samples.lengths import LengthSamples, bin_rows, groups_of, ungrouped
from shrimpbayes.samples.preparation import as_animals
from shrimpbayes.samples.sexes import sex_counts
from shrimpbayes.samples.stages import FROM_STAGES
from shrimpbayes.streams import stream

__all__ = ["biometrics", "conversions", "has_stages", "maturity_from_stages"]
Groups = dict[str, dict[str, Array]]
_OGIVE = ("maturity", "maturity_range")
_MONTHLY = ("recruit_share", "female_share_month", "ripe_share")


def _months(dates: Any) -> Array:
    return np.asarray(dates, dtype="datetime64[M]").astype(str)


def _size_sums(samples: LengthSamples, notes: list[str]) -> dict[str, pd.DataFrame]:
    sums = {}
    for group, rows in groups_of(samples).items():
        animals = as_animals(samples, bin_rows(samples, rows), notes)
        scale = (
            pd.Series(animals.counts.sum(axis=1), index=animals.dates)
            / rows.groupby("date")["count"].sum()
        )
        weight = (rows["count"] * rows["date"].map(scale)).fillna(1e-9).to_numpy()
        if rows["length"].nunique() > 1:
            sums[group] = sample_sums(
                _months(rows["date"]), np.zeros(len(rows)), rows["length"].to_numpy(), weight
            )
    return sums


def _recruit_shares(
    samples: LengthSamples,
    limits: Any,
    months: list[str],
    shape: tuple[int, ...],
    rng: np.random.Generator,
) -> Groups:
    """Each month's share below a length, with Jeffreys' prior."""
    groups = groups_of(samples)
    limits = limits if isinstance(limits, Mapping) else dict.fromkeys(groups, limits)
    shares: Groups = {}
    for group, limit in limits.items():
        check_choice("group", group, groups)
        check_between("The length of recruits", limit, 1e-3, 1e4)
        rows = groups[group]
        animals = as_animals(samples, bin_rows(samples, groups[group]), [])
        month = _months(rows["date"])
        below = (
            (rows["count"] * (rows["length"] < limit)).groupby(month).sum()
            / rows["count"].groupby(month).sum()
        ).reindex(months)
        sizes = (
            pd.Series(animals.counts.sum(axis=1))
            .groupby(_months(animals.dates))
            .sum()
            .reindex(months)
        )
        small, large = (
            np.nan_to_num((share * sizes).to_numpy()) + 0.5 for share in (below, 1 - below)
        )
        shares[group] = {
            "recruit_share": np.where(
                sizes > 0, rng.beta(small, large, (*shape, len(months))), np.nan
            )
        }
    return shares


def _named(pairs: body_size.Pairs, sized: list[str], values: dict[str, Array]) -> Groups:
    groups = body_size.named_lines(pairs, values)
    for index, group in enumerate(sized, start=len(pairs)):
        groups.setdefault(group, {})["mean_length"] = values["intercept"][..., index]
    if "female_share" in values:
        groups.setdefault("all", {})["female_share"] = values["female_share"]
    return groups


def _add_ogive(draft: Draft, group: str, cells: pd.DataFrame) -> dict[str, Array]:
    """Fit a group's maturity curve, add its data and predictions to the draft, and return its
    draws.
    """
    model = maturity.model_of(cells)
    ogive = Draft(draft.kind, draft.name, draft.settings)
    values = small_models.sample(ogive, model, _OGIVE)
    before = small_models.before_data(ogive, model)
    names = {"mature": f"mature_{group}", "mature_point": f"mature_{group}_point"}
    for kind in ("log_likelihood", "posterior_predictive", "prior_predictive", "observed_data"):
        draft.arrays[kind] = draft.arrays[kind].merge(ogive.arrays[kind].rename(names))
    prior = by_group({group: {name: before[name] for name in _OGIVE}})
    draft.arrays["prior"] = draft.arrays["prior"].merge(prior, join="outer", compat="no_conflicts")
    draft.add_rows("stages", cells.assign(group=group))
    draft.doubt(group, ogive_doubts(cells, values["maturity"], draft.settings["unit"]))
    return {name: values[name] for name in _OGIVE}


def _without_months(draft: Draft, groups: Groups) -> None:
    for values in groups.values():
        for name in _MONTHLY:
            values.pop(name, None)
    draft.tables.pop("sex_ratio", None)
    draft.tables["samples_by_month"]["month"] = "undated"
    draft.notes.append(words.UNDATED)


def maturity_from_stages(
    samples: LengthSamples, named: Sequence[object], seed: int, notes: list[str]
) -> Prior | None:
    """The posterior of the females' length at maturity, or of all if unsexed, as a prior."""
    from shrimpbayes.sampling.small import sample_small

    try:
        staged = maturity.staged_cells(ungrouped(samples), named, notes)
    except InputError as error:
        if named:
            raise
        notes.append(f"The stages of maturity were not used. {error}")
        return None
    if (cells := staged.get("F", staged.get("all"))) is None:
        return None
    values = sample_small(maturity.model_of(cells), list(_OGIVE), small_models.DRAWS, seed)[0]
    middle = values["maturity"]
    doubts = ogive_doubts(cells, middle, str(samples.unit))
    notes += [doubt.warning for doubt in doubts]
    if any(doubt.grave for doubt in doubts):
        notes.append("So the stages of maturity were not used.")
        return None
    notes.append("The length at maturity was estimated from the stages, and SPR has its error.")
    return Prior("lognormal", float(np.median(middle)), float(np.log(middle).std()), FROM_STAGES)


@dataclass
class _Data:
    """What was read. A table of the numbers of each sex has only `sex_counts` and `months`."""

    sex_counts: pd.DataFrame
    months: list[str]
    #: By group: the staged animals, the pairs of measures, and each month's sums of lengths.
    staged: dict[str, pd.DataFrame] = field(default_factory=dict)
    pairs: body_size.Pairs = field(default_factory=dict)
    sizes: dict[str, pd.DataFrame] = field(default_factory=dict)


def _sexes_by_month(counts: pd.DataFrame) -> pd.DataFrame:
    """The females and males of each month in which any were sexed."""
    by_month = counts.groupby(_months(counts["date"]))[["F", "M"]].sum().astype(int)
    return by_month[by_month.sum(axis=1) > 0]


def _fit_lines_and_ratio(
    draft: Draft, data: _Data, ratio: pd.DataFrame | None
) -> tuple[Groups, dict[str, Array]]:
    """Sample the lines, mean lengths and any sex ratio. Returns the draws by group, and raw."""
    from shrimpbayes.methods.biometrics.model import biometrics_model

    lines = body_size.line_sums(data.pairs) + list(data.sizes.values())
    judged = ["slope", "intercept"] if lines else []
    if ratio is None:
        model = biometrics_model(lines)
    else:
        model = biometrics_model(lines, ratio["F"].to_numpy(), ratio.sum(axis=1).to_numpy())
        judged.append("female_share")
    values = small_models.sample(draft, model, judged)
    before = small_models.before_data(draft, model)
    draft.arrays["prior"] = by_group(_named(data.pairs, list(data.sizes), before))
    return _named(data.pairs, list(data.sizes), values), values


def _monthly_female_shares(
    draft: Draft,
    ratio: pd.DataFrame,
    months: list[str],
    values: dict[str, Array],
    rng: np.random.Generator,
) -> Array:
    """Draws of each month's share of females. The draft gets the table of monthly tests."""
    every_month = ratio.reindex(months)
    sampled = every_month["F"].notna()
    share = values["female_share"][..., None]
    precision = values["precision"][..., None]
    monthly = rng.beta(
        share * precision + every_month["F"].fillna(0).to_numpy(),
        (1 - share) * precision + every_month["M"].fillna(0).to_numpy(),
    )
    statistic, p_value = chi_square(ratio["F"].to_numpy(), ratio["M"].to_numpy())
    more_females = (monthly > 0.5).mean(axis=(0, 1))[sampled]
    tests = ratio.rename_axis("month").reset_index()
    draft.tables["sex_ratio"] = tests.assign(
        chi_square=statistic, p_value=p_value, more_females=more_females
    )
    return np.where(sampled, monthly, np.nan)


def _finish(draft: Draft, data: _Data, groups: Groups, ratio: pd.DataFrame | None) -> Fit:
    if data.months == [f"{NO_DATE}-01"]:
        _without_months(draft, groups)
    for (group, kind), pairs in data.pairs.items():
        draft.add_rows("pairs", pairs[["x", "y"]].assign(group=group, kind=kind))
    small_models.add_posterior(
        draft,
        groups,
        dict.fromkeys(_MONTHLY, ("month", data.months)),
        ("weight_b", "tl_slope", "mean_length", "female_share", "maturity"),
    )
    draft.findings += words.findings(groups)
    if ratio is not None:
        draft.findings.append(words.sex_ratio_finding(ratio["F"].sum(), ratio["M"].sum()))
    if any(name in values for values in groups.values() for name in _MONTHLY):
        draft.notes.append(words.MONTHLY_SHARES)
    return draft.finish()


def biometrics(
    source: LengthSamples | Source,
    *,
    recruit_length: float | Mapping[str, float] | None = None,
    name: str | None = None,
    draws: int = small_models.DRAWS,
    seed: int = 1,
    mature_stages: Sequence[object] = (),
    **options: Any,
) -> Fit:
    """Every biometric result that the data allow.

    `source` is length samples, with each animal's weight and total length if known, or a table of
    the numbers of each sex. Animals below `recruit_length` (one, or one for each sex) are recruits.
    `mature_stages` are those that count as mature, where the animals were staged.
    """
    check_sampling(seed, draws)
    settings = {"recruit_length": recruit_length, "draws": draws, "seed": seed, **options}
    settings["mature_stages"] = mature_stages
    recruit_shares: Groups = {}
    if isinstance(source, LengthSamples):
        check_units(source)
        draft = start_draft("biometrics", source, settings)
        data = _Data(sex_counts(source), sorted(set(_months(source.tidy()["date"]))))
        rng = np.random.default_rng(stream(seed, source.tidy()[["length", "count"]]))
        if recruit_length is not None:
            recruit_shares = _recruit_shares(
                source, recruit_length, data.months, (CHAINS, draws), rng
            )
        data.staged = maturity.staged_cells(source, mature_stages, draft.notes)
        data.pairs = body_size.measured_pairs(source, draft.notes)
        data.sizes = _size_sums(source, draft.notes)
    else:
        draft = Draft("biometrics", name or source_name(source), settings)
        counts, notes = read_sex_counts(source, options)
        draft.add_reading(notes)
        data = _Data(counts, sorted(set(_months(counts["date"]))))
        rng = np.random.default_rng(stream(seed, counts[["F", "M"]]))

    by_month = _sexes_by_month(data.sex_counts)
    ratio = by_month if by_month["F"].any() and by_month["M"].any() else None
    if (ratio is None and not data.sizes) or (recruit_length is not None and not recruit_shares):
        raise InputError(
            f"{draft.name} needs lengths, or the numbers of both sexes; a share of recruits needs"
            " lengths."
        )
    groups, values = _fit_lines_and_ratio(draft, data, ratio)
    for group, shares in recruit_shares.items():
        groups.setdefault(group, {}).update(shares)
    if ratio is not None:
        monthly = _monthly_female_shares(draft, ratio, data.months, values, rng)
        groups["all"]["female_share_month"] = monthly
        if isinstance(source, LengthSamples):
            draft.tables["sex_ratio_by_size"] = sex_ratio_by_size(source)
    for group, cells in data.staged.items():
        groups.setdefault(group, {}).update(_add_ogive(draft, group, cells))
        groups[group]["ripe_share"] = maturity.ripe_shares(cells, data.months, (CHAINS, draws), rng)
    if isinstance(source, LengthSamples):
        draft.tables["samples_by_month"] = by_month_and_sex(source)
    return _finish(draft, data, groups, ratio)


def conversions(
    samples: LengthSamples, settings: dict[str, Any], notes: list[str], tell: Callable[[str], None]
) -> dict[str, dict[str, Array]]:
    """Draws of each group's lines for an assessment; none if the file has only lengths."""
    pairs = body_size.measured_pairs(samples, notes)
    pairs = {
        key: value
        for key, value in pairs.items()
        if key[1] == "weight" or not settings["total_length"]
    }
    if not pairs:
        return {}
    tell("Fitting the animals' weights and total lengths")
    from shrimpbayes.methods.biometrics.model import biometrics_model
    from shrimpbayes.sampling.small import sample_small

    model = biometrics_model(body_size.line_sums(pairs))
    values = sample_small(model, ["slope", "intercept"], settings["draws"], settings["seed"])[0]
    used = {
        "weight": "W∞ and Φ come from the file's own weights.",
        "total": "TL∞ comes from the file's own total lengths.",
    }
    notes += [used[kind] for _, kind in pairs]
    return body_size.named_lines(pairs, values)


def run(tell: Tell, file: Source, recruit_length: Sequence[str] = (), **options: Any) -> Fit:
    try:
        limits = {
            group: float(value)
            for group, _, value in (str(text).rpartition("=") for text in recruit_length)
        }
    except ValueError:
        raise InputError(
            "--recruit-length takes a length, or a sex and a length such as F=28."
        ) from None
    options["recruit_length"] = limits.get("") if list(limits) == [""] else limits or None
    tell("Fitting")
    reading = take_reading(options)
    of_table = {name: value for name, value in reading.items() if name in READ_OPTIONS}
    if has_lengths(file, of_table):
        return biometrics(read_lengths(file, undated=True, **reading), **options)
    return biometrics(file, name=reading.get("name"), **of_table, **options)
