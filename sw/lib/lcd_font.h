/* What putchar and the text functions share. Internal. */
#ifndef LCD_FONT_H
#define LCD_FONT_H

#include "lcd.h"

#define LCD_MARKS (LCDGLASS_PICTURE_DP | LCDGLASS_PICTURE_COL)

/* The strokes of a code below 128, through the core's character ROM, for this kind of digit. */
static inline uint32_t lcd_glyph(unsigned digit, unsigned code)
{
    static const uint16_t font_bits[] = LCDGLASS_FONT_BITS;
    uint32_t bits = font_bits[digit];
    return bits & (bits & LCDGLASS_PICTURE_G2 ? LCDGLASS_FONT14(code) : LCDGLASS_FONT7(code));
}

/* The dot or colon that a character stands for, or 0. Glass that has none shows a glyph. */
static inline uint32_t lcd_mark(unsigned code)
{
    uint32_t mark = code == '.' ? LCDGLASS_PICTURE_DP : code == ':' ? LCDGLASS_PICTURE_COL : 0;
    return mark & LCDGLASS_MARKS;
}

#endif
