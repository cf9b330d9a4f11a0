"""Find the zeros of a Brascamp-Kunz lattice from its coefficients, and check them.

Usage: python scripts/verify_zeros.py [ROWSxCOLUMNS] [--digits D]
"""

import argparse

import mpmath

import fisherzeros as fz

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("size", nargs="?", default="16x16", help="default: 16x16")
parser.add_argument("--digits", type=int, default=300, help="default: 300")
arguments = parser.parse_args()
try:
    rows, columns = map(int, arguments.size.lower().split("x"))
    model = fz.BrascampKunz(rows, columns)
    zeros = fz.find_zeros(model.polynomial(), arguments.digits)  # sees only the coefficients
except ValueError as error:
    parser.error(f"{arguments.size}: {error}")

result = fz.verify(model, arguments.digits, against=zeros)
print(f"{model.description}: {len(zeros)} distinct zeros in u = exp(2K)")
print("the last is u =", mpmath.nstr(zeros[-1].to_mpmath(), min(arguments.digits, 30)))
print(f"at least {result.digits_agreed} digits of every zero agree with the closed form")
raise SystemExit(0 if result.passed else 1)
