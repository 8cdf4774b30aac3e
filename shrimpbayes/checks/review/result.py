"""A review, with its figures and its report."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.checks.review import words
from shrimpbayes.report import style
from shrimpbayes.report.document import unmarked
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.parts import Part, fingerprint
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.report.references import cited_in
from shrimpbayes.results.cells import significant_cell
from shrimpbayes.results.estimates import console_text
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.quantities import symbol


@dataclass(frozen=True, eq=False, repr=False)
class Review:
    """`checks` has a row for each check, and the other tables the numbers behind them."""

    #: The fit, with a doubt for each check that it failed. Advice made from this one heeds them.
    fit: Fit
    prob: float
    checks: pd.DataFrame
    retrospective: pd.DataFrame
    hindcast: pd.DataFrame
    residuals: pd.DataFrame
    refits: pd.DataFrame
    #: The refits with few effective draws.
    _roughest: tuple[str, ...] = ()
    _notes: tuple[str, ...] = ()

    def verdict(self) -> str:
        return self._verdict("the fit that is saved with this review")

    def _verdict(self, fit_name: str) -> str:
        lines = words.verdict(self.checks, self.retrospective, self._roughest, fit_name)
        return "\n".join([*self._notes, *lines])

    def __repr__(self) -> str:
        return console_text(_checks_table(self).drop(columns="Passes if"), [self.verdict()])


def _checks_table(review: Review) -> pd.DataFrame:
    values = [
        significant_cell(value, 3, f"{value:.3g}") if np.isfinite(value) else ""
        for value in review.checks["value"]
    ]
    table = review.checks.assign(value=values)
    return table.rename(columns=lambda name: name.replace("_", " ").capitalize())


def _panels(count: int) -> Array:
    return np.ravel(
        style.canvas(style.PAGE, 0.6 + 1.4 * count, count, 1, left=0.8, spacing={"hspace": 0.55})
    )


def _intervals(ax: Axes, x: Any, rows: pd.DataFrame, label: str) -> None:
    ax.vlines(x, rows["lower"], rows["upper"], color=style.BLUE, linewidth=1)
    ax.plot(x, rows["median"], "o", color=style.BLUE, markersize=3, **style.legend_label(label))


def _retrospective_figure(table: pd.DataFrame) -> Axes:
    axes = _panels(table["parameter"].nunique())
    for ax, (name, peels) in zip(
        axes, table.sort_values("before").groupby("parameter", sort=False), strict=True
    ):
        x = np.arange(len(peels))
        ax.fill_between(x, peels["full_lower"], peels["full_upper"], color=style.PALE, linewidth=0)
        ax.plot(x, peels["full"], color="black", linewidth=0.8)
        _intervals(ax, x, peels, "peel")
        ax.set_xticks(x, [f"before {month}" for month in peels["before"]])
        ax.set_xlim(-0.5, len(peels) - 0.5)
        if name == "biomass":
            ax.set_yscale("log")
        else:
            ax.set_ylim(0, None)
        style.finish(ax, "", symbol(str(name)))
    return axes[0]  # type: ignore[no-any-return]


def _sources_figure(table: pd.DataFrame, forecasts: bool) -> Axes:
    """A panel for each source, of its hindcast if `forecasts`, and else of its residuals."""
    axes = _panels(table["source"].nunique())
    for ax, (name, rows) in zip(axes, table.groupby("source", sort=False), strict=True):
        x = pd.to_datetime(rows["date"])
        if forecasts:
            _intervals(ax, x, rows, "forecast")
            ax.plot(x, rows["naive"], "_", color=style.GREY)
            ax.plot(x, rows["observed"], "x", color="black", markersize=4)
            ax.yaxis.set_major_formatter(
                EngFormatter(sep="") if rows["upper"].max() > 1e4 else "{x:g}"
            )
        else:
            ax.vlines(x, 0, rows["residual"], color=style.BLUE)
            ax.axhline(0, color="black", linewidth=0.6)
        style.date_axis(ax)
        style.finish(
            ax,
            "",
            rows["axis"].iloc[0] if forecasts else "Residual (SDs)",
            str(name)[0].upper() + str(name)[1:],
        )
    return axes[0]  # type: ignore[no-any-return]


def _refits_figure(table: pd.DataFrame) -> Axes:
    ax = style.canvas(style.PAGE, 0.9 + 0.22 * len(table), left=2.8)
    places = -np.arange(len(table))
    ax.hlines(places, table["lower"], table["upper"], color=style.BLUE, linewidth=1)
    ax.plot(table["median"], places, "o", color=style.BLUE, markersize=3.5)
    ax.axvline(E_LIMIT, color="black", linewidth=0.8, linestyle="--")
    ax.set_yticks(places, [""] * len(table))
    ax.set_xlim(0, 1)
    for place, change in zip(places, table["change"], strict=True):
        label = ax.text(-0.02, place, "", ha="right", va="center", fontsize=style.SMALL)
        label.set(**style.plain(change, 44))
    return style.finish(ax, "E", "")


def _pictures(review: Review) -> Iterator[Picture]:
    intervals = f"{review.prob * 100:g}% intervals"
    if len(review.retrospective):
        caption = (
            "Each peel's last twelve months (blue), and the same months in the full fit (grey),"
            f" with {intervals}."
        )
        yield Picture(
            "retrospective", caption, partial(_retrospective_figure, review.retrospective)
        )
    if len(review.hindcast):
        caption = (
            f"The peels' forecasts with {intervals} (blue), what came (crosses), and the naive"
            " forecast (grey)."
        )
        yield Picture("hindcast", caption, partial(_sources_figure, review.hindcast, True))
    yield Picture(
        "residuals",
        "Each source's residuals in the full fit.",
        partial(_sources_figure, review.residuals, False),
    )
    yield Picture(
        "refits",
        f"The first sex's E as fitted and in each refit, with {intervals}.",
        partial(_refits_figure, review.refits),
    )


def _report(review: Review, images: list[Drawn]) -> str:
    sections = [
        Section("Checks", [("", _checks_table(review))]),
        Section("Figures", images=images),
        Section(
            "Methods",
            paragraphs=[words.METHODS],
            bullets=[unmarked(str(reference)) for reference in cited_in(words.METHODS).values()],
        ),
    ]
    subtitle = f"A review by shrimpbayes {metadata.version('shrimpbayes')}"
    return page(review.fit.name, subtitle, review.verdict(), review.fit.warnings, sections)


def _part(review: Review) -> Part:
    table = "Checks of the fit, with the value that each gave.", _checks_table(review)
    lines = review._verdict("this fit").splitlines()
    figures = ["retrospective", "hindcast", "refits"]
    return Part(
        "Checks of the model", [fingerprint(review.fit)], [words.METHODS], lines, [table], figures
    )


@present.register
def _present(result: Review, prob: float) -> Presentation:
    tables = {
        name: getattr(result, name)
        for name in ("checks", "retrospective", "hindcast", "residuals", "refits")
    }
    return Presentation(
        heading="",
        brief=_checks_table(result).drop(columns="Passes if"),
        caption="",
        verdict=result.verdict(),
        warnings=result.fit.warnings,
        notes=(),
        numbers={name: table for name, table in tables.items() if len(table)},
        pictures=partial(_pictures, result),
        table=lambda: (_checks_table(result), f"{result.fit.name}. Checks of the fit."),
        page=partial(_report, result),
        fit=result.fit,
        part=partial(_part, result),
    )
