import matplotlib as mpl
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import shrimpbayes as sb

STYLE = {
    "font.family": "DejaVu Serif",
    "font.size": 15,
    "axes.prop_cycle": mpl.cycler(color=["#aa0000", "#00aa00", "#0000aa", "#aaaa00"]),
}


@pytest.mark.parametrize(
    "name", ["exploitation", "capture", "recruitment", "growth_cloud", "forest"]
)
def test_on_the_users_axes_a_figure_keeps_their_fonts_and_colours(fit, name):
    with mpl.rc_context(STYLE):
        ax = Figure().subplots()
        (users_line,) = ax.plot([0], [0], color="#0072b2")
        getattr(sb.plots, name)(sb.compare(fit) if name == "forest" else fit, ax=ax)
        texts = [ax.xaxis.label, *ax.get_xticklabels(), *ax.get_yticklabels()]
        texts += ax.get_legend().get_texts() if ax.get_legend() else []
        assert {(text.get_fontsize(), text.get_fontfamily()[0]) for text in texts} == {
            (15, "DejaVu Serif")
        }
    colours = {to_hex(line.get_color()) for line in ax.lines[1:]}
    assert "#aa0000" in colours
    assert colours <= {"#aa0000", "#00aa00", "#0000aa", "#aaaa00", "#000000"}
    assert users_line.get_color() == "#0072b2"
