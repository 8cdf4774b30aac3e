"""Reading a file of lengths, whatever its layout."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.units import GRAMS, MEASURES, MILLIMETRES
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.reading import limits
from shrimpbayes.reading.binning import common_classes, mixed_widths
from shrimpbayes.reading.blocks import Block, find_blocks, no_table
from shrimpbayes.reading.classes import probable_slips
from shrimpbayes.reading.context import date_in
from shrimpbayes.reading.entries import Entries, read_entries
from shrimpbayes.reading.layouts import BY_DATE
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.options import READ_OPTIONS, ReadOptions
from shrimpbayes.reading.sources import Source, open_source, source_name
from shrimpbayes.reading.table import Notes, Table
from shrimpbayes.reading.totals import is_sum
from shrimpbayes.reading.vocabulary import is_total, sex_of, sex_titled
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.wording import listed


def _sheet_label(name: str, table: Table, by_sex: bool) -> tuple[str, ...]:
    """The date and sex by which a sheet's name and titles set it apart from the other sheets."""
    titled = [table.texts(c)[0] for c in table.columns if c.header.endswith("in the titles")]
    label = [date_in(name), *titled]
    if by_sex and (is_total(name) or sex_of(name) == "both"):
        label.append("both")
    return tuple(filter(None, label))


def _choose_sheets(source: Source, options: ReadOptions, notes: Notes) -> list[Block]:
    """The one sheet, or the sheets that split the animals by sex or by date."""
    grids = open_source(source, options, notes)
    by_sheet = ((grid.sheet, find_blocks(grid, options, notes)) for grid in grids)
    sheets = {name: blocks for name, blocks in by_sheet if blocks}
    if not sheets:
        raise no_table(grids[0])
    if len(sheets) > 1:
        by_sex = {"F", "M"} <= set(map(sex_titled, sheets))
        totals = [name for name in sheets if is_total(name) and not by_sex]
        not_totals = {name: blocks for name, blocks in sheets.items() if name not in totals}
        sheets = not_totals or sheets
        dated = {
            name: blocks
            for name, blocks in sheets.items()
            if blocks[0].table.date_columns() and len(blocks[0].table.rows)
        }
        sheets = dated or sheets
        labels = [_sheet_label(name, blocks[0].table, by_sex) for name, blocks in sheets.items()]
        told_apart = () not in labels and len(set(labels)) == len(labels)
        if len(sheets) > 1 and options.sheet != "all" and not told_apart:
            raise InputError(
                f"Several sheets hold lengths: {listed(sheets)}. Choose one with --sheet, or read"
                " them as one stock with --sheet all."
            )
    if unused := [grid for grid in grids if grid.sheet not in sheets and grid.codes.any()]:
        names = listed(grid.sheet for grid in unused)
        notes.append(f"Sheets set aside, as totals or not tables of lengths: {names}.")
        for grid in unused:
            notes.account = {
                key: fate for key, fate in notes.account.items() if key[0] != grid.where
            }
            notes.account[grid.where, "the whole sheet"] = (
                "set aside, as totals or not a table of lengths"
            )
    return [block for blocks in sheets.values() for block in blocks]


def _without_repeats(blocks: list[Block]) -> list[Block]:
    """The tables, without a further wide one that gives the same samples again as shares."""
    chosen = []
    seen = dict[str, set[tuple[str, str]]]()
    for block in blocks:
        table = block.table
        if len(blocks) > 1 and block.layout == BY_DATE and len(table.rows):
            dates = table.dates()[0].astype(str)
            samples = set(zip(table.sexes(), dates, strict=True))
            earlier = seen.setdefault(table.grid.where, set())
            shares = table.test(
                table.columns[-1], lambda text: is_number(text) and not text.isdecimal()
            ).any()
            if samples & earlier and shares:
                table.keep(
                    np.zeros(len(table.rows), dtype=bool), "as a further table of the same dates"
                )
                continue
            if samples & earlier and table.options.sheet != "all":
                raise InputError(
                    f"{table.at(0)}: a second table has the same dates and sex as one before it."
                    " Put each stock on its own sheet and choose with --sheet; or, if the two are"
                    " to be added, give them one table."
                )
            earlier |= samples
        chosen.append(block)
    return chosen


