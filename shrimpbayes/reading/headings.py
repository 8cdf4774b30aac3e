"""Where a heading or a title states its unit. All else is a name, which changes no number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise

from shrimpbayes.reading.units import (
    ALSO_NAMES,
    FILLERS,
    MULTIPLIERS,
    UNIT_OF_WORD,
    WEIGHTS,
    Family,
    Unit,
    is_numeral,
    is_unit_word,
    parse_unit,
    unit_of_words,
    unit_words,
)
from shrimpbayes.reading.vocabulary import YEAR, word_set

AMOUNTS: tuple[Family, ...] = ("weight", "numbers")
_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_AFTER_IN = re.compile(
    r"(?:^|[\s_.,-])(?:in|en|em|dalam|units?\s*[:=]|unidad(?:es)?\s*[:=]|单位\s*[:：])[\s_.]*"
    r"(?<![a-z])(?=(.+?)(?:[,;:]\s|\.\s*$|\s(?:and|by|for|from|y|et)\s|$))",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"['’]000|10\s?\^|10[³⁴⁵⁶]")
_FACTOR = re.compile(r"10+|[x×*]\s?[\d.,]+")
_CONTAINERS = word_set(
    """box, boxes, crate, crates, basket, baskets, bag, bags, sacks, bushels, barrels, cajas,
    cajones, canastas, caixas, caisses, keranjang, quintal, quintals, quintales, 箱"""
)
MONEY = word_set("$, €, £, usd, eur, aud, idr, rp, dollars, euros, dolares, pesos, rupees, reais")


@dataclass(frozen=True)
class Heading:
    #: The words that are not part of a unit in brackets.
    name: tuple[str, ...]
    unit: Unit | None = None
    #: What stands in the place of a unit and is not understood, or contradicts another unit.
    unclear: str = ""
    #: Whether the unit was set apart, by brackets or by "in".
    set_apart: bool = False


def _multiplies(words: list[str]) -> bool:
    """Whether words that are no unit yet plainly speak of a multiplier, as "x 1000" does."""
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if before == "x" and re.fullmatch(r"100+", word):
            return True
        of_a_unit = after in ("of", "de") or UNIT_OF_WORD.get(after) in (*WEIGHTS, "numbers")
        if word in MULTIPLIERS.keys() - ALSO_NAMES and (of_a_unit or not after):
            return True
        if word == "miles" and before == "en":
            return True
    return False


def speaks_of_amounts(phrase: str) -> bool:
    words = unit_words(phrase)
    weighs = any(len(word) > 1 and UNIT_OF_WORD.get(word) in WEIGHTS for word in words)
    return weighs or _multiplies(words) or bool(_CONTAINERS & set(words))


def _common_unit(units: list[Unit]) -> Unit | None:
    """The one unit that several phrases state together, as "(x1000) (kg)" does."""
    attributes = {}
    for attribute, unstated in vars(Unit()).items():
        stated = {getattr(unit, attribute) for unit in units} - {unstated}
        if len(stated) > 1:
            return None
        attributes[attribute] = stated.pop() if stated else unstated
    return Unit(**attributes)


def _is_plainly_a_unit(run: list[str], text: str, ends: bool) -> bool:
    """Whether a run of words is a unit.

    One or two letters may be part of a name, as in "Mt Hope".
    """
    if len(run) > 1 or len(run[0]) > 2 or run[0] in ("kg", "lb", "mm", "cm", "%", "n", "no"):
        return True
    lone_capital = re.search(r"\s[A-Z]\W*$", text)
    return not run[0].isascii() or (ends and not lone_capital)


def _without_named_numbers(words: list[str]) -> list[str]:
    """The words, with those numbers blanked that are plainly names, as in "days 10 m boats"."""
    blanked = list(words)
    for place, (before, word, after) in enumerate(
        zip(["", *words], words, [*words[1:], ""], strict=False)
    ):
        if not is_numeral(word) or "/" in words[:place] or before == "x":
            continue
        of_a_name = after in FILLERS - {"of", "de", "s", "x"} or YEAR.fullmatch(word)
        trails = before in UNIT_OF_WORD and after not in UNIT_OF_WORD and float(word) < 1000
        if UNIT_OF_WORD.get(after) in ("m", "hp", "kW", "GT") or after in ALSO_NAMES:
            blanked[place : place + 2] = ["", ""]
        elif of_a_name or trails:
            blanked[place] = ""
    return blanked


def _runs(words: list[str]) -> Iterator[tuple[list[str], bool]]:
    """Each stretch of words that may be a unit, and whether it ends the heading."""

    def may_be_in_a_unit(word: str) -> bool:
        return is_unit_word(word) or is_numeral(word) or word == "/" or word in FILLERS

    passed = 0
    for inside, group in groupby(words, may_be_in_a_unit):
        run = list(group)
        passed += len(run)
        ends = passed == len(words)
        while run and (run[-1] in FILLERS or run[-1] == "/"):
            run = run[:-1]
            ends = False
        # In "station catch kg" the unit starts after the station.
        while run and not (is_numeral(run[0]) or run[0] in (*MULTIPLIERS, "x", "/")):
            is_name = run[0] in FILLERS or UNIT_OF_WORD.get(run[0]) == "effort"
            if not is_name and unit_of_words(run):
                break
            run = run[1:]
        if inside and run:
            yield run, ends


def _among_words(text: str, families: tuple[Family, ...]) -> tuple[Unit | None, str]:
    """The unit of a heading that does not set it apart, such as "catch_kg"; or what is unclear.

    A number beside it may belong to the name or to the unit, so it is asked about.
    """
    units = []
    for run, ends in _runs(_without_named_numbers(unit_words(text))):
        named = [Unit(UNIT_OF_WORD[word]).family for word in run if word in UNIT_OF_WORD]
        only_multiplies = ends and not named and _multiplies(run)  # "catch_millions"
        suits = set(named) & set(families) and _is_plainly_a_unit(run, text, ends)
        if not (suits or only_multiplies):
            continue
        above = run[: run.index("/")] if "/" in run else run
        numbered = any(is_numeral(word) or word in ALSO_NAMES for word in above)
        explained = _multiplies(above) or _THOUSANDS.search(text) or above[:2] == ["miles", "de"]
        unit = unit_of_words(run) if explained or not numbered else None
        if unit is None and named[:1] in ([], [families[0]]):
            return None, " ".join(run)
        if unit and (unit.family in (*families, None) or unit.per):
            units.append(unit)
    if len({unit.name for unit in units if unit.family == "weight"}) > 1:
        return None, text
    units.sort(key=lambda unit: [*families, unit.family].index(unit.family))
    return next(iter(units), None), ""


@lru_cache(maxsize=4096)
def split_heading(text: str, families: tuple[Family, ...]) -> Heading:
    """A heading's name and its unit.

    `families` are the kinds of unit that the column may have, with the likeliest first.
    """
    outside = _BRACKETS.sub(" ", text[:200]).strip()
    units: list[Unit] = []
    others: list[str] = []
    for phrase in _BRACKETS.findall(text[:200]):
        unit = parse_unit(phrase)
        if unit and unit.family in (None, *families):
            units.append(unit)
        else:
            others.append(phrase)
    doubts = [phrase for phrase in others if speaks_of_amounts(phrase) or _FACTOR.fullmatch(phrase)]
    unread = []
    for phrase in _AFTER_IN.findall(outside):
        unit = parse_unit(phrase)
        stated = next((earlier for earlier in units if earlier.name), None)
        # In "Catch in nets (kg)" the nets are part of the name.
        if unit and unit.family in (None, *([stated.family, *AMOUNTS] if stated else families)):
            units.append(unit)
            outside = outside.replace(phrase, " ")
        elif speaks_of_amounts(phrase):
            unread.append(phrase)
    set_apart = any(unit.name for unit in units)
    if not set_apart:
        unit, unclear = _among_words(outside, families)
        units += [unit] if unit else []
        doubts += [*others, *unread, *filter(None, [unclear])]
    agreed = _common_unit(units)
    says_multiplier = _multiplies(unit_words(outside)) or _THOUSANDS.search(outside)
    counts_boxes = agreed and agreed.name == "numbers" and _CONTAINERS & set(unit_words(outside))
    if agreed is None or counts_boxes or (says_multiplier and agreed.multiplier == 1):
        doubts.append(text)
    name = tuple(unit_words(" ".join([outside, *others])))
    return Heading(name, agreed if agreed != Unit() else None, next(iter(doubts), ""), set_apart)


def _is_a_unit_alone(words: list[str]) -> bool:
    """Whether a whole line is plainly a unit: "kg" or "x 1000" is, and "Landings of 10" is not."""
    spelt_out = any(len(word) > 1 and word in UNIT_OF_WORD for word in words)
    return _multiplies(words) or (spelt_out and not any(map(is_numeral, words))) or words == ["t"]


def units_in_title(title: str, families: tuple[Family, ...]) -> list[Unit | None]:
    """Each unit that a title or a footnote states. None is a multiplier that is not understood."""
    units: list[Unit | None] = []
    outside = _BRACKETS.sub(" ", title[:300])
    set_apart = [*_BRACKETS.findall(title[:300]), *_AFTER_IN.findall(outside)]
    for phrase in (*set_apart, outside):
        words = unit_words(phrase)
        unit = parse_unit(phrase)
        if MONEY & set(words):
            continue
        stated = (
            unit
            and (unit.name or unit.multiplier != 1)
            and (phrase in set_apart or _is_a_unit_alone(words))
        )
        if unit and stated and unit.family in (None, *families):
            units.append(unit)
            continue
        after_1000 = [after for word, after in pairwise(words) if word == "1000"]
        thousands = _THOUSANDS.search(phrase) or speaks_of_amounts(" ".join(after_1000))
        explained = any(earlier and earlier.multiplier != 1 for earlier in units)
        if (thousands or _multiplies(words)) and not explained:
            units.append(None)
    return units
