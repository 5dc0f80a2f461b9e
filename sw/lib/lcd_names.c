/* Elements by their names in the pin table. */
#include "lcd.h"

/* Public to the linker only: the build gives this table RAM of its own if it must. */
const char lcd_names[] = LCDGLASS_NAMES;

static unsigned upper(char letter)
{
    return (uint8_t)(letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter);
}

static lcd_element find(const char *name, unsigned length, bool any_case)
{
    lcd_element word = 0;
    for (const char *at = lcd_names; *at; at++) {
        if (*at == LCDGLASS_NEXT_WORD) {
            word += 1u << 16;
            continue;
        }
        const char *start = at;
        while ((uint8_t)*at > LCDGLASS_NEXT_WORD)
            at++;
        if ((unsigned)(at - start) != length)
            continue;
        unsigned same = 0;
        while (same < length && (start[same] == name[same] ||
                                 (any_case && upper(start[same]) == upper(name[same]))))
            same++;
        if (same == length) {
            lcd_element found = word | 1u << (*at - 1);
            static const lcd_element ties[] = LCDGLASS_TIES;
            for (const lcd_element *tie = ties; *tie; tie++)
                if ((*tie ^ found) >> 16 == 0 && (*tie & found & 0xFFFF))
                    return *tie;
            return found;
        }
    }
    return 0;
}

lcd_element lcd_find(const char *name, unsigned length)
{
    /* Only names of one or two characters can differ by case alone, as m and M do. */
    unsigned characters = 0;
    for (unsigned i = 0; i < length; i++)
        characters += (name[i] & 0xC0) != 0x80;
    lcd_element exact = characters <= 2 ? find(name, length, false) : 0;
    return exact ? exact : find(name, length, true);
}
