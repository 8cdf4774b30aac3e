import re

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.biology.growth import length_at
from shrimpbayes.methods.elefan.search import Elefan, restructure
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import frequencies_of


def test_restructuring_worked_by_hand():
    # Each count over its moving average of three; the last trough goes, and the one before halves.
    quotients = np.array([2 / (8 / 3), 6 / (10 / 3), 2 / (9 / 3), 1 / (3 / 3)])
    points = quotients / quotients.mean() - 1
    troughs = np.array([points[0], points[2] / 2])
    troughs *= points[1] / -troughs.sum()
    assert restructure(np.array([0, 2, 6, 2, 1, 0]), 3) == pytest.approx(
        [0, troughs[0], points[1], troughs[1], 0, 0]
    )


def test_a_small_table_worked_by_the_steps_of_fisats_manual():
    """Gayanilo & Pauly (1997), with a moving average of three and zeros beyond both ends.

    The counts over their averages are 3/4, 9/5, 2/3, 1/2, 9/5 and 3/4. Each is divided by their
    mean, less one. The last trough is dropped, and the others are scaled to equal the peaks.
    """
    counts = np.array([[4, 12, 4, 2, 6, 2.0]])
    date = np.array(["2021-01-01"], "datetime64[D]")
    search = Elefan(Frequencies(date, np.arange(10, 23.0, 2), counts), 3)
    scores = [-0.350141, 0.723404, -0.449237, -0.647430, 0.723404, 0]
    assert search.scores[0] == pytest.approx(scores, abs=1e-6)
    assert search.available == pytest.approx(2 * 0.723404, abs=1e-5)

    def through(length):  # with L∞ 21 and K log 4, a year leaves a quarter of what was left to grow
        age = -np.log(1 - length / 21) / np.log(4)
        return search.goodness([21, np.log(4), 0, 0, (search.frequencies.times[0] - age) % 1])[0]

    assert through(13) == pytest.approx(1)  # and 19: both peaks
    assert through(15) == pytest.approx(10 ** ((0.723404 - 0.449237) / 1.446809) / 10, abs=1e-5)


def test_the_compiled_score_against_a_slow_one(samples):
    search = Elefan(frequencies_of(samples)["all"])
    rng = np.random.default_rng(0)
    for curve in rng.uniform([30, 0.3, 0, 0, 0], [45, 2.5, 1, 1, 1], (30, 5)):
        explained = 0
        for time, scores, peaks in zip(
            search.frequencies.times, search.scores, search.peaks, strict=True
        ):
            lengths = length_at(time, np.arange(2000, 2023) + curve[4], *curve[:4])
            hit = np.histogram(lengths[lengths <= 0.95 * curve[0]], search.frequencies.edges)[0] > 0
            explained += scores[hit & (peaks == 0)].sum() + sum(
                scores[hit & (peaks == p)].max() for p in set(peaks[hit]) - {0}
            )
        assert search.goodness(curve)[0] == pytest.approx(10 ** (explained / search.available) / 10)


def test_elefan_finds_a_clear_curve_and_writes_its_files(stock, cli, tmp_path):
    samples = sb.simulate(stock, measure="carapace", unit="mm", animals=20_000)
    result = sb.elefan(samples)
    estimates = result.estimates.set_index("parameter")["estimate"]
    notes = " ".join(result.notes)
    assert "M is by Srinath's formula, because" in notes
    assert estimates["M"] == pytest.approx(0.4603 + 1.4753 * estimates["K"])
    assert re.search(rf"there may be a better one.* Rn ([\d.]+ to )?{estimates['Rn']:.3g},", notes)
    assert np.log10(estimates["K"] * estimates["Linf"] ** 2) == pytest.approx(
        np.log10(1.5 * 36**2), abs=0.1
    )
    samples.tidy().to_csv(tmp_path / "a.csv", index=False)
    code, out, _ = cli("elefan", tmp_path / "a.csv", "--out", tmp_path / "out")
    assert code == 0
    assert f"{estimates['Linf']:.3g}" in out
    assert pd.read_csv(tmp_path / "out" / "response_surface.csv")["Rn"].max() == pytest.approx(
        estimates["Rn"], rel=0.15
    )
