"""What MkDocs needs so that the same Markdown reads well in the repository and as a site."""

import re
from pathlib import Path
from pkgutil import resolve_name

from latex2mathml.converter import convert
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parent.parent
# Code is matched too, so that a dollar inside it is left alone.
CODE_OR_FORMULA = re.compile(r"```.*?```|`[^`]*`|\$\$(.+?)\$\$|\$([^$\n]+)\$", re.DOTALL)


def on_files(files, config):
    """The README is the front page, and the files that the pages link to come along."""
    files.append(File.generated(config, "index.md", abs_src_path=str(ROOT / "README.md")))
    for pattern in ("figures/*.png", "scripts/*.py", "fisherzeros/**/*.py"):
        for path in ROOT.glob(pattern):
            name = path.relative_to(ROOT).as_posix()
            files.append(File.generated(config, name, abs_src_path=str(path)))


def on_page_markdown(markdown, **_):
    markdown = re.sub(r"<!-- names in (\S+) -->", _docstrings, markdown)
    return CODE_OR_FORMULA.sub(_typeset, re.sub(r"\]\((\.\.|docs)/", "](", markdown))


def _docstrings(match):
    """The package imports its names lazily, so mkdocstrings must be told where each one lives."""
    module = resolve_name(match[1].replace(".", ":"))
    members = [getattr(module, name) for name in module.__all__]
    return "\n\n".join(f"::: {m.__module__}.{m.__name__}" for m in members if callable(m))


def _typeset(match):
    """As MathML, which browsers draw without a script."""
    if match[1]:
        return f"<div>{convert(match[1], display='block')}</div>"
    return convert(match[2]) if match[2] else match[0]
