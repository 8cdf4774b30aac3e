"""The words that head columns and name sexes and months.

They are English, Spanish, Portuguese, French, Indonesian and Chinese, compared without case,
accents, punctuation or units.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise


def word_set(text: str) -> frozenset[str]:
    return frozenset(word.replace(" ", "") for word in re.split(r"\s*,\s*", text.strip()))


_ROLES = {
    "date": word_set(
        """date, dates, fecha, data, tanggal, tgl, 日期, 采样日期, 採樣日期, 时间, 年月,
        datetime, sampledate, samplingdate, catchdate, time, period middle, decimal year,
        decimal date"""
    ),
    "year": word_set("year, years, yr, yyyy, ano, anio, an, annee, tahun, 年, 年份, 年度"),
    "month": word_set("month, months, yearmonth, mon, mes, meses, mois, bulan, 月, 月份"),
    "quarter": word_set("quarter, qtr, yearquarter, yearqtr, trimestre, kuartal, triwulan, 季度"),
    "week": word_set("week, wk, yearweek, semana, semaine, minggu, 周"),
    "day": word_set("day, dd, dia, jour, hari, 日"),
    "carapace": word_set(
        """cl, lc, lcef, carapace, carapace length, cephalothorax length, ocl,
        longitud cefalotorax, longitud cefalotoracica, longitud caparazon,
        largo cefalotorax, cc, comprimento carapaca, comprimento cefalotorax,
        longueur carapace, lct, pk, longueur cephalothoracique, longueur cephalothorax,
        panjang karapas, 头胸甲长, 頭胸甲長, 甲长"""
    ),
    "total_length": word_set(
        """tl, lt, ct, total length, length total, longitud total, largo total, talla total,
        comprimento total, longueur totale, panjang total, 全长, 全長"""
    ),
    "length": word_set(
        """length, lengths, len, l, ml, midlength, midlengths, midpoint, mid, size,
        class midpoint, class, classes, length class, length classes, size class,
        length group, lngt, bin, interval, class interval, talla, tallas, longitud, largo,
        clase, marca clase, body length, clase talla, comprimento, tamanho, classe,
        classe comprimento, longueur, taille, classe taille, panjang, ukuran, kelas,
        kelas panjang, nilai tengah, 体长, 體長, 长度, 長度, 体长组, 组中值"""
    ),
    "lower": word_set(
        """lower, lower bound, lower limit, lower length, length lower, from, length from,
        lmin, min length, limite inferior, limite inferieure, borne inferieure,
        batas bawah, 下限"""
    ),
    "upper": word_set(
        """upper, upper bound, upper limit, upper length, length upper, to, length to, lmax,
        max length, limite superior, limite superieure, borne superieure, batas atas, 上限"""
    ),
    "count": word_set(
        """count, counts, n, number, numbers, num, freq, frequency, frequencies, catch,
        catchno, individuals, number individuals, animals, abundance, numero, frecuencia,
        cantidad, conteo, individuos, numero individuos, ejemplares, individus,
        nombre individus,
        frequencia, quantidade, contagem,
        nombre, nb, effectif, effectifs, frequence, jumlah, frekuensi, jumlah individu,
        ekor, 数量, 數量, 尾数, 尾數, 频数, 頻數, 个数, 个体数"""
    ),
    "percent": word_set(
        """%, percent, percentage, pct, proportion, porcentaje, porcentagem, percentagem,
        pourcentage, persen, persentase, 百分比, 频率"""
    ),
    "sample_size": word_set(
        """sample size, measured, n measured, number measured, animals measured,
        tamano muestra, medidos, tamanho amostra, taille echantillon, ukuran sampel,
        jumlah sampel, 样本量, 样本数"""
    ),
    "sex": word_set("sex, sexes, gender, sexo, sexe, jenis kelamin, kelamin, jk, 性别, 性別, 雌雄"),
    "weight": word_set(
        """weight, w, wt, bw, tw, body weight, total weight, wet weight, mass, body mass, peso,
        peso total, poids, poids total, berat, bobot, berat total, 体重, 體重, 重量"""
    ),
    "stock": word_set("""stock, species, specie, especie, espece, spesies, sp, spp, taxon, taxa,
        scientific name, latin name, common name, nombre cientifico, nome cientifico,
        nom scientifique, 种类, 物种"""),
    "haul": word_set(
        """haul, haul id, haul no, haul number, tow, tow id, tow no, station, station id, stn,
        lance, estacion, arrasto, estacao, trait, stasiun, 站位, 站点, 网次"""
    ),
    "raising": word_set(
        """raising factor, raising, raise factor, rf, expansion factor, expansion, weighting factor,
        subsample factor, subfactor, multiplier, factor, factor expansion, factor ponderacion,
        factor elevacion, fator expansao, facteur elevation, coefficient elevation"""
    ),
    "stage": word_set(
        """stage, stages, maturity, maturity stage, mat stage, gonad stage, gonadal stage,
        ovary stage, ovarian stage, sexual maturity, estadio, estado madurez, estadio madurez,
        madurez, estagio, estagio maturacao, maturidade, stade, stade maturite, maturite, tkg,
        tingkat kematangan gonad, 性腺期, 性腺成熟度, 成熟度"""
    ),
    "age": word_set("age, edad, idade, umur, 年龄"),
    "cpue": word_set("cpue, index, indice, 单位捕捞努力量渔获量"),
    "recaptured": word_set("recaptured, recaptures, recapturas, recapturados, 重捕数"),
    "released": word_set("released, tagged, liberados, marcados, 放流数"),
    "period": word_set("period, periodo, periode, half month, ten days, 旬"),
    "effort": word_set("effort, esfuerzo, esforco, upaya, 捕捞努力量"),
}
_SPECIES_CODE = re.compile(
    r"(cod(e|igo)?|id|kode|valid)?(spp?|spec(ies)?|esp(ecie|ece)?|taxon|aphia|worms|asfis)"
    r"(cod(e|igo)?|id|no|num)?"
)
_FILLERS = word_set("mm, cm, g, gr, mg, kg, in, of, de, del, da, do, du, la, en, em, d, millions")
_SEXES = {
    "F": word_set(
        """f, female, females, fem, ♀, ♀♀, h, hembra, hembras, femea, femeas, femelle,
        femelles, betina, b, 雌, 雌性, 雌虾, 母"""
    ),
    "M": word_set("m, male, males, ♂, ♂♂, macho, machos, jantan, 雄, 雄性, 雄虾, 公"),
    "": word_set(
        """u, i, j, x, t, na, nd, nan, unknown, unk, unsexed, undetermined, indeterminate,
        ind, indet, juvenile, juveniles, juv, immature, transitional, indeterminado,
        indeterminados, juvenil, desconocido, indetermine, inconnu, tidak diketahui, 未知,
        不明, 幼体"""
    ),
    "both": word_set(
        """both, all, pooled, combined, mixed, ambos, todos, tous, campuran, gabungan, semua,
        fm, mf, 混合, both sexes"""
    ),
}
_TOTALS = word_set(
    """total, totals, totale, totales, totais, totaux, tottal, tot, subtotal, sum, suma,
        soma, somme, jumlah, 合计, 总计, 小计, 总数, 合計, 總計"""
)
_MONTHS = [
    word_set(names)
    for names in (
        "january, jan, enero, ene, janeiro, janvier, janv, januari, 一月",
        "february, feb, febrero, fevereiro, fev, fevrier, fevr, februari, pebruari, peb, 二月",
        "march, mar, marzo, marco, mars, maret, 三月",
        "april, apr, abril, abr, avril, avr, 四月",
        "may, mayo, maio, mai, mei, 五月",
        "june, jun, junio, junho, juin, juni, 六月",
        "july, jul, julio, julho, juillet, juil, juli, 七月",
        "august, aug, agosto, ago, aout, aou, agustus, agu, agt, ags, 八月",
        "september, sep, sept, septiembre, setiembre, setembro, set, septembre, 九月",
        "october, oct, octubre, outubro, out, octobre, oktober, okt, 十月",
        "november, nov, noviembre, novembro, novembre, nopember, nop, 十一月",
        "december, dec, diciembre, dic, dezembro, dez, decembre, desember, des, 十二月",
    )
]
MONTH_NUMBERS = {name: number for number, names in enumerate(_MONTHS, start=1) for name in names}
CALENDAR_ROLES = ("date", "year", "quarter", "month", "week", "day")
#: The roles that name a length itself, and those with the limits of a length class.
MEASURE_ROLES = ("length", "carapace", "total_length")
LENGTH_ROLES = (*MEASURE_ROLES, "lower", "upper")
_BESIDE_A_SEX = ("sex", "count", "percent", "cpue", "recaptured", *LENGTH_ROLES)
YEAR = re.compile(r"(19|20)\d\d")
#: What spreadsheets leave in a cell whose formula failed, or was never calculated.
_ERROR = re.compile(r"#[^\W\d_][\w/]*[!?]|#UNCALCULATED|#GETTING_DATA|Err:\d{3}")
_SUMMARIES = word_set(
    "min, max, minimum, maximum, mean, means, average, avg, median,"
    " sd, stdev, std, se, cv, promedio, media, moyenne, rata,"
    " 平均, 平均值"
)
_SUMMING_UP = _TOTALS | _SUMMARIES | _SEXES["both"]
_ROW_NUMBERS = word_set(
    "n, no, nr, nro, num, number, numero, nb, nomor, sn, sno, slno, id, serial, row, 序号, 编号"
)
_EGG_BEARING = word_set(
    "ovigerous, berried, gravid, ovig, ovi, eggbearing, ovigera, ovigeras, ovada, ovadas,"
    " grainee, bertelur, 抱卵"
)
_STAGES = word_set(
    "mature, immature, adult, adults, ripe, spent, non, juvenile, egg, eggs, bearing, with"
)
_MEASURED = word_set("measured, sampled, medidos, muestreados, mesures, diukur")
_COUNTING = word_set(
    "qty, quantity, quant, meas, cnt, count, freq, pcs, pieces, indiv, ind, abund, cant, qte, qtd"
)
#: Cells that hold no value; in a table of counts, a zero.
BLANKS = frozenset({"", "-", "--", "–", "—", "−", "."})
MISSING = frozenset(
    {"na", "n/a", "#n/a", "nan", "null", "none", "nd", "n.d.", "s/d", "?", "<na>"}
    | {"..", "...", "…", ":", "*", "conf."}  # as yearbooks mark what is unknown or confidential
)


def plain(text: str) -> str:
    """Lower case, without accents or full-width forms."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    ).casefold()


