"""The samples and the priors, before any fitting."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.reading.records.given import Records, read_table
from shrimpbayes.reading.records.options import TABLES
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import density
from shrimpbayes.report.preview import Preview
from shrimpbayes.report.previews import show_lengths, show_records, show_samples
from shrimpbayes.results.fit import load
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.stock.inputs.earlier_tables import Job
from shrimpbayes.stock.inputs.job import read_job
from shrimpbayes.stock.inputs.preparation import prepare
from shrimpbayes.stock.inputs.updating import updated_inputs
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.wording import group_name


def priors(design: Design, unit: str) -> Axes:
    drawn = design.priors.draw(np.random.default_rng(0), 6000)
    axes = style.canvas(style.PAGE, 1.6, 1, 4, left=0.15)[0]
    labels = {"Linf": f"L∞ ({unit})"} | {name: f"{name} (per year)" for name in "KZM"}
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        for male, group in enumerate(design.groups if name in ("Linf", "K") else [""]):
            values = drawn[f"male_{name}" if male else name]
            look = {"color": style.COLOURS[male], "linestyle": style.DASHES[male]}
            look |= style.legend_label(group_name(group))
            if np.ptp(values) == 0:
                ax.axvline(values[0], **look)
            else:
                low, high = np.quantile(values, [0.003, 0.985])
                ax.plot(*density(values[values < 2 * high], low, high), **look)
        style.finish(ax, label, "").set(yticks=[], ylim=(0, None))
        ax.spines["left"].set_visible(False)
    if design.two_sexes:
        style.legend(axes[1])
    return axes[0]  # type: ignore[no-any-return]


def _show_table(shown: Preview, table: str, records: Records) -> None:
    if isinstance(records, LengthSamples):
        show_samples(shown, table, records)
    else:
        show_records(shown, table, records)


def _new_job(shown: Preview, file: Path | None, options: dict[str, Any]) -> Job:
    lengths = None
    if file:
        mixed = not options.get("separate_sexes")
        lengths = show_lengths(shown, options | {"file": file}, mixed=mixed)
    for table in [name for name in TABLES if name in options]:
        options[table] = read_table(table, options, alone=not file and table == "catch")
        _show_table(shown, table, options[table])
    return read_job(file, options, lengths)


def _update_job(shown: Preview, earlier: Path, file: Path | None, options: dict[str, Any]) -> Job:
    """The files are shown as the earlier fit's options read them."""
    samples, settings, notes = updated_inputs(load(earlier), file, options)
    shown.notes += notes
    if file:
        show_samples(shown, "file", samples)
    for table in [name for name in TABLES if name in options]:
        _show_table(shown, table, getattr(settings, table))
    return samples, settings


def preview(shown: Preview, options: dict[str, Any]) -> None:
    file = options.get("file")
    rest = {name: options[name] for name in options if name not in ("file", "cores", "update")}
    if "update" in options:
        samples, settings = _update_job(shown, options["update"], file, rest)
    else:
        samples, settings = _new_job(shown, file, rest)
    stocks, _, notes, left_out = prepare(samples, settings, lambda stage: None)
    shown.notes = list(dict.fromkeys([*shown.notes, *notes, *left_out]))
    caption = "The priors: what is assumed before the lengths are fitted."
    first = next(iter(stocks.values()))
    shown.priors = [Picture("priors", caption, partial(priors, first, str(samples.unit)))]
