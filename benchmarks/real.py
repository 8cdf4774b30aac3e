"""Whole commands on real data sets, one at a time. docs/benchmarks.md names their sources.

The folder holds them as CSV, under the names below. A finished fit in --out is kept.
"""

import shlex
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import commands, common
from shrimpbayes.results.intervals import interval, rounded

_TOTAL = "--measure total --unit mm"
_CARAPACE = "--measure carapace --unit mm"
_WHITE = '--species "Litopenaeus setiferus"'
_TROUT = f"brook_trout.csv {_TOTAL} --preset cold-water --temperature 8"
_ROSE = f"rose_shrimp_italy.csv {_CARAPACE} --classes lower-bounds"
CASES = {
    "nursery-species": f"white_shrimp_nursery.csv {_CARAPACE} --total-length 5.847 4.781 {_WHITE}",
    "trout": _TROUT,
    "trout-tags": f"{_TROUT} --tags brook_trout_tags.csv",
    "acetes_malacca": f"acetes_malacca.csv {_TOTAL} --preset sergestid --temperature 28",
    "rose_shrimp_italy": f"{_ROSE} --pool-sexes",
    "rose-sexes": _ROSE,
    "synLFQ5": f"tropfishr_synLFQ5.csv {_TOTAL} --preset cold-water",
    "synLFQ8": f"tropfishr_synLFQ8.csv {_TOTAL} --preset cold-water",
    "moreton": '--catch tiger_prawn_moreton.csv --species "Penaeus esculentus"',
    "white-together": f"white_shrimp_alabama.csv {_TOTAL} --temperature 22 {_WHITE}"
    " --catch white_shrimp_alabama_survey.csv",
}


def cases(folder: Path, out: Path) -> Iterator[tuple[str, list[object]]]:
    """Alabama's years run from June to May."""
    table = pd.read_csv(folder / "white_shrimp_alabama.csv")
    dates = pd.to_datetime(table["date"]).dt
    for label, species_flag in (("white", ""), ("white-species", _WHITE)):
        for year, of_year in table.groupby(dates.year - (dates.month < 6)):
            file = out / f"{label}{year}.csv"
            of_year.to_csv(file, index=False)
            yield file.stem, [file, *shlex.split(f"{_TOTAL} --temperature 22 {species_flag}")]
    for name, words in CASES.items():
        yield (
            name,
            [folder / word if word.endswith(".csv") else word for word in shlex.split(words)],
        )


def row(name: str, fit: sb.Fit, seconds: str) -> str:
    def stated(values: np.ndarray) -> str:
        return rounded(*interval(values, 0.9))

    group = fit.groups[0]
    cells = [stated(fit.draws(parameter, group)) for parameter in ("Linf", "K", "Z", "M", "E")]
    verdict = fit.verdict().partition(": ")[2].partition(". ")[0]
    if name.startswith("trout"):
        grown = (fit.draws("Linf") - 69) * (1 - np.exp(-fit.draws("K")))
        verdict += f"; a year's growth from 69 mm is {stated(grown)}"
    if name == "synLFQ8":
        verdict += f"; F falls by {stated(fit.draws('F[2014]') - fit.draws('F[2017]'))}"
    return f"| {name} | {' | '.join(cells)} | {seconds} | {verdict} |"


def main() -> None:
    parser = common.arguments(__doc__)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    print("| Data | L∞ | K | Z | M | E | Seconds | Verdict |\n" + "|---" * 8 + "|")
    for name, arguments in cases(options.folder, options.out):
        out = options.out / name
        clock = options.out / f"{name}.seconds"
        if not clock.exists():
            seconds, memory = commands.measure(["fit", *arguments, "--out", out, "--overwrite"])
            clock.write_text(f"{seconds:.0f}", encoding="utf-8")
            clock.with_suffix(".megabytes").write_text(f"{memory:.0f}", encoding="utf-8")
        print(row(name, sb.load(out), clock.read_text(encoding="utf-8")), flush=True)


if __name__ == "__main__":
    main()
