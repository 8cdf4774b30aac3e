"""Landings by commercial grade, as the weights between which animals were sorted."""

import re
from itertools import pairwise

import numpy as np

from shrimpbayes.reading.vocabulary import plain
from shrimpbayes.samples.records import CATCH_GRAMS, Catches, Grades

_GRADE = re.compile(
    r"""
    (?: (?P<under> u | under | < | less[ ]than ) [\s/-]* )?             # U/15
    (?P<first> \d+ )
    (?: \s* (?: [/–-] | to | a ) \s* (?P<last> \d+ )                    # 16/20
      | \s* (?P<plus> \+ | [/&-]? \s* (?:and[ ])? (?:up|over|more) )    # 70+, 70 and up
    )?
    | (?: > | over | o/? ) \s* (?P<above> \d+ )                         # over 70
    """,
    re.VERBOSE,
)


class UnusableGradesError(Exception):
    """The grades tell nothing of sizes. The message is a clause that says why."""


def read_grade(text: str) -> tuple[float, float] | None:
    """The fewest and most animals to a unit of weight: "U/15", "16/20" or "70+"."""
    if not (match := _GRADE.fullmatch(plain(text).strip())):
        return None
    under, first, last, plus, above = match.group("under", "first", "last", "plus", "above")
    if under:
        return 0.0, float(first)
    if plus or above:
        return float(first or above), float("inf")
    return (float(first), float(last)) if last and int(first) < int(last) else None


def landings_by_grade(catches: Catches) -> Grades:
    """The grades and each period's landings in them. May raise `UnusableGradesError`."""
    counts = {label: read_grade(label) for label in catches.labels("grade")}
    ranges = {label: ends for label, ends in counts.items() if ends}
    if len(ranges) < 3:
        raise UnusableGradesError("fewer than three are counts such as 16/20")
    if catches.grade_unit not in CATCH_GRAMS:
        raise UnusableGradesError(
            'their heading does not say of what they are a count, as "count per kg" does'
        )
    if catches.in_numbers:
        raise UnusableGradesError("the catch is not a weight")
    # The grades' limits in animals to a unit of weight. They become grams at the end.
    count_limits = []
    column = {}
    labels = sorted(ranges, key=ranges.__getitem__, reverse=True)  # from the smallest animals
    count_limits.append(ranges[labels[0]][1] + 0.5)
    for smaller, larger in pairwise(labels):
        column[smaller] = len(count_limits) - 1
        fewest = ranges[smaller][0]
        most = ranges[larger][1]
        if most > fewest:
            raise UnusableGradesError(f"{larger} and {smaller} overlap")
        # Where a grade is missing between two, none of it was landed.
        if fewest - most <= 1:
            count_limits.append((fewest + most) / 2)
        else:
            count_limits += [fewest - 0.5, most + 0.5]
    column[labels[-1]] = len(count_limits) - 1
    count_limits.append(max(ranges[labels[-1]][0] - 0.5, 1e-9))

    rows = catches.parts[catches.parts["grade"].isin(labels) & (catches.parts["catch"] > 0)]
    landed = rows.assign(grade=rows["grade"].map(column)).pivot_table(
        "catch", ["start", "end"], "grade", "sum", fill_value=0
    )
    start, end = (
        landed.index.get_level_values(name).to_numpy("datetime64[D]") for name in ("start", "end")
    )
    return Grades(
        grams=CATCH_GRAMS[str(catches.grade_unit)]
        * (catches.heads_off or 1)
        / np.array(count_limits),
        start=start,
        end=end,
        landed=landed.reindex(columns=range(len(count_limits) - 1), fill_value=0).to_numpy(float),
        unsized=tuple(label for label in counts if label not in ranges),
    )
