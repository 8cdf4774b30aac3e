"""An option declared once: for flags, settings files, manifests and the page's forms."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, Literal, get_args

from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.typed import IN_THOUSANDS, typed_number

#: "numbers" are `size` of them. "pairs" map names to texts, and "filters" names to lists of texts.
#: A "file" holds a table, a "fit" is a saved one, and "folders" hold earlier results.
Kind = Literal[
    "text",
    "texts",
    "number",
    "numbers",
    "whole",
    "switch",
    "pairs",
    "filters",
    "file",
    "fit",
    "folders",
]
#: Such as "1 200" or "250 500", which may be one number or two.
_SPACED_THOUSANDS = re.compile(r"(?:^| )[+-]?\d{1,3} \d{3}(?!\d)")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def flag_of(name: str) -> str:
    """The flag that is named after an option, such as --survey-lengths."""
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Option:
    """`name` is its name in Python and in files, and `label` its name on the page."""

    name: str
    kind: Kind
    label: str
    help: str
    #: Its flag, if that is not its name. For an input that stands without a flag, "".
    flag: str | None = None
    metavar: str | None = None
    choices: tuple[Any, ...] = ()
    limits: tuple[float, float] | None = None
    #: How many numbers it takes; zero for any number, each with the flag.
    size: int = 1
    #: In place of one flag that takes a value: flags that each stand for a value, with their help.
    flags: Mapping[str, tuple[Any, str]] = field(default_factory=dict)
    required: bool = False
    #: Whether the page shows it unfolded.
    basic: bool = False
    #: For an option that says how to read a table: the option that gives that table.
    of: str = "file"
    #: Values that the page offers as one types.
    suggestions: Callable[[], list[str]] | None = None
    #: For an option of priors: the parameters that get a lower and an upper box on the page.
    ranges: tuple[str, ...] = ()
    #: What one value, in place of such a range, means.
    equal_ends: str = "Equal ends fix the value."
    #: For an option that takes a saved fit: the kinds of fit that can serve. The fit must also
    #: have one of the parameters in `needs`.
    kinds: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()

    @property
    def typed_as(self) -> str:
        return flag_of(self.name) if self.flag is None else self.flag

    def check(self, value: Any) -> None:
        """Refuse a value that is not of this option's kind, choices or limits."""
        if value is None:
            return
        flag = self.typed_as or self.name
        if self.kind == "switch" and not isinstance(value, bool):
            raise InputError(f"`{self.name}` must be true or false, without quotes.")
        if self.kind in ("pairs", "filters") and not isinstance(value, Mapping):
            raise InputError(f"`{self.name}` maps names to values, as {flag} {self.metavar} does.")
        several = self.kind == "numbers"
        if several and (
            isinstance(value, str | Mapping)
            or not hasattr(value, "__len__")
            or len(value) != (self.size or len(value))
        ):
            wanted = f"{self.size} numbers" if self.size else "a list of numbers"
            raise InputError(f"{flag} takes {wanted}{f': {self.metavar}' if self.metavar else ''}.")
        for each in value if several else [value]:
            if self.limits:
                check_between(flag, each, *self.limits)
        if self.kind == "whole" and not hasattr(value, "__index__"):
            raise InputError(f"{flag} must be a whole number, not {value}.")
        if self.choices and self.kind == "text":
            check_choice(self.name.replace("_", " "), value, self.choices)

    def from_text(self, text: str) -> Any:
        """The value of a manifest's cell or a form's field. Several values stand apart by ";"."""
        parts = [part.strip() for part in text.replace("\n", ";").split(";") if part.strip()]
        # Where a value may run to millions, 1,000 is a thousand and not one.
        large = bool(self.limits and self.limits[1] >= 1e6)
        try:
            if self.kind == "switch":
                return _TRUTH[text.strip().casefold()]
            if self.kind == "numbers":
                return self._numbers(parts, large)
            if self.kind in ("pairs", "filters"):
                return self.from_pairs(parts)
            if self.kind == "whole" and text.strip().isdecimal():
                return int(text)
            if self.kind in ("number", "whole"):
                value = typed_number(text, large or self.kind == "whole")
                return int(value) if self.kind == "whole" and value.is_integer() else value
        except InputError:
            raise
        except (KeyError, ValueError):
            wanted = {"switch": "yes or no", "numbers": "numbers"}.get(self.kind, "a number")
            raise InputError(
                f'{self.typed_as or self.name} takes {wanted}, not "{text}".'
            ) from None
        return parts if self.kind == "texts" else text

    def _numbers(self, parts: list[str], large: bool) -> list[float]:
        """A space may stand between two numbers, or between the thousands of one."""
        pieces = [piece for part in parts for piece in re.split(r",\s+|,$", part) if piece]
        numbers = []
        for piece in pieces:
            words = piece.split()
            joined = " ".join(words)
            # No number starts with a zero, so "300 000" is one.
            zeros = [bool(re.match(r"0\d\d", word)) for word in words[1:]]
            fills_all = len(words) == self.size and not any(zeros)
            if fills_all or not (any(zeros) or _SPACED_THOUSANDS.search(joined)):
                numbers += [typed_number(word, large) for word in words]
            elif IN_THOUSANDS.fullmatch(joined) and (all(zeros) or len(pieces) > 1):
                numbers.append(typed_number(joined, large))
            else:
                raise InputError(
                    f'In {self.typed_as or self.name}, a space in "{joined}" could stand between'
                    " two numbers, or inside one. Write each number without spaces, and put a"
                    " semicolon between two."
                )
        return numbers

    def from_pairs(self, texts: Iterable[str]) -> dict[str, Any]:
        pairs: dict[str, Any] = {}
        for text in texts:
            name, sign, value = (part.strip() for part in text.partition("="))
            if not (name and sign) or (name in pairs and self.kind == "pairs"):
                raise InputError(
                    f'{self.typed_as} takes {self.metavar}, once for each name; not "{text}".'
                )
            pairs[name] = value if self.kind == "pairs" else [*pairs.get(name, []), value]
        return pairs


