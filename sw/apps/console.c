/* Shows each line that arrives on the serial port. {NAME} lights an element, {{ is a brace, and a
 * tab starts the next row. Lines that come faster than they can be drawn give way to the newest. */
#include "board.h"
#include "lcd.h"

enum { LONGEST_LINE = CONSOLE_LONGEST_LINE, DELETE = 0x7F };
enum { PAUSE_US = 1000 * CONSOLE_PAUSE_MS, STEP_US = 1000 * CONSOLE_STEP_MS };
/* The library's problems, and the console's own. Bit n is answered by answers[n]. */
enum { NO_DIGITS = LCD_TOO_LONG, NO_ELEMENT = 16, NO_ROW = 32, CUT = 64, LOST = 128 };

static const char *const answers[] = {
    "text on glass that has no digits",
    "a character that the font lacks",
    "a character on a digit whose strokes are missing or tied",
    "a dot or colon at a position that has none",
    "an element that the pin table does not name",
    "more rows than the glass has",
    "the end of so long a line",
    "bytes that came too fast",
};

typedef struct {
    char text[LONGEST_LINE + 1];
    unsigned length, problems;
} line;

static line lines[3];
static line *arriving = &lines[0], *waiting = &lines[1], *showing = &lines[2];
static bool line_waits;
static uint16_t named[LCDGLASS_WORD_COUNT];
static unsigned to_answer;

static void exchange(line **a, line **b)
{
    line *other = *a;
    *a = *b;
    *b = other;
}

static void take(int byte)
{
    static int previous;
    if (byte == UART_LOST) {
        to_answer |= LOST;
    } else if (byte == '\r' || (byte == '\n' && previous != '\r')) {
        arriving->text[arriving->length] = 0;
        exchange(&arriving, &waiting);
        arriving->length = arriving->problems = 0;
        line_waits = true;
    } else if (byte == '\b' || byte == DELETE) {
        while (arriving->length && (arriving->text[--arriving->length] & 0xC0) == 0x80) {}
    } else if (byte != '\n' && arriving->length < LONGEST_LINE) {
        arriving->text[arriving->length++] = byte ? (char)byte : 1;
    } else if (byte != '\n') {
        arriving->problems = CUT;
    }
    previous = byte;
}

/* Never waits, and is called between all slow jobs, so that the receive queue cannot fill. */
static void serve_uart(void)
{
    static const char *parts[3] = {"", "", ""};
    static unsigned part = 2;
    for (int byte; (byte = uart_get()) != UART_NOTHING;)
        take(byte);
    if (UART_BUSY)
        return;
    if (*parts[part]) {
        uart_put(*parts[part]++);
    } else if (part < 2) {
        part++;
    } else if (to_answer) {
        unsigned problem = (unsigned)__builtin_ctz(to_answer);
        to_answer &= to_answer - 1;
        parts[0] = "cannot show ", parts[1] = answers[problem], parts[2] = "\r\n";
        part = 0;
    }
}

static void report(unsigned problems)
{
    to_answer |= problems & ~showing->problems;
    showing->problems |= problems;
}

/* Takes each {NAME} out of the line and into `named`, and ends each row with a zero. */
static void parse(void)
{
    char *to = showing->text;
    for (unsigned word = 0; word < LCDGLASS_WORD_COUNT; word++)
        named[word] = 0;
    for (const char *from = showing->text; *from; from++) {
        const char *end = from + 1;
        if (*from == '{' && *end == '{')
            from++;
        else if (*from == '{')
            while (*end && *end != '{' && *end != '}')
                end++;
        if (*end == '}' && end > from + 1) {
            lcd_element element = lcd_find(from + 1, (unsigned)(end - from - 1));
            named[element >> 16] |= (uint16_t)element;
            report(element ? 0 : NO_ELEMENT);
            from = end;
            serve_uart();
        } else {
            *to++ = *from == '\t' ? 0 : *from;
        }
    }
    *to = 0;
    showing->length = (unsigned)(to - showing->text);
}

/* Scrolls each row that has more to show by one digit. Returns whether any still has. */
static bool draw(bool from_start)
{
    static uint8_t skips[LCDGLASS_ROW_COUNT + 1];
    const char *text = showing->text, *end = text + showing->length;
    bool more = false;
    lcd_clear();
    for (unsigned row = 0; text <= end; row++) {
        if (!lcd_row_digits(row)) {
            report(text == end ? 0 : row ? NO_ROW : NO_DIGITS);
            break;
        }
        if (from_start)
            skips[row] = 0;
        unsigned problems = lcd_row_text(row, text, skips[row]);
        if (problems & LCD_TOO_LONG)
            skips[row]++, more = true;
        report(problems & ~LCD_TOO_LONG);
        while (*text++) {}
        serve_uart();
    }
    for (unsigned word = 0; word < LCDGLASS_WORD_COUNT; word++)
        LCDGLASS_PICTURE(word) |= named[word];
    lcd_commit();
    return more;
}

int main(void)
{
    bool scrolls = false, more = false;
    uint32_t next_step = 0;
    for (;;) {
        serve_uart();
        if (line_waits) {
            line_waits = false;
            exchange(&waiting, &showing);
            to_answer |= showing->problems;
            parse();
            scrolls = more = draw(true);
            next_step = now_us() + PAUSE_US;
        } else if (scrolls && has_passed(next_step)) {
            bool from_start = !more;
            more = draw(from_start);
            next_step += from_start || !more ? PAUSE_US : STEP_US;
        }
    }
}
