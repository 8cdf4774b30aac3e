"""Mortality: the empirical formulas for M, cohort analysis, and Z against effort."""

from collections.abc import Sequence

import numpy as np

from shrimpbayes.biology.types import Array, Number

#: Gulland's limit: a stock is overexploited if E = F / Z is above it.
E_LIMIT = 0.5
#: Below this total length Pauly's formula, made for far larger animals, runs much too high.
PAULY_SMALLEST_CM = 5.0
#: The slopes of log M on log L∞ and on log K in Pauly's formula.
PAULY_SLOPES = (-0.279, 0.6543)


def pauly_mortality(total_length_cm: Number, k: Number, temperature: Number) -> Number:
    """Natural mortality per year from growth and water temperature in °C (Pauly 1980)."""
    on_linf, on_k = PAULY_SLOPES
    return 10**-0.0066 * total_length_cm**on_linf * k**on_k * temperature**0.4634


def srinath_mortality(k: Number) -> Number:
    """Natural mortality per year from K alone (Srinath, as used by Tzeng & Yeh 2000)."""
    return 0.4603 + 1.4753 * k


def empirical_mortality(
    k: Number, total_length_cm: Number = None, temperature: float | None = None
) -> Number:
    """The geometric mean of Pauly's and Srinath's M, or Srinath's where Pauly's lacks an input."""
    if total_length_cm is None or temperature is None:
        return srinath_mortality(k)
    return np.sqrt(pauly_mortality(total_length_cm, k, temperature) * srinath_mortality(k))


def exploitation(z: Number, m: Number) -> Number:
    """E = F / Z, the share of deaths that fishing causes."""
    return 1 - m / z


def critical_m(z: Number, mating: Number = 0) -> Number:
    """The M below which E is over 0.5. Males also die of `mating`."""
    return z / 2 - mating


def mean_alive(at_start: Number, deaths: Number, survival: Number) -> Number:
    """Baranov's mean numbers over a time t: N (1 − e^−Zt) / Zt. The catch is Ft times this.

    `deaths` is Zt, and `survival` is e^−Zt.
    """
    return at_start * (1 - survival) / deaths


def log_alive_half_way(deaths: Number) -> Number:
    """The log of the numbers half way through `deaths`, which is Zt, for each animal at the start.

    The likelihood takes this for the log of `mean_alive`, which is more by about (Zt)² / 24.
    """
    return -deaths / 2


def pope_numbers(final: Number, catches: Sequence[Number], m: Sequence[Number]) -> list[Number]:
    """Numbers at the start of each period and after the last (Pope 1972).

    N[i] = N[i+1] e^M + C[i] e^(M/2), with M per period.
    """
    numbers = [final]
    for catch, rate in zip(reversed(catches), reversed(m), strict=True):
        numbers.append(numbers[-1] * np.exp(rate) + catch * np.exp(rate / 2))
    return numbers[::-1]


def pope_survivors(number: Number, catch: Number, m: Number) -> Number:
    """Pope's step taken forwards: the animals left after one period."""
    return number * np.exp(-m) - catch * np.exp(-m / 2)


def linear_mortality(effort: Number, m: Number, q: Number) -> Number:
    """Z = M + q f."""
    return m + q * effort


def saturating_mortality(effort: Number, m: Number, ceiling: Number, b: Number) -> Number:
    """Z = M + A e^(−b/f): crowded boats compete, so F levels off at A (Deng, Han & Ye)."""
    return m + ceiling * np.exp(-b / effort)


#: Below this share of L∞, M rises no further. Animals so small are hardly ever caught.
LEAST_SHARE = 0.15


def lorenzen_factor(share: Number, reference: Number, slope: Number) -> Number:
    """M at a share of L∞ over M at the `reference` share, for M ∝ L^−slope (Lorenzen 2022)."""
    floored = (share + LEAST_SHARE + abs(share - LEAST_SHARE)) / 2  # a maximum, for tensors too
    return (floored / reference) ** -slope


#: The lengths, as shares of L∞, at which a fit keeps M.
LENGTH_SHARES = np.linspace(0, 1, 40)


def at_length(table: Array, share: Array) -> Array:
    """Interpolate values at `LENGTH_SHARES` (share × draw) to any shares of L∞ (... × draw)."""
    place = np.clip(share, 0, 1 - 1e-6) * (len(table) - 1)
    below = np.floor(place)
    index = below.astype(np.int32) * table.shape[1] + np.arange(table.shape[1], dtype=np.int32)
    lower = table.take(index)
    upper = table.take(index + table.shape[1])
    return np.asarray(lower + (place - below) * (upper - lower))
