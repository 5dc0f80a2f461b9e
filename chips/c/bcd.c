/* Three LED digits, scanned through one 4511 BCD decoder. */
#include "board.h"
#include "display.h"
#include "text.h"

enum { DIGITS = 3, UNITS = 1 << 4 }; /* GPIO 0 to 3 are the code; 4 to 6 select a digit. */
enum { DIGIT_US = 1000, SETTLE_US = 2 };

void display_start(void) {}

void display_show(uint32_t milliseconds)
{
    static uint32_t number;
    if (text_is_new())
        number = text_bcd(DIGITS);
    uint32_t end = now_us() + 1000 * milliseconds;
    do {
        for (unsigned i = 0; i < DIGITS; i++) {
            uint32_t code = number >> 4 * i & 0xF;
            GPIO_OUT = code;
            wait_us(SETTLE_US);
            GPIO_OUT = code | UNITS << i;
            wait_us(DIGIT_US);
            GPIO_OUT = code;
            wait_us(SETTLE_US);
        }
    } while (!has_passed(end));
}
