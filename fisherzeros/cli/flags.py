"""The library's messages name Python arguments, as `at=0.4`. Here they become flags."""

import re
from dataclasses import fields

from .parsing import Group, flag_of

_ARGUMENT = re.compile(r"`(\w+)(?:='?([^`']+)'?)?`")
_OTHERWISE_NAMED = {
    "`symmetries=False`": "--no-symmetries",
    "`row_energies='-32:4'`": "--row-energies=-32:4",
    "`find_zeros` with": "zeros",
    "`bivariate_counts`": "--bivariate",
    "`connect`": "--scheduler",
    "use `in_field`": "give --fugacity",
    "use `ignore_limits()`": "pass --force",
    "`ignore_limits()`": "--force",
}


def with_flags(message: str) -> str:
    names = {field.name for group in Group.__subclasses__() for field in fields(group)}

    def flag(match: re.Match[str]) -> str:
        name, value = match.groups(default="")
        return f"{flag_of(name)} {value}".strip() if name in names else match[0]

    for python, words in _OTHERWISE_NAMED.items():
        message = message.replace(python, words)
    return _ARGUMENT.sub(flag, message)
