"""Files that appear whole or not at all."""

import errno
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from ..errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

IS_WINDOWS = sys.platform == "win32"
MOST_LINKS = 40
LETTERS_IN_A_DRAFT = 25  # a name's limit is in bytes, and a letter takes up to four
RETRY_SECONDS = 0.05, 0.2, 0.75, 2  # on Windows a virus scanner holds a file for a moment
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})")

_drafts: set[Path] = set()  # those that go when their block ends


class ReaderLeft(BrokenPipeError):
    """The other end of an output has closed it, as `head` does."""


def check_writable(path: PathLike) -> None:
    """Fail now, rather than after the work whose result goes there."""
    name = os.fspath(path)
    if "\0" in name or (IS_WINDOWS and ":" in Path(name).name):
        raise InputError(f"cannot write {name!r}: a name cannot hold such a character")
    with _failures_named(path):
        if Path(path).is_dir() or not os.path.basename(name):
            raise InputError(f"cannot write {path}: it is a directory")
        if (descriptor := descriptor_of(path)) is not None:
            check_descriptor(descriptor, path)
        elif not is_stream(path):
            _check_file(path)


def check_descriptor(descriptor: int, name: PathLike) -> None:
    with suppress(ReaderLeft), writing_through(name):
        os.write(descriptor, b"")


def _check_file(path: PathLike) -> None:
    target = Path(path).resolve()
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: its directory does not exist")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: permission denied")
    # Only the file system knows how long a name may be, and which letters it may hold.
    with suppress(FileNotFoundError):
        target.lstat()
    for start in range(0, len(target.name), LETTERS_IN_A_DRAFT):
        with _draft(target.parent, target.name[start:]) as trial:
            trial.touch()


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """A stream whose bytes replace `path` only if the block ends without an error."""
    check_writable(path)
    if is_stream(path):
        descriptor = descriptor_of(path)
        # A copy of our own descriptor shares its position; opening its name would not.
        with (
            writing_through(path),
            open(path, "ab") if descriptor is None else open(os.dup(descriptor), "wb") as stream,
        ):
            yield stream
        return
    target = Path(path).resolve()
    with _failures_named(path), _draft(target.parent, target.name) as draft:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):  # there may be no old file, or no modes on this file system
            shutil.copymode(target, draft)
        try:
            _replace(draft, target)
        except OSError as error:
            if not draft.exists():
                raise
            _drafts.remove(draft)
            raise InputError(
                f"cannot replace {path}, which another program may hold ({error.strerror}); "
                f"the result is kept in {draft}"
            ) from error


def _replace(draft: Path, target: Path) -> None:
    for seconds in RETRY_SECONDS:
        with suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(seconds)
    os.replace(draft, target)


@contextmanager
def _draft(directory: Path, name: str) -> Iterator[Path]:
    draft = directory / f".{name[:LETTERS_IN_A_DRAFT]}.{os.urandom(4).hex()}.part"
    _drafts.add(draft)
    try:
        yield draft
    finally:
        if draft in _drafts:
            _remove(draft)


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()
    _drafts.discard(draft)


def remove_drafts() -> None:
    """For a process that must end without leaving its blocks."""
    for draft in list(_drafts):
        _remove(draft)


@contextmanager
def writing_through(name: PathLike) -> Iterator[None]:
    """Around writes to a stream, whose failure is either ReaderLeft or an InputError."""
    try:
        yield
    except OSError as error:
        is_closed_on_windows = IS_WINDOWS and error.errno == errno.EINVAL
        if isinstance(error, BrokenPipeError | ConnectionResetError) or is_closed_on_windows:
            raise ReaderLeft(*error.args) from error
        raise _cannot_write(name, error) from error


@contextmanager
def _failures_named(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _cannot_write(path, error) from error


def _cannot_write(name: PathLike, error: OSError) -> InputError:
    cause = "it is closed" if error.errno == errno.EBADF else error.strerror or error
    return InputError(f"cannot write {name}: {cause}")


def is_same_file(one: PathLike, other: PathLike) -> bool:
    """Whether two names mean one file, which need not exist yet. On macOS G.csv is g.csv."""
    with suppress(OSError):
        return os.path.samefile(one, other)
    first, second = Path(one).resolve(), Path(other).resolve()
    if first == second:
        return True
    with suppress(OSError):
        are_alike = _folded(first.name) == _folded(second.name)
        return are_alike and first.parent.samefile(second.parent) and _ignores_case(first.parent)
    return False


def _folded(name: str) -> str:
    from unicodedata import normalize  # which the help does without

    return normalize("NFD", name).casefold()


def _ignores_case(directory: Path) -> bool:
    with _draft(directory, "case") as trial:
        trial.touch()
        return os.path.exists(trial.with_name(trial.name.upper()))


def is_stream(path: PathLike) -> bool:
    """Pipes, devices and open descriptors must be written through, not replaced."""
    return _descriptor_name(path) is not None or (Path(path).exists() and not Path(path).is_file())


def descriptor_of(path: PathLike) -> int | None:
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
