"""The options of advice, each declared once, as `stock/inputs/options.py` explains."""

from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Annotated, Any

from shrimpbayes.options import DEFAULT_PROB, LENGTH_WEIGHT, MATURITY, PROB, SAVED, SEED, described

if TYPE_CHECKING:
    from shrimpbayes.results.fit import Fit

#: The default share of the unfished spawners per recruit to keep.
SPR_LIMIT = 0.3
#: The default probability that F, under the catch limit, exceeds the target F.
RISK = 0.35
#: By default the limit is lowered when the spawners are under this share of their reference point.
#: With `RISK`, that is the hockey-stick rule of SPiCT's manual. It is less than one, since a stock
#: that is fished at its target is under the reference point in half of all years.
TRIGGER = 0.5


@dataclass(frozen=True, kw_only=True)
class LongRunOptions:
    """For the results per recruit, which any fit of lengths gives."""

    maturity: Annotated[
        Any,
        MATURITY,
        "The length at which half of the females are mature: a range, a distribution or a"
        " value. By default it is the fit's.",
    ] = None
    spr_limit: Annotated[
        float,
        described(
            "number",
            "Limit on SPR",
            f"The share of the unfished spawners per recruit to keep.  [default: {SPR_LIMIT}]",
            metavar="SHARE",
            limits=(0.01, 0.99),
            basic=True,
        ),
        "The share of the unfished spawners per recruit to keep, with a probability of 80%.",
    ] = SPR_LIMIT
    length_weight: Annotated[
        tuple[float, float] | None,
        LENGTH_WEIGHT,
        "(a, b) of W = a L^b in grams, if the fit has none.",
    ] = None
    prices: Annotated[
        Mapping[float, float] | None,
        described(
            "pairs",
            "Prices",
            "The price by weight of the grade that starts at this length.",
            "--price",
            "LENGTH=PRICE",
        ),
        "The price of a unit of weight, by the length at which each grade starts, as in {0:"
        " 4, 25: 12.5}.",
    ] = None
    effort: Annotated[
        Sequence[float],
        described(
            "numbers",
            "Efforts to try",
            "A multiple of today's effort to try; may be repeated.",
            size=0,
        ),
        "A list of multiples of today's effort to try. With several fleets, each fleet's"
        " effort is also changed alone.",
    ] = (0.5, 0.75, 1.25, 1.5)
    l50: Annotated[
        Sequence[float],
        described(
            "numbers",
            "L50s to try",
            "A multiple of today's L50 to try; may be repeated.",
            limits=(0, 10),
            size=0,
        ),
        "A list of multiples of today's L50 to try.",
    ] = (0.9, 1.1, 1.25)
    first_capture: Annotated[
        float | None,
        described(
            "number",
            "Length at first capture to try",
            "The length at which half are caught, in the unit of the lengths.",
            metavar="LENGTH",
            limits=(1e-3, 1e4),
            basic=True,
        ),
        "An L50 to try as well, in the unit of the lengths.",
    ] = None
    mesh: Annotated[
        tuple[float, float] | None,
        described(
            "numbers",
            "Mesh to try (mm)",
            "Today's mesh, and another. The length at first capture moves in proportion.",
            metavar="TODAY NEW",
            limits=(0.1, 1000),
            size=2,
            basic=True,
        ),
    ] = None
    closed_seasons: Annotated[
        Sequence[str],
        described(
            "texts",
            "Closed seasons to try",
            "A closed season to try in place of today's.",
            "--closed-season",
            "MM-DD:MM-DD",
            basic=True,
        ),
        'A list of closed seasons to try in place of today\'s, such as ["06-01:08-15"]. Each'
        " is tried alone, and with each L50.",
    ] = ()


@dataclass(frozen=True, kw_only=True)
class LimitOptions:
    """For the catch limit and the closed loop, which need five years of catches."""

    risk: Annotated[
        float,
        described(
            "number",
            "Risk of the limit",
            f"The probability that F exceeds its target if the limit is caught.  [default: {RISK}]",
            metavar="SHARE",
            limits=(0.01, 0.5),
            basic=True,
        ),
    ] = RISK
    steepness: Annotated[
        Any,
        described(
            "text",
            "Steepness",
            "The share of the recruits left when a fifth of the spawners are: a range or a value.",
            metavar="LOW:HIGH",
        ),
        "The prior for steepness, which is the share of the recruits left when a fifth of the"
        " spawners are: a range or a value.",
    ] = None
    trigger: Annotated[
        float,
        described(
            "number",
            "Spawners that lower the limit",
            "The limit is lowered under this multiple of the spawners' reference point."
            f"  [default: {TRIGGER}]",
            limits=(0, 3),
        ),
    ] = TRIGGER
    catch_options: Annotated[
        Sequence[float],
        described(
            "numbers",
            "Your options of catch",
            "A yearly catch, in the fit's unit, for the table of options; may be repeated.",
            "--catch-option",
            limits=(0, 1e18),
            size=0,
        ),
        "A list of yearly catches, in the fit's unit, for the table of options.",
    ] = ()
    effort_options: Annotated[
        Sequence[float],
        described(
            "numbers",
            "Your options of effort",
            "A multiple of today's effort for the table of options; may be repeated.",
            "--effort-option",
            limits=(0, 10),
            size=0,
        ),
        "A list of multiples of today's effort, for the table of options.",
    ] = ()
    steady_effort: Annotated[
        float,
        described(
            "number",
            "Rule of steady effort",
            "The effort of the rules of steady effort and of closing the season, over today's."
            "  [default: 1]",
            limits=(0, 10),
        ),
    ] = 1.0
    steady_catch: Annotated[
        float | None,
        described(
            "number",
            "Rule of steady catch",
            "The yearly quota of the rule of steady catch, in the fit's unit."
            "  [default: today's catch]",
            limits=(1e-9, 1e18),
        ),
    ] = None
    close_at: Annotated[
        float,
        described(
            "number",
            "Rule of closing the season",
            "The rule of closing the season closes it under this share of the usual catch rate."
            "  [default: 0.6]",
            metavar="SHARE",
            limits=(0, 2),
        ),
    ] = 0.6
    rules: Annotated[
        Mapping[str, Callable[[Any], Any]] | None,
        "Your own rules, by name. Each is a function that takes what is seen as a month starts"
        " (`year`, `month`, and by draw `catch_rate`, `caught` and `spawners`), and returns the"
        " month's effort as a multiple of today's.",
    ] = None

    @property
    def has_changed_limit_options(self) -> bool:
        """Whether any of `LimitOptions` differs from its default. An empty list does not."""
        for option in fields(LimitOptions):
            value = getattr(self, option.name)
            if isinstance(value, Sized) and not len(value):
                continue
            if isinstance(value, Sized) or value != option.default:
                return True
        return False


@dataclass(frozen=True, kw_only=True)
class AdviceOptions(LimitOptions, LongRunOptions):
    fit: Annotated[
        "Fit",
        replace(SAVED, kinds=("lengths", "split"), needs=("L50",)),
        "A `Fit` from `assess` or `split_mortality`. `load` opens a saved one.",
    ] = field(kw_only=False)
    prob: Annotated[float, PROB] = DEFAULT_PROB
    seed: Annotated[int, SEED] = 1
