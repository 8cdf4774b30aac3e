"""ELEFAN I (Pauly & David 1981): the growth curve that passes through the most peaks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution

from shrimpbayes.biology.types import Array
from shrimpbayes.methods.elefan.score import explained_peaks
from shrimpbayes.samples.frequencies import Frequencies


def restructure(counts: Array, window: int = 5) -> Array:
    """One sample's peaks (above zero) and troughs, as in FiSAT's manual (Gayanilo 1997)."""
    result = np.zeros(len(counts))
    filled = np.flatnonzero(counts)
    if len(filled) < 2:
        return result
    inner = np.asarray(counts[filled[0] : filled[-1] + 1], dtype=float)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(inner, window // 2), window)
    quotients = np.divide(inner, around.mean(axis=1), out=np.zeros_like(inner), where=inner > 0)
    points = quotients / quotients.mean() - 1
    # A peak among empty classes is probably noise, so each empty neighbour halves it.
    points = np.where(points > 0, points * 0.5 ** (around == 0).sum(axis=1), points)
    points[-2:] = np.where(points[-2:] < 0, points[-2:] * [0.5, 0], points[-2:])
    troughs = -points[points < 0].sum()
    points[points < -1 + 1e-8] = 0
    if troughs:
        points[points < 0] *= points[points > 0].sum() / troughs
    result[filled[0] : filled[-1] + 1] = points
    return result


@dataclass(frozen=True, eq=False)
class Elefan:
    frequencies: Frequencies
    window: int = 5

    @cached_property
    def scores(self) -> Array:
        return np.array([restructure(row, self.window) for row in self.frequencies.counts])

    @cached_property
    def peaks(self) -> Array:
        """A number for each run of positive scores, and 0 elsewhere."""
        positive = self.scores > 0
        starts = positive & ~np.pad(positive, ((0, 0), (1, 0)))[:, :-1]
        return np.asarray(np.cumsum(starts).reshape(positive.shape) * positive)

    @cached_property
    def available(self) -> float:
        """ASP: the sum of the peaks' highest points."""
        highest = np.zeros(self.peaks.max() + 1)
        np.maximum.at(highest, self.peaks, self.scores)
        return float(highest.sum())

    @cached_property
    def _times(self) -> Array:
        return self.frequencies.times

    def goodness(self, curves: Array) -> Array:
        """Rn = 10^(ESP / ASP) / 10 for rows of L∞, K, C, WP and t_anchor."""
        rows = np.array(curves, dtype=float, order="C", ndmin=2)
        explained = explained_peaks(
            rows, self._times, self.frequencies.edges.copy(), self.scores, self.peaks
        )
        return np.asarray(10 ** (explained / (self.available or 1)) / 10)

    def restructured(self) -> pd.DataFrame:
        dates = self.frequencies.dates
        edges = self.frequencies.edges
        columns = {
            "lower": np.tile(edges[:-1], len(dates)),
            "upper": np.tile(edges[1:], len(dates)),
        }
        return pd.DataFrame(
            {"date": np.repeat(dates, len(edges) - 1), **columns, "score": self.scores.ravel()}
        )

    def linf_range(self) -> tuple[float, float]:
        guess = self.frequencies.quantile(0.999) / 0.95
        return 0.8 * guess, 1.25 * guess

    def search(
        self, k_range: tuple[float, float], seasonal: bool, seed: int | np.random.Generator
    ) -> dict[str, float]:
        """The best curve that one search finds, by differential evolution."""
        bounds = [self.linf_range(), k_range, (0, float(seasonal)), (0, float(seasonal)), (0, 1)]
        best = differential_evolution(
            lambda curves: -self.goodness(curves.T),
            bounds,
            strategy="rand1bin",
            popsize=40,
            maxiter=80,
            # The five values must move together to stay on a ridge of Rn.
            recombination=0.95,
            mutation=(0.2, 0.7),
            tol=0,
            rng=seed,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        return dict(
            zip(
                ("Linf", "K", "C", "WP", "t_anchor", "Rn"),
                map(float, (*best.x, -best.fun)),
                strict=True,
            )
        )

    def surface(self, k_range: tuple[float, float], c: float, winter_point: float) -> pd.DataFrame:
        """The response surface: Rn over L∞ and K, each at its best t_anchor."""
        axes = (
            np.linspace(*self.linf_range(), 40),
            np.linspace(*k_range, 40),
            [c],
            [winter_point],
            np.arange(36) / 36,
        )
        curves = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 36, 5)
        best = self.goodness(curves.reshape(-1, 5)).reshape(-1, 36).max(axis=1)
        return pd.DataFrame({"Linf": curves[:, 0, 0], "K": curves[:, 0, 1], "Rn": best})
