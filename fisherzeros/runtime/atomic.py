"""Files that appear whole or not at all."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from ..errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MOST_LINKS = 40
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})")


def check_writable(path: PathLike) -> None:
    """Fail now, rather than after the work whose result goes there."""
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a directory")
    if is_stream(path):
        return
    target = Path(path).resolve()
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: its directory does not exist")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: permission denied")


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """A stream whose bytes replace `path` only if the block ends without an error."""
    check_writable(path)
    if is_stream(path):
        descriptor = _descriptor(path)
        # A copy of our own descriptor shares its position; opening its name would not.
        with open(path, "ab") if descriptor is None else open(os.dup(descriptor), "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)


def is_stream(path: PathLike) -> bool:
    """Pipes, devices and open descriptors must be written through, not replaced."""
    return _descriptor_name(path) is not None or (Path(path).exists() and not Path(path).is_file())


def _descriptor(path: PathLike) -> int | None:
    """The descriptor of this process that the path stands for."""
    name = _descriptor_name(path)
    return int(name[2]) if name and name[1] in (None, str(os.getpid())) else None


def _descriptor_name(path: PathLike) -> re.Match[str] | None:
    """Follow links one at a time, since the last leads on to whatever file is open there."""
    link = Path(path)
    for _ in range(MOST_LINKS):
        link = Path(os.path.realpath(link.parent), link.name)
        if (name := _DESCRIPTOR.fullmatch(str(link))) or not link.is_symlink():
            return name
        link = link.parent / link.readlink()
    raise InputError(f"cannot write {path}: its links go round in a circle")
