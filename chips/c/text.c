#include "text.h"

#include <stdio.h>

enum { KEPT = 128, UTF8_DEGREE = 0xC2B0 };

static uint8_t ring[KEPT];
static unsigned length;
static bool seen;

int putchar(int character)
{
    static uint16_t last_two;
    uint8_t byte = (uint8_t)character;
    last_two = (uint16_t)(last_two << 8 | byte);
    if (byte == '\n' || byte == '\r')
        length = 0;
    else if (last_two == UTF8_DEGREE)
        ring[(length - 1) % KEPT] = TEXT_DEGREE;
    else if ((byte & 0xC0) != 0x80) /* One place for each UTF-8 sequence. */
        ring[length++ % KEPT] = byte >= ' ' && byte <= '~' ? byte : ' ';
    seen = false;
    return byte;
}

static uint8_t from_right(unsigned place)
{
    return place < length ? ring[(length - 1 - place) % KEPT] : ' ';
}

bool text_is_new(void)
{
    bool is_new = !seen;
    seen = true;
    return is_new;
}

void text_characters(uint8_t *characters, unsigned count)
{
    unsigned shown = length < count ? length : count;
    for (unsigned i = 0; i < count; i++)
        characters[i] = i < shown ? from_right(shown - 1 - i) : ' ';
}

void text_digits(uint8_t *digits, unsigned count)
{
    for (unsigned i = 0, place = 0; i < count; i++) {
        digits[i] = 0;
        if (from_right(place) == '.')
            digits[i] = TEXT_DOT, place++;
        digits[i] |= from_right(place) == '.' ? ' ' : from_right(place++);
    }
}

uint32_t text_bcd(unsigned count)
{
    uint32_t bcd = ~0u;
    unsigned figures = 0;
    if (length > KEPT)
        return bcd;
    for (unsigned i = 0; i < length; i++) {
        unsigned digit = ring[i] - (unsigned)'0';
        if (digit <= 9) {
            bcd = bcd << 4 | digit;
            figures += figures || digit;
        } else if (ring[i] != ' ' || bcd != ~0u) {
            return ~0u;
        }
    }
    return figures > count ? 0x99999999 : bcd;
}
