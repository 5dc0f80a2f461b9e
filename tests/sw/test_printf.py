"""printf on the CPU, against Python's formatting."""

from lcdglass.glass import load_display
from support.soc import program, watch

TO_UART = "int putchar(int c) { uart_put((char)c); return c; }\n"
CASES = [
    ("%d %i", 0, -2147483648),
    ("%u %x %X %o", 4294967295, 0xBEEF, 0xBEEF, 8),
    ("[%5d] [%-5d] [%05d] [%+d]", -42, 42, -42, 7),
    ("[%*d] [%*d]", 4, 1, -4, 2),
    ("[%c] [%3s] [%-3s] [%s] 100%%", ord("x"), "a", "b", ""),
    ("[%2d] [%010x]", 12345, 255),
]


def literal(value):
    if isinstance(value, str):
        return f'"{value}"'
    return f"(int){value}" if value < 0 else f"{value}u" if value >> 31 else str(value)


def test_conversions_and_counts(tmp_path):
    calls = "".join(f'printf("=%d\\n", printf({", ".join(map(literal, c))}));' for c in CASES)
    calls += 'printf("=%d\\n", printf("a%fb", 1.0));'
    firmware = program(tmp_path, load_display(), f"{TO_UART}int main(void) {{ {calls} }}")
    expected = [f"{form % tuple(values)}={len(form % tuple(values))}" for form, *values in CASES]
    assert watch(firmware, 0.2).uart.decode().splitlines() == [*expected, "a?=-1"]


def test_the_compilers_runtime(tmp_path):
    source = f"""#include <string.h>\n{TO_UART}int main(void) {{
        static char text[8];
        volatile int64_t big = 600000000000, divisor = -7000;
        memset(text, '-', 7);
        memcpy(text, "abc", 3);
        memmove(text + 1, text, 3);
        printf("%s %u %d %d", text, strlen(text), memcmp(text, "ab", 2) < 0, (int)(big / divisor));
    }}"""
    assert watch(program(tmp_path, load_display(), source), 0.03).uart == b"aabc--- 7 1 -85714285"
