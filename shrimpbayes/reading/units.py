"""A phrase such as "1000 lb" or "kg/30 min" as a unit. It is understood whole, or not at all."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal

from shrimpbayes.reading.vocabulary import plain, word_set

if TYPE_CHECKING:
    import pint

Family = Literal["weight", "numbers", "length", "effort", "percent"]

#: Pint's own list is not loaded: there "mt" is a millitonne, "kt" a knot and "nm" a nanometre.
#: A fishing day is not 24 hours, so days, like trips and months, are a dimension of their own.
_DEFINITIONS = """
    g = [weight]; mg = g / 1000; kg = 1000 * g; t = 1000 * kg; kt = 1000 * t
    lb = 453.59237 * g; oz = lb / 16; short_ton = 2000 * lb
    mm = [length]; cm = 10 * mm; m = 1000 * mm; km = 1000 * m; inch = 25.4 * mm
    nmi = 1852 * m; ha = 10000 * m ** 2
    hour = [time]; minute = hour / 60; day = [days]; trip = [trips]; tow = [tows]
    boat = [boats]; trap = [traps]; net = [nets]; effort = [effort]
    kW = [power]; hp = 0.7457 * kW; GT = [tonnage]; percent = [share]
    week = [weeks]; month = [months]; quarter = [quarters]; year = [years]
