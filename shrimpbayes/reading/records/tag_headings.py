"""What the columns of a table of tagged animals hold, by their headings."""

import re

from shrimpbayes.reading.vocabulary import LENGTH_ROLES, key, plain, role, word_set

_RELEASE = word_set(
    """release, released, rel, tag, tagging, tagged, mark, marking, marked, initial,
    init, first, start, 1, 0,
    liberacion, marcado, marcaje, marcacion, suelta, inicial, marcacao, soltura, marquage, lacher,
    initiale, awal, lepas, pelepasan, penandaan, 放流, 标志"""
)
_RECAPTURE = word_set(
    """recapture, recaptured, recap, recapt, rec, recovery, recovered, return,
    returned, final, finale, second, last,
    end, 2, recaptura, akhir, kembali, 回捕, 重捕"""
)
_ANIMAL = word_set(
    """tag, tags, tag id, tag no, tag number, tag code, tag num, id, fish, fish id,
    animal, animal id, individual,
    shrimp, prawn, mark, mark id, batch, marca, no marca, numero marca, marque,
    etiqueta, pit, pit tag, 标志号"""
)
_LIBERTY = word_set(
    "liberty, large, free, elapsed, out, libertad, liberdade, liberte, dal, tal, dt, deltat,"
    " delta, interval, duration"
)
_INCREMENT = word_set(
    "increment, growth, inc, incr, dl, deltal, incremento, crecimiento, croissance"
)
#: The days in each unit of time.
_TIMES = {
    1.0: word_set("day, days, d, dias, jours, hari, dal, 天数"),
    7.0: word_set("week, weeks, wk, wks, semanas, semaines"),
    365.25 / 12: word_set("months, meses"),
    365.25: word_set("years, yrs, anos, ans, annees"),
}
_FILLERS = word_set("at, on, of, de, a, al, la, au, na, do, da, saat, when")


def _heading_words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    spaced = re.sub("(放流|标志|回捕|重捕|天数)", r" \1 ", spaced)
    spaced = re.sub(
        r"\b(recap|rel|rec|tag|mark)(?=(date|len|length|size|cl|tl)\b)", r"\1 ", plain(spaced)
    )
    return [word for word in re.findall(r"[^\W\d_]+|\d+", spaced) if word not in _FILLERS]


def days_in_unit(header: str) -> float | None:
    words = set(_heading_words(header))
    return next(
        (days for days, names in _TIMES.items() if words & names),
        365.25 if words & {"year", "yr"} else None,
    )


def tag_part(header: str) -> tuple[str, str] | None:
    """What a column holds, as an occasion and a thing.

    The occasion "release" or "recapture" has a "date", "year", "month", "day" or "length". The
    occasion "" has an "animal", a "liberty" or an "increment".
    """
    words = _heading_words(header)
    without_occasion = [word for word in words if word not in _RELEASE | _RECAPTURE]
    if key(header) in _ANIMAL:
        return "", "animal"
    if set(words) & _INCREMENT and not {"rate", "per"} & set(words) and "/" not in header:
        return "", "increment"
    if set(words) & _LIBERTY or (
        words and set(words) <= frozenset().union(*_TIMES.values()) - {"day", "d"}
    ):
        measured = role(" ".join(word for word in words if word not in _LIBERTY))
        return "", "increment" if measured in LENGTH_ROLES else "liberty"
    if len(without_occasion) == len(words):
        return None
    occasion = "recapture" if _RECAPTURE & set(words) else "release"
    what = role(" ".join(without_occasion))
    if what in LENGTH_ROLES or without_occasion in (["mm"], ["cm"], ["fl"], ["sl"]):
        return occasion, "length"
    if not without_occasion or without_occasion in (["t"], ["d"]):
        return occasion, "date"
    return (occasion, what) if what in ("date", "year", "month", "day") else None
