"""Drawing on the user's own axes, in the user's colours. `style.finish` leaves their fonts."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgba
from matplotlib.text import Text

from shrimpbayes.report import style

Draw = TypeVar("Draw", bound=Callable[..., Any])
_PROPERTIES = ("color", "facecolor", "edgecolor", "markerfacecolor", "markeredgecolor")


class _Palette(dict[str, Any]):
    """Each of our colours becomes the next in the axes' own cycle, when it is first met."""

    def __init__(self, ax: Axes) -> None:
        super().__init__({"#000000": mpl.rcParams["text.color"]})
        self.ax = ax

    def __missing__(self, ours: str) -> Any:
        if ours.upper() not in style.COLOURS:
            return ours
        (line,) = self.ax.plot([], [], scalex=False, scaley=False)
        line.remove()
        self[ours] = line.get_color()
        return self[ours]


def _recolour(artist: Any, palette: _Palette) -> None:
    by_property = {
        name: mpl.colors.to_rgba_array(getattr(artist, f"get_{name}")())
        for name in _PROPERTIES
        if hasattr(artist, f"get_{name}") and hasattr(artist, f"set_{name}")
    }
    for name, colours in by_property.items():
        new = [to_rgba(palette[to_hex(colour)], colour[3]) for colour in colours]
        if new and new != list(map(tuple, colours)):
            getattr(artist, f"set_{name}")(new[0] if len(new) == 1 else new)


def in_users_style(draw: Draw) -> Draw:
    @wraps(draw)
    def drawn(*arguments: Any, **options: Any) -> Any:
        ax = options.get("ax")
        if not isinstance(ax, Axes) or style.is_own(ax):
            return draw(*arguments, **options)
        before = set(ax.get_children())
        result = draw(*arguments, **options)
        palette = _Palette(ax)
        for artist in [child for child in ax.get_children() if child not in before]:
            if isinstance(artist, Text):
                artist.set_fontsize("small")
            for handle in getattr(artist, "legend_handles", [artist]):
                _recolour(handle, palette)
        return result

    return cast(Draw, drawn)
