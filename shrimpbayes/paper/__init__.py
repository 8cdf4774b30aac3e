"""A fit as the methods and results of a paper, in Word and LaTeX."""

from dataclasses import replace

from shrimpbayes.catalogue import Task, lazy
from shrimpbayes.options import MATURE_STAGES, NAME, PROB, STOCK_FIT, Option

MANUSCRIPT = Task(
    command="manuscript",
    title="Manuscript",
    help="The methods and results of a paper, in Word and LaTeX.\n\nAfter the fit may come the"
    " folders of its advice, its review or a comparison.",
    options=(
        STOCK_FIT,
        Option(
            "more",
            "folders",
            "Further results",
            "Its advice, review or comparison.",
            flag="",
            metavar="[FOLDER]...",
            basic=True,
        ),
        replace(NAME, help="The stock's name in the title and figures.  [default: the species']"),
        Option(
            "studies",
            "file",
            "Other studies",
            "A table of other studies' estimates, to stand beside yours as printed.",
            metavar="FILE",
            basic=True,
        ),
        Option(
            "recruit_length",
            "number",
            "Length of recruits",
            "Animals below this are recruits.  [default: the length at first capture]",
            limits=(1e-3, 1e4),
        ),
        MATURE_STAGES,
        PROB,
    ),
    writes=("report.html", "summary.csv", "manuscript.docx", "manuscript.tex", "references.bib"),
    run=lazy(__name__, "manuscript", "run"),
    preview=lazy("shrimpbayes.report", "previews", "show_fits"),
)
