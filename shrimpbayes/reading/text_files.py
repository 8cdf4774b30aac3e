"""Delimited text: its encoding and its separator."""

import csv
import io
import shlex
from collections.abc import Iterable, Iterator

import charset_normalizer

from shrimpbayes.errors import InputError
from shrimpbayes.reading.grid import Grid, make_grid

#: A table has too few letters to tell more code pages apart: with Mac's, DOS's or the Japanese
#: one among them, Windows' Western files were misread.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "gb18030", "big5"]
_SEPARATORS = [",", ";", "\t", "|", " "]
_SNIFFED_CHARACTERS = 20_000


def _decode(where: str, raw: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding:
        try:
            return raw.decode(encoding)
        except (UnicodeError, LookupError):
            raise InputError(
                f"{where} cannot be read as {encoding}. Correct --encoding, or save it as CSV"
                " UTF-8."
            ) from None
    # The library's threshold of "mess" is for prose, and would reject tables of numbers.
    matches = charset_normalizer.from_bytes(raw, cp_isolation=_ENCODINGS, threshold=100)
    # Other text is hardly ever valid UTF-8, while a lone "à" in UTF-8 is valid Chinese too.
    in_utf_8 = (match for match in matches if match.encoding == "utf_8" and "\0" not in str(match))
    decoded = next(in_utf_8, matches.best())
    if decoded is None:
        raise InputError(
            f"{where} is not text that can be read. Give a CSV, Excel, ODS or R data file, or name"
            " its encoding with --encoding."
        )
    if not decoded.encoding.startswith("utf"):
        notes.append(
            f"The text is not Unicode, and was read as {decoded.encoding}; --encoding names"
            " another."
        )
    return str(decoded)


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator != " ":
        return csv.reader(
            lines, delimiter=separator, skipinitialspace=separator != "\t", strict=True
        )
    return (shlex.split(line) if '"' in line else line.split() for line in lines)


def read_text(where: str, raw: bytes, encoding: str | None, notes: list[str]) -> Grid:
    import clevercsv  # it is slow to load, and workbooks do not need it

    text = _decode(where, raw, encoding, notes).removeprefix("\ufeff").rstrip("\x1a")
    head = text[:_SNIFFED_CHARACTERS]
    if "\0" in head:
        raise InputError(f"{where} is not a table. Give a CSV, Excel, ODS or R data file.")
    dialect = clevercsv.Sniffer().sniff(head, delimiters=_SEPARATORS)
    separator = (dialect and dialect.delimiter) or ","
    try:
        # StringIO would keep four bytes for each character.
        lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
        return make_grid(where, _split(lines, separator), delimiter=separator)
    except InputError:
        raise
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"{where} is not valid CSV ({error}). Look for a stray quotation mark, or save it "
            "again from a spreadsheet."
        ) from None
