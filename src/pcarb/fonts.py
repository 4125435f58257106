"""Users' names in figures, in whichever installed font has their letters."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from pcarb.problem.errors import warn

_LISTED = 8


@dataclass(frozen=True)
class FontChoice:
    """The font `families` for a figure, and the `codes` for letters that none of them has."""

    families: list[str]
    codes: dict[int, str]

    def legible(self, text: str) -> str:
        return text.translate(self.codes)


def fonts_for(texts: Iterable[str]) -> FontChoice:
    """Warns once if some letters cannot be drawn."""
    families = list(mpl.rcParams["font.family"])
    missing = set("".join(texts)) - {"\n"}
    for family in families:
        missing = _lacking(font_manager.FontProperties(family=[family]), missing)
    for family in sorted(
        {font.name for font in font_manager.fontManager.ttflist if _is_plain(font)}
    ):
        if (
            missing
            and (left := _lacking(font_manager.FontProperties(family=[family]), missing)) != missing
        ):
            families, missing = [*families, family], left
    if missing:
        some = " ".join(map(repr, sorted(missing)[:_LISTED]))
        some += " ..." if len(missing) > _LISTED else ""
        warn(
            f"no installed font has {some}, so the figure shows such letters by their codes. "
            "Install a font that has them, such as Noto Sans"
        )
    return FontChoice(families, {ord(letter): f"[U+{ord(letter):04X}]" for letter in missing})


def _is_plain(font: font_manager.FontEntry) -> bool:
    """Not one of the fonts for formulas or placeholders that come with matplotlib."""
    bundled = font.fname.startswith(mpl.get_data_path())
    return font.style == "normal" and font.weight == 400 and not bundled


def _lacking(font: font_manager.FontProperties, letters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError, ValueError):
        face: FT2Font = font_manager.get_font(font_manager.findfont(font))
        known = face.get_charmap()
        return {letter for letter in letters if ord(letter) not in known}
    return letters
