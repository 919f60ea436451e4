"""Equations as SVG."""

import re
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import ziafont
import ziamath
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from noto_cjk_sans_otc import FONT_PATH
from ziamath.mathfont import MathFont
from ziamath.zmath import loadedfonts

from beamproof.basics.errors import InputError

FONT = "beamproof"
SIMPLIFIED_CHINESE = 2  # its place in the collection


class _Font(MathFont):
    """The library's font of mathematics, which takes what it lacks from the report's Chinese font."""

    def __init__(self) -> None:
        super().__init__(str(loadedfonts["default"].fname))
        self.lacking: list[str] = []

    def findglyph(self, char: str, variant: Any) -> Any:
        glyph = super().findglyph(char, variant)
        if glyph.index or not char.isprintable():
            return glyph
        if chinese := _font_of(char):
            return chinese.glyph(char)
        self.lacking.append(char)
        return glyph


_font = cache(_Font)


@cache
def _chinese() -> TTFont:
    return TTFont(FONT_PATH, fontNumber=SIMPLIFIED_CHINESE, lazy=True)


@cache
def _font_of(char: str) -> ziafont.Font | None:
    """A TrueType font of this character alone, since the library cannot read the kind that Chinese fonts come in."""
    name = _chinese().getBestCmap().get(ord(char))
    if name is None:
        return None
    outline, pen, font = _chinese().getGlyphSet()[name], TTGlyphPen(None), FontBuilder(1000)
    outline.draw(Cu2QuPen(pen, max_err=1))
    font.setupGlyphOrder([".notdef", name])
    font.setupCharacterMap({ord(char): name})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), name: pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (0, 0), name: (outline.width, outline.lsb)})
    font.setupHorizontalHeader(ascent=880, descent=-120)
    font.setupNameTable({"familyName": name, "fullName": name})
    with tempfile.TemporaryDirectory() as folder:
        font.save(path := Path(folder) / f"{name}.ttf")
        return ziafont.Font(path)


def typeset(latex: str) -> tuple[str, str]:
    """The SVG, and the characters that no font has."""
    font = loadedfonts[FONT] = _font()
    font.lacking, ziamath.config.precision = [], 2
    try:
        svg = ziamath.Latex(latex, size=10.5, inline=False, font=FONT).svg()
    except Exception as error:
        raise InputError(
            f"The equation '{latex}' cannot be typeset ({error!r}). Correct its LaTeX in the method's file."
        ) from None
    return re.sub(r'\b(width|height)="([\d.]+)"', r'\1="\2pt"', svg, count=2), "".join(dict.fromkeys(font.lacking))
