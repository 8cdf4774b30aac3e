"""Landings by commercial grade, as the weights between which animals were sorted."""

import re
from itertools import pairwise

import numpy as np

from shrimpbayes.reading.vocabulary import plain
from shrimpbayes.samples.records import CATCH_GRAMS, Catches, Grades

_GRADE = re.compile(
    r"(?:(u|under|<|less than)[\s/-]*)?(\d+)(?:\s*(?:[/–-]|to|a)\s*(\d+)|\s*(\+|[/&-]?\s*(?:and"
    r" )?(?:up|over|more)))?|(?:>|over|o/?)\s*(\d+)"
)


def read_grade(text: str) -> tuple[float, float] | None:
    """The fewest and most animals to a unit of weight: "U/15", "16/20" or "70+"."""
    if not (match := _GRADE.fullmatch(plain(text).strip())):
        return None
    under, first, last, over, above = match.groups()
    if under:
        return 0.0, float(first)
    if over or above:
        return float(first or above), float("inf")
    return (float(first), float(last)) if last and int(first) < int(last) else None


def graded(catches: Catches) -> Grades | str:
    """The grades and each period's landings in them; or why they tell nothing of sizes."""
    counts = {label: read_grade(label) for label in catches.labels("grade")}
    ranges = {label: ends for label, ends in counts.items() if ends}
    if len(ranges) < 3:
        return "fewer than three are counts such as 16/20"
    if catches.grade_unit not in CATCH_GRAMS:
        return 'their heading does not say of what they are a count, as "count per kg" does'
    if catches.in_numbers:
        return "the catch is not a weight"
    limits = []
    column = {}
    labels = sorted(ranges, key=ranges.__getitem__, reverse=True)  # from the smallest animals
    limits.append(ranges[labels[0]][1] + 0.5)
    for smaller, larger in pairwise(labels):
        column[smaller] = len(limits) - 1
        fewest = ranges[smaller][0]
        most = ranges[larger][1]
        if most > fewest:
            return f"{larger} and {smaller} overlap"
        # Where a grade is missing between two, none of it was landed.
        if fewest - most <= 1:
            limits.append((fewest + most) / 2)
        else:
            limits += [fewest - 0.5, most + 0.5]
    column[labels[-1]] = len(limits) - 1
    limits.append(max(ranges[labels[-1]][0] - 0.5, 1e-9))

    rows = catches.parts[catches.parts["grade"].isin(labels) & (catches.parts["catch"] > 0)]
    landed = rows.assign(grade=rows["grade"].map(column)).pivot_table(
        "catch", ["start", "end"], "grade", "sum", fill_value=0
    )
    start, end = (
        landed.index.get_level_values(name).to_numpy("datetime64[D]") for name in ("start", "end")
    )
    return Grades(
        grams=CATCH_GRAMS[str(catches.grade_unit)] * (catches.heads_off or 1) / np.array(limits),
        start=start,
        end=end,
        landed=landed.reindex(columns=range(len(limits) - 1), fill_value=0).to_numpy(float),
        unsized=tuple(label for label in counts if label not in ranges),
    )
