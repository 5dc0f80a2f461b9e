/* Every chip's app: greet, then count, until the serial port brings lines to show instead. */
#include <stdio.h>

#include "board.h"
#include "display.h"

#ifndef START
#define START 0
#endif
#ifndef STEP_MS
#define STEP_MS 500
#endif

enum { POLL_MS = 20, LONGEST_LINE = 255 };

/* The newest whole line since the last call, if there is one. */
static const char *typed_line(void)
{
    static char lines[2][LONGEST_LINE + 1];
    static unsigned filling, length;
    static int previous;
    const char *whole = 0;
    for (int byte; (byte = uart_get()) != UART_NOTHING; previous = byte) {
        if (byte == '\r' || (byte == '\n' && previous != '\r')) {
            lines[filling][length] = 0;
            whole = lines[filling];
            filling ^= 1;
            length = 0;
        } else if (byte > 0 && byte != '\n' && length < LONGEST_LINE) {
            lines[filling][length++] = (char)byte;
        }
    }
    return whole;
}

int main(void)
{
    display_start();
    printf("%s", GREETING);
    bool counting = true;
    uint32_t next = now_us() + 1000 * STEP_MS;
    for (unsigned count = START;;) {
        display_show(POLL_MS);
        const char *line = typed_line();
        if (line) {
            printf("\n%s", line);
            counting = false;
        } else if (counting && has_passed(next)) {
            printf("\n%u", count++);
            next += 1000 * STEP_MS;
        }
    }
}
