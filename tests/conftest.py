import csv
import gc
import io
import json
import os
from dataclasses import dataclass

import mpmath
import pytest
from hypothesis import settings

from fisherzeros.cli import OBJECTS_BETWEEN_COLLECTIONS, run
from fisherzeros.numeric.precision import working_precision

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core already has a test to run
gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty directory."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FISHERZEROS_DEBUG", "1")

    def call(line, *more):
        code = run([*line.split(), *more])
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture
def ball_precision():
    """For tests that call the proving code directly, and so must set FLINT's precision."""
    with working_precision(128):
        yield


@pytest.fixture(autouse=True)
def oracle_precision():
    with mpmath.workdps(120):
        yield
