/* Time, the serial port and the button. Public. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

#include "soc.h"

static inline uint32_t now_us(void) { return TIMER_MICROSECONDS; }
/* Right across the timer's wrap, for deadlines up to 35 minutes away. */
static inline bool has_passed(uint32_t deadline_us) { return (int32_t)(now_us() - deadline_us) >= 0; }
void wait_us(uint32_t microseconds); /* At least so long. */
void wait_ms(uint32_t milliseconds);

enum { UART_NOTHING = -1, UART_LOST = -2 };
/* The next byte, UART_NOTHING, or UART_LOST once after the queue of 511 bytes has overflowed. */
int uart_get(void);
void uart_put(char byte);
void uart_print(const char *text);

static inline bool button_pressed(void) { return BUTTON_PRESSED; }

/* Lets the core's interrupt call `__attribute__((interrupt)) void trap_handler(void)`. */
static inline void interrupts_on(void)
{
    __asm__ volatile("csrs mie, %0\n csrsi mstatus, 8" : : "r"(1u << 11));
}

#endif
