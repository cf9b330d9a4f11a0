import functools
import hashlib
import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import loky.backend.queues
import pytest
from flint import ctx

import fisherzeros as fz
from fisherzeros.runtime.execution import Runner

PROGRAM = [sys.executable, "-m", "fisherzeros"]
Z = fz.Torus(9, 9).polynomial()
LOCAL_CLUSTER = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "worker_dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": 50,
}


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


@pytest.mark.parametrize(
    "line", ["zeros 21x21 --boundary torus --digits 200", "zeros 24x24 --k2 0.3 --method numeric"]
)
def test_two_workers_print_the_same(line):
    one, two = (
        subprocess.run([*PROGRAM, *line.split(), "--workers", w], capture_output=True, check=True)
        for w in "12"
    )
    assert one.stdout == two.stdout and one.stdout.count(b"\n") > 500


def test_small_jobs_start_no_pool(monkeypatch):
    monkeypatch.setattr("loky.ProcessPoolExecutor", None)
    assert fz.verify(fz.BrascampKunz(12, 12), workers=2).passed
    with pytest.raises(TypeError):
        fz.verify(fz.BrascampKunz(64, 64), workers=2)


def test_leaving_while_a_result_is_on_its_way_does_not_hang():
    code = """
import functools, time
from fisherzeros.execution import Runner
for wait in (0.05, 0.1, 0.2, 0.4):
    with Runner(2) as runner:
        runner.start(int, seconds=1)()
        runner.start(functools.partial(bytes, 200_000_000), seconds=1)
        time.sleep(wait)
"""
    outcome = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)
    assert (outcome.returncode, outcome.stderr) == (0, b"")


def test_no_thread_outlives_the_pool(monkeypatch):
    feed = loky.backend.queues.Queue._feed  # noqa: SLF001

    def feed_and_linger(*arguments):
        feed(*arguments)
        time.sleep(0.2)

    monkeypatch.setattr(loky.backend.queues.Queue, "_feed", feed_and_linger)
    before = set(threading.enumerate())
    with Runner(2) as runner:
        assert runner.start(int, seconds=1)() == 0
    assert set(threading.enumerate()) <= before


def test_workers_need_no_main_guard_and_inherit_no_lock(tmp_path):
    (tmp_path / "job.py").write_text("""
import multiprocessing, threading
import fisherzeros as fz
multiprocessing.set_start_method("spawn")
print("started")
done = threading.Event()

def keep_the_library_busy():
    while not done.is_set():
        fz.thermodynamics(fz.Torus(4, 40), "0.4")

threading.Thread(target=keep_the_library_busy).start()
try:
    from fisherzeros.execution import Runner
    with Runner(2) as runner:
        print(len(runner.start(fz.BrascampKunz(4, 4).closed_form_zeros, seconds=9)()))
finally:
    done.set()
""")
    outcome = subprocess.run(
        [sys.executable, tmp_path / "job.py"], capture_output=True, timeout=120
    )
    assert (outcome.stdout.split(), outcome.stderr) == ([b"started", b"32"], b"")


def test_a_worker_that_dies_gives_a_message():
    with Runner(2) as runner, pytest.raises(fz.FisherZerosError, match="were lost"):
        runner.start(partial(os._exit, 1), seconds=9)()


@pytest.mark.slow
def test_a_scheduler_that_dies_gives_a_message(tmp_path):
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    where = tmp_path / "scheduler.json"
    options = f"--host 127.0.0.1 --port 0 --dashboard-address 127.0.0.1:0 --scheduler-file {where}"
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--no-dashboard"]
    with subprocess.Popen([*command, *options.split()], stderr=subprocess.DEVNULL) as scheduler:
        try:
            wait_until(lambda: where.exists() and where.read_text().endswith("}"))
            address = json.loads(where.read_text())["address"]
            line = [*PROGRAM, "verify", "8x8", "--scheduler", address]
            job = subprocess.Popen(line, stderr=subprocess.PIPE, text=True)
            assert "waiting for workers" in job.stderr.readline()
        finally:
            scheduler.kill()
    (message,) = job.communicate(timeout=120)[1].splitlines()
    assert job.returncode == 1 and "scheduler failed or were lost" in message


def test_any_executor_serves():
    class Counting(ThreadPoolExecutor):
        calls = 0

        def submit(self, *arguments):
            self.calls += 1
            return super().submit(*arguments)

    models, precision = [fz.Torus(n, n) for n in (4, 6, 8)], ctx.prec
    with Counting(3) as executor:
        assert (
            fz.find_zeros(Z, 200, executor=executor).to_mpmath()
            == fz.find_zeros(Z, 200).to_mpmath()
        )
        assert fz.verify(fz.BrascampKunz(6, 6, k2="0.3"), executor=executor).passed
        assert fz.scaling(models, executor=executor).nu == fz.scaling(models).nu
    assert executor.calls > 10 and ctx.prec == precision


@pytest.mark.slow
def test_a_dask_cluster_survives_a_killed_worker(cli):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL_CLUSTER) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        glass = fz.Ensemble(fz.Torus(3, 3), 5, disorder="1/2")
        assert fz.find_zeros(glass, executor=client).to_dict() == fz.find_zeros(glass).to_dict()
        pids, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            def busy():
                processing = client.processing()
                return [w for w, keys in processing.items() if any("call" in str(k) for k in keys)]

            wait_until(lambda: killed.extend(busy()[:1]) or killed)
            os.kill(pids[killed[0]], signal.SIGKILL)

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        remote = cli(
            f"verify 48x48 --digits 600 --format json --scheduler {cluster.scheduler_address}"
        )
        killer.join()
        assert killed and killed[0] not in client.nthreads()
        assert (
            remote.json["passed"]
            and remote.out == cli("verify 48x48 --digits 600 --format json").out
        )
        series = "scaling 4x4 6x6 8x8 --boundary torus"
        assert cli(f"{series} --scheduler {cluster.scheduler_address}").out == cli(series).out