def tokens(text: str) -> list[str]:
    """The plain words and numbers of a text, and its signs %, ♀ and ♂."""
    return re.findall(r"[^\W_]+|[%♀♂]", plain(text[:200]))


def key(text: str) -> str:
    """A text's `tokens` run together, for comparing headings."""
    return "".join(tokens(text))


def _class_end(words: list[str]) -> str | None:
    """The end of a class, "lower" or "upper", in a heading such as "Length (lower limit)"."""
    others = [word for word in words if not any(word in _ROLES[name] for name in MEASURE_ROLES)]
    if len(others) == len(words):
        return None
    phrase = "".join(word for word in others if word not in ("carapace", "total"))
    return next((end for end in ("lower", "upper") if phrase in _ROLES[end] - {"to", "from"}), None)


def _role_of_short_phrase(words: list[str]) -> str | None:
    """The role of a heading of up to three words that is not itself in the vocabulary."""
    counting = _ROW_NUMBERS | _ROLES["count"] | {"total"}
    if _MEASURED & set(words) and set(words) - _MEASURED <= counting:
        return "sample_size"
    if len(words) == 2:
        first, second = words
        if first in _ROLES["sex"] | _ROLES["stock"] and second in ("code", "id", "name", "cd"):
            return "sex" if first in _ROLES["sex"] else "stock"
        if first in _ROW_NUMBERS and second in _ROLES["count"] | {"shrimp", "prawns"}:
            return "count"
    if {"date", "fecha", "tanggal"} & set(words) or words[:1] == ["data"]:
        return "date"
    measure = "".join(word for word in words if word not in _ROLES["length"])
    for name in ("carapace", "total_length"):  # "CL class", "mid TL"
        if measure and measure in _ROLES[name]:
            return name
    of_length = _ROLES["length"] | _ROLES["carapace"] | {"tl"}
    bound = "".join(word for word in words if word not in of_length)
    return "lower" if bound in _ROLES["lower"] else None


