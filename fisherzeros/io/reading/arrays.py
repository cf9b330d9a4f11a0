"""Arrays of numbers: numpy's files, HDF5, and those in memory. Nothing is ever unpickled."""

import math
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from tokenize import TokenError
from typing import IO

import numpy as np

from ...errors import InputError
from ...limits import check, listing_cost
from .layout import Table, role_of
from .options import Options
from .streams import check_growth, size_of, start_of
from .text import looks_numeric, shown

Named = dict[str, np.ndarray]
DAMAGE = ValueError, EOFError, OSError, KeyError, RuntimeError, SyntaxError, TypeError


@dataclass(frozen=True)
class NamedColumns:
    """Arrays of one length. `remarks` has any settings that came with them."""

    arrays: list[np.ndarray]
    names: list[str]
    remarks: str = ""

    def check_range(self) -> None:
        """Counts that have sunk to the bottom of their type have lost the levels below them."""
        for array in (array for array in self.arrays if array.dtype.kind == "f"):
            if ((array != 0) & (abs(array) < np.finfo(array.dtype).tiny)).any():
                raise InputError(f"its values underflow as {array.dtype}; save ln g in place of g")

    def table(self, rows: int | None = None) -> Table:
        arrays = [array[:rows] for array in self.arrays]
        check(listing_cost(len(arrays) * len(arrays[0]), 0, 0), "a table of that many numbers")
        lines = zip(*([_text(x, a.dtype) for x in a.tolist()] for a in arrays))
        return Table([(k, list(line)) for k, line in enumerate(lines, 1)], self.names, self.remarks)


def _text(number: object, kind: np.dtype) -> str:
    """A float is printed with the digits that it holds, and as an integer only if that is exact."""
    if kind.kind != "f":
        return str(number)
    value, info = kind.type(number), np.finfo(kind)  # float() would take a longdouble to 0 or inf
    if not np.isfinite(value):
        return str(value)
    if value.is_integer() and abs(value) <= 2.0 ** min(info.nmant, 52):
        return str(int(value))
    return np.format_float_scientific(value, min(info.precision, 15) - 1, unique=False)


def read_arrays(stream: IO[bytes]) -> Named | None:
    """The arrays of a .npy, .npz or HDF5 file; None for any other."""
    start, size = start_of(stream, 8), size_of(stream)
    try:
        if start.startswith(b"\x93NUMPY"):
            return {"": _npy(stream, size)}
        if start.startswith(b"PK\x03\x04"):
            return _npz(stream, size)
        return _hdf5(stream, size) if _is_hdf5(stream, size) else None
    except InputError:
        raise
    except (*DAMAGE, zipfile.BadZipFile, zlib.error, TokenError) as error:
        raise InputError(f"the file is truncated or damaged ({error!s:.80})") from None


def _npy(stream: IO[bytes], size: int) -> np.ndarray:
    formats = np.lib.format
    is_first = formats.read_magic(stream) == (1, 0)
    read = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
    shape, _, kind = read(stream)
    if kind.hasobject:
        raise InputError(
            "it holds pickled objects, and opening those runs code; save plain numbers, or as text"
        )
    if math.prod(shape) * max(kind.itemsize, 1) > size:
        raise InputError("the array is larger than its file, so the file is truncated")
    stream.seek(0)
    return np.asarray(formats.read_array(stream, allow_pickle=False))


def _npz(stream: IO[bytes], size: int) -> Named:
    with zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError(
                "it is a spreadsheet or a zip archive; save the sheet as CSV, or unzip it"
            )
        check_growth(sum(member.file_size for member in members), size)
        return {m.filename[:-4]: _npy(archive.open(m), m.file_size) for m in members}


def _is_hdf5(stream: IO[bytes], size: int) -> bool:
    """A block of the user's own may come first, of 512, 1024, 2048... bytes."""
    for offset in (0, *(1 << power for power in range(9, size.bit_length()))):
        stream.seek(offset)
        if stream.read(8) == b"\x89HDF\r\n\x1a\n":
            return True
    return False


