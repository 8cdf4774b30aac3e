"""What each field means, with its unit and an example."""

import re
from typing import NamedTuple

from shrimpbayes.app.labels import without_flags
from shrimpbayes.catalogue import Task
from shrimpbayes.options import Option

_LENGTH = "the unit of the lengths"
_TIMES = "times today's"
#: By option: its unit, if it has one, and an example.
_EXAMPLES = {
    "name": ("", "North ground, 2024"),
    "species": ("", "Penaeus merguiensis"),
    "temperature": ("°C", "26.5"),
    "total_length": ("mm, and no unit", "12 and 4.2"),
    "length_weight": ("grams, from the unit of the lengths", "0.0012 and 2.85"),
    "closed_season": ("", "1 June to 15 August"),
    "closed_seasons": ("", "1 June to 15 August"),
    "mating_season": ("", "October to November"),
    "maturity": (_LENGTH, "26 to 30"),
    "mature_stages": ("", "III, IV and V, one to a line"),
    "priors": ("lengths in their unit, rates per year", "K from 0.8 to 1.6"),
    "growth": ("lengths in their unit, K per year", "L∞ from 48 to 52"),
    "monthly_effort": ("any", "1 in a usual month, 2 in a busy one, 0 in a closed one"),
    "length_range": (_LENGTH, "15 and 60"),
    "catch_curve_lengths": (_LENGTH, "28 and 44"),
    "k_range": ("per year", "0.5 and 3"),
    "seed": ("", "2"),
    "draws": ("", "1000"),
    "cores": ("", "2"),
    "class_width": (_LENGTH, "2"),
    "sheet": ("", "Data"),
    "year": ("", "2023"),
    "year_starts": ("", "7, for July"),
    "sex_codes": ("", "1 is male, 2 is female"),
    "where": ("", "area=north"),
    "sample_size": ("animals", "300"),
    "encoding": ("", "cp1256"),
    "catch_unit": ("", "25 kg"),
    "heads_off": ("", "1.6"),
    "moving_average": ("classes", "7"),
    "cut": (_LENGTH, "28"),
    "recruit_length": (_LENGTH, "26"),
    "harvest_rate": ("a share", "0.15 to 0.3"),
    "final_males": ("the unit of the catches", "15 to 25"),
    "natural_mortality": ("per unit of time", "0.02 to 0.08"),
    "Linf": (_LENGTH, "49.5"),
    "K": ("per year", "1.4"),
    "Z": ("per year", "5.2"),
    "spr_limit": ("a share", "0.3"),
    "prices": (f"{_LENGTH}, and any currency", "25=12.5"),
    "effort": (_TIMES, "0.5; 0.8"),
    "l50": (_TIMES, "1.1; 1.25"),
    "first_capture": (_LENGTH, "22"),
    "mesh": ("mm", "20 and 25"),
    "risk": ("a probability", "0.25"),
    "steepness": ("a share", "0.5 to 0.9"),
    "trigger": ("times the reference point", "0.8"),
    "catch_options": ("the unit of the catches", "800; 1200"),
    "effort_options": (_TIMES, "0.8"),
    "steady_effort": (_TIMES, "0.9"),
    "steady_catch": ("the unit of the catches", "1000"),
    "close_at": ("a share", "0.5"),
    "prob": ("a probability", "0.9"),
    "months": ("months", "12"),
    "planned_catch": ("the unit of the catches", "400"),
    "effort_factor": (_TIMES, "0.8"),
    "target_length": (_LENGTH, "30"),
    "target_count": ("shrimp per kg", "45"),
    "animals": ("animals", "300"),
    "hauls": ("hauls", "4"),
    "years": ("years", "4"),
    "effort_contrast": ("an SD of logs", "0.2"),
    "tags": ("animals", "200"),
    "staged": ("animals", "600"),
    "m_error": ("a CV", "0.3"),
    "combine": ("", "another year + tags"),
    "costs": ("any currency", "tags=4000"),
}


class FieldHelp(NamedTuple):
    label: str
    meaning: str
    unit: str
    example: str


def field_help(option: Option, task: Task) -> FieldHelp:
    words = re.sub(r" {2}\[default: (.*?)\]", r" If empty: \1.", option.help)
    words = re.sub(r"; may be repeated|, such as 10:11", "", words).replace(
        "A multiple", "Multiples"
    )
    if option.ranges:
        words = "Any others, one to a line, such as male_K=1:2."
    bare = option.name.removeprefix(f"{option.of}_")
    unit, example = _EXAMPLES.get(option.name) or _EXAMPLES.get(bare, ("", ""))
    if option.kind == "switch" or option.choices:
        example = " or ".join(map(str, option.choices or ("yes", "no")))
    elif option.metavar in ("HEADER", "COLUMN"):
        example = "one of the table's headings"
    elif option.kind in ("file", "fit", "folders"):
        unit = ""
        example = "an Excel or CSV file" if option.kind == "file" else "earlier work"
    return FieldHelp(
        option.label, without_flags(words, task.command).replace("`", ""), unit, example
    )