def _without_sex_totals(tables: list[Entries], notes: Notes) -> pd.DataFrame:
    """All the tables' rows, without those of both sexes that only add up the females and males.

    Rows that name no sex may be such a total too. If they are not, they are unsexed animals.
    """
    rows = pd.concat([table.rows for table in tables], ignore_index=True)
    if not tables[0].counted:
        return rows.assign(sex=rows["sex"].replace("both", ""))
    sexed = rows["sex"].isin(["F", "M"]) * rows["count"]
    beside_sexes = sexed.groupby([rows["date"], rows["group"]]).transform("sum") > 0
    for sex, must_add_up in (("both", True), ("", False)):
        both = (rows["sex"] == sex) & beside_sexes
        if not both.any():
            continue
        keys = ["date", "group", "low"]
        total = rows[both].groupby(keys)["count"].sum()
        others = rows[~both & (rows["sex"] != "both")].groupby(keys)["count"].sum()
        first = rows[both].iloc[0]
        # So few counts above one could equal the sum of the other rows by chance.
        by_chance = not must_add_up and len(tables) == 1 and (total > 1).sum() < 4
        if not by_chance and is_sum(
            total.to_numpy(), others.reindex(total.index, fill_value=0).to_numpy()[:, None]
        ):
            notes.append(f"Set aside from {first['place']}: the sums of both sexes.")
            notes.account[first["place"], "the counts of both sexes"] = "set aside, as totals"
            rows.loc[both, "count"] = np.nan
        elif must_add_up:
            raise InputError(
                f"{first['place']}, row {first['row']}: the counts of both sexes are not the sum of"
                ' the others. Correct them, or head them "unsexed" if they are further animals;'
                " or leave them out with --where sex=F --where sex=M."
            )
    rows = rows.dropna(subset="count").reset_index(drop=True)
    return rows.assign(sex=rows["sex"].replace("both", ""))


def _refuse_other_unit(rows: pd.DataFrame) -> None:
    """Refuse a sample that lies so far below all the others that it seems to be in cm among mm."""
    caught = rows[(rows["count"] > 0) & np.isfinite(rows["low"])]
    for _, group_rows in caught.groupby("group"):
        sizes = group_rows.groupby("date")["low"].agg(["median", "max", "min", "size"])
        usual = sizes["median"].max()
        small = (sizes["max"] < usual / 5) & (sizes["size"] >= 3)
        if small.any() and sizes["max"][small].max() < 0.6 * sizes["min"][~small].min():
            row = group_rows[group_rows["date"] == sizes.index[small][0]].iloc[0]
            raise InputError(
                f"{row['place']}, row {row['row']}: this sample's lengths are about a tenth of"
                " those of other dates, as if in cm among mm. Convert them, or give"
                " --keep-outliers."
            )


def _without_slips(
    rows: pd.DataFrame, options: ReadOptions, notes: list[str], raw: bool
) -> pd.DataFrame:
    """The rows, without impossible lengths and typing slips. `raw` means single animals."""
    lengths = np.where(np.isfinite(rows["low"]), rows["low"], rows["high"])
    zero = (lengths < 0) | (raw & (lengths == 0))
    # Measuring error can put a stray animal just below zero; anything more is a mistake.
    many_negative = rows["count"][lengths < 0].sum() > 0.01 * rows["count"].sum()
    lowest_allowed = 0 if many_negative else -0.15 * np.median(lengths)
    wrong = lengths < lowest_allowed
    if wrong.any():
        row = rows[wrong].iloc[0]
        raise InputError(
            f"{row['place']}, row {row['row']}: the length {row['low']:g} is negative. Correct it,"
            " or empty the cell."
        )
    if zero.any():
        notes.append(
            f"Set aside, with a length of zero or less: rows {listed(rows['row'][zero].unique())}."
        )
        rows = rows[~zero]
        lengths = lengths[~zero]
    suspect = np.zeros(len(rows), dtype=bool)
    # A group's empty rows at a slip's length go with it, or they would stretch its classes.
    at_slip = np.zeros(len(rows), dtype=bool)
    for members in rows.groupby("group").indices.values():
        in_group = lengths[members]
        slipped = probable_slips(in_group, rows["count"].to_numpy()[members])
        suspect[members] = slipped
        at_slip[members] = np.isin(in_group, in_group[slipped])
    if suspect.any():
        suspect_rows = rows[suspect].drop_duplicates(["place", "row"])
        slips = listed(
            f"{row.low:g} ({row.place}, row {row.row})" for row in suspect_rows.itertuples()
        )
        fate = (
            "Kept, as asked"
            if options.keep_outliers
            else "Set aside unless you give --keep-outliers"
        )
        notes.append(f"Probable typing slips, far from all other lengths: {slips}. {fate}.")
        if not options.keep_outliers:
            return rows[~at_slip]
    return rows


def _check_tables(tables: list[Entries], rows: pd.DataFrame) -> None:
    """Refuse too many groups or dates, and tables that cannot be joined."""
    place = rows["place"].iloc[0]
    limits.check_limit(
        place, "groups", rows["group"].nunique(), limits.GROUPS, "Group by another column."
    )
    limits.check_limit(place, "dates", rows["date"].nunique(), limits.DATES, "Pool them by month.")
    if len({(table.counted, table.labels) for table in tables}) > 1:
        raise InputError(
            f"{place}: its tables differ in kind, such as counts beside single animals. Read one"
            " with --sheet."
        )


