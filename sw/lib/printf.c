#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#include "stdio.h"

typedef struct {
    int width;
    bool left, zeros;
    char sign;
} field;

static int repeat(char character, int count)
{
    for (int i = 0; i < count; i++)
        putchar(character);
    return count > 0 ? count : 0;
}

static int put_field(field f, const char *text, int length)
{
    int spare = f.width - length - (f.sign != 0);
    int written = length + repeat(' ', f.left || f.zeros ? 0 : spare);
    written += repeat(f.sign, f.sign != 0);
    written += repeat('0', f.zeros && !f.left ? spare : 0);
    for (int i = 0; i < length; i++)
        putchar((unsigned char)text[i]);
    return written + repeat(' ', f.left ? spare : 0);
}

static int put_number(field f, uint32_t value, char conversion)
{
    uint32_t base = conversion == 'o' ? 8 : conversion == 'x' || conversion == 'X' ? 16 : 10;
    char digits[11], *end = digits + sizeof digits, *first = end;
    do {
        uint32_t digit = value % base;
        *--first = (char)(digit + (digit < 10 ? '0' : conversion == 'X' ? 'A' - 10 : 'a' - 10));
        value /= base;
    } while (value);
    return put_field(f, first, end - first);
}

static field read_field(const char **format, va_list *arguments)
{
    field f = {0};
    for (;; ++*format) {
        char c = **format;
        if (c == '-')
            f.left = true;
        else if (c == '+')
            f.sign = '+';
        else if (c == '0' && !f.width)
            f.zeros = true;
        else if (c >= '0' && c <= '9')
            f.width = 10 * f.width + c - '0';
        else if (c == '*')
            f.width = va_arg(*arguments, int);
        else if (c != 'l' && c != 'h')
            break;
    }
    if (f.width < 0)
        f.left = true, f.width = -f.width;
    return f;
}

/* The count of characters written, or -1 for a conversion that this printf lacks. */
static int convert(field f, char conversion, va_list *arguments)
{
    if (conversion == 'd' || conversion == 'i') {
        int32_t value = va_arg(*arguments, int32_t);
        if (value < 0)
            f.sign = '-';
        return put_number(f, value < 0 ? -(uint32_t)value : (uint32_t)value, conversion);
    }
    f.sign = 0;
    if (conversion == 'u' || conversion == 'x' || conversion == 'X' || conversion == 'o')
        return put_number(f, va_arg(*arguments, uint32_t), conversion);
    if (conversion == 'c' || conversion == '%') {
        char character = conversion == 'c' ? (char)va_arg(*arguments, int) : '%';
        return put_field(f, &character, 1);
    }
    if (conversion != 's')
        return -1;
    const char *text = va_arg(*arguments, const char *);
    int length = 0;
    while (text[length])
        length++;
    return put_field(f, text, length);
}

int printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int written = 0;
    for (; *format; format++) {
        if (*format != '%') {
            written += repeat(*format, 1);
            continue;
        }
        format++;
        field f = read_field(&format, &arguments);
        int count = convert(f, *format, &arguments);
        if (count < 0) { /* The arguments that follow can no longer be found. */
            putchar('?');
            written = -1;
            break;
        }
        written += count;
    }
    va_end(arguments);
    return written;
}