"""
_SPELLINGS = {
    "mg": "mg, milligram, milligrams",
    "g": "g, gr, gm, gram, grams, gramos, gramas, grammes, 克",
    "kg": """kg, kgs, kilo, kilos, kilogram, kilograms, kilogramos, kilogrammes, quilos,
        quilogramas, 公斤, 千克""",
    "t": "t, mt, tm, tn, ton, tons, tonne, tonnes, tonelada, toneladas, 吨, 噸",
    "kt": "kt, kilotonnes",
    "lb": "lb, lbs, pound, pounds, libra, libras",
    "oz": "oz, ounce, ounces",
    "short_ton": "shorttons, shortton",
    "mm": "mm, millimetre, millimetres, millimeter, millimeters, milimetros, 毫米",
    "cm": "cm, centimetre, centimetres, centimeter, centimeters, centimetros, 厘米",
    "m": "m, metre, metres, meter, meters, metros",
    "km": "km",
    "inch": "inch, inches, pulgadas, polegadas, pouces",
    "nmi": "nm, nmi, mn",
    "ha": "ha, hectare, hectares",
    "hour": "h, hr, hrs, hour, hours, hora, horas, heure, heures, jam, 小时",
    "minute": "min, mins, minute, minutes, minuto, minutos",
    "day": """d, day, days, night, nights, dia, dias, noche, noches, jour, jours, hari, boatday,
        boatdays, seadays, daysfished, 天""",
    "trip": """trip, trips, viaje, viajes, viagem, viagens, maree, marees, sortie, sorties, salida,
        salidas, 航次""",
    "tow": """tow, tows, haul, hauls, set, sets, station, stations, lance, lances, arrastos, trait,
        traits, 网次""",
    "boat": """boat, boats, vessel, vessels, trawler, trawlers, barco, barcos, embarcacion,
        embarcaciones, bateau, bateaux, navire, navires, kapal, fleetsize, 船""",
    "trap": "trap, traps, pot, pots",
    "net": "net, nets",
    "effort": "effort, esfuerzo, esforco",
    "kW": "kw",
    "hp": "hp",
    "GT": "gt, grt",
    "percent": "%, percent, pct",
    "week": "week, wk, semana, semaine, minggu",
    "month": "month, mo, mth, mes, mois, bulan, 月",
    "quarter": "quarter, qtr, trimestre",
    "year": "year, yr, y, annum, ano, an, annee, tahun, 年",
    "numbers": """n, no, nos, nr, num, number, numbers, count, counts, individuals, individual, ind,
        indiv, animals, pieces, pcs, numero, individuos, individus, ejemplares, nombre, nb, ekor,
        jumlah, 尾""",
}
UNIT_OF_WORD = {word: unit for unit, words in _SPELLINGS.items() for word in word_set(words)}
MULTIPLIERS = {
    word: multiplier
    for multiplier, words in {
        0.1: "tenth, tenths",
        1e2: "hundred, hundreds",
        1e3: """thousand, thousands, k, mil, miles, millares, milhares, milliers, ribu, ribuan,
            千""",
        1e4: "万",
        1e5: "lakh, lakhs",
        1e6: "million, millions, mln, millones, milhoes, juta, 百万",
        1e7: "crore, crores",
        1e9: "billion, billions",
    }.items()
    for word in word_set(words)
}
#: These multiply in a unit, and mean something else in a name: "Div. 3K", "12 miles".
ALSO_NAMES = word_set("k, mil, miles")
#: Words that may stand in a unit and say nothing of its size.
FILLERS = word_set(
    """of, a, in, de, en, em, the, at, x, s, unit, units, metric, metricas, live, whole, wet,
    fresh, round, vivo, entero, total, weight, wt, peso, poids, catch, landed, landings, caught,
    biomass, cpue, lpue, index, relative, standardised, standardized, scaled, nominal, observed,
    fished, fishing, sea, towed, towing, trawled, trawling, pesca, peche, effective, shrimp, prawn,
    prawns, frequency, raised, length, carapace, cl, tl, lc, lt, lower, upper, limit, bound, mid,
    midpoint, midpoints"""
)
WEIGHTS = ("mg", "g", "kg", "t", "kt", "lb", "oz", "short_ton")
PERIODS = ("week", "month", "quarter", "year")
_LENGTHS = ("mm", "cm", "m", "km", "inch", "nmi", "ha")
#: A catch is reported in one of these four.
_REPORTED_IN = {"kt": "t", "short_ton": "t", "oz": "g"}
_PER = word_set("per, por, par, /, 每")
#: Chinese has no spaces, so these words are cut out first.
_CHINESE = (
    "单位捕捞努力量渔获量|捕捞努力量|努力量|渔获量|漁獲量|产量|产值|重量|单位|作业"
    "|公斤|千克|毫米|厘米|百万|小时|航次|网次|规格|[吨噸克尾千万每天船月年]"
)
_NUMBER = re.compile(r"\d{1,10}(\.\d{1,6})?")
_POWER = re.compile(r"(m|km|nm|nmi|mn)([23])")


@dataclass(frozen=True)
class Unit:
    """Each cell counts `multiplier` of `name`, for every `per_multiplier` of `per`."""

    #: Such as "kg", "numbers", "mm", "day" or "kW day". None if only a multiplier was stated.
    name: str | None = None
    multiplier: float = 1.0
    #: A unit of effort or of weight, or "area".
    per: str | None = None
    per_multiplier: float = 1.0
    #: The span of the calendar for which a cell is the total, as in "kg/month".
    period: str | None = None

    @property
    def family(self) -> Family | None:
        if self.name is None:
            return None
        if self.name in WEIGHTS:
            return "weight"
        if self.name in _LENGTHS:
            return "length"
        if self.name == "numbers":
            return "numbers"
        return "percent" if self.name == "percent" else "effort"

    def __str__(self) -> str:
        multiplier = f"{self.multiplier:.10g}" if self.multiplier != 1 or not self.name else ""
        return " ".join(filter(None, [multiplier, self.name, self.per and f"per {self.per}"]))


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint  # most tables of lengths state no unit, and need not wait for it

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
    for definition in re.split(r"[;\n]", _DEFINITIONS.strip()):
        registry.define(definition.strip())
    return registry


def conversion(name: str, into: str) -> float | None:
    """How many of `into` make one `name`, if the two measure the same thing."""
    if name == into:
        return 1.0
    if not {*name.split(), *into.split()} <= _SPELLINGS.keys() - {"numbers"}:
        return None
    amount = _registry()(name.replace(" ", "*"))
    target = _registry()(into.replace(" ", "*"))
    return float(amount.to(target.units).magnitude) if amount.is_compatible_with(target) else None


def factor_into(name: str | None, into: str | None) -> float:
    """The factor from one unit into another, or 1 if there is no conversion between them."""
    if not name or not into:
        return 1.0
    return conversion(name, into) or 1.0


def unit_words(text: str) -> list[str]:
    """A text's words, numbers and signs, with powers of ten and "per" each written in one way."""
    text = re.sub(r"10([²³⁴⁵⁶⁹])", r"10^\1", text[:200])
    text = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).replace("−", "-")
    for pattern, instead in (
        (r"(?:10\s?(?:\^|\*\*)|\b1e)\+?0?(\d)(?!\d)", lambda power: f" {10 ** int(power[1])} "),
        (r"(?<=\d)[,. '’](?=000)", ""),
        (r"(?<![\d.])(000|000000)(?!\d)", r" 1\1"),
        (r"\b1/10\b|\b0,1\b", "0.1"),
        (r"[ .·]([a-z]+)\s?\^?-1\b", r"/\1"),  # kg h-1
        (r"[ .·](k?m|nmi?)\s?\^?-([23])\b", r"/\1\2"),
        (r"\^(?=[23]\b)", ""),
        (r"\b(?:sq|square)\.? (k?m|nmi?)\b", r"\g<1>2"),
        (r"\bshort tons?\b", "shorttons"),
        (r"per cent\b", "%"),
        (r"fleet[\s_]size|size of fleet", "fleetsize"),
        (r"\bheads?[\s_-]*(?:off|on)\b|\bheadless\b|\btails?\b|\bcolas?\b", " "),
        (f"({_CHINESE})", r" \1 "),
    ):
        text = re.sub(pattern, instead, text)  # type: ignore[call-overload]
    words = re.findall(r"(?:k?m|nmi?|mn)[23](?!\d)|[^\W\d_]+|\d+(?:\.\d+)?|[/%$€£<>=+^]", text)
    return ["/" if word in _PER else word for word in words]


