"""Tables as CSV, Excel, Markdown and LaTeX. Users' text stays text in each."""

import io
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from shrimpbayes.errors import check_choice
from shrimpbayes.results.cells import Cell, NumberCell
from shrimpbayes.results.files import whole_file

FORMATS = (".csv", ".xlsx", ".md", ".tex")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "∞": r"$_\infty$",
    "Φ": r"$\Phi$",
    "′": "$'$",
    "–": "--",
    "−": "$-$",
    "×": r"$\times$",
    "χ": r"$\chi$",
    "²": "$^2$",
}


def _one_line(value: object) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", str(value))


def _rows(table: pd.DataFrame) -> list[list[str]]:
    return [list(map(_one_line, row)) for row in (table.columns, *table.itertuples(index=False))]


def markdown(table: pd.DataFrame, caption: str = "") -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", text)

    lines = ["| " + " | ".join(map(escaped, row)) + " |" for row in _rows(table)]
    lines.insert(1, "|" + "---|" * table.shape[1])
    return "\n".join([*lines, *(["", escaped(_one_line(caption))] if caption else []), ""])


def latex(table: pd.DataFrame, caption: str = "") -> str:
    """A table environment that needs no package."""

    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    header, *body = (" & ".join(map(escaped, row)) + r" \\" for row in _rows(table))
    opening = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{escaped(_one_line(caption))}}}",
        rf"\begin{{tabular}}{{{'l' * table.shape[1]}}}",
    ]
    return "\n".join(
        [
            *opening,
            r"\hline",
            header,
            r"\hline",
            *body,
            r"\hline",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )


def csv(table: pd.DataFrame) -> str:
    """The table as CSV. Text that a spreadsheet would run as a formula gets an apostrophe first."""

    def guarded(value: object) -> object:
        if not isinstance(value, str | NumberCell):
            return value
        text = str(value)
        is_formula = text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
        return "'" + text if is_formula else text

    def guarded_column(column: pd.Series) -> pd.Series:
        return column if column.dtype.kind in "fiubM" else column.map(guarded)

    safe = table.apply(guarded_column) if len(table) else table
    safe = safe.rename(columns=guarded)
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.10g")


def _number_format(cell: NumberCell) -> str:
    """Excel's pattern for showing a number with the decimals to which it was rounded."""
    digits = f"{0:.{cell.decimals}f}"
    return digits + "%" if cell.in_percent else digits


def _end_of_interval(cell: object, index: int) -> Cell:
    if isinstance(cell, NumberCell) and len(cell.values) == 3:
        return replace(cell, values=(cell.values[index],))
    return ""


def _spreadsheet_columns(table: pd.DataFrame) -> list[tuple[str, list[object]]]:
    """Each column's heading and cells. A column of intervals gets two more, for their ends."""
    columns = []
    for heading, cells in table.astype(object).where(table.notna(), "").items():
        columns.append((str(heading), list(cells)))
        for index, end in ((1, "lower"), (2, "upper")):
            ends: list[object] = [_end_of_interval(cell, index) for cell in cells]
            if any(ends):
                columns.append((f"{heading}, {end}", ends))
    return columns


def _excel(table: pd.DataFrame, caption: str, path: Path) -> None:
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    content = io.BytesIO()  # so that a full disk is told as an OSError
    with xlsxwriter.Workbook(content, options) as book:
        sheet = book.add_worksheet("Table")
        for place, (heading, cells) in enumerate(_spreadsheet_columns(table)):
            sheet.write_string(0, place, heading, book.add_format({"bold": True}))
            for row, cell in enumerate(cells, start=1):
                if isinstance(cell, NumberCell):
                    number_format = book.add_format({"num_format": _number_format(cell)})
                    sheet.write_number(row, place, cell.values[0], number_format)
                elif not isinstance(cell, str):
                    sheet.write(row, place, cell)
                elif cell:
                    sheet.write_string(row, place, cell)
            texts = [heading, *(cell for cell in cells if isinstance(cell, str))]
            sheet.set_column(place, place, min(max(8, *map(len, texts)) + 2, 60))
        sheet.write_string(len(table) + 2, 0, caption)
    path.write_bytes(content.getvalue())


def write_table(table: pd.DataFrame, path: Path, caption: str = "") -> None:
    """Write in the format that the path's ending names."""
    check_choice("table format", path.suffix, FORMATS)
    with whole_file(path) as partial:
        if path.suffix == ".xlsx":
            _excel(table, caption, partial)
        elif path.suffix == ".csv":
            text = csv(table)
            # Excel takes a CSV for UTF-8, and so shows L∞ and names, only if it starts with a mark.
            encoding = "utf-8" if text.isascii() else "utf-8-sig"
            partial.write_text(text, encoding=encoding, newline="")
        else:
            text = markdown(table, caption) if path.suffix == ".md" else latex(table, caption)
            partial.write_text(text, encoding="utf-8", newline="")
