"""Run the tutorials, and write their output, their figures and the notebook into docs/.

Usage: python scripts/run_tutorials.py [paper] [critical]
"""

import contextlib
import io
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbclient
from nbformat import v4, writes

DOCS = Path(__file__).resolve().parent.parent / "docs"
EXAMPLE = re.compile(r"```python\n(.*?)```\n(\n```text\n.*?```\n)?", re.DOTALL)


def refreshed(page):
    namespace = {}

    def with_output(example):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(example[1], namespace)
        output = printed.getvalue()
        return f"```python\n{example[1]}```\n" + f"\n```text\n{output}```\n" * bool(output)

    return EXAMPLE.sub(with_output, page)


def notebook(page):
    pieces = EXAMPLE.split(re.sub(r"!\[.*\n| The same steps are in\n.*", "", page))
    cells = []
    for k, piece in enumerate(pieces):
        if k % 3 < 2 and piece.strip():
            make = v4.new_code_cell if k % 3 else v4.new_markdown_cell
            cells.append(make(piece.strip(), id=f"cell-{len(cells)}"))
    return writes(nbclient.execute(v4.new_notebook(cells=cells), record_timing=False)) + "\n"


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for name in sys.argv[1:] or ("paper", "critical"):
        (DOCS / f"{name}.md").write_text(refreshed((DOCS / f"{name}.md").read_text()))
        shutil.copy(f"{name}.png", DOCS)
    (DOCS / "paper.ipynb").write_text(notebook((DOCS / "paper.md").read_text()))
    os.chdir(DOCS)
