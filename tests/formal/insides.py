"""All that the helper invariants know of the core. If a name in rtl/ changes, change it here."""

from itertools import product

DRAFT_AT = 8  # The draft's place in the register block's RAM, on glass with no font.


def probes(case, figures):
    """Each `core_` wire of the monitors: its width, and the core's signals on it, lowest first."""
    found = {
        "step": ("$clog2(STEPS)", ["scanner.scan__step"]),
        "subtick": ("$clog2(TICK + 1)", ["scanner.scan__subtick"] if figures["TICK"] > 1 else []),
        "timer": ("TIMER_BITS", ["scanner.timer"]),
        "resting": (1, ["scanner.scan__resting"]),
        "dark": (1, ["scanner.scan__dark"]),
        "dark_next": (1, ["scanner.scan__dark_next"]),
        "rests": (1, ["scanner.rests"]),
    }
    if case.host == "text":
        found |= {"arrived": (1, ["host.arrived"]), "pixels": ("COMS * SEGS", ["store.pixels"])}
    if case.host != "wishbone":
        return found | {"rows": ("SEGS", [f"store.shown_{com}" for com in range(case.coms)])}
    words = range(2 + 2 * figures["WORDS"])
    bank = 1 << (len(words) + 1).bit_length()
    return found | {
        "answering": (1, ["registers.answering"]),
        "switched_on": (1, ["registers.on"]),
        "draft": (16, [f"registers.ram[{DRAFT_AT + 1 + word}]" for word in words]),
        "copying": (1, ["store.copying"]),
        "draft_address": ((len(words) + 1).bit_length(), ["store.draft_address"]),
        "pending": (1, ["store.pending"]),
        "front": (1, ["store.front"]),
        "blink": ("$clog2(BLINK_FRAMES) + 1", ["store.blink"]),
        "bank_0": (16, [f"store.banks[{2 + word}]" for word in words]),
        "bank_1": (16, [f"store.banks[{bank + 2 + word}]" for word in words]),
    }


def _level(step, com, column, full, bias):
    """COM less SEG in one step, where `full` is the whole supply."""
    sign = 1 if step.polarity else -1
    if bias:
        lit = column >> step.coms[0] & 1
        parts = (bias if lit else bias - 2) if com == step.coms[0] else (1 if lit else -1)
        return sign * parts * full // bias
    rails = dict(zip(step.coms, step.rails, strict=True))
    seg = 2 * sum(rail ^ column >> each & 1 for each, rail in rails.items()) > len(rails)
    return (full * rails[com] if com in rails else full // 2) - full * seg


def hints(case, figures):
    """The sums that the core's waveform reaches after each step, for each COM and column.

    Only a helper asserts them. The promises do not depend on them being right.
    """
    display, full = case.display, figures["FULL"]
    slot_bits = case.steps.bit_length()
    sum_bits = (case.steps * full).bit_length() + 1
    squares_bits = (case.steps * full * full).bit_length()
    rows = [0] * (case.coms << slot_bits + case.coms)
    for com, column in product(range(case.coms), range(1 << case.coms)):
        total = squares = 0
        for done, step in enumerate(display.steps, 1):
            level = _level(step, com, column, full, display.drive.bias)
            total, squares = total + level, squares + level**2
            row = (com << slot_bits | done) << case.coms | column
            rows[row] = total % 2**sum_bits << squares_bits | squares
    return rows
