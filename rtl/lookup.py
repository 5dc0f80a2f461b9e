"""Small constant tables as logic."""

from collections.abc import Sequence

from amaranth import Cat, Const, Value


def lookup(table: Sequence[int], index: Value, width: int | None = None) -> Value:
    """`table[index]`. Past its end, the index loses its top bit, which gives the least logic."""
    if width is None:
        width = max(table).bit_length()
    size = 1 << len(index)
    entries = [table[i if i < len(table) else i - size // 2] for i in range(size)]
    planes = (sum((e >> bit & 1) << i for i, e in enumerate(entries)) for bit in range(width))
    return Cat(Const(plane, len(entries)).bit_select(index, 1) for plane in planes)


def reached(counter: Value, limit: int) -> Value:
    """`counter == limit` for a counter that rises from zero and stops there: only ones matter."""
    return Cat(counter[bit] for bit in range(limit.bit_length()) if limit >> bit & 1).all()
