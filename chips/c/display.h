/* What every chip's driver gives its app. Text gets there through putchar, and so printf. */
#ifndef DISPLAY_H
#define DISPLAY_H

#include <stdint.h>

void display_start(void);
/* Shows what was printed since the last newline, and returns after at least so long.
 * A display that the CPU must scan is dark, with no voltage on it, outside this call. */
void display_show(uint32_t milliseconds);

#endif
