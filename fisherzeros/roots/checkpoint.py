"""Approximations saved during a solve. They are hints: a resumed solve proves everything anew."""

import hashlib

import numpy as np
from flint import fmpz_poly

from ..errors import InputError
from ..numeric.packing import pack
from ..numeric.precision import working_precision
from ..runtime.atomic import PathLike
from ..runtime.journal import ADVICE, CheckpointFile
from .evaluate import Coefficients
from .isolate import Approximation
from .secular import Array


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


class Checkpoint(CheckpointFile):
    """One file for one polynomial, with an entry for each of its squarefree parts.

    Without a path it only remembers, so that a retry at a higher precision need not search again.
    """

    format = "fisherzeros-checkpoint"

    def __init__(self, path: PathLike | None, source: Coefficients) -> None:
        self.nodes: dict[str, Array] = {}
        self.approximations: dict[str, list[Approximation]] = {}
        self._polynomial = None if path is None else fingerprint(source)
        super().__init__(path)

    def keep_nodes(self, part: str, nodes: Array) -> None:
        self.nodes[part] = nodes
        self.save()

    def keep(self, part: str, approximations: list[Approximation]) -> None:
        self.nodes.pop(part, None)
        self.approximations[part] = approximations
        self.save()

    def forget(self, part: str) -> None:
        self.nodes.pop(part, None)
        self.approximations.pop(part, None)

    def content(self) -> dict:
        return {
            "polynomial": self._polynomial,
            "nodes": {k: [v.real.tolist(), v.imag.tolist()] for k, v in self.nodes.items()},
            "approximations": {
                part: [[[f"{n:x}" for n in a.point], *a[1:]] for a in approximations]
                for part, approximations in self.approximations.items()
            },
        }

    def restore(self, content: dict) -> None:
        if content["polynomial"] != self._polynomial:
            raise InputError(f"checkpoint {self.path} belongs to another polynomial; {ADVICE}")
        for part, (real, imag) in content["nodes"].items():
            self.nodes[part] = np.array(real) + (1j * np.array(imag) if any(imag) else 0)
        for part, rows in content["approximations"].items():
            self.approximations[part] = [
                Approximation(tuple(int(n, 16) for n in point), *rest) for point, *rest in rows
            ]
