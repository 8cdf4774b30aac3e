"""Simulation-based calibration: data from the model's own prior must give uniform ranks."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import shrimpbayes as sb
from benchmarks import common
from shrimpbayes.stock.fitting.sampling import sample_stocks
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.predictions import fitted_catches, predict_counts
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.catches import CATCH_CORRELATION, CATCH_FLOOR, CATCH_SD

NAMES = ("Linf", "K", "C", "Z", "M", "E", "L50", "lumpiness")


def template(catches: bool) -> Design:
    """One design for all replicates, since the default priors are scaled to the data."""
    stock = sb.Stock(Linf=35, K=1.4, M=2.5, F=2.5, L50=15, selection_range=3)
    samples = sb.simulate(stock, measure="carapace", unit="mm", animals=2400)
    months = pd.date_range("2020-01", periods=24, freq="MS")
    effort = np.tile([9, 6, 3, 2, 3, 6, 10, 14, 16, 15, 13, 11], 2) * np.repeat([0.6, 1], 12)
    table = pd.DataFrame({"date": months, "catch (numbers)": 1e6, "effort": effort})
    settings = {"priors": {"Linf": (28, 42), "L50": (11, 19)}, "catch": table if catches else None}
    return designs(samples, FitSettings.of(settings | common.CONDITIONS))[0]["all"]


def with_new_catches(design: Design, states: draws.FleetStates, rng: np.random.Generator) -> Design:
    assert design.fleet.catches is not None
    fitted = fitted_catches(design, states)[0][0]
    sd, correlation = states.parameters[0, [CATCH_SD, CATCH_CORRELATION]]
    lags = np.abs(np.subtract.outer(np.arange(len(fitted)), np.arange(len(fitted))))
    errors = rng.multivariate_normal(np.zeros(len(fitted)), sd**2 * correlation**lags)
    shares = (fitted / fitted.mean() + CATCH_FLOOR) * np.exp(errors - errors.mean())
    table = design.fleet.catches.table.assign(catch=1e6 * np.maximum(shares - CATCH_FLOOR, 1e-6))
    return design.changing(design.fleet, catches=replace(design.fleet.catches, table=table))


def replicate(number: int, catches: bool) -> dict[str, Any]:
    design = template(catches)
    rng = np.random.default_rng([3, number, catches])
    point = coordinates(design, design.priors.draw(rng, 1), rng)
    states = draws.states(design, point, with_sizes=True)[design.fleet]
    truth = draws.scalars(design, point)
    counts = predict_counts(design, states, rng)[0, 0].astype(float)
    design = with_new_catches(design, states, rng) if catches else design
    design = design.changing(
        design.fleet, frequencies=replace(design.fleet.frequencies, counts=counts)
    )

    def ranks(group: str, design: Any, mixture: Any, rng: np.random.Generator) -> dict[str, float]:
        values = draws.scalars(design, mixture.mix(mixture.points))
        return {name: float(np.mean(values[name] < truth[name][0])) for name in NAMES}

    return sample_stocks({"all": design}, ranks, seed=number, size=250, cores=1)["all"]


def main() -> None:
    parser = common.arguments(__doc__, replicates=100)
    parser.add_argument("--catches", action="store_true", help="with two years of catch and effort")
    options = parser.parse_args()
    jobs = {str(number): (number, options.catches) for number in range(options.replicates)}
    log = options.out / f"calibration{'-catches' if options.catches else ''}.jsonl"
    table = common.run_all(replicate, jobs, log)
    for name in NAMES:
        ranks = table[name]
        print(
            f"{name:11} 90% interval holds {ranks.between(0.05, 0.95).mean():.0%}, 50% holds"
            f" {ranks.between(0.25, 0.75).mean():.0%}, Kolmogorov-Smirnov p"
            f" {stats.kstest(ranks, 'uniform').pvalue:.2f}"
        )


if __name__ == "__main__":
    main()
