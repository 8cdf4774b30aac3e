"""What all figures share: sizes, colours, plain text, and saving."""

import io
import warnings
from contextlib import suppress
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shrimpbayes.biology.types import Array
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.quantities import symbol

#: Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED, GREEN, _, ORANGE = COLOURS[:5]
GREY = "#666666"
PALE = "#C4C4C4"
DASHES = ("-", "--", ":", "-.")
MARKERS = "os^Dv<>"
#: One column of a journal, and two, in inches.
COLUMN = 3.5
PAGE = 7.2
SMALL = 8
_FALLBACKS = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "PingFang SC",
    "WenQuanYi Zen Hei",
    "Arial Unicode MS",
    "Noto Sans",
    "Noto Sans Thai",
    "Noto Sans Devanagari",
    "Nirmala UI",
    "Segoe UI",
)


class OwnFigure(Figure):
    """A figure that this package made, and may style. Any other is the user's."""


def is_own(ax: Axes) -> bool:
    return isinstance(ax.get_figure(root=True), OwnFigure)


def canvas(
    width: float = COLUMN,
    height: float = 2.6,
    rows: int = 1,
    columns: int = 1,
    left: float = 0.58,
    **sharing: Any,
) -> Any:
    """Axes on a figure that pyplot does not track.

    Margins are fixed, which halves the drawing time.
    """
    figure = OwnFigure(figsize=(width, height))
    margins = {
        "left": left / width,
        "right": 1 - 0.12 / width,
        "bottom": 0.48 / height,
        "top": 1 - 0.3 / height,
    }
    axes = figure.subplots(
        rows, columns, squeeze=False, gridspec_kw=margins | sharing.pop("spacing", {}), **sharing
    )
    return axes[0, 0] if rows * columns == 1 else axes


@cache
def _characters(family: str) -> frozenset[int]:
    """The code points of a font's upright face. Its slanted faces often lack whole scripts."""
    path = font_manager.findfont(font_manager.FontProperties(family=[family]))
    return frozenset(font_manager.get_font(path).get_charmap())


def _families() -> list[str]:
    """The installed font families, with the usual ones first."""
    installed = {
        font.name
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight in (400, "normal")
    }
    usual = [name for name in ("DejaVu Sans", *_FALLBACKS) if name in installed]
    # The last resort has an empty box for every character, and the rest here are for mathematics.
    others = (name for name in installed if not name.startswith(("Last Resort", "STIX", "cm")))
    return [*usual, *sorted(others, key=lambda name: ("Sans" not in name, name))]


@cache
def _add_new_fonts() -> None:
    """Tell Matplotlib of new fonts. It lists them once, when it is first used, and never again."""
    listed = {font.fname for font in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - listed):
        with suppress(OSError, RuntimeError):  # such as a font of bitmaps
            font_manager.fontManager.addfont(path)


@cache
def _font_for(character: str) -> str | None:
    if ord(character) in _characters("DejaVu Sans"):
        return "DejaVu Sans"
    _add_new_fonts()
    return next((name for name in _families() if ord(character) in _characters(name)), None)


def plain(text: str, width: int = 200) -> dict[str, Any]:
    """Text properties that show a user's words as they are.

    A character that no installed font has is written as its code point, not as an empty box.
    """
    text = _shortened(" ".join(text.split()), width)
    families = list(mpl.rcParams["font.family"])
    for character in set() if text.isascii() else dict.fromkeys(text):
        font = _font_for(character)
        if font is None:
            text = text.replace(character, f"[U+{ord(character):04X}]")
        elif font not in families:
            families.append(font)
    return {"text": text, "fontfamily": families, "parse_math": False, "usetex": False}


def plain_ticks(ax: Axes, places: Any, labels: list[str]) -> None:
    """Rows of a figure, named by users' words."""
    texts = [plain(label, 44) for label in labels]
    ax.set_yticks(places, [text["text"] for text in texts])
    for tick, text in zip(ax.get_yticklabels(), texts, strict=True):
        tick.set(**text)


