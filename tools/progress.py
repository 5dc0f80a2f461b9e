"""Word of long steps. The command line shows it; a program can listen on the logger."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("lcdglass")


@contextmanager
def step(doing: str) -> Iterator[None]:
    log.info("%s ...", doing)
    start = time.monotonic()
    yield
    log.info("  done in %.1f s", time.monotonic() - start)