@lru_cache(maxsize=4096)
def role(header: str) -> str | None:
    """What a column holds, judged by its header."""
    if re.match(r"\W*k?g\s*/", header, re.IGNORECASE):  # "kg/day" is no column of days
        return None
    words = [word for word in tokens(header) if word not in _FILLERS]
    outside = [
        word
        for word in tokens(re.sub(r"[(\[（].*?[)\]）]", " ", header[:200]))
        if word not in _FILLERS
    ]
    if "%" in words and (len(words) == 1 or key(header).replace("%", "") in _ROLES["count"]):
        return "percent"
    if end := _class_end(words):
        return end
    for candidate in ("".join(words), "".join(outside)):
        for name, spellings in _ROLES.items():
            if candidate in spellings:
                return name
    if _SPECIES_CODE.fullmatch("".join(outside)):
        return "stock"
    return _role_of_short_phrase(outside) if len(outside) <= 3 else None


_CLOSED = word_set(
    """closed, closure, closed season, close season, ban, no fishing, not fished, moratorium, veda,
    cerrado, cerrada, defeso, fechado, ferme, fermee, fermeture, repos biologique,
    tutup, 休渔, 禁渔,
    休渔期, 禁渔期"""
)
_SEASON = re.compile(r"(\d{4})\s*[/–_-]\s*(\d{2}|\d{4})")


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def is_closure(text: str) -> bool:
    return not text[-1:].isdigit() and key(text) in _CLOSED


