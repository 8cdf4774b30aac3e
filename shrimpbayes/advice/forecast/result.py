"""A forecast, with its figure and its report."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from importlib import metadata

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from shrimpbayes.advice.forecast import words
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.figures import label_ticks
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.results.estimates import console_text, notebook_html
from shrimpbayes.results.intervals import interval_cell, interval_row


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """`draws` has a column for each result and month, such as "catch[2024-01]".

    Each whole year also has a total, such as "yearly_catch[2024]".
    """

    name: str
    prob: float
    draws: pd.DataFrame
    #: Where effort is not the usual: each result over that with the usual effort.
    differences: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    #: The lines of the verdict, each result's heading, and what tables must say of themselves.
    _summary: tuple[str, ...]
    _headings: Mapping[str, str]
    _caveat: str
    #: With a target size: the mean length, week by week, of the pulse whose date is given.
    _pulse: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"parameter": name, **interval_row(values.to_numpy(), self.prob)}
            for name, values in self.draws.items()
        )

    def verdict(self) -> str:
        return "\n".join(self._summary)

    def __repr__(self) -> str:
        return console_text(_by_month(self, self.summary()), [_caption(self), *self._summary])

    def _repr_html_(self) -> str:
        return notebook_html(
            self.name,
            _by_month(self, self.summary()),
            [_caption(self), *self._summary, *self.warnings],
        )


def _with_result_and_month(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows such as "catch[2024-01]", with that name taken apart into two columns."""
    parts = rows["parameter"].str.extract(r"(?P<result>\w+)\[(?P<Month>.*)\]")
    return rows.join(parts).dropna(subset="Month")


def _by_month(forecast: Forecast, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as text, with a row for each month and a column for each result."""
    rows = _with_result_and_month(rows)
    yearly = rows["result"] == "yearly_catch"
    rows.loc[yearly, "Month"] = "All of " + rows["Month"]
    rows.loc[yearly, "result"] = "catch"
    rows["text"] = list(
        map(partial(interval_cell, if_fixed=""), rows["median"], rows["lower"], rows["upper"])
    )
    wide = rows.pivot(index="Month", columns="result", values="text")[rows["result"].unique()]
    return (
        wide.fillna("")
        .rename(columns=dict(forecast._headings))
        .rename_axis(columns=None)
        .reset_index()
    )


def _caption(forecast: Forecast) -> str:
    return f"Medians with {forecast.prob * 100:g}% intervals. {forecast._caveat}".strip()


def _figure(forecast: Forecast, result: str) -> Axes:
    rows = _with_result_and_month(forecast.summary()).query("result == @result")
    ax = style.canvas(left=0.7)
    places = np.arange(len(rows))
    ax.vlines(places, rows["lower"], rows["upper"], color=style.BLUE, linewidth=1)
    ax.plot(places, rows["median"], "o", color=style.BLUE, markersize=3.5)
    ax.set(xlim=(-0.6, len(rows) - 0.4), ylim=(0, None))
    ax.yaxis.set_major_formatter(EngFormatter(sep=""))
    label_ticks(ax, places, list(rows["Month"]), 4)
    return style.finish(ax, "", forecast._headings[result], forecast.name)


def _pulse_figure(forecast: Forecast) -> Axes:
    rows = forecast._pulse
    ax = style.canvas()
    ax.fill_between(rows["date"], rows["lower"], rows["upper"], color=style.BLUE, alpha=0.25, lw=0)
    ax.plot(rows["date"], rows["median"], color=style.BLUE, **style.legend_label("the pulse"))
    ax.axhline(
        rows["target"][0], color="black", linestyle="--", lw=0.8, **style.legend_label("target")
    )
    ax.set_ylim(0, None)
    style.legend(ax, "lower right")
    style.date_axis(ax, 6)
    return style.finish(ax, "", forecast._headings["mean_length"], forecast.name)


def _report(forecast: Forecast, images: list[Drawn]) -> str:
    tables = [(_caption(forecast), _by_month(forecast, forecast.summary()))]
    if len(forecast.differences):
        ratios = _by_month(forecast, forecast.differences).rename(
            columns=lambda name: name.partition(" (")[0]
        )
        tables.append(("Each over that with the usual effort, from the same draws.", ratios))
    sections = [
        Section("By month", tables),
        Section("Figures", images=images),
        Section("Assumptions", bullets=list(forecast.notes)),
        Section("Methods", paragraphs=[words.METHODS.format(draws=len(forecast.draws))]),
    ]
    subtitle = f"A forecast by shrimpbayes {metadata.version('shrimpbayes')}"
    return page(forecast.name, subtitle, forecast.verdict(), list(forecast.warnings), sections)


@present.register
def _present(result: Forecast, prob: float) -> Presentation:
    table = _by_month(result, result.summary())
    numbers = {"summary": result.summary()}
    if len(result.differences):
        numbers["differences"] = result.differences
    pictures = [
        Picture(name, _caption(result), partial(_figure, result, name)) for name in result._headings
    ]
    if len(result._pulse):
        numbers["pulse"] = result._pulse
        caption = f"The pulse whose date is given, and the target. {_caption(result)}"
        pictures.insert(0, Picture("pulse", caption, partial(_pulse_figure, result)))
    return Presentation(
        heading="",
        brief=table,
        caption=_caption(result),
        verdict=result.verdict(),
        warnings=result.warnings,
        notes=result.notes,
        numbers=numbers,
        pictures=lambda: pictures,
        table=lambda: (table, f"{result.name}. {_caption(result)}"),
        page=partial(_report, result),
    )
