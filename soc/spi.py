"""An SPI master that only sends. Chip selects are GPIO's business."""

from amaranth import Cat, Module, Signal, Value
from amaranth.lib.wiring import Out

from lcdglass.rtl.registers import Register

from .peripheral import Peripheral

SEND = Register("SEND", 0, "write-only", "Sends a byte, top bit first, unless BUSY.")
BUSY = Register("BUSY", 4, "read-only", "1 while a byte is being sent.")
QUARTER = Register("QUARTER", 8, "write-only", "Clocks in a quarter of a bit, less one; to 255.")


class Spi(Peripheral):
    """The clock idles low. Data is steady across both its edges, so a chip may take either."""

    registers = (SEND, BUSY, QUARTER)
    pin_members = {"sclk": Out(1), "mosi": Out(1)}

    def build(self, m: Module) -> dict[Register, Value]:
        period, clocks, bits = Signal(8), Signal(8), Signal(8)
        quarter = Signal(range(8 * 4))
        busy = Signal()
        with m.If(self.written(QUARTER)):
            m.d.sync += period.eq(self.wb.dat_w)
        with m.If(~busy):
            m.d.sync += clocks.eq(period)
            with m.If(self.written(SEND)):
                m.d.sync += [bits.eq(self.wb.dat_w), busy.eq(1)]
        with m.Elif(clocks == 0):
            m.d.sync += [clocks.eq(period), Cat(quarter, busy).eq(Cat(quarter, busy) + 1)]
            with m.If(quarter[:2] == 3):
                m.d.sync += bits.eq(bits << 1)
        with m.Else():
            m.d.sync += clocks.eq(clocks - 1)
        m.d.sync += [self.sclk.eq(quarter[0] ^ quarter[1]), self.mosi.eq(bits[-1])]
        return {BUSY: busy}
