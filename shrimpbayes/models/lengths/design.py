"""Everything about the length model that is fixed before sampling: grids, bases and counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shrimpbayes.biology.growth import TWO_PI
from shrimpbayes.biology.types import Array, Number
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.priors.distributions import FAMILIES, Prior
from shrimpbayes.priors.lengths import WAVE_SD, LengthPriors
from shrimpbayes.samples.effort import Effort
from shrimpbayes.samples.frequencies import Frequencies

#: The likelihood takes no sample for more animals than this. Beyond it the model's own
#: approximations outweigh the sampling error, and the intervals would narrow about a wrong value.
#: A bound on the precision would not do: it fattens the fitted tails, and so raises L∞.
MOST_ANIMALS = 500
_IDLE = Prior("fixed", 1.0)


def anchor_age(anchor: float, linf: Number) -> Number:
    """K times the age at the length `anchor`: −log(1 − anchor / L∞), kept finite by a series."""
    return np.log(sum((anchor / linf) ** power for power in range(at.ANCHOR_TERMS)))


def yearly_pattern(phase: Number, waves: Number) -> Number:
    """The part of log recruitment that repeats every year."""
    return sum(
        sd * wave(TWO_PI * (order + 1) * phase) * waves[..., 2 * order + offset, None]
        for order, sd in enumerate(WAVE_SD)
        for offset, wave in enumerate((np.sin, np.cos))
    )


def age_grid(priors: LengthPriors) -> tuple[int, float]:
    """Cohorts a year, and the oldest age followed.

    Cohorts must be close enough for a fast K to leave no gaps between their lengths. The oldest
    age lets a slow K reach half of L∞, and a low Z then kill 99% of the animals.
    """
    slow, fast = priors["K"].quantile(np.array([0.1, 0.9]))
    low_z = max(priors["Z"].quantile(0.1), priors.mortality_bounds[0])
    oldest = np.log(2) / slow + np.log(100) / low_z
    return int(np.clip(np.ceil(12 * fast), 12, 60)), float(np.clip(oldest, 1.5, 20))


@dataclass(frozen=True, eq=False)
class Design:
    """One group's counts laid on the model's grids. Times count from the New Year `origin`."""

    frequencies: Frequencies
    priors: LengthPriors
    effort: Effort
    cohorts_per_year: int
    max_age: float
    #: Median and 99.9% length. They scale the tilts, and the first anchors recruitment.
    scale: tuple[float, float]
    most_animals: float = MOST_ANIMALS

    @cached_property
    def counts(self) -> Array:
        """The counts that the likelihood sees."""
        return self.frequencies.at_most(self.most_animals)

    @property
    def dome(self) -> bool:
        return "dome_gap" in self.priors.named

    @cached_property
    def times(self) -> Array:
        # A central origin keeps exp(K · time) within floating point over long series.
        times = self.frequencies.times
        return times - np.floor((times[0] + times[-1]) / 2)

    @property
    def ages(self) -> int:
        return int(np.ceil(self.max_age * self.cohorts_per_year / 4)) * 4

    @cached_property
    def births(self) -> Array:
        first, last = np.floor(self.times[[0, -1]] * self.cohorts_per_year)
        return np.arange(first - self.ages + 1, last + 1) / self.cohorts_per_year

    @cached_property
    def oldest(self) -> Array:
        """The first of the `ages` cohorts that each sample holds."""
        steps = np.floor(self.times * self.cohorts_per_year).astype(int)
        return steps - steps[0]

    @cached_property
    def intervals(self) -> tuple[Array, Array, Array]:
        """Fishing intervals, which break at every sample: middle, effort, and the next sample."""
        middles, efforts, following = [], [], []
        for sample, end in enumerate(self.times):
            start = max(
                self.times[sample - 1] if sample else -np.inf, self.births[self.oldest[sample]]
            )
            breaks = np.linspace(start, end, int((end - start) * self.cohorts_per_year * 0.7) + 2)
            middles.append((breaks[1:] + breaks[:-1]) / 2)
            efforts.append(self.effort.between(breaks[:-1], breaks[1:]))
            following.append(np.full(len(breaks) - 1, sample))
        return np.concatenate(middles), np.concatenate(efforts), np.concatenate(following)

    @cached_property
    def fished(self) -> tuple[Array, Array]:
        """The first cohort that each interval touches, and the one after the last.

        Their number is a multiple of four, the processor's vector. Any left out are newborn.
        """
        middles, _, following = self.intervals
        first = self.oldest[following]
        born = np.clip(np.searchsorted(self.births, middles) - first, 0, self.ages)
        return first, first + born // 4 * 4

    @property
    def knot_grid(self) -> tuple[float, float]:
        """The first time of the spline of recruitment, and its knots a year.

        Earlier cohorts are too few in any sample to tell apart, and share the first deviation.
        """
        return self.times[0] - 0.35 * self.max_age, self.cohorts_per_year / 6

    @property
    def knots(self) -> int:
        start, per_year = self.knot_grid
        return int((self.times[-1] + 0.1 * self.max_age - start) * per_year) + 4

    @cached_property
    def pace_basis(self) -> Array:
        """For each cohort, the first of the two knots that set its K, and their weights.

        There are two knots a year for penaeids and one in cold water, and none if all cohorts
        grow alike. A cosine and a sine keep the variance the same between the knots.
        """
        if "cohort_cv" not in self.priors.named:
            return np.empty((0, 3))
        first, along = np.divmod(
            (self.births - self.births[0]) * round(self.cohorts_per_year / 16), 1
        )
        return np.column_stack([first, np.cos(along * np.pi / 2), np.sin(along * np.pi / 2)])

    @property
    def paces(self) -> int:
        return int(self.pace_basis[-1, 0]) + 2 if len(self.pace_basis) else 0

    @property
    def log_edges(self) -> Array:
        logs = np.log(np.maximum(self.frequencies.edges, 1e-6))
        return np.append(logs[:-1], logs[-1] + 10 * self.frequencies.plus_group)

    @property
    def gear_points(self) -> Array:
        """The two Gauss points of each class (class × point)."""
        offsets = np.outer(np.diff(self.frequencies.edges), [-0.5, 0.5]) / np.sqrt(3)
        return self.frequencies.middles[:, None] + offsets

    @property
    def lean(self) -> Array:
        return (self.frequencies.middles - self.scale[0]) / (0.15 * self.scale[1])

    @property
    def information(self) -> Array:
        """Roughly what each sample says about its own tilt. It only shapes the coordinates."""
        counts = self.counts
        animals = np.maximum(counts.sum(axis=1), 1)
        variance = counts @ self.lean**2 / animals - (counts @ self.lean / animals) ** 2
        return np.maximum(variance, 0) / (1 / animals + 1 / self.priors["precision"].a)

    @property
    def size(self) -> int:
        """The number of the sampler's coordinates."""
        return at.SEASON + 2 + 2 * len(WAVE_SD) + self.paces + self.knots + len(self.times)

    def bounds(self, name: str) -> tuple[float, float]:
        """The range of a scalar. M has Z as a further upper bound."""
        if name == "M":
            return self.priors.mortality_bounds
        low, high = self.priors.named.get(name, _IDLE).support
        if name == "Z" and low < high:
            low = max(low, self.priors.mortality_bounds[0])
        return low, min(high, 1) if name == "C" else high

    def _prior_row(self, name: str) -> list[float]:
        flat = name == "M" and self.priors.formula
        prior = Prior("uniform", 0, 1) if flat else self.priors.named.get(name, _IDLE)
        return [list(FAMILIES).index(prior.family), prior.a, prior.b, *self.bounds(name)]

    @cached_property
    def packed(self) -> Array:
        """All of the above in one array, as `layout` orders it."""
        middles, efforts, following = self.intervals
        times = np.concatenate([self.births, middles, self.times])
        before = np.cumsum(np.bincount(following))
        formula = self.priors.formula
        sections = {
            at.TIMES: times,
            at.SINES: np.sin(TWO_PI * times) / TWO_PI,
            at.COSINES: np.cos(TWO_PI * times) / TWO_PI,
            at.EFFORT: efforts,
            at.FISHED: np.column_stack(self.fished),
            at.SAMPLED: np.column_stack([self.oldest, self.oldest + self.ages, before]),
            at.LOG_EDGES: self.log_edges,
            at.GEAR_POINTS: self.gear_points,
            at.LEAN: self.lean,
            at.COUNTS: self.counts,
            at.DOME: [self.dome],
            at.PRIORS: [self._prior_row(name) for name in (*at.SCALAR_NAMES, "C", "WP")],
            at.FORMULA: (
                [formula.error, formula.temperature or 0, *formula.line, formula.factor]
                if formula
                else [0]
            ),
            at.WAVES: WAVE_SD,
            at.RECRUITS: [self.scale[0], *self.knot_grid],
            at.PACES: self.pace_basis,
            at.INFORMATION: self.information,
        }
        parts = [np.asarray(sections[key], dtype=float).ravel() for key in range(len(sections))]
        offsets = np.cumsum([len(parts) + 1, *map(len, parts)])
        return np.concatenate([offsets, *parts])

    def coordinates(self, values: dict[str, Array], rng: np.random.Generator) -> Array:
        """The sampler's coordinates for given scalars, with the rest drawn from their priors."""
        points = rng.normal(size=(len(values["K"]), self.size))
        for index, name in enumerate(at.SCALAR_NAMES):
            low, high = self.bounds(name)
            if low < high:
                top = np.minimum(high, values["Z"]) if name == "M" else np.float64(high)
                above = np.maximum(values[name] - low, 1e-9)
                room = np.maximum(top - values[name], 1e-9) if np.isfinite(top).all() else 1
                points[:, index] = np.log(above / room)
        if self.bounds("K")[1] == np.inf:
            points[:, 1] -= anchor_age(self.scale[0], values["Linf"]) - np.log(values["Linf"])
        first = at.SCALAR_NAMES.index("Linf_cv")
        points[:, first + 1] -= points[:, first]
        points[:, first] += 0.5 * np.log1p(at.K_CV_WEIGHT * np.exp(2 * points[:, first + 1]))
        low, high = self.bounds("C")
        share = np.clip((values["C"] - low) / (high - low), 1e-9, 1 - 1e-9) if low < high else 0.9
        if self.priors["WP"].fixed:
            points[:, at.SEASON] = np.log(share / (1 - share))
        else:
            radius, angle = np.sqrt(-2 * np.log(1 - share)), TWO_PI * values["WP"]
            points[:, at.SEASON] = radius * np.cos(angle)
            points[:, at.SEASON + 1] = radius * np.sin(angle)
        spread = np.sqrt(1 + np.outer(values["patchiness"] ** 2, self.information))
        points[:, -len(self.times) :] *= spread
        end = -len(self.times)
        for name, information, size in (
            ("recruitment_sd", at.KNOT_INFORMATION, self.knots),
            ("cohort_cv", at.PACE_INFORMATION, self.paces),
        ):
            if size:
                points[:, end - size : end] *= np.sqrt(1 + information * values[name] ** 2)[:, None]
            end -= size
        return points
