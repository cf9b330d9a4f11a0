"""Approximations saved during a solve. They are hints: a resumed solve proves everything anew."""

import hashlib
import json
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from flint import fmpz_poly

from ..errors import InputError
from ..numeric.packing import pack
from ..numeric.precision import working_precision
from ..runtime.atomic import PathLike, atomic_write, check_writable, is_stream
from .evaluate import Coefficients
from .isolate import Approximation
from .secular import Array

FORMAT = "fisherzeros-checkpoint"
VERSION = 1
SECONDS_BETWEEN_SAVES = 1.0


def fingerprint(source: Coefficients) -> str:
    digest = hashlib.sha256()
    if isinstance(source, fmpz_poly):
        numbers = (int(c) for c in source.coeffs())
    else:
        with working_precision(1024):
            balls = source(1024).coeffs()
        with working_precision(256):
            numbers = (n for c in [+b for b in balls] for n in pack(c)[:2])
    for number in numbers:
        digest.update(b"%x," % number)
    return digest.hexdigest()


class Checkpoint:
    """One file for one polynomial, with an entry for each of its squarefree parts.

    Without a path it only remembers, so that a retry at a higher precision need not search again.
    """

    def __init__(self, path: PathLike | None, source: Coefficients) -> None:
        self.path = path
        self._nodes: dict[str, Array] = {}
        self._approximations: dict[str, list[Approximation]] = {}
        self._next_save = 0.0
        if path is not None:
            check_writable(path)
            if is_stream(path):
                raise InputError(f"a checkpoint is read back, so {path} cannot serve as one")
            self._polynomial = fingerprint(source)
            if Path(path).exists():
                self._load(Path(path))

    def nodes(self, part: str) -> Array | None:
        return self._nodes.get(part)

    def approximations(self, part: str) -> list[Approximation] | None:
        return self._approximations.get(part)

    def node_keeper(self, part: str) -> Callable[[Array], None]:
        def keep(nodes: Array) -> None:
            self._nodes[part] = nodes
            self.save()

        return keep

    def keep(self, part: str, approximations: list[Approximation]) -> None:
        self._nodes.pop(part, None)
        self._approximations[part] = approximations
        self.save()

    def forget(self, part: str) -> None:
        self._nodes.pop(part, None)
        self._approximations.pop(part, None)

    def save(self, now: bool = False) -> None:
        started = time.monotonic()
        if self.path is None or (started < self._next_save and not now):
            return
        content = {
            "polynomial": self._polynomial,
            "nodes": {k: [v.real.tolist(), v.imag.tolist()] for k, v in self._nodes.items()},
            "approximations": {
                part: [[[f"{n:x}" for n in a.point], *a[1:]] for a in approximations]
                for part, approximations in self._approximations.items()
            },
        }
        document = {"format": FORMAT, "version": VERSION, "sha256": _checksum(content), **content}
        with atomic_write(self.path) as stream:
            stream.write(json.dumps(document).encode())
        finished = time.monotonic()
        self._next_save = finished + max(SECONDS_BETWEEN_SAVES, 30 * (finished - started))

    def _load(self, path: Path) -> None:
        advice = "delete it or name another file"
        try:
            content = json.loads(path.read_bytes())
            kind, version, checksum = (content.pop(key) for key in ("format", "version", "sha256"))
            if kind == FORMAT and version > VERSION:
                raise InputError(
                    f"checkpoint {path} is from a newer fisherzeros; upgrade to use it"
                )
            if kind != FORMAT or checksum != _checksum(content):
                raise ValueError
            if content["polynomial"] != self._polynomial:
                raise InputError(f"checkpoint {path} belongs to another polynomial; {advice}")
            for part, (real, imag) in content["nodes"].items():
                self._nodes[part] = np.array(real) + (1j * np.array(imag) if any(imag) else 0)
            for part, rows in content["approximations"].items():
                self._approximations[part] = [
                    Approximation(tuple(int(n, 16) for n in point), *rest) for point, *rest in rows
                ]
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(
                f"checkpoint {path} is damaged or is no checkpoint; {advice}"
            ) from error


def _checksum(content: Mapping[str, object]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
