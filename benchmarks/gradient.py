"""The time of one gradient of the log posterior, for a simple stock and for a long fishery."""

import time
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from shrimpbayes.stock.fitting.sampling import target_of
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.design import Design

STOCK = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=15, selection_range=3, C=0.6, WP=0.1)
UNITS: dict[str, Any] = {"measure": "carapace", "unit": "mm"}


def long_fishery() -> Design:
    """Fifteen years of catch and effort, with lengths in the last three."""
    dates = pd.date_range("2005-01", periods=180, freq="MS") + pd.Timedelta(days=14)
    effort = [9, 6, 3, 2, 3, 6, 10, 14, 16, 15, 13, 11] * 15
    fishery = sb.simulate(STOCK, dates=list(dates), effort=effort, animals=54_000, **UNITS)
    lengths = sb.read_lengths(fishery.tidy().query("date >= '2017'"), **UNITS)
    return designs(lengths, FitSettings.of({"catch": fishery.catch}))[0]["all"]


def milliseconds(design: Design) -> float:
    """The least of many tries, since a busy machine only ever adds time."""
    rng = np.random.default_rng(0)
    usual = {
        name: np.full(20, np.median(values))
        for name, values in design.priors.draw(rng, 999).items()
    }
    points = coordinates(design, usual, rng, 0.3)
    target = target_of(design)
    times = []
    for _ in range(200):
        start = time.perf_counter()
        target.evaluate(points)
        times.append(time.perf_counter() - start)
    return 1000 * min(times) / len(points)


def main() -> None:
    simple = designs(sb.simulate(STOCK, animals=4000, **UNITS), FitSettings())[0]["all"]
    for name, design in (("a simple stock", simple), ("a long fishery", long_fishery())):
        print(f"{name}: {milliseconds(design):.3f} ms")


if __name__ == "__main__":
    main()
