"""Whatever users can see has a docstring that teaches, and its example runs."""

import doctest
import inspect
import re
from functools import cached_property

import pytest
from flint import acb, arb

import fisherzeros as fz

BALLS = arb, acb  # whose constructors and methods are FLINT's


def public():
    """{name: function, class, method or property}, each once."""
    found = {}
    for module in (fz, fz.plot, fz.density, fz.loci):
        for name in module.__all__:
            if callable(member := getattr(module, name)):
                found.setdefault(member, f"{member.__module__.split('.')[1]}.{name}")
    classes = [member for member in found if inspect.isclass(member)]
    for cls in [cls for cls in classes if not issubclass(cls, BALLS)]:
        for name in [name for name in dir(cls) if name[0] != "_"]:
            # An override that says nothing of its own is documented where it was first defined.
            members = [vars(base)[name] for base in cls.__mro__ if name in vars(base)]
            members = [getattr(member, "__func__", member) for member in members]
            member = next((member for member in members if member.__doc__), members[0])
            if inspect.isfunction(member) or isinstance(member, property | cached_property):
                found.setdefault(member, f"{cls.__name__}.{name}")
    homes = {member: getattr(member, "__module__", "fisherzeros") for member in found}
    return {name: member for member, name in found.items() if "fisherzeros" in homes[member]}


PUBLIC = public()


def section(text, title):
    match = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", text, re.M | re.S)
    return match[1] if match else ""


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_teaches(name, tmp_path, monkeypatch):
    member = PUBLIC[name]
    text = inspect.cleandoc(member.__doc__ or "")
    summary, _, rest = text.partition("\n")
    assert summary and not rest.partition("\n")[0]
    if not callable(member):
        return
    if inspect.isfunction(member):
        assert section(text, "Returns") or member.__annotations__.get("return") in (None, "None")
    is_borrowed = inspect.isclass(member) and issubclass(member, (Exception, *BALLS))
    if not (is_borrowed or section(text, "Attributes")):
        described = re.findall(r"\w+", section(text, "Parameters"))
        assert set(inspect.signature(member).parameters) - {"self", "cls", *described} == set()

    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(section(text, "Examples"), {}, name, None, 0)
    report = []
    failed, tried = doctest.DocTestRunner().run(example, out=report.append)
    assert tried > 1 and not failed, "".join(report)
