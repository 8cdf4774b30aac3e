"""Two real stocks beside their official assessments, with a figure of the years.

For each STOCK the folder holds STOCK_lengths.csv, STOCK_catch.csv, STOCK_survey.csv, any
STOCK_survey_lengths.csv, and STOCK_official.csv with year, F, biomass and recruits.
"""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import shrimpbayes as sb
from benchmarks import common
from shrimpbayes.report import style

#: What the official assessments fix, as ranges.
KNOWN: dict[str, dict[str, Any]] = {
    "skagerrak": {
        "species": "Pandalus borealis",
        "length_weight": (0.0016, 2.7532),
        "priors": {"M": (0.6, 0.9)},
    },
    "nylon": {
        "length_weight": (0.0004, 2.99),
        "priors": {
            "Linf": (45, 52),
            "K": (0.14, 0.2),
            "male_Linf": (38, 44),
            "male_K": (0.16, 0.23),
            "M": (0.3, 0.43),
            "Z": (0.35, 1.5),
        },
    },
}


def assessed(folder: Path, stock: str) -> sb.Fit:
    samples = sb.read_lengths(folder / f"{stock}_lengths.csv", measure="carapace", unit="mm")
    files: dict[str, Any] = {
        name: folder / f"{stock}_{name}.csv" for name in ("catch", "survey", "survey_lengths")
    }
    return sb.assess(
        samples, **{name: path for name, path in files.items() if path.exists()}, **KNOWN[stock]
    )


def draw(ax: Axes, ours: pd.DataFrame, official: pd.Series, title: str) -> None:
    """The official biomass and recruits are defined otherwise, so only their trends compare."""
    label = "F (per year)"
    if official.name != "F":
        label = f"{str(official.name).capitalize()} / mean"
        ours = ours / np.exp(np.log(ours["median"]).mean())
        official = official / np.exp(np.log(official).mean())
    ax.fill_between(
        official.index, ours["lower"], ours["upper"], color=style.BLUE, alpha=0.25, linewidth=0
    )
    ax.plot(official.index, ours["median"], color=style.BLUE, **style.legend_label("ours"))
    ax.plot(
        official.index,
        official,
        "o",
        color="black",
        markersize=2.5,
        **style.legend_label("official"),
    )
    ax.set_ylim(0, None)
    ax.set_xticks(official.index[:: 1 + len(official) // 4])
    style.finish(ax, "", label, title)


def main() -> None:
    parser = common.arguments(__doc__)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    axes = style.canvas(style.PAGE, 4.0, 2, 3, spacing={"hspace": 0.4, "wspace": 0.35})
    for stock, row in zip(KNOWN, axes, strict=True):
        fit = common.kept_fit(options.out / f"{stock}.nc", partial(assessed, options.folder, stock))
        summary = (
            fit.summary(0.9)
            .query("group != 'M'")
            .set_index("parameter")[["lower", "median", "upper"]]
        )
        table = pd.read_csv(options.folder / f"{stock}_official.csv", index_col="year")
        for name, ax in zip(("F", "biomass", "recruits"), row, strict=True):
            ours = summary.loc[[f"{name}[{year}]" for year in table.index]].set_axis(table.index)
            draw(ax, ours, table[name], stock.capitalize())
            print(
                f"{stock} {name}: logs correlate"
                f" {np.log(ours['median']).corr(np.log(table[name])):.2f};"
                f" {table[name].between(ours['lower'], ours['upper']).sum()} of {len(table)} held;"
                f" ours / official {(ours['median'] / table[name]).median():.2f};"
                f" upper / lower {(ours['upper'] / ours['lower']).median():.1f}"
            )
    style.legend(axes[0, 0], "lower left", ncols=2)
    axes[0, 0].figure.savefig(options.out / "official.png", dpi=150)


if __name__ == "__main__":
    main()
