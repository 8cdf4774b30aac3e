"""A catch curve for counts, by age or by length, with its rising arm modelled or cut off."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import ndtr

from shrimpbayes.biology.growth import birth_time, length_at, length_spread
from shrimpbayes.biology.selectivity import QUARTILES, logistic
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import density
from shrimpbayes.native.tape import constant, coordinate, exp, get, log, log_normal_cdf, put
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import draw_ordered
from shrimpbayes.priors.natural_mortality import MortalityFormula, draw_below
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.sampling import terms
from shrimpbayes.sampling.small import Observed, SmallModel, Values

AGES = 60
#: The SD of log Z about the curve's slope. Uneven recruitment tilts a pooled curve, and the
#: curve cannot tell that from mortality.
STEADY_STATE_ERROR = 0.15
#: The medians and log SDs of five log-normal priors: the steady-state error, the level, the
#: dispersion, and selectivity's midpoint and range. The last two are over the commonest size.
_MEDIANS = np.array([1, 1, 0.2, 0.8, 0.2])
_SDS = np.array([STEADY_STATE_ERROR, 1, 0.7, 0.35, 0.6])
#: A floor under every bin's expected count, as a share of the mean count.
_STRAYS = 1e-4
#: A smaller probability that an age falls in a bin is taken as zero.
_NEGLIGIBLE = 1e-5


@dataclass(frozen=True, eq=False)
class Slices:
    """Counts in bins, and how animals of each age fall into them. Sizes are lengths or ages."""

    counts: Array
    bin_sizes: Array
    ages: Array
    age_sizes: Array
    #: Age × bin.
    probabilities: Array
    m_centre: float


def by_age(ages: Array, counts: Array, m_centre: float) -> Slices:
    return Slices(counts, ages, ages, ages, np.eye(len(ages)), m_centre)


def by_length(counted: Frequencies, growth: dict[str, float], m_centre: float) -> Slices:
    """Length classes for one growth curve, with the spread of lengths at each age.

    With seasons each sample's classes are first moved to the length that animals of their age
    would have without seasons (Pauly 1990), and the expected counts are moved in the same way.
    """
    linf, k = growth["Linf"], growth["K"]
    c, winter_point = growth["C"], growth["WP"]
    ages = (np.arange(AGES) + 0.5) * 4.5 / k / AGES
    middles = counted.middles
    size = len(counted.middles)
    edges = np.append(counted.edges[:-1], np.inf) if counted.plus_group else counted.edges
    samples = (
        zip(counted.times, counted.counts, strict=True)
        if c
        else [(0.0, counted.counts.sum(axis=0))]
    )
    counts = np.zeros(size)
    probabilities = np.zeros((AGES, size))
    for time, row in samples:
        shares = length_at(time, time - ages, 1, k, c, winter_point)[:, None]
        # An age step is spread over the lengths through which it grows.
        smear = (1 - shares) * 4.5 / AGES / 2
        spread = linf * np.hypot(length_spread(shares, growth["Linf_cv"], growth["K_cv"]), smear)
        moved = np.arange(size)
        if c:
            aged = (middles > 0) & (middles < 0.95 * linf)
            plain = length_at(
                time - birth_time(time, middles[aged], linf, k, c, winter_point), 0, linf, k
            )
            moved[aged] = np.clip(np.searchsorted(counted.edges, plain) - 1, 0, size - 1)
        into = np.eye(size)[moved]
        counts += row @ into
        probabilities += row.sum() * np.diff(ndtr((edges - linf * shares) / spread), axis=1) @ into
    return Slices(
        counts,
        middles,
        ages,
        length_at(ages, 0, linf, k),
        probabilities / counted.counts.sum(),
        m_centre,
    )


@density
def _log_density(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """Coordinates: Z, M, the steady state's error, the level, dispersion, and selectivity's two."""
    x, data, storage, tape = terms.begin(size, position, packed, 8)
    z_row = terms.section(data, 0)
    m_row = terms.section(data, 1)
    constants = terms.section(data, 2)
    counts = terms.section(data, 3)
    sizes = terms.section(data, 4)
    ages = terms.section(data, 5)
    age_sizes = terms.section(data, 6)
    probabilities = terms.section(data, 7)
    centre = constants[0]
    error = constants[1]
    cut = constants[2]
    scale = constants[3]
    z, logp = terms.scalar(x, 0, z_row, tape)
    m, prior = terms.bounded(
        coordinate(x, 1, tape),
        m_row[3],
        z if m_row[3] < m_row[4] and z.value < m_row[4] else constant(m_row[4], tape),
    )
    logp += prior + terms.log_prior(m_row, m)
    if error > 0:  # the formula's M is cut off at each Z, and leaves Z's prior as it is
        logp -= log_normal_cdf(log(z / centre) / error)
    parameters = np.zeros((2, 7))
    for i in range(2, 7):
        parameter, prior = terms.log_normal(
            x, i, _MEDIANS[i - 2] * (scale if i > 4 else 1), _SDS[i - 2], tape
        )
        put(parameters, i, parameter)
        logp += prior
    tilt = get(parameters, 2, tape)
    half = get(parameters, 5, tape)
    steepness = QUARTILES / get(parameters, 6, tape)
    present = np.zeros((2, len(sizes)))
    exposure = constant(0.0, tape)
    step = ages[1] - ages[0]
    for age in range(len(ages)):
        exposure_step = (
            step / (1 + exp(steepness * (half - age_sizes[age])))
            if cut < 0
            else constant(step, tape)
        )
        alive = exp(
            -1.0 * tilt * (m * (ages[age] - ages[0]) + (z - m) * (exposure + exposure_step / 2))
        )
        exposure += exposure_step
        for index in range(len(sizes)):
            probability = probabilities[age * len(sizes) + index]
            if probability > 0:
                put(present, index, get(present, index, tape) + probability * alive)
    total = constant(0.0, tape)
    animals = 0.0
    floor = 0.0
    for index in range(len(sizes)):
        if cut < 0:
            put(
                present,
                index,
                get(present, index, tape) / (1 + exp(steepness * (half - sizes[index]))),
            )
        if sizes[index] >= cut or cut < 0:
            total = total + get(present, index, tape)
            animals = animals + counts[index]
        floor += _STRAYS * counts[index] / len(sizes)
    level = get(parameters, 3, tape) * animals / total
    precision = get(parameters, 4, tape) ** -2
    for index in range(len(sizes)):
        if sizes[index] >= cut or cut < 0:
            logp += terms.negative_binomial(
                counts[index], level * get(present, index, tape) + floor, precision
            )
    return terms.finish(storage, logp, size, slope, value)


def catch_curve_model(
    slices: Slices, z_prior: Prior, m_prior: Prior | MortalityFormula, cut: float | None
) -> SmallModel:
    """The model: negative binomial counts about exp(−M · age − F · exposure), times selectivity.

    With `cut`, bins below that size are ignored, and the rest are fully caught.
    """
    counts = slices.counts
    sizes = slices.bin_sizes
    ages = slices.ages
    error = m_prior.error if isinstance(m_prior, MortalityFormula) else 0.0
    m_distribution = (
        m_prior if isinstance(m_prior, Prior) else Prior("lognormal", slices.m_centre, error)
    )
    low, high = z_prior.support
    m_low, m_high = m_distribution.support
    low = max(low, m_low) if low < high else low
    scale = max(sizes[np.argmax(counts)], sizes[1] - sizes[0])
    used = sizes >= (-np.inf if cut is None else cut)
    probabilities = slices.probabilities * (slices.probabilities > _NEGLIGIBLE)

    def values(x: Array) -> Values:
        z = terms.within(x[..., :1], low, high)
        m = terms.within(x[..., 1:2], m_low, np.minimum(z, m_high) if m_low < m_high else m_high)
        tilt, level, dispersion, half, width = np.split(
            _MEDIANS * np.exp(_SDS * x[..., 2:]), 5, axis=-1
        )
        half = half * scale
        width = width * scale
        step = ages[1] - ages[0]
        exposure_step = step * (
            logistic(slices.age_sizes, half, width) if cut is None else np.ones(len(ages))
        )
        present = (
            np.exp(
                -tilt
                * (
                    m * (ages - ages[0])
                    + (z - m) * (exposure_step.cumsum(axis=-1) - exposure_step / 2)
                )
            )
            @ probabilities
        )
        caught = logistic(sizes, half, width) if cut is None else 1.0
        whole = (
            present
            * level
            * counts[used].sum()
            / (present * caught)[..., used].sum(axis=-1, keepdims=True)
        )
        scalars = {"Z": z, "M": m, "dispersion": dispersion, "size50": half, "size_range": width}
        if error:
            scalars["M_error"] = np.log(m / slices.m_centre)
        curves = {
            "fully_caught": whole,
            "expected": whole * caught + _STRAYS * counts.mean(),
            "counts": counts + 0 * whole,
        }
        return {name: value[..., 0] for name, value in scalars.items()} | curves

    def observed(drawn: Values) -> dict[str, Observed]:
        size = drawn["dispersion"][..., None] ** -2
        return {
            "counts": Observed(
                drawn["counts"][..., used].round(),
                stats.nbinom(size, size / (size + drawn["expected"][..., used])),
            )
        }

    def to_prior(x: Array, rng: np.random.Generator) -> None:
        if error:
            z = z_prior.draw(rng, len(x))
            m = draw_below(rng, np.full(len(x), slices.m_centre), error, z)
        else:
            z, m = draw_ordered(rng, z_prior, m_distribution, len(x))
        x[:, 0] = terms.coordinate_of(z, low, high)
        x[:, 1] = terms.coordinate_of(m, m_low, np.minimum(z, m_high))

    rows = terms.prior_numbers(z_prior, (low, high)), terms.prior_numbers(m_distribution)
    constants = [slices.m_centre, error, -1 if cut is None else cut, scale]
    data = terms.pack(*rows, constants, counts, sizes, ages, slices.age_sizes, probabilities)
    start = np.append(terms.start_for(z_prior), np.zeros(6))
    return SmallModel(_log_density, data, start, values, observed, to_prior)
