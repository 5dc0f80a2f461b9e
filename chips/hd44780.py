"""An HD44780 with one line of 16 characters, on its 8-bit bus with R/W tied low."""

from .model import ChipModel, Edges, Gap, changes, falls, rises

DATA = tuple(f"DB{bit}" for bit in range(8))
COLUMNS = 16
RAM_BYTES = 80
POWER_UP = 40e-3
WAKING = (4.1e-3, 100e-6)  # After the first and the second function set of a reset by instruction.
EXECUTION = 40e-6
LONG_EXECUTION = 1.64e-3
# Character ROM A00, as far as it is near ASCII.
ROM = {code: chr(code) for code in range(0x20, 0x7E)} | {0x5C: "¥", 0x7E: "→", 0x7F: "←", 0xDF: "°"}


class Hd44780(ChipModel):
    name = "HD44780"
    wiring = {f"gpio{i}": pin for i, pin in enumerate([*DATA, "RS", "E"])}
    gaps = (  # For a supply of 2.7 to 4.5 V.
        Gap("the E cycle", rises("E"), rises("E"), 1000e-9),
        Gap("the E pulse", rises("E"), falls("E"), 450e-9),
        Gap("RS set-up", changes("RS"), rises("E"), 60e-9),
        Gap("RS hold", falls("E"), changes("RS"), 20e-9),
        Gap("data set-up", changes(*DATA), falls("E"), 195e-9),
        Gap("data hold", falls("E"), changes(*DATA), 10e-9),
    )

    def __init__(self) -> None:
        super().__init__()
        self._ram = bytearray(b" " * RAM_BYTES)
        self._address: int | None = 0  # None while writes go to the character generator.
        self._step, self._scrolls, self._shift, self._on = 1, False, 0, False
        self._busy = ("the wait after power-up", 0.0, POWER_UP)
        self._waking = list(WAKING)
        self._show()

    def on_edges(self, edges: Edges) -> None:
        if ("E", 1) in edges:
            self.require(*self._busy)
        elif self.level["E"] and edges & changes("RS"):
            raise self.fault("RS changes while E is high")
        elif ("E", 0) in edges:
            byte = self.number(DATA)
            self._check_waking(not self.level["RS"] and byte >> 4 == 3)
            if self.level["RS"]:
                self._busy = ("the wait after a character", self.now, EXECUTION)
                self._write(byte)
            else:
                seconds = LONG_EXECUTION if 1 <= byte <= 3 else EXECUTION
                self._busy = (f"the wait after instruction {byte:02X}", self.now, seconds)
                self._execute(byte)
            self._show()

    def _check_waking(self, function_set: bool) -> None:
        """Function sets in a row at the start are a reset by instruction, which has its waits."""
        if not function_set:
            self._waking.clear()
        elif self._waking and (since := self._busy[1]):
            self.require("the wait in the reset by instruction", since, self._waking.pop(0))

    def _write(self, byte: int) -> None:
        if self._address is not None:
            self._ram[self._address] = byte
            self._move(self._step)
            self._shift += self._step * self._scrolls

    def _move(self, step: int) -> None:
        if self._address is not None:
            self._address = (self._address + step) % RAM_BYTES

    def _execute(self, byte: int) -> None:
        if byte & 0x80:
            if byte & 0x7F >= RAM_BYTES:
                raise self.fault(f"address {byte & 0x7F:02X} is beyond the display's RAM")
            self._address = byte & 0x7F
        elif byte & 0x40:
            self._address = None
        elif byte & 0x20:
            if byte & 0x18 != 0x10:
                raise self.fault(f"function set {byte:02X} is not for eight data pins and one line")
        elif byte & 0x10:
            right = 1 if byte & 0x04 else -1
            if byte & 0x08:
                self._shift -= right
            else:
                self._move(right)
        elif byte & 0x08:
            self._on = bool(byte & 0x04)
        elif byte & 0x04:
            self._step, self._scrolls = 1 if byte & 0x02 else -1, bool(byte & 0x01)
        elif byte:
            self._address = self._shift = 0
            if byte == 0x01:
                self._ram[:], self._step = b" " * RAM_BYTES, 1

    def _show(self) -> None:
        codes = (self._ram[(self._shift + column) % RAM_BYTES] for column in range(COLUMNS))
        self.show("".join(ROM.get(code, "?") if self._on else " " for code in codes))
