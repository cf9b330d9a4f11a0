"""The errors this package raises on purpose."""


class FisherZerosError(Exception):
    """Base of every deliberate error."""


class InputError(FisherZerosError, ValueError):
    """An argument or a file is wrong or ambiguous. The command line exits with 2."""


class LimitError(InputError):
    """The estimated cost is past the stated limits, so the job was not started."""

    cost: tuple[float, float, str] | None = None  # as a `Cost`, unless the limit is a count


class NoLeadingZeroError(InputError):
    """No zero has both Re K > 0 and Im K > 0."""


class CertificationError(FisherZerosError, ArithmeticError):
    """No proof was found, so no result is given. The command line exits with 1."""


class PrecisionError(CertificationError):
    """The working precision was too low; `precision.with_rising_precision` retries."""


class WorkerError(FisherZerosError, RuntimeError):
    """The workers or their scheduler were lost. The command line exits with 1."""
