"""Whether a fit tells a stock's collapse from a creep in catchability, on our own simulator.

Each fishery has ten years of catch and effort, and lengths in the last three.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common

STOCK = sb.Stock(Linf=36, K=1.4, M=2.2, F=2.0, L50=15, selection_range=3, recruitment_sd=0.3)
CASES = {"collapse": {"steepness": 0.45}, "creep": {"creep": 0.05}}
WEIGHT = (0.0012, 2.9)


def fitted(case: str, seed: int) -> dict[str, Any]:
    changes: dict[str, Any] = CASES[case]
    stock = replace(STOCK, **changes)
    rng = np.random.default_rng(seed)
    effort = common.unsteady_effort(rng, 120) * np.minimum(np.linspace(0.2, 1.8, 120), 1)
    fishery = sb.simulate(
        stock,
        dates=36,
        animals=9000,
        effort=effort.tolist(),
        length_weight=WEIGHT,
        measure="carapace",
        unit="mm",
        seed=seed,
    )
    assert fishery.catch is not None
    fit = sb.assess(
        fishery, catch=fishery.catch, length_weight=WEIGHT, cores=1, **common.CONDITIONS
    )
    rate = fishery.catch.groupby(fishery.catch["month"].str[:4]).sum(numeric_only=True)
    rate = rate["catch (kg)"] / rate["effort"]
    row: dict[str, Any] = {"catch rate left": round(rate.iloc[-1] / rate.iloc[0], 2)}
    for name in ("F", "catchability_trend", "spawner_elasticity"):
        ends = np.quantile(fit.draws(name), [0.5, 0.05, 0.95])
        row[name] = "{:.3f} ({:.3f} to {:.3f})".format(*ends)
    return row | {"cannot tell": any("hardly tell that" in note for note in fit.notes)}


def main() -> None:
    options = common.arguments(__doc__, seeds=1).parse_args()
    jobs = {f"{case} {seed}": (case, seed) for case in CASES for seed in range(options.seeds)}
    table: pd.DataFrame = common.run_all(fitted, jobs, options.out / "collapse.jsonl")
    print(f"The true F is {STOCK.F}.", table.to_string(index=False), sep="\n")


if __name__ == "__main__":
    main()
