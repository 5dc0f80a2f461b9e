/* Elements, commit and the drive's settings. */
#include "lcd.h"

static bool power_chosen;
static unsigned contrast = LCDGLASS_CONTRAST;
static int32_t full_step = LCDGLASS_FULL_STEP; /* Ticks in a step with no dead time. */

void lcd_clear(void)
{
    for (unsigned word = 0; word < LCDGLASS_WORD_COUNT; word++)
        LCDGLASS_PICTURE(word) = LCDGLASS_BLINK(word) = 0;
}

static void change(volatile uint32_t *word, uint32_t bits, bool set)
{
    *word = set ? *word | bits : *word & ~bits;
}

void lcd_set(lcd_element element, bool lit)
{
    if (element >> 16 < LCDGLASS_WORD_COUNT)
        change(&LCDGLASS_PICTURE(element >> 16), element & 0xFFFF, lit);
}

void lcd_blink(lcd_element element, bool blinking)
{
    if (element >> 16 < LCDGLASS_WORD_COUNT)
        change(&LCDGLASS_BLINK(element >> 16), element & 0xFFFF, blinking);
}

void lcd_commit(void)
{
    LCDGLASS_COMMIT = 1;
    if (!power_chosen)
        lcd_power(true);
}

void lcd_power(bool on)
{
    power_chosen = true;
    change(&LCDGLASS_CONTROL, LCDGLASS_CONTROL_ON, on);
}

void lcd_wait_frame(void)
{
    LCDGLASS_STATUS = LCDGLASS_STATUS_FRAME;
    while (!(LCDGLASS_STATUS & LCDGLASS_STATUS_FRAME)) {}
}

/* What the steps give up goes to the rests, so contrast never moves the frame rate. */
static bool set_counts(unsigned percent, int32_t full)
{
    const int32_t overhead = LCDGLASS_OVERHEAD_TICKS;
    const int32_t steps_per_rest = LCDGLASS_STEP_COUNT / LCDGLASS_REST_COUNT;
    int32_t step = ((full - LCDGLASS_SHORTEST_REST) * (int32_t)percent + 50) / 100;
    while (step < full && (full - step) * steps_per_rest <= overhead)
        step--; /* A rest, too, must outlast the overhead. */
    if (step < overhead)
        return false;
    LCDGLASS_STEP = (uint32_t)(step - overhead);
    LCDGLASS_REST = step < full ? (uint32_t)((full - step) * steps_per_rest - overhead) : 0;
    contrast = percent;
    full_step = full;
    return true;
}

bool lcd_contrast(unsigned percent)
{
    return percent <= 100 && set_counts(percent, full_step);
}

bool lcd_frame_rate(unsigned hertz)
{
    const uint32_t step_at_1_hz = LCDGLASS_TICK_HZ / LCDGLASS_STEP_COUNT;
    return hertz >= LCDGLASS_SLOWEST_RATE && hertz <= LCDGLASS_FASTEST_RATE &&
           set_counts(contrast, (int32_t)((step_at_1_hz + hertz / 2) / hertz));
}
