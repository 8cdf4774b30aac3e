"""What to collect next, and how much."""

from dataclasses import replace

from shrimpbayes.catalogue import Task, lazy
from shrimpbayes.options import CONDITIONS, CORES, PROB, SEED, STOCK_FIT, Option


def _amount(name: str, label: str, help: str, most: float) -> Option:
    return Option(name, "whole", label, help, metavar="N", limits=(1, most), basic=True)


PLAN = Task(
    command="plan",
    title="Plan the sampling",
    help="How much narrower each way of collecting data would make the intervals.\n\nGive a saved"
    " fit; or before any data, --species.",
    options=(
        replace(STOCK_FIT, required=False, metavar="[FIT.nc]"),
        Option(
            "species",
            "text",
            "Species, if there is no fit",
            "A scientific name. The plans then start from its priors.",
            metavar="NAME",
            basic=True,
        ),
        replace(CONDITIONS[0], help="With --species: the year's mean, in °C.", basic=False),
        _amount("months", "Months of lengths", "Months of further samples.  [default: 12]", 60),
        _amount(
            "animals",
            "Animals a month",
            "Animals measured in each.  [default: as so far, or 300]",
            100_000,
        ),
        _amount(
            "hauls",
            "Hauls a month",
            'In the plan "more hauls".  [default: four times as many]',
            200,
        ),
        Option(
            "years",
            "numbers",
            "Years of past landings",
            "Years of monthly landings to dig out; may be repeated.  [default: 3 and 5]",
            metavar="N",
            size=0,
            limits=(1, 15),
        ),
        Option(
            "effort_contrast",
            "number",
            "Contrast in past effort",
            "The SD of log effort between the months of those years; zero is steady.  [default:"
            " 0.4]",
            metavar="SD",
            limits=(0, 1.5),
        ),
        _amount("tags", "Tags recaptured", "Tagged animals recaptured.  [default: 100]", 5000),
        _amount("staged", "Females staged", "Staged over a year.  [default: 600]", 100_000),
        Option(
            "m_error",
            "number",
            "Error of a direct M",
            "The CV of a direct estimate of M.  [default: 0.2]",
            metavar="CV",
            limits=(0.02, 2),
        ),
        Option(
            "effort_record",
            "file",
            "Record of effort",
            "A known history of effort, whose catches are yet to be collected.",
            metavar="FILE",
        ),
        Option(
            "combine",
            "texts",
            "Plans together",
            'Plans to try together, such as "another year + tags"; may be repeated.',
            metavar="PLAN+PLAN",
            basic=True,
        ),
        Option(
            "costs",
            "pairs",
            "Costs",
            "A plan's cost, in any currency, such as tags=4000; may be repeated.",
            "--cost",
            "PLAN=AMOUNT",
            basic=True,
        ),
        PROB,
        SEED,
        CORES,
    ),
    writes=("report.html", "plans.csv"),
    run=lazy(__name__, "plan", "run"),
    preview=lazy("shrimpbayes.report", "previews", "show_fits"),
)
