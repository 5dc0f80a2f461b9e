"""Output files that are either whole or untouched."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lcdglass.glass.errors import InputError


def check_writable(path: Path, suffixes: tuple[str, ...] = ()) -> None:
    """Refuse now, rather than after a long build, a file that could not be written."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(
            f"cannot tell the format of {path}; end its name in {' or '.join(suffixes)}"
        )
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder; give the name of a file")
    folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: {folder} is not a folder that you can write to")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch name that becomes `path` if the block ends well."""
    check_writable(path)
    target = path.resolve()
    scratch = target.with_name(f".{os.getpid()}-{target.name}")
    try:
        if target.exists() and not target.is_file():  # A device or a pipe cannot be replaced.
            yield path
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


def write_whole(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
