"""The list of stocks for a batch: a TOML file, or a table with a row for each."""

from pathlib import Path
from typing import Any

from shrimpbayes.batches import BATCHED
from shrimpbayes.catalogue import tasks
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.options import Option, names
from shrimpbayes.priors.lengths import USER_NAMES as NAMES
from shrimpbayes.reading.opening import open_table
from shrimpbayes.settings_files import python_keys, read_settings


def _typed_value(key: str, text: str) -> Any:
    declared = {option.name: option for option in tasks()[BATCHED].options}
    if key in ("tl_intercept_mm", "tl_slope"):
        return Option(key, "number", key, "Give a number.").from_text(text)
    return declared[key].from_text(text) if key in declared else text


def _from_table(path: Path, grouped: bool) -> list[dict[str, Any]]:
    try:
        table = open_table(
            path, {}, lambda cell: cell.casefold() == "file", "a column called file", fewest=1
        )
    except InputError:
        if grouped:
            return [{"file": path.name}]
        raise
    allowed = (
        "stock",
        "tl_intercept_mm",
        "tl_slope",
        *names(tasks()[BATCHED].options),
        *(f"prior_{name.lower()}" for name in NAMES),
    )
    columns = {
        c.header.casefold().replace("-", "_").replace(" ", "_"): table.texts(c)
        for c in table.columns
        if c.header and c.header not in table.made
    }
    for key in columns:
        check_choice(f"column in {path.name}", key, allowed)
    stocks = []
    for entry in range(len(table.rows)):
        try:
            stock = {
                key: _typed_value(key, texts[entry])
                for key, texts in columns.items()
                if texts[entry]
            }
        except InputError as error:
            raise InputError(f"{table.at(entry)}: {error}") from None
        stock["priors"] = {
            name: stock.pop(f"prior_{name.lower()}")
            for name in NAMES
            if f"prior_{name.lower()}" in stock
        }
        if {"tl_intercept_mm", "tl_slope"} & stock.keys():
            stock["total_length"] = [
                stock.pop("tl_intercept_mm", None),
                stock.pop("tl_slope", None),
            ]
        if "stock" in stock:
            stock.setdefault("name", stock.pop("stock"))
        stocks.append(stock)
    return stocks


def read_manifest(path: Path, grouped: bool) -> list[dict[str, Any]]:
    """Each stock's settings. In TOML, keys above the first [[stock]] hold for all.

    If the samples are to be `grouped`, a table that is no manifest is the file of lengths.
    """
    if path.suffix.lower() != ".toml":
        stocks = _from_table(path, grouped)
    else:
        shared = read_settings(path)
        listed = shared.pop("stock", [{}])
        if not isinstance(listed, list) or not all(isinstance(stock, dict) for stock in listed):
            raise InputError(f"{path.name}: start each stock with [[stock]].")
        stocks = [
            shared
            | python_keys(stock)
            | {"priors": shared.get("priors", {}) | stock.get("priors", {})}
            for stock in listed
        ]
    if not stocks:
        raise InputError(f"{path.name} lists no stocks. Add a row for each file.")
    return stocks
