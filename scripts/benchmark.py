"""Time fisherzeros beside PARI, MPSolve and FLINT, and print the ratios of this one run.

Every job is a whole process, held to one core unless it asks for workers. Peers get the same
polynomial in x. A peer that passes the time limit is stopped, and its ratio is a lower bound.
"""

import argparse
import csv
import platform
import sys
import tempfile
from pathlib import Path

import flint
from bench.groups import GROUPS
from bench.timing import Bench


def main():
    groups = {group.__name__: group for group in GROUPS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"of {', '.join(groups)}, or all; default: peers"
    )
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each peer")
    parser.add_argument("--quick", action="store_true", help="small lattices and no verdicts")
    parser.add_argument("--growth-file", type=Path, help="write the growth group here as CSV")
    arguments = parser.parse_args()
    chosen = list(groups) if arguments.groups == ["all"] else arguments.groups or ["peers"]
    if unknown := set(chosen) - set(groups):
        parser.error(f"no group is named {min(unknown)}")
    print(f"Python {platform.python_version()}, python-flint {flint.__version__}\n")
    print("| Job | Time | Memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.time_limit, arguments.quick)
        for name in chosen:
            groups[name](bench)
    print("\n| Measure | Result | Target | |\n|---|---|---|---|")
    for row in bench.targets:
        print("|", " | ".join(row), "|")
    if arguments.growth_file:
        with open(arguments.growth_file, "w") as stream:
            header = ("varied", "job", "size", "digits", "seconds", "gigabytes")
            csv.writer(stream, lineterminator="\n").writerows([header, *bench.growth])
    return int(bench.missed)


if __name__ == "__main__":
    sys.exit(main())
