"""A serial port: 8 data bits, no parity, one stop bit."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from lcdglass.rtl.registers import Field, Register

from .peripheral import Peripheral

BAUD = 115_200
QUEUE_BYTES = 512  # One block RAM. One place stays empty.

RECEIVE = Register(
    "RECEIVE",
    0,
    "read-only",
    "Reading takes the oldest byte from the queue.",
    (
        Field("BYTE", 0, 8, "The byte"),
        Field("VALID", 8, 1, "There was one"),
        Field("LOST", 9, 1, "The queue has overflowed since the last read"),
    ),
)
SEND = Register("SEND", 4, "write-only", "Sends a byte, unless BUSY.")
BUSY = Register("BUSY", 8, "read-only", "1 while a byte is being sent.")


class Uart(Peripheral):
    registers = (RECEIVE, SEND, BUSY)
    pin_members = {"uart_rx": In(1, init=1), "uart_tx": Out(1, init=1)}

    def build(self, m: Module) -> dict[Register, Value]:
        period = round(self.clock / BAUD)
        return {
            RECEIVE: self._queue(m, *self._receiver(m, period)),
            BUSY: self._transmitter(m, period),
        }

    def _receiver(self, m: Module, period: int) -> tuple[Value, Value]:
        """A byte, and the strobe that says when it is whole."""
        line = Signal(init=1)
        m.submodules.synchronizer = FFSynchronizer(self.uart_rx, line, init=1)
        clocks = Signal(range(period))
        remaining = Signal(range(11))
        was_high, arrives = Signal(), Signal()
        bits = Signal(8, reset_less=True)
        m.d.sync += was_high.eq(line)
        with m.If(remaining == 0):
            m.d.sync += clocks.eq(period // 2)
            with m.If(was_high & ~line):
                m.d.sync += remaining.eq(10)
        with m.Elif(clocks == 0):
            glitch = (remaining == 10) & line
            m.d.sync += [clocks.eq(period - 1), bits.eq(Cat(bits[1:], line))]
            m.d.sync += remaining.eq(Mux(glitch, 0, remaining - 1))
            m.d.comb += arrives.eq((remaining == 1) & line)
        with m.Else():
            m.d.sync += clocks.eq(clocks - 1)
        return bits, arrives

    def _queue(self, m: Module, byte: Value, arrives: Value) -> Value:
        """Accesses are clocks apart, so this ring needs half the logic of a general FIFO."""
        m.submodules.queue = ring = Memory(shape=8, depth=QUEUE_BYTES, init=[])
        write, read = ring.write_port(), ring.read_port()
        valid, lost = Signal(), Signal()
        following = (write.addr + 1)[:-1]
        m.d.comb += [write.data.eq(byte), write.en.eq(arrives), read.en.eq(~arrives)]
        m.d.sync += valid.eq((read.addr != write.addr) & ~arrives)
        with m.If(self.was_read(RECEIVE)):
            m.d.sync += lost.eq(0)
            with m.If(valid):
                m.d.sync += read.addr.eq(read.addr + 1)
        with m.If(arrives & (following == read.addr)):
            m.d.sync += lost.eq(1)
        with m.Elif(arrives):
            m.d.sync += write.addr.eq(following)
        word = Signal(32)
        for name, value in {"BYTE": read.data, "VALID": valid, "LOST": lost}.items():
            m.d.comb += RECEIVE[name].of(word).eq(value)
        return word

    def _transmitter(self, m: Module, period: int) -> Value:
        clocks = Signal(range(period))
        bits = Signal(10)  # Data, stop bit, and a marker that keeps it busy through the stop bit.
        with m.If(bits == 0):
            m.d.sync += clocks.eq(period - 1)
            with m.If(self.written(SEND)):
                m.d.sync += Cat(self.uart_tx, bits).eq(Cat(0, self.wb.dat_w[:8], Const(0b11, 2)))
        with m.Elif(clocks == 0):
            m.d.sync += [clocks.eq(period - 1), Cat(self.uart_tx, bits).eq(bits)]
        with m.Else():
            m.d.sync += clocks.eq(clocks - 1)
        return bits.any()
