"""Cores that are broken on purpose. Each function takes pytest's `monkeypatch`."""

from types import SimpleNamespace

from amaranth import Const, EnableInserter
from amaranth.lib import wiring

from lcdglass.glass import display
from lcdglass.rtl import core, lines


def _amend(patch, name, amend):
    """Pass a part's module through `amend(part, m)`. A later statement overrides an earlier."""

    class Amended(getattr(core, name)):
        def elaborate(self, platform):
            m = super().elaborate(platform)
            return amend(self, m) or m

    patch.setattr(core, name, Amended)


def _mislead(patch, name, port, wrong):
    """Have a part read `wrong(part)` in place of one of its inputs."""

    class Misled(getattr(core, name)):
        def elaborate(self, platform):
            with patch.context() as meanwhile:
                meanwhile.setattr(self, port, wrong(self))
                return super().elaborate(platform)

    patch.setattr(core, name, Misled)


def _scan(part, **members):
    right = {name: getattr(part.scan, name) for name in part.scan.signature.members}
    return SimpleNamespace(**right | members)


def takes_picture_mid_frame(patch):
    for store in ("FlopStore", "RamStore"):
        _mislead(patch, store, "scan", lambda part: _scan(part, take=~part.scan.preparing))


def shows_uncommitted_draft(patch):
    def wrong(store):
        return store.commit | store.scan.advance & (store.scan.step == 1)

    _mislead(patch, "RamStore", "commit", wrong)


def ignores_commits(patch):
    _mislead(patch, "RamStore", "commit", lambda store: Const(0))


def has_no_carrier(patch):
    _mislead(patch, "Lines", "scan", lambda part: _scan(part, subtick=part.scan.subtick & 0))


def has_unbalanced_waveform(patch):
    """One step has the wrong polarity, which leaves every RMS as it should be."""
    right = display.waveform

    def wrong(*arguments):
        *steps, last = right(*arguments)
        return (*steps, last.inverted())

    patch.setattr(display, "waveform", wrong)


def has_one_long_step(patch):
    _mislead(patch, "Scanner", "count", lambda part: (part.count + (part.scan.step == 0))[:-1])


def switches_off_mid_frame(patch):
    def amend(scanner, m):
        with m.If(~scanner.on):
            m.d.comb += scanner.scan.dark.eq(1)

    _amend(patch, "Scanner", amend)


def floats_commons_when_dark(patch):
    def amend(part, m):
        with m.If(part.scan.dark):
            m.d.sync += part.pins.com_oe.eq(0)

    _amend(patch, "Lines", amend)


def _holding(level, pin):
    def amend(part, m):
        m.d.sync += getattr(part.pins, pin).eq(level)

    return amend


def enables_chips_at_once(patch):
    _amend(patch, "Lines", _holding(0, "oe_n"))


def never_enables_chips(patch):
    _amend(patch, "Lines", _holding(1, "oe_n"))


def powers_up_with_chips_enabled(patch):
    signature = core.pin_signature

    def wrong(shown):
        return wiring.Signature(dict(signature(shown).members) | {"oe_n": wiring.Out(1)})

    for module in (core, lines):
        patch.setattr(module, "pin_signature", wrong)


def changes_data_on_shift_edge(patch):
    def amend(part, m):
        m.d.sync += part.pins.ser.eq(part.scan.position[0])

    _amend(patch, "Lines", amend)


def never_acknowledges(patch):
    def amend(registers, m):
        m.d.comb += registers.wb.ack.eq(0)

    _amend(patch, "RegisterBlock", amend)


def stalls_in_dead_time(patch):
    _amend(patch, "Scanner", lambda scanner, m: EnableInserter(~scanner.scan.resting)(m))
