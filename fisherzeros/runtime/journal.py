"""Checkpoint files: JSON with a checksum, saved now and then during long work."""

import hashlib
import json
import time
from abc import ABC, abstractmethod
from pathlib import Path

from ..errors import InputError
from ..version import GENERATOR
from .atomic import PathLike, atomic_write, check_writable, is_stream

VERSION = 1
SECONDS_BETWEEN_SAVES = 1.0
ADVICE = "delete it or name another file"


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class CheckpointFile(ABC):
    """It resumes from `path`, if that exists. Without a path nothing is written."""

    format: str

    def __init__(self, path: PathLike | None) -> None:
        self.path = path
        self._next_save = 0.0
        if path is not None:
            check_writable(path)
            if is_stream(path):
                raise InputError(f"a checkpoint is read back, so {path} cannot serve as one")
            if Path(path).exists():
                self._load(Path(path))

    @abstractmethod
    def content(self) -> dict: ...

    @abstractmethod
    def restore(self, content: dict) -> None: ...

    def checksum(self, content: dict) -> str:
        return digest(content)

    def save(self, now: bool = False) -> None:
        started = time.monotonic()
        if self.path is None or (started < self._next_save and not now):
            return
        content = self.content() | {"generator": GENERATOR}
        about = {"format": self.format, "version": VERSION, "sha256": self.checksum(content)}
        with atomic_write(self.path) as stream:
            stream.write(json.dumps(about | content).encode())
        finished = time.monotonic()
        self._next_save = finished + max(SECONDS_BETWEEN_SAVES, 30 * (finished - started))

    def _load(self, path: Path) -> None:
        try:
            content = json.loads(path.read_bytes())
            kind, version, checksum = (content.pop(key) for key in ("format", "version", "sha256"))
            if kind == self.format and version > VERSION:
                raise InputError(
                    f"checkpoint {path} is from a newer fisherzeros; upgrade to use it"
                )
            if kind != self.format or checksum != self.checksum(content):
                raise ValueError
            self.restore(content)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(
                f"checkpoint {path} is damaged or of another kind; {ADVICE}"
            ) from error


class Journal(CheckpointFile):
    """Many small results, each under a key that says what it is the result of.

    Unlike a solver's guesses, they are trusted if their checksum fits.
    """

    format = "fisherzeros-samples-checkpoint"

    def __init__(self, path: PathLike | None) -> None:
        self.results: dict[str, object] = {}
        super().__init__(path)

    def keep(self, key: str, result: object) -> None:
        self.results[key] = result
        self.save()

    def content(self) -> dict:
        return {"results": self.results}

    def restore(self, content: dict) -> None:
        self.results = dict(content["results"])

    def checksum(self, content: dict) -> str:
        return digest(content["results"])
