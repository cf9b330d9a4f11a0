"""A note keeps its kind wherever it goes."""

import pickle

import pytest

from fisherzeros.notes import DRIFTS, Kind, Note, about, is_warning


@pytest.mark.parametrize(
    ("note", "words"),
    [
        (Note("4 rows"), "4 rows"),
        (Note("too few", Kind.WARNING), "warning: too few"),
        (Note(DRIFTS, Kind.FAULT, "discard"), "warning: the series drifts"),
    ],
)
def test_a_note_is_its_words_and_keeps_its_kind(note, words):
    assert note == words and Note.of(words).kind is note.kind
    assert vars(pickle.loads(pickle.dumps(note))) == vars(note)
    named = about(note, "a.txt")
    assert (named, named.kind, named.option) == (f"{words} (a.txt)", note.kind, note.option)
    assert is_warning(named) == (note.kind is not Kind.REMARK)
