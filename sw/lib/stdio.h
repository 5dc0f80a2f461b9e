/* Characters on the glass. Public. */
#ifndef STDIO_H
#define STDIO_H

/* Moves the text row left, puts the character at its right, and commits. Newline clears the row.
 * With the an202 font, a byte from 128 up is a raw pattern (bits 0 to 6 are A to G, low is lit),
 * and the result is the pattern, or a space where that is 0xFF. Otherwise it is the character.
 * A program may define its own, to send printf elsewhere. */
int putchar(int character);

/* %d %i %u %x %X %o %c %s %%, with the flags - 0 +, a width or *, and l or h. */
int printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