def is_unit_word(word: str) -> bool:
    return word in UNIT_OF_WORD or word in MULTIPLIERS or bool(_POWER.fullmatch(word))


def is_numeral(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


def _factors(words: list[str]) -> tuple[list[float], list[str]] | None:
    """The numbers, and the units by Pint's names. None if any word is neither."""
    numbers = []
    units = []
    for word in words:
        if is_numeral(word):
            numbers.append(float(word))
        elif word in MULTIPLIERS:
            numbers.append(MULTIPLIERS[word])
        elif power := _POWER.fullmatch(word):
            units += [UNIT_OF_WORD[power[1]]] * int(power[2])
        elif word in UNIT_OF_WORD:
            units.append(UNIT_OF_WORD[word])
        elif word not in FILLERS:
            return None
    return numbers, units


def _product(units: list[str]) -> str | None:
    """One name for units that are multiplied, if they make one that a fishery uses."""
    units = [unit for unit in units if unit != "numbers"] or units[:1]  # "number of trips"
    if set(units) & {"hour", "minute", "day", "trip"}:  # a boat-day is a day, a tow-hour an hour
        units = [unit for unit in units if unit not in ("boat", "tow", "effort")]
    if len(units) == 1:
        return units[0]
    dimensions = _registry()("*".join(units)).dimensionality
    if set(dimensions) == {"[length]"}:
        return "area"
    of_effort = all(Unit(unit).family == "effort" and unit not in PERIODS for unit in units)
    return " ".join(sorted(units)) if of_effort and set(dimensions.values()) == {1} else None


def _numerator(words: list[str]) -> Unit | None:
    if (factors := _factors(words)) is None:
        return None
    numbers, units = factors
    if any(number <= 0 or abs(math.log10(number)) % 1 > 1e-9 for number in numbers):
        return None  # "25 kg" may be a box, a limit or a class of boats
    numbered = any(map(is_numeral, words))
    if words in (["k"], ["10"], ["100"]) or (numbered and ALSO_NAMES & set(words)):
        return None
    multiplier = math.prod(numbers)
    if not units:
        return Unit(None, multiplier)
    name = _product(units)
    if name in (None, "area", *PERIODS):
        return None
    if name in _REPORTED_IN:
        return Unit(_REPORTED_IN[name], multiplier * factor_into(name, _REPORTED_IN[name]))
    return Unit(name, multiplier)


def unit_of_words(words: list[str]) -> Unit | None:
    if words[-1:] == ["in"]:
        words = [*words[:-1], "inch"]
    if "mil" in words and {"lb", "lbs", "pounds", "tons", "tonnes"} & set(words):
        return None  # a thousand in Spanish, and a million in English
    cut = words.index("/") if "/" in words else len(words)
    unit = _numerator(words[:cut])
    if unit is None or cut == len(words):
        return unit
    if (factors := _factors([word for word in words[cut:] if word != "/"])) is None:
        return None
    numbers, units = factors
    periods = [name for name in units if name in PERIODS]
    units = [name for name in units if name not in PERIODS]
    if len(periods) > 1 or 0 in numbers:
        return None
    if not units:
        return replace(unit, period=periods[0]) if periods and not numbers else None
    if (per := _product(units)) is None:
        return None
    per = "area" if per in _LENGTHS else per
    return Unit(unit.name, unit.multiplier, per, math.prod(numbers), next(iter(periods), None))


@lru_cache(maxsize=4096)
def parse_unit(phrase: str) -> Unit | None:
    """The unit that a phrase states, or None unless every word of it is understood."""
    return unit_of_words(unit_words(phrase))
