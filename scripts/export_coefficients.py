"""Write the exact polynomial of a Brascamp-Kunz lattice in every format, and read it back.

Usage: python scripts/export_coefficients.py [ROWSxCOLUMNS] [--variable x] [--directory DIR]
"""

import argparse
from pathlib import Path

import fisherzeros as fz

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("size", nargs="?", default="8x8", help="default: 8x8")
parser.add_argument("--variable", default="x", choices=list("uxzvt"), help="default: x")
parser.add_argument("--directory", type=Path, default=Path("exports"), help="default: exports")
arguments = parser.parse_args()
try:
    rows, columns = map(int, arguments.size.lower().split("x"))
    Z = fz.BrascampKunz(rows, columns).polynomial()
except ValueError as error:
    parser.error(f"{arguments.size}: {error}")

arguments.directory.mkdir(parents=True, exist_ok=True)
stem = arguments.directory / f"z{rows}x{columns}"
for suffix in (".csv", ".json", ".pol", ".gp", ".wl", ".tex", ".bfile"):
    fz.save(Z, stem.with_suffix(suffix), variable=arguments.variable)
    print("wrote", stem.with_suffix(suffix))

print(f"Z = {Z.prefactor(arguments.variable)} * P({arguments.variable})")
raise SystemExit(0 if fz.load(stem.with_suffix(".json")) == Z else "the JSON did not load back")
