"""The command line. Exit 0: done. 1: a check failed or nothing could be proved. 2: bad input.

Start with `commands`, and `drawing` for the figures. Each command is a function of a `job` and of
some groups of `options`, which `command` and `parsing` hand to click.
"""

import gc
import os
import re
import signal
import sys
from typing import NoReturn

from ..errors import CertificationError, FisherZerosError, InputError
from ..runtime import atomic
from .streams import guard_standard_streams, say_error

OBJECTS_BETWEEN_COLLECTIONS = 100_000  # Python's own 700 would take a tenth of a short job


def main() -> NoReturn:
    guard_standard_streams()
    # One core means one core, and starting a BLAS pool costs more than it could save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that drafts of files are removed
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    code = run(sys.argv[1:])
    gc.freeze()  # spares the collector a last walk over every ball
    sys.exit(code)


def run(arguments: list[str]) -> int:
    """The exit code of one command. No failure shows a traceback."""
    try:
        return _dispatch(arguments)
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        return _fail(str(error), 2)
    except CertificationError as error:
        return _fail(f"could not certify the result: {error}", 1)
    except FisherZerosError as error:
        return _fail(str(error), 1)
    except MemoryError:
        return _fail("out of memory; try a smaller size or fewer digits", 1)
    except OSError as error:
        return _fail(str(error), 2)
    except Exception as error:
        if os.environ.get("FISHERZEROS_DEBUG"):
            raise
        return _fail(f"{type(error).__name__}: {error} (FISHERZEROS_DEBUG=1 shows where)", 1)


def _dispatch(arguments: list[str]) -> int:
    import click

    from .commands import program
    from .flags import with_flags

    if atomic.IS_WINDOWS:
        from .wildcards import with_wildcards_expanded

        arguments = with_wildcards_expanded(arguments)
    try:
        with program.make_context("fisherzeros", arguments or ["--help"]) as context:
            code = program.invoke(context)
    except atomic.ReaderLeft:  # of the help or of a figure; a result that can fail has `emit`
        return 0
    except FisherZerosError as error:
        error.args = (with_flags(str(error)),)
        raise
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        return _fail(" ".join(error.format_message().split()), 2)
    return int(code or 0)


def _fail(message: str, code: int) -> int:
    shortened = re.sub(r"\S{200,}", lambda word: f"{word[0][:60]}...{word[0][-60:]}", message)
    say_error(shortened)
    return code
