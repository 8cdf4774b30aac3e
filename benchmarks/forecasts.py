"""Six months' catches forecast at the effort that followed, against each month's usual catch rate.

The folder is as for the fisheries benchmark. Those with two years of lengths or more are used.
"""

from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common, fisheries

MONTHS = 6


def trial(folder: Path, out: Path, row: dict[str, Any]) -> dict[str, Any]:
    truth = SimpleNamespace(**row)
    table = pd.read_csv(folder / f"{truth.stock}_catch.csv").set_axis(
        ["date", "catch (kg)", "effort"], axis=1
    )
    past = table[:-MONTHS]
    coming = table[-MONTHS:]
    lengths = pd.read_csv(folder / f"{truth.stock}.csv")
    samples = sb.read_lengths(
        lengths[lengths["date"] < coming["date"].iloc[0]], measure="carapace", unit="mm"
    )
    settings = fisheries.known_to_users(folder, truth) | {"catch": past}
    fit = common.kept_fit(
        out / "forecasts" / f"{truth.stock}.nc", partial(sb.assess, samples, cores=1, **settings)
    )
    ahead = sb.forecast(
        fit, months=MONTHS, planned_effort=coming[["date", "effort"]], prob=0.9
    ).summary()
    past, coming = (months[months["catch (kg)"] > 0] for months in (past, coming))
    ours = ahead.set_index("parameter").loc["catch[" + coming["date"] + "]"]
    caught = coming["catch (kg)"].to_numpy()
    rates = np.log(past["catch (kg)"] / past["effort"]).groupby(past["date"].str[5:]).mean()
    naive = np.exp(rates[coming["date"].str[5:]].to_numpy()) * coming["effort"].to_numpy()
    return {
        "months": len(caught),
        "error": np.abs(np.log(ours["median"] / caught)).sum(),
        "naive error": np.abs(np.log(naive / caught)).sum(),
        "held": ((ours["lower"] <= caught) & (caught <= ours["upper"])).sum(),
    }


def main() -> None:
    parser = common.arguments(__doc__)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    rows = pd.read_csv(options.folder / "truth.csv").query("months >= 24").to_dict("records")
    jobs = {row["stock"]: (options.folder, options.out, row) for row in rows}
    totals = (
        common.run_all(trial, jobs, options.out / "forecasts.jsonl").drop(columns="stock").sum()
    )
    print(f"Means over {totals['months']:.0f} months of {len(rows)} fisheries:")
    print((totals / totals["months"]).drop("months").round(3))


if __name__ == "__main__":
    main()