#: An option in the annotation of a dataclass's field, from which `options_of` takes its name.
described = partial(Option, "")


def options_of(declared: Any) -> tuple[Option, ...]:
    """The options in the `Annotated` fields of a dataclass, with positional arguments first."""
    options = []
    for each_field in sorted(fields(declared), key=lambda each_field: bool(each_field.kw_only)):
        notes = get_args(each_field.type)[1:]
        options += [
            replace(note, name=each_field.name) for note in notes if isinstance(note, Option)
        ]
    return tuple(options)


def check_all(options: Iterable[Option], values: Mapping[str, Any]) -> None:
    for option in options:
        option.check(values.get(option.name))


def names(options: Iterable[Option]) -> tuple[str, ...]:
    return tuple(option.name for option in options)


TIME_UNITS = ("year", "month", "half-month", "ten-days")
TABLE = Option("file", "file", "Table", "The file that holds the data.", flag="", required=True)
NAME = Option(
    "name",
    "text",
    "Name",
    "The stock's name in tables and figures.  [default: the file's]",
    basic=True,
)
SEED = Option(
    "seed",
    "whole",
    "Seed",
    "The same seed gives the same result.  [default: 1]",
    limits=(0, 2**63 - 1),
)
DRAWS = Option(
    "draws",
    "whole",
    "Draws",
    "Draws kept from each of four chains.  [default: 500]",
    limits=(100, 50_000),
)
SAMPLING = (SEED, DRAWS)
CORES = Option("cores", "whole", "Cores", "Cores to use.  [default: all]", limits=(1, 1024))
UNITS = (
    Option(
        "measure",
        "text",
        "Kind of length",
        "What was measured on each animal.",
        choices=("carapace", "total"),
        basic=True,
    ),
    Option(
        "unit",
        "text",
        "Unit of length",
        "The unit of the lengths in the file, and of the results.",
        choices=("mm", "cm"),
        basic=True,
    ),
)
CONDITIONS = (
    Option(
        "temperature",
        "number",
        "Water temperature (°C)",
        "The water's mean over the year, in °C, for Pauly's M.",
        metavar="T",
        basic=True,
    ),
    Option(
        "total_length",
        "numbers",
        "Total from carapace length",
        "The line total = intercept + slope × carapace, for Pauly's M.",
        metavar="INTERCEPT_MM SLOPE",
        size=2,
    ),
)
PRESET = Option(
    "preset",
    "text",
    "Kind of shrimp",
    "Default priors.  [default: the species', or penaeid]",
    choices=("penaeid", "sergestid", "cold-water"),
)
SEASONAL = Option(
    "seasonal",
    "switch",
    "Growth has seasons",
    "Whether growth may slow down each winter.  [default: yes]",
    flags={"--no-seasons": (False, "Growth without seasons.")},
    basic=True,
)
LENGTH_WEIGHT = Option(
    "length_weight",
    "numbers",
    "Weight from length",
    "W = A × L^B in grams, if the lengths have no weights beside them.",
    metavar="A B",
    size=2,
    basic=True,
)
MATURITY = Option(
    "maturity",
    "text",
    "Length at maturity",
    "The length at which half of the females are mature: a range or a value.",
    metavar="LOW:HIGH",
    basic=True,
)
MATURE_STAGES = Option(
    "mature_stages",
    "texts",
    "Stages that are mature",
    "A stage of maturity that counts as mature; may be repeated.",
    "--mature-stage",
    "STAGE",
)
MATING_FIT = Option(
    "mating",
    "fit",
    "Mating fit",
    "A fit from `mating`.",
    metavar="FIT.nc",
    kinds=("mating",),
    required=True,
    basic=True,
)
NATURAL = Option(
    "natural_mortality",
    "text",
    "Natural mortality",
    "M apart from mating, per the time unit: a range or a value.",
    metavar="PRIOR",
    basic=True,
)
SAVED = Option("fit", "fit", "Fit", "A saved fit.", "", "FIT.nc", required=True, basic=True)
STOCK_FIT = replace(SAVED, kinds=("lengths",))
DEFAULT_PROB = 0.95
PROB = Option(
    "prob", "number", "Probability", f"Probability of the intervals.  [default: {DEFAULT_PROB}]"
)


def priors(*ranges: str) -> Option:
    help = "A 90% range (K=0.8:1.6), a value (M=2), or lognormal(median,sd) and the like."
    return Option("priors", "pairs", "Priors", help, "--prior", "NAME=PRIOR", ranges=ranges)


def check_sampling(seed: object, draws: object = 500) -> None:
    check_all(SAMPLING, {"seed": seed, "draws": draws})
