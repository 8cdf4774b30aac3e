"""A fit's estimates as a table of numbers, and as one of rounded text."""

import html

import pandas as pd

from shrimpbayes.results.cells import Cell
from shrimpbayes.results.intervals import check_prob, interval, interval_cell
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name, symbol
from shrimpbayes.results.record import Record, parameters
from shrimpbayes.wording import group_name, printable

SUMMARY_COLUMNS = ["group", "parameter", "median", "lower", "upper", "prob", "ess", "r_hat"]
#: The rows of the short table that a biologist may not know.
_DEFINED = ("SPR", "F_over_F40", "F_over_F01", "M_critical", "E_classical")


def summary(record: Record, prob: float) -> pd.DataFrame:
    check_prob(prob)
    rows = [
        (group, name, *interval(values, prob, circular=name == "WP"), prob)
        for group in record.groups
        for name, values in parameters(record.posterior, group)
    ]
    table = pd.DataFrame(rows, columns=SUMMARY_COLUMNS[:6])
    if "diagnostics" in record.tables:
        table = table.merge(record.tables["diagnostics"], how="left", on=["group", "parameter"])
    return table.reindex(columns=SUMMARY_COLUMNS)


def rounded_estimates(record: Record, prob: float, everything: bool = False) -> pd.DataFrame:
    """The short table as rounded text, or `everything`, with a column for each group."""
    rows: dict[str, dict[str, Cell]] = {}
    for row in summary(record, prob).to_dict("records"):
        name = row["parameter"]
        estimated = name == "maturity" and record.has("maturity_range", row["group"])
        if everything or estimated or QUANTITIES[base_name(name)].headline:
            rows.setdefault(name, {})[row["group"]] = interval_cell(
                row["median"], row["lower"], row["upper"]
            )
    order = sorted(rows, key=lambda name: list(QUANTITIES).index(base_name(name)))
    table = pd.DataFrame([rows[name] for name in order], columns=record.groups).fillna("")
    table = table.rename(columns=group_name)  # F and M are also parameters
    table.insert(0, "Unit", [record.unit(name) for name in order], allow_duplicates=True)
    judgement = judgement_of(record)
    symbols = [f"{symbol(name)} *" if judgement.leans(name) else symbol(name) for name in order]
    table.insert(0, "Parameter", symbols, allow_duplicates=True)
    return table.set_axis(order)


def _has_negative_e(record: Record, prob: float) -> bool:
    """Whether E may be below zero in an estimate that takes the formula's M as exact."""
    lowest = [
        interval(record.values("E_classical", group), prob)[1]
        for group in record.groups
        if record.has("E_classical", group)
    ]
    if "classical" in record.tables:
        lowest += list(record.tables["classical"].query("parameter == 'E'")["estimate"])
    return any(value < 0 for value in lowest)


def caption(record: Record, prob: float) -> str:
    judgement = judgement_of(record)
    sentences = [f"Medians with {prob * 100:g}% credible intervals."]
    if judgement.leans_on_m:
        sentences.append("* Leans on the prior for M.")
    sentences += [
        f"{symbol(name)}: {QUANTITIES[name].meaning}."
        for name in _DEFINED
        if name in record.posterior
    ]
    if _has_negative_e(record, prob):
        sentences.append(
            "An F or E below zero means that the formula's M is above Z. One of the two is then"
            " wrong, and that value means nothing."
        )
    if judgement.uninformed and not judgement.faults():
        sentences.append(f"Mortality is largely assumed, because {judgement.because()}.")
    return " ".join(filter(None, [*sentences, judgement.caveat()]))


def console_text(table: pd.DataFrame, lines: list[str], title: str = "") -> str:
    cells = table.map(printable).rename(columns=printable).to_string(index=False)
    return printable("\n".join(filter(None, [title, cells, *lines])))


def notebook_html(title: str, table: pd.DataFrame, lines: list[str]) -> str:
    paragraphs = "".join(f"<p>{html.escape(line)}</p>" for line in lines)
    # The classes stop Jupyter from reading users' dollar signs as mathematics.
    body = f"<b>{html.escape(title)}</b>{table.to_html(index=False)}{paragraphs}"
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
