"""What a user may say about a file that the file cannot say for itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.options import Option, check_all
from shrimpbayes.reading import limits
from shrimpbayes.reading.vocabulary import sex_of

#: For every table.
TABLE_READING = (
    Option("sheet", "text", "Sheet", "The sheet, or the R object, to read; or all."),
    Option(
        "date_order",
        "text",
        "Order in dates",
        "Whether 03/04/2022 has its day or its month first.",
        choices=("day-first", "month-first"),
        flags={
            "--day-first": ("day-first", "03/04/2022 is 3 April."),
            "--month-first": ("month-first", "03/04/2022 is 4 March."),
        },
    ),
    Option(
        "year",
        "whole",
        "First year",
        "The first sample's year, if the dates have none.",
        limits=limits.YEARS,
    ),
    Option(
        "year_starts",
        "whole",
        "First month of the fishing year",
        "The month, 1 to 12, in which a fishing year such as 2020/21 starts.",
        metavar="MONTH",
        limits=(1, 12),
    ),
    *(
        Option(
            f"{role}_column",
            "text",
            f"Column of {words}",
            f"The column that holds the {role}" + (", or none." if role == "count" else "."),
            metavar="HEADER",
        )
        for role, words in (("date", "dates"), ("count", "counts"), ("sex", "sexes"))
    ),
    Option(
        "sex_codes",
        "pairs",
        "Sex codes",
        "What a code in the column of sexes means; may be repeated.",
        "--sex-code",
        "CODE=F|M|U",
    ),
    Option(
        "ignore_columns",
        "texts",
        "Columns to leave out",
        "A column to leave out; may be repeated.",
        "--ignore-column",
        "HEADER",
    ),
    Option(
        "where",
        "filters",
        "Rows to keep",
        "Keep only these rows; may be repeated.",
        metavar="COLUMN=VALUE",
    ),
    Option(
        "sample_size",
        "text",
        "Animals measured",
        "Animals measured in each sample, for percentages or raised counts.",
        metavar="N|HEADER",
    ),
    Option(
        "decimal",
        "text",
        "Decimal mark",
        "The decimal mark, where 1.234 is unclear.",
        choices=("point", "comma"),
    ),
    Option("encoding", "text", "Encoding", "The text's encoding, such as cp1256."),
)
GROUPING = (
    Option("pool_sexes", "switch", "Pool the sexes", "Treat all animals as one group."),
    Option(
        "group_by",
        "text",
        "Keep apart by",
        "Keep apart the values of a column, such as area or year.",
        metavar="COLUMN",
    ),
)
#: For lengths.
READING = (
    *GROUPING,
    Option(
        "share_unsexed",
        "switch",
        "Share unsexed animals",
        "Count half of the unsexed animals with each sex.",
    ),
    Option(
        "length_column",
        "text",
        "Column of lengths",
        "The column that holds the length.",
        metavar="HEADER",
    ),
    Option(
        "haul_column",
        "text",
        "Column of hauls",
        "The column of hauls or stations, or none.",
        metavar="HEADER",
    ),
    *(
        Option(
            f"{role}_column",
            "text",
            f"Column of {role}s",
            f"The column that holds each animal's {words}.",
            metavar="HEADER",
        )
        for role, words in (("weight", "weight"), ("stage", "stage of maturity"))
    ),
    Option(
        "classes",
        "text",
        "Class labels",
        "What the lengths of classes are.",
        choices=("midpoints", "lower-bounds", "upper-bounds"),
    ),
    Option(
        "class_width",
        "number",
        "Class width",
        "Class width for single measurements.",
        limits=(1e-3, 1e3),
    ),
    Option("keep_outliers", "switch", "Keep outliers", "Keep lengths that look like typing slips."),
    *TABLE_READING,
)
WEIGHT_UNIT = Option(
    "weight_unit",
    "text",
    "Unit of weight",
    "The unit of the animals' weights.",
    choices=("mg", "g", "kg"),
)


@dataclass(frozen=True)
class ReadOptions:
    """The values of `READING`."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    year: int | None = None
    year_starts: int | None = None
    date_column: str | None = None
    length_column: str | None = None
    count_column: str | None = None
    sex_column: str | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    group_by: str | None = None
    pool_sexes: bool = False
    share_unsexed: bool = False
    classes: str | None = None
    class_width: float | None = None
    sample_size: float | str | None = None
    keep_outliers: bool = False
    haul_column: str | None = None
    sex_codes: Mapping[Any, str] = field(default_factory=dict)
    ignore_columns: Sequence[str] = ()
    weight_column: str | None = None
    stage_column: str | None = None

    def __post_init__(self) -> None:
        check_all(READING, vars(self))
        if not isinstance(self.sample_size, str | None):
            check_between("--sample-size", self.sample_size, 1, 1e9)
        if isinstance(self.ignore_columns, str):
            object.__setattr__(self, "ignore_columns", (self.ignore_columns,))
        for code, sex in self.sex_codes.items():
            if not isinstance(sex, str) or sex_of(sex) is None:
                raise InputError(f'The sex code "{code}" must stand for F, M, U (unsexed) or both.')

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "ReadOptions":
        for name in options:
            check_choice("option", name, READ_OPTIONS)
        return cls(**options)


READ_OPTIONS = tuple(option.name for option in fields(ReadOptions))
#: Everything that `read_lengths` takes.
SAMPLE_OPTIONS = ("measure", "unit", "weight_unit", "name", *READ_OPTIONS)


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Take what `read_lengths` takes out of `options`."""
    return {name: options.pop(name) for name in SAMPLE_OPTIONS if name in options}
