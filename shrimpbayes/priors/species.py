"""What is published of a species' growth, as a joint prior for L∞ and K.

`species.csv` holds the fitted summaries that data/fit_species.py makes; docs/priors.md has the
method and the credit.
"""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path

import pandas as pd

from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior

SUMMARIES = Path(__file__).with_name("species.csv")
#: Genera that were split off, or are older names, under the genus that they all once were in.
_SPLIT = {
    "Penaeus": "Farfantepenaeus Fenneropenaeus Litopenaeus Marsupenaeus Melicertus",
    "Parapenaeopsis": (
        "Alcockpenaeopsis Arafurapenaeopsis Batepenaeopsis Ganjampenaeopsis Holthuispenaeopsis"
        " Kishinouyepenaeopsis Mierspenaeopsis"
    ),
    "Trachypenaeus": "Megokris Rimapenaeus Trachysalambria",
    "Palaemon": "Exopalaemon Palaemonetes",
    "Sergestes": "Eusergestes",
}
_BROAD = {genus: broad for broad, genera in _SPLIT.items() for genus in genera.split()}
_OLD_NAMES = {"Penaeus orientalis": "Penaeus chinensis"}
#: Fished genera of which the table has no estimate.
_FAMILIES = {
    **dict.fromkeys(("Artemesia", "Atypopenaeus", "Penaeopsis", "Protrachypene"), "Penaeidae"),
    **dict.fromkeys(("Aristaeopsis", "Plesiopenaeus"), "Aristeidae"),
    "Pandalopsis": "Pandalidae",
    "Nematopalaemon": "Palaemonidae",
    "Hymenopenaeus": "Solenoceridae",
}
#: A taxon whose usual K is under this gets the cold-water preset's Z.
_SLOW_K = 0.85


@dataclass(frozen=True)
class Taxon:
    """The species asked for, or the genus or family that stands in for it."""

    asked: str
    name: str

    @property
    def _rows(self) -> pd.DataFrame:
        return _table()[_table()["taxon"] == self.name].set_index(["sex", "measure"])

    @property
    def preset(self) -> str:
        if self._rows["family"].iloc[0] == "Sergestidae":
            return "sergestid"
        return "cold-water" if self._rows["K"].median() < _SLOW_K else "penaeid"

    @property
    def changes_sex(self) -> bool:
        """Most species of Pandalus mature as males and then turn female."""
        return self.name.startswith("Pandalus")

    @property
    def notes(self) -> list[str]:
        if self.asked == self.name:
            return []
        if " " in self.name:
            return [f"{self.asked} was taken to be {self.name}."]
        return [
            f"No published growth of {self.asked} is on file, so the priors for L∞ and K are the"
            f" wider ones of a new species of {self.name}."
        ]

    def growth(
        self, sex: str | None, measure: str, unit: str, line_mm: tuple[float, float] | None = None
    ) -> tuple[Prior, Prior]:
        """The priors for L∞, and for K at the median L∞.

        With a line from carapace to total length, the better known of the two lengths is used.
        """
        of_sex = self._rows.loc[sex or "all"]
        row = of_sex.loc[measure]
        total = of_sex.loc["total"]
        studies = f"{row['studies']} published stud{'ies' if row['studies'] > 1 else 'y'}"
        source = f"{studies} of {self.name}, and its relatives (SeaLifeBase)"
        median = row["Linf_mm"]
        scale = row["Linf_scale"]
        if measure == "carapace" and line_mm and total["Linf_mm"] > 2 * line_mm[0]:
            converted = total["Linf_scale"] / (1 - line_mm[0] / total["Linf_mm"])
            if converted < scale:
                median = (total["Linf_mm"] - line_mm[0]) / line_mm[1]
                scale = converted
        return (
            Prior("logt", float(median / MILLIMETRES[unit]), float(scale), source),
            Prior("logt", float(row["K"]), float(row["K_scale"]), source),
        )


@cache
def _table() -> pd.DataFrame:
    return pd.read_csv(SUMMARIES, encoding="utf-8")


def tie_slope() -> float:
    """The slope of log K on log L∞ among published estimates for one species and sex."""
    return float(_table()["tie"].iloc[0])


def known_species() -> list[str]:
    return sorted(name for name in _table()["taxon"].unique() if " " in name)


def broad_genus(name: str) -> str:
    genus = name.partition(" ")[0]
    return _BROAD.get(genus, genus)


def _broad_name(name: str) -> str:
    broad = " ".join([broad_genus(name), *name.split()[1:]])
    return _OLD_NAMES.get(broad, broad)


def find_taxon(typed: object) -> Taxon:
    """The taxon for a scientific name: a species, a genus or a family, with any author after it."""
    if not isinstance(typed, str) or not typed.replace("_", " ").strip():
        raise InputError('--species takes a scientific name, such as "Penaeus merguiensis".')
    first, *later_words = typed.replace("_", " ").split()
    epithets = [
        word.lower() for word in later_words if word.isalpha() and word.lower() not in ("sp", "spp")
    ]
    asked = " ".join([first.capitalize(), *epithets[:1]])
    names = {_broad_name(name): name for name in _table()["taxon"].unique()}
    if _broad_name(asked) in names:
        return Taxon(asked, names[_broad_name(asked)])
    genus, _, epithet = _broad_name(asked).partition(" ")
    fallback = genus if genus in names else _FAMILIES.get(genus)
    if fallback:
        of_genus = {
            broad.partition(" ")[2]: name
            for broad, name in names.items()
            if broad.startswith(f"{genus} ")
        }
        near = [of_genus[match] for match in get_close_matches(epithet, of_genus, 3, 0.8)]
        if not near:
            return Taxon(asked, fallback)
    else:
        spellings = names | {name: name for name in names.values()}
        near = [spellings[match] for match in get_close_matches(asked, spellings, 3, 0.7)]
    hint = f" Did you mean {' or '.join(dict.fromkeys(near))}?" if near else ""
    wider = fallback or ", ".join(sorted(_table()["family"].unique()))
    raise InputError(
        f'Unknown species "{typed}".{hint} For one with no published growth, give its genus or'
        f" family alone: {wider}."
    )