def season_start(text: str) -> int | None:
    """The year in which a season such as "2020/21" starts."""
    match = _SEASON.fullmatch(text)
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


def measure_in(header: str) -> str | None:
    """The measure, "carapace" or "total_length", if a longer heading names just one."""
    words = tokens(header)
    phrases = {*words, *map("".join, pairwise(words))} - {"cc", "ct", "pk", "lt", "lc"}
    measures = [name for name in ("carapace", "total_length") if phrases & _ROLES[name]]
    other = _SUMMARIES | word_set("width, height, depth, ancho, largura, largeur")
    return measures[0] if len(measures) == 1 and not other & set(words) else None


def is_time(header: str) -> bool:
    return role(header) in ("date", "month", "year", "quarter", "week")


def is_total(text: str) -> bool:
    words = tokens(text)
    if not words or len(words) > 4 or role(text) in ("total_length", "weight", "sample_size"):
        return False
    return words[0] in _TOTALS or words[-1] in _TOTALS


def sex_of(text: str) -> str | None:
    """F, M, "" for unsexed, "both", or None for a word that is not a sex."""
    word = key(text)
    if not word:
        return ""
    for sex, names in _SEXES.items():
        if word in names:
            return sex
    if word in _EGG_BEARING:
        return "F"
    words = tokens(text)
    without_stages = [word for word in words if word not in _EGG_BEARING | _STAGES]
    if 1 < len(words) <= 3 and len(without_stages) == 1:
        return sex_of(without_stages[0])  # "ovigerous female"
    return None


def is_statistic(text: str) -> bool:
    words = tokens(text)
    return 0 < len(words) <= 4 and role(text) is None and bool(_SUMMARIES & {words[0], words[-1]})


def may_sum_up(text: str) -> bool:
    """False if a text is surely no total.

    It is a quick first test, for a logbook's million codes.
    """
    if not text.isascii():
        return True
    return not _SUMMING_UP.isdisjoint(re.findall("[a-z]+", text[:200].lower()))


def is_summary(text: str) -> bool:
    """Whether a label may mark a total, a mean or the like."""
    return may_sum_up(text) and (is_total(text) or is_statistic(text))


def may_count(header: str) -> bool:
    """Whether a heading has a word that often heads numbers of animals."""
    return bool(set(tokens(header)) & (_COUNTING | _MEASURED))


def says_number(header: str) -> bool:
    """Whether a heading has a word such as "number", which may count animals or name a station."""
    words = tokens(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    return bool(set(words) & (_ROLES["count"] | {"no", "nos", "nr"}))


def may_number_rows(header: str) -> bool:
    return header.strip() == "#" or key(header) in _ROW_NUMBERS


def is_subset(header: str) -> bool:
    """Whether a heading names animals of one stage, which may be among those of another column."""
    return bool((_EGG_BEARING | _STAGES) & set(tokens(header))) and sex_of(header) != ""


def without_sex(header: str) -> str:
    return " ".join(word for word in tokens(header) if sex_of(word) not in ("F", "M"))


def sexed_length(header: str) -> str | None:
    """The sex of a column such as "Male CL"."""
    sexes = {sex_of(word) for word in tokens(header)} & {"F", "M"}
    return sexes.pop() if len(sexes) == 1 and role(without_sex(header)) in LENGTH_ROLES else None


def sex_heading(header: str) -> str | None:
    """The sex of the animals counted in a column: F, M, "" or None."""
    return sex_named_in(header) or ("" if len(header) > 2 and sex_of(header) == "" else None)


def sex_titled(title: str) -> str | None:
    """The sex of the animals under a title, in a word that `sex_of` reads."""
    whole = sex_of(title) if len(title) > 2 and key(title) not in ("all", "") else None
    return sex_named_in(title) or {"": "unsexed", "both": "both"}.get(whole)  # type: ignore[arg-type]


def sex_named_in(title: str) -> str | None:
    """The one sex that a sheet's name, a title or a header speaks of.

    A letter is a sex only by itself, or beside a word such as "sex" or "count": not in "Station F".
    """
    words = tokens(title)
    spoken = {
        sex_of(word) for word in words if len(word) > 1 or not word.isascii() or len(words) == 1
    }
    if len(words) == 2 and any(role(word) in _BESIDE_A_SEX for word in words):
        spoken |= {sex_of(word) for word in words if word in ("f", "m")}
    sexes = spoken & {"F", "M"}
    return sexes.pop() if len(sexes) == 1 else None


def spelling(label: str) -> str:
    """What stays of a label whatever its case, its accents, and the spaces between its words."""
    text = re.sub(r"[\s\u200b]+", " ", plain(label)).strip()
    return re.sub(r"(?<=[^\W\d])[ _–-]+(?=\w)", "", text)
