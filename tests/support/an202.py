"""What Silicon Labs' AN202 listing would put on its pins. Uses nothing of the product."""

FLOATING = 2
# Its translation table: bits 0 to 6 are A to G, and low is lit.
TRANSLATION = b"\xff" * 32 + bytes.fromhex(
    "FFCFDDFF929BFFDFC6F0FFFFDFBFEFFF40F9A4B0999202F80010F9F99EB7BC18"
    "FF0800C621060E0209F9E107C7FF48400C18AF92F841E3FF0911A406FFF0DCF7"
    "DF2003A721040E100BFB6107F9FFAB230C18AF9207E3E3FF0911A4C6F9F0BFFF"
)
# For each COM, the strokes on a digit's two pins, in the order in which they are shifted.
SHIFTED = ("-A", "BF", "CG", "DE")


class Listing:
    def __init__(self):
        self.digits = [0xFF] * 6

    def putchar(self, byte):
        if byte == ord("\n"):
            self.digits = [0xFF] * 6
            return byte
        pattern = TRANSLATION[byte] if byte < 128 else byte
        self.digits = [*self.digits[1:], pattern]
        return ord(" ") if pattern == 0xFF else pattern

    def phases(self):
        """Eight rows of COM1 to COM4, then glass pins 2 to 16."""
        rows = []
        for invert in (0, 1):
            for com, strokes in enumerate(SHIFTED):
                bits = [
                    1 if stroke == "-" else pattern >> "ABCDEFG".index(stroke) & 1
                    for pattern in reversed(self.digits)
                    for stroke in strokes
                ] + [1, 1, 1]
                coms = [1 ^ invert if each == com else FLOATING for each in range(4)]
                rows.append(coms + [bit ^ invert for bit in reversed(bits)])
        return rows
