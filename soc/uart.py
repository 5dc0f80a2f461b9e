"""A serial port: 8 data bits, no parity, one stop bit."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.fifo import SyncFIFOBuffered
from amaranth.lib.wiring import In, Out

from lcdglass.rtl.registers import Field, Register

from .peripheral import Peripheral

BAUD = 115_200
QUEUE_BYTES = 512  # One block RAM.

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
        return {RECEIVE: self._receiver(m, period), BUSY: self._transmitter(m, period)}

    def _receiver(self, m: Module, period: int) -> Value:
        line = Signal(init=1)
        m.submodules.synchronizer = FFSynchronizer(self.uart_rx, line, init=1)
        m.submodules.queue = queue = SyncFIFOBuffered(width=8, depth=QUEUE_BYTES + 1)
        clocks = Signal(range(period))
        remaining = Signal(range(11))
        was_high = Signal()
        bits = Signal(8)
        m.d.sync += was_high.eq(line)
        with m.If(remaining == 0):
            m.d.sync += clocks.eq(period // 2)
            with m.If(was_high & ~line):
                m.d.sync += remaining.eq(10)
        with m.Elif(clocks == 0):
            glitch = (remaining == 10) & line
            m.d.sync += [clocks.eq(period - 1), bits.eq(Cat(bits[1:], line))]
            m.d.sync += remaining.eq(Mux(glitch, 0, remaining - 1))
            m.d.comb += queue.w_en.eq((remaining == 1) & line)
        with m.Else():
            m.d.sync += clocks.eq(clocks - 1)

        lost = Signal()
        m.d.comb += [queue.w_data.eq(bits), queue.r_en.eq(self.was_read(RECEIVE))]
        m.d.sync += lost.eq(lost & ~queue.r_en | queue.w_en & ~queue.w_rdy)
        word = Signal(32)
        for name, value in {"BYTE": queue.r_data, "VALID": queue.r_rdy, "LOST": lost}.items():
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