def _hdf5(stream: IO[bytes], size: int) -> Named:
    try:
        import h5py
    except ImportError:
        raise InputError('it is HDF5; install the extra with pip install ".[hdf5]"') from None
    with h5py.File(stream) as file:
        items = {"": file}
        file.visititems(items.__setitem__)  # which follows no link to another file
        sets = {name: item for name, item in items.items() if isinstance(item, h5py.Dataset)}
        sets = {name: item for name, item in sets.items() if item.dtype.kind in "iufVc"}
        if any(d.external or d.is_virtual for d in sets.values()):
            raise InputError("its data lies in other files; copy it into one, with h5repack")
        check_growth(sum(d.nbytes for d in sets.values() if d.shape is not None), size)
        attributes = [pair for item in items.values() for pair in item.attrs.items()]
        settings = {name: np.asarray(value) for name, value in attributes}
        ends = [name.rpartition("/")[2] for name in sets]
        names = ends if len(set(ends)) == len(ends) else list(sets)
        arrays = {name: np.asarray(item[()]) for name, item in zip(names, sets.values())}
        return {name: value for name, value in settings.items() if not value.ndim} | arrays


def in_memory(data: object) -> Named:
    """From an array, a list of rows, a pandas table, or {name: column}."""
    try:
        if isinstance(data, Mapping) and not any(isinstance(key, str) for key in data):
            energies, values = (np.array(list(part), object) for part in (data, data.values()))
            return {"energy": energies, "values": values}
        if isinstance(data, Mapping) or hasattr(data, "columns"):
            return {str(name): np.asarray(column) for name, column in data.items()}  # type: ignore[attr-defined]
        if hasattr(data, "cols"):  # mpmath's matrix, which numpy would flatten
            return {"": np.array(data.tolist(), object)}  # type: ignore[attr-defined]
        return {"": np.asarray(data)}
    except ValueError:
        raise InputError("its rows are of different lengths") from None


def columns_of(named: Named, options: Options) -> NamedColumns:
    """Single numbers are settings. Of several lengths, that of the energies is taken."""
    remarks = "\n".join(f"{name} = {a.item()}" for name, a in named.items() if not a.ndim)
    arrays: Named = {}
    for name, array in named.items():
        if array.dtype.names and array.ndim:
            arrays |= {field: array[field] for field in array.dtype.names}
        elif array.ndim and array.size:
            is_as_meant = array.ndim == 1 or len(named) == 1
            arrays[name] = array if is_as_meant else np.atleast_1d(array.squeeze())
    if not arrays:
        raise InputError("it holds no array of numbers")
    if len({array.shape for array in arrays.values()}) > 1:
        wanted = [name for name in arrays if name == options.energy_column]
        wanted = wanted or [name for name in arrays if role_of(name) == "energy"]
        if len(wanted) != 1:
            listed = ", ".join(map(shown, list(arrays)[:12]))
            raise InputError(
                f"its arrays differ in size; name one of {listed} with `energy_column`"
            )
        arrays = {name: a for name, a in arrays.items() if a.shape == arrays[wanted[0]].shape}
    (name, first), *others = arrays.items()
    if first.ndim == 1:
        return NamedColumns(list(arrays.values()), list(arrays) if name else [], remarks)
    if others or first.ndim > 2:
        raise InputError("it must hold columns, or one array of two dimensions")
    is_matrix = options.row_energies or options.values == "bonds"
    is_wide = len(first) <= 2 and first.shape[1] > 3 and not is_matrix
    return NamedColumns(list(first if is_wide else first.T), [], remarks)


def columns_of_json(document: object, options: Options) -> NamedColumns:
    """From {name: column}, or from records. Numbers stay text, as they were typed."""
    named: dict[str, object] = {}
    pending = [("", document)]
    while pending:
        name, value = pending.pop(0)
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            named |= {key: [row.get(key, "") for row in value] for key in list(value[0])[:100]}
        elif isinstance(value, dict) and value and all(map(looks_numeric, value)):
            named |= {"energy": list(value), name or "values": list(value.values())}
        elif isinstance(value, dict):
            pending += [(f"{name}/{key}" if key in named else key, v) for key, v in value.items()]
        else:
            named[name] = value
    return columns_of({name: np.array(value, object) for name, value in named.items()}, options)