def finish(ax: Axes, x: str, y: str, title: str = "") -> Axes:
    """Label the axes and give them a title. A user's axes keep their style."""
    if not is_own(ax):
        ax.set(xlabel=x, ylabel=y)
        if title and not (ax.get_title("left") or ax.get_title() or ax.get_title("right")):
            ax.set_title("").set(**plain(title, 60))
        return ax
    ax.set_xlabel(x, fontsize=SMALL + 0.5, labelpad=3)
    ax.set_ylabel(y, fontsize=SMALL + 0.5, labelpad=3)
    if title:
        room = int(ax.get_position().width * ax.get_figure(root=True).get_figwidth() * 15)  # type: ignore[union-attr]
        ax.set_title("", loc="left", fontsize=SMALL + 0.5, y=1, pad=5).set(**plain(title, room))
    ax.tick_params(labelsize=SMALL, length=2.5, pad=2)
    ax.spines[["top", "right"]].set_visible(False)
    for axis in (ax.xaxis, ax.yaxis):
        if type(axis.get_major_locator()).__name__ == "AutoLocator":
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    return ax


def legend(ax: Axes, place: Any = "upper right", **options: Any) -> None:
    """A legend of the labelled artists, whose labels may be users' words."""
    artists = [
        a for a in (*ax.lines, *ax.patches, *ax.collections) if str(a.get_label()).startswith(" ")
    ]
    box = ax.legend(
        artists,
        ["x"] * len(artists),
        loc=place,
        fontsize=SMALL - 1 if is_own(ax) else None,
        frameon=False,
        handlelength=1.6,
        labelspacing=0.25,
        **options,
    )
    for text, artist in zip(box.get_texts(), artists, strict=True):
        text.set(**plain(str(artist.get_label())[1:], 36))


def legend_label(label: str) -> dict[str, Any]:
    """Marks an artist for `legend`. The space keeps Matplotlib from hiding "_name"."""
    return {"label": " " + label}


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def title_of(fit: Fit, group: str | None = None) -> str:
    words = {"F": "females", "M": "males"}.get(group or "", group)
    return fit.name if group in (None, "all") else f"{_shortened(fit.name, 32)}, {words}"


def axis_label(fit: Fit, name: str) -> str:
    unit = fit.record.unit(name)
    return f"{symbol(name)} ({unit})" if unit else symbol(name)


def length_label(fit: Fit) -> str:
    return f"{fit.settings['measure'].capitalize()} length ({fit.settings['unit']})"


def band(
    ax: Axes,
    x: Array,
    draws: Array,
    prob: float,
    colour: str = BLUE,
    mean: bool = False,
    **line: Any,
) -> None:
    """The median of draws in rows, or their `mean`, and their interval."""
    lower, median, upper = np.quantile(draws, [(1 - prob) / 2, 0.5, (1 + prob) / 2], axis=0)
    ax.fill_between(x, lower, upper, color=colour, alpha=0.25, linewidth=0)
    ax.plot(x, draws.mean(axis=0) if mean else median, color=colour, linewidth=1.2, **line)


def histogram_heights(counts: Array) -> Array:
    """Samples' counts (sample × class) scaled to at most one, with areas that follow their sizes.

    Samples larger than the usual one are drawn as that, so that one of thousands hides no other.
    """
    animals = counts.sum(axis=1, keepdims=True)
    filled = animals[:, 0] > 0
    capped = counts / np.maximum(animals, np.median(animals[filled]))
    usual_peak = np.quantile(capped[filled].max(axis=1), 0.75)
    return np.asarray(capped / np.maximum(capped.max(axis=1, keepdims=True), usual_peak))


def date_axis(ax: Axes, ticks: int = 7) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=ticks)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    formats = ["%Y", "%b\n%Y", "%d %b\n%Y", "%H:%M", "%H:%M", "%S"]
    ax.xaxis.set_major_formatter(
        ConciseDateFormatter(
            locator, formats=formats, zero_formats=["%Y", "%b\n%Y", *formats[2:]], show_offset=False
        )
    )  # type: ignore[no-untyped-call]


def rendered(figure: Any, kind: str) -> bytes:
    """The figure as "png", "svg" or "pdf", the same on every run."""
    buffer = io.BytesIO()
    options: dict[str, Any] = {
        "svg": {"metadata": {"Date": None}},
        "pdf": {"metadata": {"CreationDate": None}},
    }.get(kind, {"pil_kwargs": {"compress_level": 2}})
    with (
        mpl.rc_context({"svg.hashsalt": "shrimpbayes", "svg.fonttype": "path"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        figure.savefig(buffer, format=kind, dpi=300, facecolor="white", **options)
    return buffer.getvalue()


def bands(prob: float) -> str:
    """A caption's sentence on what the shaded bands are."""
    return f"Bands are {prob * 100:g}% credible intervals."
