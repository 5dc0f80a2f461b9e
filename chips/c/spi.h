/* The SPI master, at 250 kHz: slow enough for CMOS of the 1980s at any supply. */
#ifndef SPI_H
#define SPI_H

#include "soc.h"

enum { SPI_HZ = 250000 };

static inline void spi_start(void) { SPI_QUARTER = CLOCK_HZ / (4 * SPI_HZ) - 1; }

/* Returns once the byte has left. */
static inline void spi_send(uint8_t byte)
{
    SPI_SEND = byte;
    while (SPI_BUSY) {}
}

#endif
