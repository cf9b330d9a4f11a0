"""Wildcards in the names of sources, which the shells of Windows leave to the program."""

from glob import glob

from .parsing import Group


def with_wildcards_expanded(arguments: list[str]) -> list[str]:
    """An option's value stays as it is, since no quotes can protect a title or a label there."""
    options = [option for group in Group.__subclasses__() for option in group.options()]
    take_a_value = {flag for option in options if not option.is_flag for flag in option.opts}
    expanded = []
    for before, word in zip(["", *arguments], arguments):
        expanded += [word] if before in take_a_value else _matches(word)
    return expanded


def _matches(word: str) -> list[str]:
    """Only * and ? are wild. Brackets are legal in a name."""
    return sorted(glob(word.replace("[", "[[]"))) or [word]
