"""Fonts: the strokes that each character lights."""

from dataclasses import dataclass

from .model import Glass

DEGREE_CODE = 127  # The degree sign takes the place of DEL, so that a font has 128 glyphs.
# AN202's patterns have an eighth bit that lights nothing but that `putchar` returns. Its inverse
# is kept in a stroke that no 7-segment digit has.
AN202_SPARE_BIT = 1 << 15


@dataclass(frozen=True)
class Font:
    name: str
    narrow: tuple[int, ...]  # 128 words of Stroke bits, for 7-segment digits.
    wide: tuple[int, ...]  # The same for 14-segment digits.


def font_for(glass: Glass, name: str) -> Font:
    """The named font with the glass's own glyphs laid over it."""
    raise NotImplementedError
