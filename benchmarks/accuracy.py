"""Error, coverage and width on a folder of stocks with known truth, or on our own simulator's.

The folder holds truth.csv and, for each of its rows, STOCK.csv with lengths in mm.
"""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common


def known_to_users(truth: Any) -> dict[str, Any]:
    """The temperature, the line to total length, and whether the stock is an Acetes."""
    if "acetes" in truth.archetype:
        return {"measure": "total", "temperature": truth.temperature, "preset": "sergestid"}
    return {
        "measure": "carapace",
        "temperature": truth.temperature,
        "total_length": (truth.tl_intercept_mm, truth.tl_slope),
    }


def from_folder(folder: Path, row: dict[str, Any]) -> dict[str, Any]:
    truth = SimpleNamespace(**row)
    settings = known_to_users(truth)
    samples = sb.read_lengths(
        folder / f"{truth.stock}.csv", measure=settings.pop("measure"), unit="mm"
    )
    return common.estimates(sb.assess(samples, cores=1, **settings), truth)


def simulated_stock(number: int) -> tuple[sb.Stock, sb.LengthSamples]:
    """Odd stocks are rough: patchy samples and uneven recruitment. One in six has six months."""
    rng = np.random.default_rng([1, number])
    rough = number % 2 == 1
    stock = replace(common.random_stock(rng), recruitment_sd=0.5 if rough else 0.0)
    samples = sb.simulate(
        stock,
        measure="carapace",
        unit="mm",
        dates=common.sampling_dates(rng, 6 if number % 12 < 2 else 12),
        animals=int(rng.uniform(1000, 5500)),
        class_width=2 if stock.Linf > 42 else 1,
        patchiness=0.3 if rough else 0.0,
        seed=number,
    )
    return stock, samples


def simulated(number: int) -> dict[str, Any]:
    stock, samples = simulated_stock(number)
    fit = sb.assess(samples, cores=1, **common.CONDITIONS)
    return common.estimates(fit, stock) | {
        "first_weight": fit.tables["solutions"]["weight"][0],
        "E_draws": fit.draws("E")[::4].round(4).tolist(),
    }


def calibration(chances: np.ndarray, true: np.ndarray) -> pd.DataFrame:
    """How often the likelier order of a pair was the true one, by the probability given to it."""
    table = pd.DataFrame(
        {"given": np.maximum(chances, 1 - chances), "right": (chances > 0.5) == true}
    )
    bands = pd.cut(table["given"], [0.499, 0.6, 0.75, 0.85, 0.95, 1])
    return table.groupby(bands, observed=True).agg(
        pairs=("right", "size"), given=("given", "mean"), right=("right", "mean")
    )


def main() -> None:
    parser = common.arguments(__doc__, simulated=200)
    parser.add_argument("folder", type=Path, nargs="?")
    options = parser.parse_args()
    if options.folder:
        jobs = {
            row["stock"]: (options.folder, row)
            for row in pd.read_csv(options.folder / "truth.csv").to_dict("records")
        }
        log = options.out / f"accuracy-{options.folder.resolve().name}.jsonl"
        table = common.run_all(from_folder, jobs, log)
    else:
        log = options.out / "accuracy-simulated.jsonl"
        table = common.run_all(
            simulated, {f"s{number}": (number,) for number in range(options.simulated)}, log
        )
        print("The rough half", common.score(table[1::2]).round(3), sep="\n")
        draws = np.array(table.pop("E_draws").tolist())
        truth = table["E_true"].to_numpy()
        first, second = np.triu_indices(len(table), 1)
        shuffled = np.random.default_rng(0).permuted(draws, axis=1)
        chances = np.array(
            [np.mean(shuffled[a] > shuffled[b]) for a, b in zip(first, second, strict=True)]
        )
        print(
            "P(E_A > E_B) over all pairs",
            calibration(chances, truth[first] > truth[second]).round(3),
            sep="\n",
        )
    table.to_csv(log.with_suffix(".csv"), index=False)
    print(common.score(table).round(3))
    print(common.convergence(table))


if __name__ == "__main__":
    main()
