"""Save the drawing of a plan."""

from pathlib import Path
from typing import Any

from pcarb.formats.solutions.plan import Plan
from pcarb.formats.text import errors_naming, replacing

_DOTS_PER_INCH = 130
_MOST_DOTS = 12_000


def is_picture(path: Path) -> bool:
    return path.suffix.lower() in (".png", ".svg", ".pdf")


def save_picture(plan: Plan, path: Path, view: str | None = None) -> None:
    from pcarb.drawing.figure import draw  # after the solve, whose memory it would count towards

    save_figure(draw(plan.instance, plan.solution, view=view), path)


def save_figure(figure: Any, path: Path) -> None:
    with errors_naming(path), replacing(path) as scratch:
        dots = min(_DOTS_PER_INCH, _MOST_DOTS / max(figure.get_size_inches()))
        figure.savefig(scratch, format=path.suffix[1:].lower(), dpi=dots)
