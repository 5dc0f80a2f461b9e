/* Text and numbers. */
#include "lcd_font.h"

enum { UNKNOWN = 1 }; /* A control code, which every font leaves blank. */

static const uint8_t row_starts[] = LCDGLASS_ROW_STARTS;
static const uint16_t present[] = LCDGLASS_PRESENT;
static const lcd_element ties[] = LCDGLASS_TIES;

/* The font's code for the next character. Bytes that are not UTF-8 are taken one at a time. */
static unsigned next_code(const char **text)
{
    uint32_t point = (uint8_t)*(*text)++;
    if (point < LCDGLASS_DEGREE)
        return point;
    if (point >= 0xC2) {
        unsigned more = point >= 0xF0 ? 3 : point >= 0xE0 ? 2 : 1;
        point &= 0x3Fu >> more;
        for (; more && (**text & 0xC0) == 0x80; more--)
            point = point << 6 | (*(*text)++ & 0x3F);
        if (more)
            return UNKNOWN;
    }
    if (point == 0xB0 || point == 0xBA || point == 0x2DA) /* Degree, and its two look-alikes. */
        return LCDGLASS_DEGREE;
    if (point == 0x2212 || (point >= 0x2010 && point <= 0x2015)) /* Minus, hyphens, dashes. */
        return '-';
    return point == 0xA0 ? ' ' : UNKNOWN;
}

/* What the next digit holds: a code, with LCD_MARKS bits above it. */
static uint32_t next_cell(const char **text)
{
    uint32_t cell = lcd_mark((uint8_t)**text) ? ' ' : next_code(text);
    for (uint32_t mark; (mark = lcd_mark((uint8_t)**text) & ~cell); ++*text)
        cell |= mark;
    return cell;
}

static unsigned put_cell(unsigned digit, uint32_t cell)
{
    uint32_t wanted = lcd_glyph(digit, cell & ~LCD_MARKS) | (cell & LCD_MARKS);
    uint32_t shown = wanted & present[digit];
    LCDGLASS_PICTURE(digit) = shown;
    for (const lcd_element *tie = ties; *tie; tie++)
        if (*tie >> 16 == digit && *tie & shown)
            shown |= *tie & 0xFFFF;
    uint32_t wrong = wanted ^ shown;
    return (wrong & LCD_MARKS ? LCD_NO_DOT : 0) | (wrong & ~LCD_MARKS ? LCD_NO_STROKE : 0);
}

unsigned lcd_row_digits(unsigned row)
{
    return row < sizeof row_starts - 1 ? (unsigned)(row_starts[row + 1] - row_starts[row]) : 0;
}

unsigned lcd_row_text(unsigned row, const char *text, unsigned skip)
{
    unsigned digits = lcd_row_digits(row), cells = 0, problems = 0;
    if (!digits)
        return *text ? LCD_TOO_LONG : 0;
    unsigned digit = row_starts[row], end = digit + digits;
    const char *shown = "";
    while (*text) {
        if (cells++ == skip)
            shown = text;
        unsigned code = next_cell(&text) & ~LCD_MARKS;
        if (code != ' ' && !lcd_glyph(digit, code))
            problems |= LCD_NO_GLYPH;
    }
    for (unsigned filled = cells > skip ? cells - skip : 0; filled < digits; filled++)
        LCDGLASS_PICTURE(digit++) = 0;
    while (digit < end)
        problems |= put_cell(digit++, next_cell(&shown));
    return problems | (*shown ? LCD_TOO_LONG : 0);
}

unsigned lcd_text(const char *text)
{
    return lcd_row_text(0, text, 0);
}

unsigned lcd_row_number(unsigned row, int32_t value, unsigned decimals)
{
    char text[LCDGLASS_DIGIT_COUNT + sizeof "-2147483648."], *first = text + sizeof text;
    unsigned digits = lcd_row_digits(row), problems = LCD_TOO_LONG;
    if (decimals < digits) {
        uint32_t rest = value < 0 ? -(uint32_t)value : (uint32_t)value;
        *--first = 0;
        for (unsigned place = 0; rest || place <= decimals; place++, rest /= 10) {
            if (decimals && place == decimals)
                *--first = '.';
            *--first = (char)('0' + rest % 10);
        }
        if (value < 0)
            *--first = '-';
        problems = decimals && !lcd_mark('.') ? LCD_NO_DOT : lcd_row_text(row, first, 0);
    }
    for (unsigned i = 0; problems && i < digits; i++)
        put_cell(row_starts[row] + i, '-');
    return problems;
}

unsigned lcd_number(int32_t value, unsigned decimals)
{
    return lcd_row_number(0, value, decimals);
}
