"""What the name in a heading suggests that a column of records holds."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from shrimpbayes.reading.headings import AMOUNTS, MONEY, Heading, split_heading
from shrimpbayes.reading.units import (
    ALSO_NAMES,
    FILLERS,
    MULTIPLIERS,
    PERIODS,
    UNIT_OF_WORD,
    Unit,
    is_numeral,
    unit_of_words,
    unit_words,
)
from shrimpbayes.reading.vocabulary import plain, role, word_set

#: An "index" is a stock's size, such as a survey's biomass; a "rate" is a catch over an effort.
Kind = Literal["catch", "effort", "rate", "index", "grade", "other"]

_CATCH = word_set(
    """catch, catches, caught, landings, landing, landed, yield, harvest, production, quantity,
    volume, captura, capturas, desembarque, desembarques, desembarcos, desembarcado, desembarcada,
    produccion, producao, captures, capture, debarquements, prises, tangkapan, produksi, 渔获量,
    产量, 漁獲量"""
)
_CATCH_RATE = word_set("cpue, lpue, wpue, npue, cpua, rendimiento, rendement, 单位捕捞努力量渔获量")
_RATE = word_set("rate, rates, tasa, taxa, taux, laju")
_INDEX = word_set("index, indice, density, densidad, densite")
_BIOMASS = word_set("biomass, biomasa, biomassa, biomasse")
_ABUNDANCE = word_set("abundance, abundancia")
_WEIGHT = word_set("weight, wt, mass, peso, poids, berat, wpue, 重量")
_EFFORT = word_set("effort, esfuerzo, esforco, upaya, 捕捞努力量, 努力量")
_FISHING = word_set(
    """fishing, fished, sea, trawl, trawling, trawled, towing, towed, soak, duration, pesca,
    pescados, mar, faena, arrastre, duracion, peche, mer, melaut, 作业,
    boat, boats, vessel, vessels"""
)
_NOT_FISHING = word_set(
    """closed, closure, ban, lost, without, non, not, veda, defeso, sin, sem, sans, tanpa,
    fermeture, perdidos"""
)
_MEANS = word_set("mean, average, avg, promedio, moyen, moyenne, rata")
_GRADES = word_set("grade, grades, calibre, calibres, categoria, category, 规格")
SHRIMP = word_set(
    "shrimp, shrimps, prawn, prawns, camaron, camarones, camarao, langostino, crevette, crevettes,"
    " udang"
)
#: Weighed or counted as a catch is, and not the catch.
_NOT_CAUGHT = word_set(
    """discard, discards, discarded, bycatch, descarte, descartes, rejets, quota, tac, cuota,
    cumulative, fuel, ice, bait, sample, sampled, subsample, muestra, amostra, echantillon"""
)
_VALUE = word_set(
    """value, values, price, prices, revenue, income, cost, valor, precio, preco, valeur, prix,
    nilai, harga, 产值, share"""
)
_MEASURES = word_set("length, depth, temperature, rain, rainfall")
_STATISTICS = {
    "cv": word_set("cv, rse"),
    "se": word_set("se, stderr, error, erreur, erro"),
    "spread": word_set("sd, lower, upper, lcl, ucl"),
}
_NO_PART = re.compile(r"by[\s_-]catch|^\W*(of which|dont|de (los|las) cuales)\b")
_LOGS = re.compile(r"(ln|log)(cpue|index|biomass|catch)?|logarit\w+")
_HEADS_OFF = re.compile(
    r"heads?[\s_-]*off|headless|peeled|\bheaded\b|\btails\b|\btail (weight|wt)|\(tail\b|\bcolas?\b"
    r"|sin cabeza|descabezad|sem cabeca|\bqueues?\b|etete|tanpa kepala|去头"
)
_KNOWN = frozenset().union(
    *(_CATCH, _CATCH_RATE, _INDEX, _BIOMASS, _ABUNDANCE, _WEIGHT, _EFFORT, _MEANS),
    MULTIPLIERS.keys() - ALSO_NAMES,
    word_set("of, in, de, en, em, the, at, x, s, by, /, fished, fishing, sea, wet, live, whole"),
)


@dataclass(frozen=True)
class Quantity:
    """What a column's heading says of its contents. It stays the same while rows are set aside."""

    header: str
    kind: Kind | None
    #: The heading's unit, whose `name` is None if the heading states none.
    unit: Unit
    #: What stands in the place of the unit, and is not understood.
    unclear: str
    #: The words that are left, such as a fleet's name.
    label: str
    #: The denominator of a rate or an effort, such as "hour", from its unit or its name.
    per: str | None
    #: "weight" or "numbers", by its unit or by its name.
    counted_in: str | None
    #: "cv", "se" or "spread", if a word may mark the column as such a statistic of another.
    statistic: str | None
    mean: bool
    in_logs: bool
    #: Whether the heading's words, and not only its unit, say that it is a catch or an effort.
    named: bool
    fleet: str = ""
    grade: str = ""


def without_heads(text: str) -> bool:
    return bool(_HEADS_OFF.search(plain(text).replace("_", " ")))


def is_no_part(label: str) -> bool:
    """Whether a row's label says that it is not more of the same catch, as "Quota" does."""
    other = _NOT_CAUGHT | word_set("preliminary, provisional, estimated, live, aquaculture, farmed")
    return bool(
        other & set(unit_words(label)) or _NO_PART.search(plain(label)) or without_heads(label)
    )


def says_cpue(header: str) -> bool:
    return bool(_CATCH_RATE & set(unit_words(header)))


