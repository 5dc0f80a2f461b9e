/* The same rules as the core's text host, on the CPU. */
#include "lcd_font.h"
#include "stdio.h"

enum { DIGITS = LCDGLASS_TEXT_DIGITS, RAW = 0x80, UTF8_DEGREE_FIRST = 0xC2, UTF8_DEGREE_LAST = 0xB0 };

/* Codes, not strokes, because a character may move through both kinds of digit. */
static struct {
    uint8_t code; /* From RAW up, an AN202 pattern. */
    uint16_t marks;
} row[DIGITS + 1]; /* Entry 0 has just left the glass. */

static uint32_t strokes(unsigned digit, unsigned code)
{
    if (code < RAW)
        return lcd_glyph(digit, code);
    uint32_t lit = ~code & (RAW - 1);
    return lit & LCDGLASS_PICTURE_G ? lit | LCDGLASS_PICTURE_G2 : lit;
}

static void enter(unsigned code, uint32_t mark)
{
    if (mark && !(row[DIGITS].marks & mark)) {
        row[DIGITS].marks |= (uint16_t)mark;
        return;
    }
    for (int i = 0; i < DIGITS; i++)
        row[i] = row[i + 1];
    row[DIGITS].code = mark ? 0 : (uint8_t)code;
    row[DIGITS].marks = (uint16_t)mark;
}

static int an202_result(unsigned byte)
{
    if (byte < RAW && byte != '\n') {
        uint32_t glyph = LCDGLASS_FONT7(byte);
        byte = (~glyph & (RAW - 1)) | (glyph & LCDGLASS_AN202_SPARE ? 0 : RAW);
    }
    return byte == 0xFF ? ' ' : (int)byte;
}

__attribute__((weak)) int putchar(int character)
{
    unsigned byte = (uint8_t)character;
    if (byte == '\n' || (byte == '\r' && !LCDGLASS_AN202_FONT)) {
        for (int i = 0; i <= DIGITS; i++)
            row[i].code = 0, row[i].marks = 0;
    } else if (LCDGLASS_AN202_FONT || byte < LCDGLASS_DEGREE) {
        enter(byte, lcd_mark(byte));
    } else if (byte != UTF8_DEGREE_FIRST) {
        enter(byte == UTF8_DEGREE_LAST ? LCDGLASS_DEGREE : 0, 0);
    }
    for (int i = 0; i < DIGITS; i++)
        LCDGLASS_PICTURE(i) = strokes(i, row[i + 1].code) | row[i + 1].marks;
    lcd_commit();
    return LCDGLASS_AN202_FONT ? an202_result(byte) : (int)byte;
}
