"""Fail if a module that proves something has a refusal that no test reaches.

Usage: pytest --cov && python scripts/check_refusals.py

A proof is sound only if it refuses what it cannot prove. Ordinary input never asks that of it, so a
refusal could be lost with no test failing. A refusal is a `raise`, a `return` of no result, or a
problem that is reported. Coverage cannot tell the two sides of `a if b else c` apart, so a refusal
must be a statement of its own.
"""

import ast
import re
import sys
from collections.abc import Collection, Iterator
from pathlib import Path

from coverage import Coverage

PROVING = (
    "fisherzeros/analysis/audit.py",
    "fisherzeros/analysis/circle.py",
    "fisherzeros/analysis/matching.py",
    "fisherzeros/analysis/verification.py",
    "fisherzeros/engines/*.py",
    "fisherzeros/field/factored.py",
    "fisherzeros/models/brascamp_kunz/closed_forms.py",
    "fisherzeros/models/brascamp_kunz/ratio_zeros.py",
    "fisherzeros/models/real_couplings.py",
    "fisherzeros/models/torus/*.py",
    "fisherzeros/numeric/*.py",
    "fisherzeros/polynomial/plain.py",
    "fisherzeros/roots/*.py",
    "fisherzeros/table/pinned.py",
    "fisherzeros/values/*.py",
    "fisherzeros/zeros/ordering.py",
    "fisherzeros/zeros/variables.py",
    "scripts/check_zeros.py",
)
NOT_PROVING = (  # these only parse or guess
    "fisherzeros/numeric/expansion.py",
    "fisherzeros/numeric/expression.py",
    "fisherzeros/roots/graeffe.py",
    "fisherzeros/roots/starts.py",
    "fisherzeros/roots/weights.py",
)

NO_RESULT = re.compile(r"None|False|\(False, False\)|\[\]|math\.inf|NOWHERE|a[rc]b\('(inf|nan)'\)")
PROBLEM = re.compile(r"(problems|differences)\.append\(|return \[\*problems|yield f?['\"]")


def is_no_result(value: ast.expr | None) -> bool:
    if isinstance(value, ast.IfExp):
        return is_no_result(value.body) or is_no_result(value.orelse)
    return value is not None and NO_RESULT.fullmatch(ast.unparse(value)) is not None


def is_refusal(node: ast.AST) -> bool:
    if isinstance(node, ast.Raise):
        return "NotImplementedError" not in ast.unparse(node)
    if isinstance(node, ast.Return) and is_no_result(node.value):
        return True
    return isinstance(node, ast.Return | ast.Expr) and PROBLEM.match(ast.unparse(node)) is not None


def refusals(source: str) -> list[ast.stmt]:
    statements = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.stmt))
    return sorted(filter(is_refusal, statements), key=lambda node: node.lineno)


def faults(source: str, reached: Collection[int]) -> Iterator[str]:
    for node in refusals(source):
        if isinstance(node, ast.Return) and isinstance(node.value, ast.IfExp):
            yield f"{node.lineno}: make this refusal a statement of its own"
        elif node.lineno not in reached:
            yield f"{node.lineno}: no test reaches this refusal"


def main() -> int:
    coverage = Coverage()
    coverage.load()
    problems = []
    for pattern in PROVING:
        paths = sorted(set(Path().glob(pattern)) - set(map(Path, NOT_PROVING)))
        if not paths:
            problems.append(f"{pattern}: this has moved, so mend the list of proving modules")
        for path in paths:
            reached = coverage.get_data().lines(str(path.resolve())) or ()
            problems += [f"{path}:{fault}" for fault in faults(path.read_text("utf-8"), reached)]
    print("\n".join(problems) or "a test reaches every refusal in the proving modules")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
