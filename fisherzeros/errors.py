"""The errors this package raises on purpose."""


class FisherZerosError(Exception):
    """The base of every error that the package raises on purpose.

    It is also raised as it is, when sound input has no answer: a run is too noisy to give a zero,
    or the zeros show no transition. The command line then exits with 1.

    Attributes
    ----------
    args : tuple
        Its first item is the message, which says what went wrong.

    Examples
    --------
    Uncoupled chains have no transition.

    >>> import fisherzeros as fz
    >>> try:
    ...     fz.scaling([fz.BrascampKunz(n, n, k2=0) for n in (8, 16, 32)])
    ... except fz.FisherZerosError as error:
    ...     print(str(error).partition(":")[0])
    these zeros show no transition
    """


class InputError(FisherZerosError, ValueError):
    """An argument or a file is wrong, or could mean more than one thing.

    It is also a `ValueError`. The command line exits with 2.

    Attributes
    ----------
    args : tuple
        Its first item is the message, which says what to give instead.

    Examples
    --------
    A row of + - + - cannot close into a ring of five.

    >>> import fisherzeros as fz
    >>> try:
    ...     fz.BrascampKunz(rows=4, columns=5)
    ... except fz.InputError as error:
    ...     print("even" in str(error))
    True
    """


class LimitError(InputError):
    """A job was not started, because its estimated cost is past the limits.

    The limits are 2 hours on one core and 8 GB. Inside `with fz.ignore_limits():` the job starts
    anyway. It is a kind of `InputError`.

    Attributes
    ----------
    cost : Cost or None
        The estimated seconds and bytes. It is None if the limit is a count, such as that of digits.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> try:
    ...     fz.BrascampKunz(1000, 1000).polynomial()
    ... except fz.LimitError as error:
    ...     print(error.cost.bytes > 8e9)
    True
    """

    cost: tuple[float, float, str] | None = None  # as a `Cost`, unless the limit is a count


class NoLeadingZeroError(InputError):
    """No zero has both Re K > 0 and Im K > 0."""


class CertificationError(FisherZerosError, ArithmeticError):
    """No proof was found, so no result is given.

    The package never returns a guess in the place of a certified zero. This error does not mean
    that the input is wrong: balls cannot prove, for one, that a zero of inexact coefficients is
    multiple. It is also an `ArithmeticError`. The command line exits with 1.

    Attributes
    ----------
    args : tuple
        Its first item is the message, which says what could not be proved.

    Examples
    --------
    A script that solves many samples can set the rare hard one aside.

    >>> import fisherzeros as fz
    >>> solved, hard = [], []
    >>> for sample in fz.Ensemble(fz.Torus(3, 3), samples=3, disorder="1/2"):
    ...     try:
    ...         solved.append(fz.find_zeros(sample))
    ...     except fz.CertificationError:
    ...         hard.append(sample)
    >>> len(solved), len(hard)
    (3, 0)
    """


class PrecisionError(CertificationError):
    """The working precision was too low; `precision.with_rising_precision` retries."""


class WorkerError(FisherZerosError, RuntimeError):
    """The worker processes, or the scheduler of their cluster, were lost.

    Run the job again. With a `checkpoint`, it goes on from what was done. It is also a
    `RuntimeError`. The command line exits with 1.

    Attributes
    ----------
    args : tuple
        Its first item is the message, which says what was lost.

    Examples
    --------
    If the workers are lost, this finishes on one core. A job so small starts none.

    >>> import fisherzeros as fz
    >>> model = fz.BrascampKunz(4, 4)
    >>> try:
    ...     result = fz.verify(model, workers=2, checkpoint="run.json")
    ... except fz.WorkerError:
    ...     result = fz.verify(model, checkpoint="run.json")
    >>> result.passed
    True
    """
