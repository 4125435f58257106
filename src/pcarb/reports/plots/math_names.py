"""Models' names with mathematics, in figures in which all other text is drawn as it is typed."""

import re
from collections.abc import Iterable

from matplotlib.artist import Artist
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from pcarb.problem.errors import warn
from pcarb.reports.options import ReportOptions

# Mathematics that takes no room, by which a label with such a name is known.
MATH_MARK = r"$\hspace{0}$"


def math_names(models: Iterable[str], options: ReportOptions) -> dict[str, str]:
    """Of those that have a name in LaTeX which Matplotlib can draw."""
    names = {}
    for model in models:
        latex, rest = options.in_latex(model)
        if latex and _can_be_drawn(latex):
            names[model] = MATH_MARK + latex + rest.replace("$", r"\$")
        elif latex:
            warn(f"figures call {model!r} by its plain name, since they cannot draw {latex}")
    return names


def typeset_math(drawing: Artist) -> None:
    for text in drawing.findobj(Text):
        if MATH_MARK in text.get_text():
            text.set_parse_math(True)


def _can_be_drawn(latex: str) -> bool:
    """Outside the dollars, it would print a command as its letters."""
    try:
        MathTextParser("path").parse(latex)
    except ValueError:
        return False
    return not re.search(r"[\\{}$]", re.sub(r"\$.+?\$", "", latex))