def _fate_of_unsexed(options: ReadOptions) -> str:
    if options.pool_sexes:
        return "pool"
    return "share" if options.share_unsexed else "apart"


def read_lengths(
    source: Source,
    *,
    measure: str | None = None,
    unit: str | None = None,
    weight_unit: str | None = None,
    name: str | None = None,
    undated: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    year: int | None = None,
    year_starts: int | None = None,
    date_column: str | None = None,
    length_column: str | None = None,
    count_column: str | None = None,
    sex_column: str | None = None,
    haul_column: str | None = None,
    ignore_columns: Sequence[str] = (),
    sex_codes: Mapping[Any, str] | None = None,
    where: Mapping[str, Any] | None = None,
    group_by: str | None = None,
    pool_sexes: bool = False,
    share_unsexed: bool = False,
    classes: str | None = None,
    class_width: float | None = None,
    sample_size: float | str | None = None,
    keep_outliers: bool = False,
    weight_column: str | None = None,
    stage_column: str | None = None,
    **misspelt: Any,
) -> LengthSamples:
    """Read length samples from a file or a DataFrame, in any layout of docs/data.md.

    `measure` is "carapace" or "total" and `unit` is "mm" or "cm". They are never guessed, and an
    assessment needs both. With `undated` a table needs no dates; only a catch curve and biometrics
    can use it.

    sheet: a workbook's sheet or an R object, or "all". encoding: such as "cp1256".
    decimal: "point" or "comma". date_order: "day-first" or "month-first".
    year: the first sample's, if the dates have none.
    year_starts: the first month of a season that is written as "2020/21".
    date_column, length_column, sex_column: headings. count_column, haul_column: those, or "none".
    weight_column, stage_column: the headings of each animal's weight and stage of maturity.
    ignore_columns: headings to leave out. sex_codes: such as {1: "M", 2: "F"}.
    where: the rows to keep, such as {"area": "north"}. group_by: a column to keep apart by.
    pool_sexes: treat all as one group. share_unsexed: count half of them with each sex.
    classes: "midpoints", "lower-bounds" or "upper-bounds". class_width: for single measurements.
    sample_size: the animals measured, or their column, for percentages or raised counts.
    keep_outliers: keep lengths that look like typing slips.
    """
    arguments = {name: value for name, value in locals().items() if name in READ_OPTIONS}
    chosen = ReadOptions.of(
        {name: value for name, value in arguments.items() if value is not None} | misspelt
    )
    for what, value, choices in (
        ("measure", measure, MEASURES),
        ("unit", unit, MILLIMETRES),
        ("weight unit", weight_unit, GRAMS),
    ):
        if value is not None:
            check_choice(what, value, choices)
    notes = Notes()
    tables = [
        read_entries(block, measure, unit, weight_unit, undated)
        for block in _without_repeats(_choose_sheets(source, chosen, notes))
    ]
    entries = tables[0]
    if len(tables) > 1:
        entries = replace(entries, layout=f"{entries.layout}, in {len(tables)} tables")
    rows = _without_sex_totals(tables, notes)
    place = rows["place"].iloc[0]
    _check_tables(tables, rows)
    if not chosen.keep_outliers:
        _refuse_other_unit(rows)
    rows = _without_slips(rows, chosen, notes, raw=not entries.counted)
    if not rows["count"].sum() > 0:
        raise InputError(f"{place} has no animals: every count is zero or empty. Check the file.")
    if mixed := mixed_widths(rows, entries, chosen):
        lengths, rows["width"], edges = mixed
        how = "of several widths, joined to the widest"
        notes.append(
            "The samples have classes of different widths, so all were put in those of"
            f" {edges[1] - edges[0]:g}."
        )
    else:
        lengths, edges, how = common_classes(rows, entries, chosen)
    caught = rows["count"] > 0
    further = ("weight", "weight_g", "total_mm", "haul", "width", "stage")
    extra = [column for column in further if column in rows]
    if "stage" in rows:
        rows["stage"] = rows["stage"].fillna("")
    return LengthSamples(
        rows.assign(length=lengths)[["date", "group", "sex", "length", "count", *extra]],
        edges=tuple(edges.tolist()),
        measure=measure,
        unit=unit,
        name=source_name(source) if name is None else str(name),
        layout=f"{entries.layout}; classes {how}",
        notes=tuple(dict.fromkeys(notes)),
        plus_group=bool(np.isposinf(rows["high"][caught]).any()),
        minus_group=bool(np.isneginf(rows["low"][caught]).any()),
        account=notes.entries,
        headers=entries.headers,
        only_years=entries.only_years,
        dated=entries.dated,
        sized=entries.sized or not entries.counted,
        unsexed=_fate_of_unsexed(chosen),
    )
