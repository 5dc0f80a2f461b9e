"""The printed wiring table, read as a person would."""

import re


def wiring_rows(text):
    """A dict for each row, keyed by the column headings."""
    heading, *rows = (re.split(" {2,}", line) for line in text.split("\n\n")[1].splitlines())
    return [dict(zip(heading, row, strict=True)) for row in rows]
