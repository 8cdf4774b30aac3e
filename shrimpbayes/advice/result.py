"""Advice: one choice, and the per-recruit results behind it."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from shrimpbayes.advice.options import SPR_LIMIT
from shrimpbayes.catalogue import lazy
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.results.cells import share_cell
from shrimpbayes.results.estimates import console_text, notebook_html
from shrimpbayes.results.intervals import interval_cell, percent, percent_cell, rounded
from shrimpbayes.wording import group_name

if TYPE_CHECKING:
    from shrimpbayes.advice.outlook.assembly import Outlook

#: How tables for people name the quantities whose own names are not words.
LABELS = {
    "F_half_biomass": "F at half the biomass",
    "E_half_biomass": "E at half the biomass",
    "yield_beverton_holt": "yield, by Beverton and Holt",
    "biomass_left": "biomass over the unfished",
}
_HEADINGS = {"yield": "Yield", "value": "Value", "spawners": "Spawners", "SPR": "SPR"}


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    """Tables by group. In `reference_points`, `missing` is the share of draws that have none."""

    name: str
    prob: float
    per_recruit: pd.DataFrame
    reference_points: pd.DataFrame
    scenarios: pd.DataFrame
    #: Yield, value, biomass and spawners against F, each relative to today's or to no fishing.
    curves: pd.DataFrame
    #: Every draw's per-recruit results and reference points.
    draws: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    #: By stock and scenario: both sexes' yield and the females' spawners over today's, and SPR.
    choices: pd.DataFrame = field(default_factory=pd.DataFrame)
    spr_limit: float = SPR_LIMIT
    #: With several fleets: each one's yield over today's, as the effort of one of them changes.
    fleets: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: With five years of catches: status, MSY and the limit, in the columns of a fit's summary;
    #: each option's results next year and in the tenth; and each rule's over those years.
    outlook: pd.DataFrame = field(default_factory=pd.DataFrame)
    options: pd.DataFrame = field(default_factory=pd.DataFrame)
    rules: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: Yield over its highest and biomass over the unfished by E; and that yield by E and L50.
    against_e: pd.DataFrame = field(default_factory=pd.DataFrame)
    isopleths: pd.DataFrame = field(default_factory=pd.DataFrame)
    _outlook: "Outlook | None" = None
    #: The fit's unit of length, and its `fingerprint`.
    _unit: str = ""
    _fit: str = ""
    #: The lines of the verdict, what tables and figures must say of themselves, and the groups of
    #: which nothing may be concluded.
    _summary: tuple[str, ...] = ()
    _caveat: str = ""
    _withheld: tuple[str, ...] = ()

    def verdict(self) -> str:
        """What to do and what it costs, or why there is no advice."""
        return "\n".join([*(self._outlook.lines if self._outlook else ()), *self._summary])

    def __repr__(self) -> str:
        table, caption = brief(self)
        return console_text(
            table, [caption, self.verdict(), *(f"Warning: {warning}" for warning in self.warnings)]
        )

    def _repr_html_(self) -> str:
        table, caption = brief(self)
        return notebook_html(
            self.name, table, [caption, *self.verdict().splitlines(), *self.warnings]
        )


def with_caveat(advice: Advice, caption: str) -> str:
    return f"{caption} {advice._caveat}".strip()


def points_table(advice: Advice) -> pd.DataFrame:
    points = advice.reference_points
    past = (
        points["p_past"]
        .map(percent_cell)
        .mask(points["group"].isin(advice._withheld), "no verdict")
    )
    return pd.DataFrame(
        {
            "Group": points["group"].map(group_name),
            "Point": points["quantity"].replace(LABELS),
            f"Median ({advice.prob * 100:g}% interval)": list(
                map(interval_cell, points["median"], points["lower"], points["upper"])
            ),
            "P(past it)": past,
            "Draws with none": points["missing"].map(lambda share: share_cell(share, 1)),
        }
    )


def _scenario_cells(outputs: pd.DataFrame) -> dict[str, str]:
    """One scenario's outputs in percent, by heading."""
    cells = {}
    for row in outputs.to_dict("records"):
        text = rounded(100 * row["median"], 100 * row["lower"], 100 * row["upper"])
        cells[_HEADINGS[row["output"]]] = text.removesuffix(" (fixed)")
    return cells


def choices_table(advice: Advice, most: int | None = None) -> tuple[pd.DataFrame, str]:
    """The scenarios by falling yield or value, and their caption.

    With `most`, only that many of the highest are shown, beside today's and the advised.
    """
    rows = []
    aim = "value" if "value" in set(advice.choices["output"]) else "yield"
    for stock, choices in advice.choices.groupby("stock", sort=False):
        of_aim = choices[choices["output"] == aim]
        ranked = of_aim.sort_values("median", ascending=False, kind="stable")
        for rank, scenario in enumerate(ranked.to_dict("records")):
            label = scenario["scenario"]
            if most is None or rank < most or scenario["advised"] or label == "no change":
                rows.append(
                    {
                        "Stock": stock,
                        "Scenario": f"{label} (advised)" if scenario["advised"] else label,
                        **_scenario_cells(choices[choices["scenario"] == label]),
                        f"P(SPR > {advice.spr_limit * 100:g})": percent(scenario["p_above_limit"]),
                    }
                )
    table = pd.DataFrame(rows)
    if table["Stock"].nunique() <= 1:
        table = table.drop(columns="Stock")
    caption = (
        f"Medians with {advice.prob * 100:g}% intervals, per recruit. SPR is the spawners in"
        " percent of the unfished; the rest are in percent of today's."
    )
    return table, with_caveat(advice, caption)


def brief(advice: Advice) -> tuple[pd.DataFrame, str]:
    """The short table and its caption. Where there is no advice it ranks no scenarios."""
    if outlook := advice._outlook:
        from shrimpbayes.advice.outlook import sheet

        return sheet.rows_table(outlook), with_caveat(
            advice, sheet.rows_caption(outlook, advice.prob)
        )
    if advice._withheld:
        return points_table(advice), with_caveat(advice, "Reference points, with F per year.")
    return choices_table(advice, most=3)


def _write_per_recruit(advice: Advice, path: Path, images: list[Any]) -> None:
    text = lazy(str(__package__), "report", "per_recruit_report")(advice, images)
    path.write_text(text, encoding="utf-8")


@present.register
def _present(result: Advice, prob: float) -> Presentation:
    table, caption = brief(result)
    names = ["choices", "per_recruit", "reference_points", "scenarios"]
    names += [
        name for name in ("fleets", "outlook", "options", "rules") if len(getattr(result, name))
    ]
    further_files: dict[str, Any] = {}
    if result._outlook:
        further_files["per_recruit.html"] = partial(_write_per_recruit, result)
    return Presentation(
        heading="",
        brief=table,
        caption=caption,
        verdict=result.verdict(),
        warnings=result.warnings,
        notes=result.notes,
        numbers={name: getattr(result, name) for name in names},
        pictures=partial(lazy(str(__package__), "report", "pictures"), result),
        table=lambda: (
            points_table(result),
            with_caveat(result, f"{result.name}. Reference points, with F per year."),
        ),
        page=partial(lazy(str(__package__), "report", "report"), result),
        further=further_files,
        part=partial(lazy(str(__package__), "report", "part"), result),
    )
