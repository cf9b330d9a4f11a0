"""What MkDocs needs so that the same Markdown reads well in the repository and as a site."""

import inspect
import json
import re
from pathlib import Path
from pkgutil import resolve_name

from latex2mathml.converter import convert
from markdown import Extension
from markdown.preprocessors import Preprocessor
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parent.parent
# Code is matched too, so that a dollar inside it is left alone.
CODE_OR_FORMULA = re.compile(r"```.*?```|`[^`]*`|\$\$(.+?)\$\$|\$([^$\n]+)\$", re.DOTALL)


class Formulas(Extension, Preprocessor):
    """As MathML, which browsers draw without a script. An extension sees the docstrings too."""

    def extendMarkdown(self, md):
        md.preprocessors.register(self, "formulas", 35)

    def run(self, lines):
        return CODE_OR_FORMULA.sub(_typeset, "\n".join(lines)).split("\n")


@event_priority(100)  # before mkdocstrings copies the list
def on_config(config):
    config.markdown_extensions.append(Formulas())


def on_files(files, config):
    """The README is the front page, and the files that the pages link to come along."""
    files.append(File.generated(config, "index.md", abs_src_path=str(ROOT / "README.md")))
    for pattern in ("figures/*.png", "scripts/*.py", "fisherzeros/**/*.py"):
        for path in ROOT.glob(pattern):
            name = path.relative_to(ROOT).as_posix()
            files.append(File.generated(config, name, abs_src_path=str(path)))


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri == "reference.md":
        markdown = re.sub(r"^`fz\..*?(?=\n\n|\n\Z)", _docstrings, markdown, flags=re.M | re.S)
    return re.sub(r"\]\((\.\.|docs)/", "](", markdown)


def _docstrings(match):
    """In the place of a paragraph that lists names."""
    names = re.findall(r"`fz\.([\w.]+)`", match[0])
    return "\n\n".join(_directive(name, resolve_name(f"fisherzeros:{name}")) for name in names)


def _directive(name, member):
    """The package imports its names lazily, so mkdocstrings must be told where each one lives."""
    options = {"heading": name, "toc_label": name}
    if inspect.isclass(member):
        options["members"] = options["inherited_members"] = _own_members(member) or False
    return f"::: {member.__module__}.{member.__name__}\n    options: {json.dumps(options)}"


def _own_members(cls):
    """The methods and properties that users see, less those that a public parent shows already."""
    public = resolve_name("fisherzeros")
    parents = [base for base in cls.__mro__[1:] if getattr(public, base.__name__, None) is base]
    inherited = {name for parent in parents for name in dir(parent)}
    members = {name: inspect.getattr_static(cls, name) for name in dir(cls) if name[0] != "_"}
    kinds = property, classmethod, type(_own_members)
    return [n for n, m in members.items() if isinstance(m, kinds) and n not in inherited]


def _typeset(match):
    if match[1]:
        return f"<div>{convert(match[1], display='block')}</div>"
    return convert(match[2]) if match[2] else match[0]
