"""Length-weight, carapace to total length, size by sex, the sex ratio and the share of recruits."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.classical.sex_ratio import chi_square
from shrimpbayes.convergence_limits import CHAINS
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.methods.biometrics import maturity
from shrimpbayes.methods.biometrics import pairs as body_size
from shrimpbayes.methods.biometrics.lines import sample_sums
from shrimpbayes.methods.biometrics.maturity import has_stages
from shrimpbayes.methods.biometrics.tables import by_month_and_sex, sex_ratio_by_size
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.progress import Tell
from shrimpbayes.reading.entries import NO_DATE
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.options import READ_OPTIONS, take_reading
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.reading.studies import has_lengths, read_sex_counts
from shrimpbayes.results import small as small_models
from shrimpbayes.results.draft import Draft, by_group, start_draft
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, percent, rounded
from shrimpbayes.samples.adequacy import check_units
from shrimpbayes.samples.lengths import LengthSamples, binned, groups_of, ungrouped
from shrimpbayes.samples.preparation import as_animals
from shrimpbayes.samples.sexes import sex_counts
from shrimpbayes.samples.stages import FROM_STAGES
from shrimpbayes.streams import stream
from shrimpbayes.wording import group_name, p_in_words

__all__ = ["biometrics", "conversions", "has_stages", "maturity_from_stages"]
Groups = dict[str, dict[str, Array]]
_OGIVE = ("maturity", "maturity_range")
_MONTHLY = ("recruit_share", "female_share_month", "ripe_share")


def _months(dates: Any) -> Array:
    return np.asarray(dates, dtype="datetime64[M]").astype(str)


def _size_sums(samples: LengthSamples, notes: list[str]) -> dict[str, pd.DataFrame]:
    sums = {}
    for group, rows in groups_of(samples).items():
        animals = as_animals(samples, binned(samples, rows), notes)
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
        animals = as_animals(samples, binned(samples, groups[group]), [])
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
    """Its observations and their predictions join the draft's, under a name with the group's."""
    model = maturity.model_of(cells)
    own = Draft(draft.kind, draft.name, draft.settings)
    values = small_models.sample(own, model, _OGIVE)
    before = small_models.before_data(own, model)
    names = {"mature": f"mature_{group}", "mature_point": f"mature_{group}_point"}
    for kind in ("log_likelihood", "posterior_predictive", "prior_predictive", "observed_data"):
        draft.arrays[kind] = draft.arrays[kind].merge(own.arrays[kind].rename(names))
    prior = by_group({group: {name: before[name] for name in _OGIVE}})
    draft.arrays["prior"] = draft.arrays["prior"].merge(prior, join="outer", compat="no_conflicts")
    draft.add_rows("stages", cells.assign(group=group))
    draft.doubt(group, maturity.ogive_doubts(cells, values["maturity"], draft.settings["unit"]))
    return {name: values[name] for name in _OGIVE}


def _without_months(draft: Draft, groups: Groups) -> None:
    for own in groups.values():
        for name in _MONTHLY:
            own.pop(name, None)
    draft.tables.pop("sex_ratio", None)
    draft.tables["samples_by_month"]["month"] = "undated"
    draft.notes.append(
        "The animals have no dates, and were taken as one sample. How much another would differ"
        " comes from a prior."
    )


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
    middle = sample_small(maturity.model_of(cells), list(_OGIVE), small_models.DRAWS, seed)[0][
        "maturity"
    ]
    doubts = maturity.ogive_doubts(cells, middle, str(samples.unit))
    notes += [doubt.warning for doubt in doubts]
    if any(doubt.grave for doubt in doubts):
        notes.append("So the stages of maturity were not used.")
        return None
    notes.append("The length at maturity was estimated from the stages, and SPR has its error.")
    return Prior("lognormal", float(np.median(middle)), float(np.log(middle).std()), FROM_STAGES)


def _findings(groups: Groups) -> list[str]:
    found = [
        f"{group_name(group)}: the probability that b is below 3 is"
        f" {percent(float(np.mean(values['weight_b'] < 3)))}."
        for group, values in groups.items()
        if "weight_b" in values
    ]
    for key, words in (("weight_b", "b"), ("mean_length", "mean length")):
        if all(key in groups.get(sex, {}) for sex in "FM"):
            gap = groups["F"][key] - groups["M"][key]
            found.append(
                f"Females' {words} less males' is {rounded(*interval(gap, 0.95))}, at 95%; the"
                f" probability that females' is larger is {percent(float(np.mean(gap > 0)))}."
            )
    return found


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
    staged: dict[str, pd.DataFrame] = {}
    pairs: body_size.Pairs = {}
    sizes: dict[str, pd.DataFrame] = {}
    if isinstance(source, LengthSamples):
        check_units(source)
        draft = start_draft("biometrics", source, settings)
        counts = sex_counts(source)
        months = sorted(set(_months(source.tidy()["date"])))
        rng = np.random.default_rng(stream(seed, source.tidy()[["length", "count"]]))
        shares = (
            _recruit_shares(source, recruit_length, months, (4, draws), rng)
            if recruit_length is not None
            else {}
        )
        staged = maturity.staged_cells(source, mature_stages, draft.notes)
        pairs = body_size.measured_pairs(source, draft.notes)
        sizes = _size_sums(source, draft.notes)
    else:
        draft = Draft("biometrics", name or source_name(source), settings)
        counts, notes = read_sex_counts(source, options)
        draft.add_reading(notes)
        months = sorted(set(_months(counts["date"])))
        shares = {}
        rng = np.random.default_rng(stream(seed, counts[["F", "M"]]))
    ratio = counts.groupby(_months(counts["date"]))[["F", "M"]].sum().astype(int)
    ratio = ratio[ratio.sum(axis=1) > 0]
    sexed = bool(ratio["F"].any() and ratio["M"].any())
    if not (sexed or sizes) or (recruit_length is not None and not shares):
        raise InputError(
            f"{draft.name} needs lengths, or the numbers of both sexes; a share of recruits needs"
            " lengths."
        )

    from shrimpbayes.methods.biometrics.model import biometrics_model

    lines = body_size.line_sums(pairs) + list(sizes.values())
    model = biometrics_model(
        lines, *((ratio["F"].to_numpy(), ratio.sum(axis=1).to_numpy()) if sexed else ())
    )
    values = small_models.sample(
        draft,
        model,
        (["slope", "intercept"] if lines else []) + (["female_share"] if sexed else []),
    )
    groups = _named(pairs, list(sizes), values)
    draft.arrays["prior"] = by_group(
        _named(pairs, list(sizes), small_models.before_data(draft, model))
    )
    for group, own in shares.items():
        groups.setdefault(group, {}).update(own)
    if sexed:
        full = ratio.reindex(months)
        share, precision = (values[key][..., None] for key in ("female_share", "precision"))
        monthly = rng.beta(
            share * precision + full["F"].fillna(0).to_numpy(),
            (1 - share) * precision + full["M"].fillna(0).to_numpy(),
        )
        groups["all"]["female_share_month"] = np.where(full["F"].notna(), monthly, np.nan)
        statistic, p_value = chi_square(ratio["F"].to_numpy(), ratio["M"].to_numpy())
        above = (monthly > 0.5).mean(axis=(0, 1))[full["F"].notna()]
        draft.tables["sex_ratio"] = (
            ratio.rename_axis("month")
            .reset_index()
            .assign(chi_square=statistic, p_value=p_value, more_females=above)
        )
        if isinstance(source, LengthSamples):
            draft.tables["sex_ratio_by_size"] = sex_ratio_by_size(source)
    for group, cells in staged.items():
        groups.setdefault(group, {}).update(_add_ogive(draft, group, cells))
        groups[group]["ripe_share"] = maturity.ripe_shares(cells, months, (CHAINS, draws), rng)
    if isinstance(source, LengthSamples):
        draft.tables["samples_by_month"] = by_month_and_sex(source)
    if months == [f"{NO_DATE}-01"]:
        _without_months(draft, groups)
    for (group, kind), own_pairs in pairs.items():
        draft.add_rows("pairs", own_pairs[["x", "y"]].assign(group=group, kind=kind))
    axis = ("month", months)
    small_models.add_posterior(
        draft,
        groups,
        dict.fromkeys(_MONTHLY, axis),
        ("weight_b", "tl_slope", "mean_length", "female_share", "maturity"),
    )
    draft.findings += _findings(groups)
    if sexed:
        statistic, p_value = chi_square(*ratio.sum())
        draft.findings.append(
            f"In all there are {ratio['F'].sum():,} females and {ratio['M'].sum():,} males"
            f" (χ² = {statistic:.2f}, {p_in_words(p_value)}). That test takes no account of how"
            " samples differ."
        )
    if any(name in own for own in groups.values() for name in _MONTHLY):
        draft.notes.append(
            "A month's share is that of the animals sampled; another haul may differ by more than"
            " its interval."
        )
    return draft.finish()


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
