"""A file as a stream that can be read twice, unpacked if it is compressed."""

import bz2
import gzip
import lzma
import os
import select
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from ...errors import InputError, LimitError
from ...limits import limits_ignored
from ...runtime.atomic import PathLike

GROWTH, LEAST_ROOM, MOST_ROOM = 100, 32 * 10**6, 4 * 10**9
COMPRESSIONS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
AS_TEXT = "save the table as text or with numpy.save"
REFUSED = {
    **{
        b"\x80" + bytes([protocol]): "a pickle, and opening one runs code; open it yourself "
        f"if you trust it, and {AS_TEXT}"
        for protocol in range(2, 6)
    },
    b"MATLAB": f"a MATLAB file; read it with scipy.io.loadmat or h5py, and {AS_TEXT}",
    b"PAR1": "a Parquet file; convert it with pandas.read_parquet(...).to_csv(...)",
    b"ARROW1": "an Arrow file; convert it with pandas.read_feather(...).to_csv(...)",
    b"root\0": f"a ROOT file; read it with uproot, and {AS_TEXT}",
    b"CDF\x01": f"a NetCDF file; read it with xarray, and {AS_TEXT}",
    b"\xd0\xcf\x11\xe0": "an Excel file; save the sheet as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it with zstd -d",
    b"7z\xbc\xaf": "a 7z archive; unpack it with 7z x",
    b"SQLite format": "an SQLite database; export the table with sqlite3 -csv -header",
    b"RDX": "an R data file; save the table with write.csv",
    b"X\n\0\0\0": "an R data file; save the table with write.csv",
}


def size_of(stream: IO[bytes]) -> int:
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    return size


def start_of(stream: IO[bytes], count: int) -> bytes:
    stream.seek(0)
    start = stream.read(count)
    stream.seek(0)
    return start


def check_growth(unpacked: int, packed: int) -> None:
    room = min(max(LEAST_ROOM, GROWTH * packed), MOST_ROOM)
    if unpacked > room and not limits_ignored():
        raise LimitError(
            f"it unpacks to over {room / 1e6:.0f} MB; unpack it yourself, or use `ignore_limits()`"
        )


def _pieces(pipe: IO[bytes]) -> Iterator[bytes]:
    """A pipe that does not block gives None while its writer is slow, which is not its end."""
    while (piece := pipe.read(1 << 20)) != b"":
        if piece is None:
            select.select([pipe], [], [])
        else:
            yield piece


@contextmanager
def opened(path: PathLike) -> Iterator[IO[bytes]]:
    with ExitStack() as stack:
        stream: IO[bytes]
        if path == "-" and (sys.stdin is None or sys.stdin.closed):
            raise InputError("it is closed")
        stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        if path == "-" or not stream.seekable():
            pipe, stream = stream, stack.enter_context(tempfile.TemporaryFile())
            stream.writelines(_pieces(pipe))
        start, packed = start_of(stream, 8), size_of(stream)
        for unpack in (f for magic, f in COMPRESSIONS.items() if start.startswith(magic)):
            source = stack.enter_context(unpack(stream))  # type: ignore[operator]
            stream = stack.enter_context(tempfile.TemporaryFile())
            try:
                while piece := source.read(1 << 22):
                    check_growth(stream.tell() + stream.write(piece), packed)
            except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
                raise InputError(
                    f"it cannot be unpacked, so it is truncated or damaged ({error})"
                ) from None
        start = start_of(stream, 262)
        for magic, cause in REFUSED.items():
            if start.startswith(magic):
                raise InputError(f"it is {cause}")
        if start[257:] == b"ustar":
            raise InputError("it is a tar archive; unpack it with tar xf")
        yield stream
