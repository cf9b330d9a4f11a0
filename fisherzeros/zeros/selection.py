"""Which of a source's zeros a set lists."""

from dataclasses import dataclass

from ..errors import InputError
from .window import Window


@dataclass(frozen=True)
class Selection:
    """The `first` so many by Im K, or if 0, all; of those in the `window`, or of any.

    With both, they are the ones in the window among the `searched` first zeros. Those are the first
    of the whole plane, or if the search `is_local`, of a part of it that covers the window.
    """

    first: int = 0
    window: Window | None = None
    searched: int = 0
    is_local: bool = False

    @property
    def depth(self) -> int:
        """How many of the first zeros are looked at, inside the window or not."""
        return self.searched or self.first

    def covers(self, window: Window | None) -> bool:
        """Whether its window leaves out nothing of that one, or of the whole plane."""
        return self.window is None or (window is not None and self.window.contains(window))

    def too_few(self, wanted: "Selection") -> InputError:
        return InputError(
            f"these are only {self}, which may not hold {wanted}; solve again, from the model or "
            "its counts, for those or for all the zeros"
        )

    def __str__(self) -> str:
        which = f"the first {self.first} zeros" if self.first > 1 else "all the zeros"
        if self.first == 1:
            which = "the first zero" if self.window else "the leading zero"
        return f"{which} in the window {self.window}" if self.window else which


EVERY_ZERO = Selection()