def _per_in_name(name: tuple[str, ...]) -> str | None:
    """What follows "per" in "catch per day (kg)". The plural in "by trawlers" is only a name."""
    for place in (place for place, word in enumerate(name) if word == "/"):
        after_per = [word for word in name[place + 1 : place + 4] if word not in FILLERS]
        if (
            after_per
            and is_numeral(after_per[0])
            and len(after_per) > 1
            and after_per[1] in UNIT_OF_WORD
        ):
            return f"{after_per[0]} {after_per[1]}"  # it suits no effort, so it is asked about
        if after_per and not after_per[0].endswith("s"):
            unit = unit_of_words(["/", after_per[0]])
            if unit:
                return unit.per
    return None


def _counts_effort(heading: Heading, header: str) -> bool:
    """Whether a heading counts effort, like "days" or "no. of boats" and unlike "boat no"."""
    name = heading.name
    units = [word for word in name if Unit(UNIT_OF_WORD.get(word)).family == "effort"]
    units = [word for word in units if UNIT_OF_WORD[word] not in PERIODS]
    plural = any(word.endswith(("s", "size", "fished")) or not word.isascii() for word in units)
    numbered = bool(units) and UNIT_OF_WORD.get(name[0]) == "numbers"
    timed = bool(set(name) & {"duration", "time", "duracion", "fishing", "fished"})
    per = bool(heading.unit and heading.unit.per)
    return plural or numbered or per or heading.set_apart or (timed and role(header) != "date")


def _kind(heading: Heading, unit: Unit, heading_words: set[str], header: str) -> Kind | None:
    """What a column holds, by its unit and the words of its heading."""
    is_amount = unit.family in AMOUNTS
    if heading_words & _NOT_CAUGHT or _NO_PART.search(plain(header)):
        return "other"
    has_own_unit = unit.family in ("weight", "effort") or (is_amount and heading.set_apart)
    if "%" in heading_words or (heading_words & (_VALUE | MONEY) and not has_own_unit):
        return "other"
    weighed = unit.family == "weight" or bool(heading_words & _WEIGHT)
    if (
        not weighed
        and not heading_words & _CATCH
        and (unit.per in ("kg", "lb") or heading_words & _GRADES)
    ):
        return "grade"
    if heading_words & _CATCH_RATE:
        return "rate"
    if heading_words & _RATE and not (is_amount and unit.per):
        return "rate" if heading_words & _CATCH - {"harvest", "production"} else "other"
    if heading_words & _INDEX or (
        heading_words & (_BIOMASS | _ABUNDANCE) and not heading_words & _CATCH
    ):
        return "index"
    if heading_words & _EFFORT and unit.family != "weight" and not heading_words & _CATCH:
        return "effort"
    if unit.family == "effort" and not heading_words & _CATCH and not weighed:
        fished = _counts_effort(heading, header) and not heading_words & _NOT_FISHING
        return "effort" if fished else None
    if heading_words & _MEASURES and not has_own_unit:
        return "other"
    if heading_words & _CATCH or weighed or is_amount or role(header) == "count":
        return "catch"
    return "catch" if heading_words & SHRIMP and "/" in heading_words else None


@lru_cache(maxsize=4096)
def quantity_of(header: str) -> Quantity:
    heading_words = set(unit_words(header))
    is_effort = heading_words & _EFFORT and not heading_words & (_CATCH | _CATCH_RATE)
    of_the_stock = heading_words & (_CATCH | _CATCH_RATE | _INDEX | _BIOMASS | _ABUNDANCE)
    if is_effort:
        heading = split_heading(header, ("effort",))
    elif of_the_stock:
        heading = split_heading(header, AMOUNTS)
    else:
        heading = split_heading(header, ("weight", "effort", "numbers"))
    unit = heading.unit or Unit()
    kind = _kind(heading, unit, heading_words, header)
    mean = bool(heading_words & _MEANS) or heading.name[-1:] in (("media",), ("medio",))
    per = unit.per or _per_in_name(heading.name)
    if kind == "effort" and per == "effort":  # "Esfuerzo / Effort"
        per = None
    if kind == "catch" and mean and not per and not heading_words & _CATCH:
        kind = "other"  # the mean weight of an animal
    elif kind == "catch" and (per or mean):
        kind = "rate"
    counted_in = unit.family if unit.family in AMOUNTS else None
    if counted_in is None and heading_words & (_WEIGHT | _BIOMASS):
        counted_in = "weight"
    elif counted_in is None and heading_words & (_ABUNDANCE | {"npue"}):
        counted_in = "numbers"
    label = [
        word
        for word in heading.name
        if word not in _KNOWN and (heading.set_apart or not _is_of(word, unit))
    ]
    of_fishing = kind == "effort" and (
        heading_words & (_EFFORT | _FISHING) or not set(label) - FILLERS
    )
    return Quantity(
        header,
        kind,
        unit,
        heading.unclear,
        " ".join(label),
        per,
        counted_in,
        statistic=next(
            (name for name, words in _STATISTICS.items() if heading_words & words), None
        ),
        mean=mean,
        in_logs=any(map(_LOGS.fullmatch, heading_words)),
        named=bool(of_fishing if kind == "effort" else heading_words & _CATCH),
    )


def _is_of(word: str, unit: Unit) -> bool:
    """Whether a word is part of a unit that was not set apart."""
    names = f"{unit.name} {unit.per} {unit.period} numbers".split()
    return UNIT_OF_WORD.get(word) in names


def without_statistic(label: str) -> str:
    marks = frozenset().union(
        *_STATISTICS.values(), SHRIMP, word_set("standard, estandar, type, padrao")
    )
    return " ".join(word for word in label.split() if word not in marks)


def weight_unit(header: str) -> str | None:
    """The unit, if a heading is of a weight."""
    unit = quantity_of(header).unit
    return unit.name if unit.family == "weight" else None
