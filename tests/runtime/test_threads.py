"""Threads take turns at FLINT's precision, so no other lock may be held while waiting for it."""

import subprocess
import sys

MEETING = """
import threading
import fisherzeros as fz
from fisherzeros.numeric.precision import working_precision
from fisherzeros.zeros import root_sets

ours, theirs = (fz.find_zeros(fz.Torus(4, 4), first=1) for _ in range(2))
for zeros in (ours, theirs):
    del vars(zeros)["_ranks"]
is_inside, check = threading.Event(), root_sets.check
root_sets.check = lambda *job: is_inside.set() or check(*job)
with working_precision(64):
    threading.Thread(target=lambda: theirs._ranks).start()
    is_inside.wait()
    assert ours._ranks
"""


def test_a_thread_that_waits_for_the_precision_holds_up_no_other():
    subprocess.run([sys.executable, "-c", MEETING], check=True, timeout=60)
