"""The widths after each plan, and the gain from more measuring."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shrimpbayes.planning.gains import SHOWN
from shrimpbayes.report import style


def widths(table: pd.DataFrame, title: str) -> Axes:
    names = [name for name in SHOWN if table[f"{name}_width"].iloc[0] > 0]
    rows = pd.concat([table[:1], table[1:].sort_values("E_width", ascending=False)])
    height = 0.9 + 0.2 * len(rows)
    places = -np.arange(len(rows))
    axes = style.canvas(style.PAGE, height, columns=len(names), left=2.3, sharey=True)
    axes = np.ravel(axes)
    for ax, name in zip(axes, names, strict=True):
        of_result = rows[f"{name}_width"]
        ax.barh(places, of_result, color=[style.GREY] + [style.BLUE] * (len(rows) - 1), height=0.6)
        ax.axvline(of_result.iloc[0], color="black", linestyle="--", linewidth=0.8)
        style.finish(ax, f"Width, {'log ' if name in 'KZ' else ''}{name}", "")
        ax.locator_params(axis="x", nbins=3)
    style.plain_ticks(axes[0], places, list(rows["plan"]))
    axes[0].set_title("", loc="left", fontsize=style.SMALL + 0.5).set(**style.plain(title, 60))
    return axes[0]  # type: ignore[no-any-return]


def gains(curves: pd.DataFrame, today: pd.Series, title: str) -> Axes:
    axes = style.canvas(style.PAGE, 2.6, columns=2, sharey=True)[0]
    for ax, of, label in zip(
        axes, ("animals", "months"), ("Animals a month", "Months"), strict=True
    ):
        rows = curves[curves["of"] == of]
        for index, name in enumerate(SHOWN):
            if today[f"{name}_width"] > 0:
                gain = 100 * (1 - rows[f"{name}_width"] / today[f"{name}_width"])
                look = {"color": style.COLOURS[index], "ls": style.DASHES[index], "ms": 3.5}
                ax.plot(
                    rows["amount"],
                    gain,
                    marker=style.MARKERS[index],
                    **look,
                    **style.legend_label(name),
                )
        is_left = of == "animals"
        style.finish(
            ax, label, "Narrower than today (%)" if is_left else "", title if is_left else ""
        )
        ax.set_xscale("log" if is_left else "linear")
        ax.set_xticks(rows["amount"], [f"{amount:,}" for amount in rows["amount"]])
        ax.minorticks_off()
    axes[0].set_ylim(0, max(30, 1.3 * axes[0].get_ylim()[1]))
    style.legend(axes[0], "upper left", ncols=4)
    return axes[0]  # type: ignore[no-any-return]
