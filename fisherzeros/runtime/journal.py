"""A checkpoint of many small results, each under a key that says what it is the result of."""

import hashlib
import json
import time
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from .atomic import PathLike, atomic_write, check_writable, is_stream

FORMAT = "fisherzeros-samples-checkpoint"
VERSION = 1
SECONDS_BETWEEN_SAVES = 1.0


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class Journal:
    """Unlike a solver's checkpoint it holds results, which are trusted if their checksum fits."""

    def __init__(self, path: PathLike) -> None:
        self.path = path
        self.results: dict[str, object] = {}
        self._next_save = 0.0
        check_writable(path)
        if is_stream(path):
            raise InputError(f"a checkpoint is read back, so {path} cannot serve as one")
        if Path(path).exists():
            self._load()

    def keep(self, key: str, result: object) -> None:
        self.results[key] = result
        if time.monotonic() > self._next_save:
            self.save()

    def save(self) -> None:
        started = time.monotonic()
        about = {"format": FORMAT, "version": VERSION, "sha256": digest(self.results)}
        with atomic_write(self.path) as stream:
            stream.write(json.dumps({**about, "results": self.results}).encode())
        finished = time.monotonic()
        self._next_save = finished + max(SECONDS_BETWEEN_SAVES, 30 * (finished - started))

    def _load(self) -> None:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            content = json.loads(Path(self.path).read_bytes())
            is_ours = (content["format"], content["version"]) == (FORMAT, VERSION)
            if is_ours and content["sha256"] == digest(content["results"]):
                self.results = dict(content["results"])
                return
        raise InputError(
            f"checkpoint {self.path} is damaged, from a newer fisherzeros, or not one of samples; "
            "delete it or name another file"
        )