def children_of(pid):
    return [
        int(c) for f in Path(f"/proc/{pid}/task").glob("*/children") for c in f.read_text().split()
    ]


def workers_of(pid):
    return [
        c for c in children_of(pid) if b"LokyProcess" in Path(f"/proc/{c}/cmdline").read_bytes()
    ]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(
    not list(Path("/proc/self/task").glob("*/children")), reason="needs Linux's /proc"
)
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_solve_leaves_no_worker_and_resumes(how, cli, monkeypatch):
    line = "verify 40x40 --digits 2000 --checkpoint run.json"
    with subprocess.Popen(
        [*PROGRAM, *line.split(), "--workers", "2"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_until(lambda: Path("run.json").exists() and len(workers_of(process.pid)) == 2)
        workers = children_of(process.pid)
        (os.killpg if how == "SIGINT" else os.kill)(process.pid, getattr(signal, how))
        complaint = process.stderr.read()
        # After a kill, loky's tracker says that it frees the pool's semaphores.
        assert complaint == b"" if how == "SIGINT" else b"Traceback" not in complaint, complaint
    assert process.returncode in (130, -9)
    wait_until(lambda: not any(map(is_running, workers)))
    monkeypatch.setattr("fisherzeros.roots.isolate.Search._informed_starts", None)
    assert cli(line.replace("2000", "100")).code == 0


def test_a_finished_checkpoint_spares_the_search(tmp_path, monkeypatch):
    fz.find_zeros(Z, 20, checkpoint=tmp_path / "c")
    expected = fz.find_zeros(Z, 100)
    monkeypatch.setattr("fisherzeros.roots.solver.Search", None)
    resumed = fz.find_zeros(Z, 100, checkpoint=tmp_path / "c")
    assert all(a.overlaps(b) for a, b in zip(resumed.balls, expected.balls, strict=True))


def test_wrong_approximations_in_a_checkpoint_cannot_pass(tmp_path):
    path = tmp_path / "c"
    expected = fz.find_zeros(Z, checkpoint=path)
    document = json.loads(path.read_text())
    (rows,) = document["approximations"].values()
    rows[1] = rows[0]
    document["sha256"] = hashlib.sha256(
        json.dumps(
            {k: document[k] for k in ("polynomial", "nodes", "approximations", "generator")},
            sort_keys=True,
        ).encode()
    ).hexdigest()
    path.write_text(json.dumps(document))
    assert fz.find_zeros(Z, checkpoint=path).to_mpmath() == expected.to_mpmath()


def test_damaged_and_foreign_checkpoints_are_recognised_and_kept(cli):
    cli("verify 8x8 --checkpoint c")
    whole = Path("c").read_text()
    assert "another polynomial" in cli("verify 6x6 --checkpoint c").err
    assert Path("c").read_text() == whole
    for damaged in (whole[:-40], whole.replace('"0"', '"1"', 1), "", "[]", "[" * 10**6):
        Path("c").write_text(damaged)
        outcome = cli("verify 8x8 --checkpoint c")
        assert outcome.code == 2 and "damaged" in outcome.err
        assert Path("c").read_text() == damaged


def test_dask_gets_large_data_once_for_all_stages():
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    from fisherzeros.runtime.cluster import Cluster

    sent = []

    class Client:
        def submit(self, function, *arguments, **options):
            sent.append(len(distributed.protocol.pickle.dumps(arguments)))
            return f"future {len(sent)}"

    cluster, heavy = Cluster(Client()), os.urandom(10**6)
    for batch in range(20):
        cluster.submit(functools.partial((max, min)[batch % 2], heavy), [batch])
    assert len(sent) == 21 and sum(sent) < 1.1e6


def test_dask_does_not_warn_of_a_large_task(recwarn):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    with distributed.Client(n_workers=1, set_as_default=False, **LOCAL_CLUSTER) as client:
        lengths = Runner(executor=client).each(len, [bytes(20_000_000)], 1, "measuring")
        assert list(lengths) == [20_000_000]
    assert not [warning for warning in recwarn if "large graph" in str(warning.message)]


def test_threads_build_the_same_polynomial_and_are_put_back():
    alone = fz.BrascampKunz(64, 64).polynomial()
    assert fz.BrascampKunz(64, 64).polynomial(workers=2) == alone
    assert ctx.threads == 1


def test_workers_import_nothing_from_the_working_directory(tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "job/job.py").write_text("""
import os
from fisherzeros.execution import Runner
before = dict(os.environ), os.getcwd()
with Runner(2) as runner:
    print(runner.start(int, seconds=9)(), before == (dict(os.environ), os.getcwd()))
""")
    for name in ("random", "signal", "pickle", "tempfile"):
        (tmp_path / f"{name}.py").write_text("open('was run', 'w')")
    command = [sys.executable, "job/job.py"]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    assert (outcome.stdout, outcome.stderr) == (b"0 True\n", b"")
    assert not (tmp_path / "was run").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it has no mask of signals")
def test_a_worker_is_deaf_to_ctrl_c_from_its_start():
    script = """
import functools, signal
from fisherzeros.runtime.execution import Runner
with Runner(2) as runner:
    blocked = runner.start(functools.partial(signal.pthread_sigmask, signal.SIG_BLOCK, []), 1000)
    assert signal.SIGINT in blocked()
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)
