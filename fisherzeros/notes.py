"""What a reader of a result must know."""

from enum import Enum


class Kind(Enum):
    REMARK = "remark"
    UNUSED = "unused"  # an option had no effect
    WARNING = "warning"  # which is shown even to a user who has asked for quiet
    FAULT = "fault"  # a warning about a run, so grave that none of its zeros is given


WARNING = "warning: "
DRIFTS, TOO_SHORT = "the series drifts", "the series is too short"


class Note(str):
    """It is its own wording too, so a user may treat it as any other string."""

    kind: Kind
    text: str
    option: str | None  # the Python argument that it is about

    def __new__(cls, text: str, kind: Kind = Kind.REMARK, option: str | None = None) -> "Note":
        is_grave = kind in (Kind.WARNING, Kind.FAULT)
        note = super().__new__(cls, WARNING + text if is_grave else text)
        note.kind, note.text, note.option = kind, text, option
        return note

    def __reduce__(self) -> tuple[object, ...]:
        return Note, (self.text, self.kind, self.option)

    @classmethod
    def of(cls, words: str) -> "Note":
        """Files and released pickles have only the words, so those tell the kind."""
        if isinstance(words, Note):
            return words
        if (text := words.removeprefix(WARNING)) == words:
            return cls(text)
        return cls(text, Kind.FAULT if text.startswith((DRIFTS, TOO_SHORT)) else Kind.WARNING)


def warning(text: str) -> Note:
    return Note(text, Kind.WARNING)


def is_warning(note: str) -> bool:
    return Note.of(note).kind in (Kind.WARNING, Kind.FAULT)


def about(note: str, subject: str) -> Note:
    """The same, saying which of several things it is about."""
    known = Note.of(note)
    return Note(f"{known.text} ({subject})", known.kind, known.option)
