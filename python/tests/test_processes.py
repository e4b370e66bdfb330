import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import scjoin
from scjoin import _process

MANY = [{"a"}] * 20_000  # with more pairs than any pipe holds


def pairs_among(rows):
    return scjoin.count([{"a"}] * rows)


def test_threads_share_the_engines():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pairs_among, range(20))) == [n * (n - 1) for n in range(20)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_has_its_own_engine():
    assert pairs_among(2) == 2
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(pairs_among, range(6)) == [0, 0, 2, 6, 12, 20]
    assert pairs_among(3) == 6


def test_a_crash_is_an_exception():
    parts = scjoin.join_batches(MANY)
    next(parts)
    for process in list(_process._running):
        process._popen.kill()
        process._popen.wait()
    with pytest.raises(scjoin.EngineError):
        list(parts)
    assert pairs_among(2) == 2


def test_an_interrupt_ends_the_engine():
    parts = scjoin.join_batches(MANY)
    next(parts)
    running = sum(not process.has_ended() for process in _process._running)
    with pytest.raises(KeyboardInterrupt):
        parts.throw(KeyboardInterrupt)
    del parts
    assert sum(not process.has_ended() for process in _process._running) == running - 1


def test_nothing_outlives_a_killed_interpreter(tmp_path):
    script = "import os, scjoin; parts = scjoin.join_batches([{'a'}] * 20000, strategy='block'); next(parts); os._exit(0)"
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": str(Path(scjoin.__file__).parents[1])}
    # The engine has the same standard error, so this returns only once that has ended too.
    subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, check=True, timeout=60)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_ctrl_c_ends_a_call(tmp_path):
    # The call reads a pipe that stays open, so nothing but the signal can end it.
    pipe = tmp_path / "sets.txt"
    os.mkfifo(pipe)
    script = "import signal, sys, scjoin; signal.signal(signal.SIGINT, signal.default_int_handler); scjoin.count(sys.argv[1])"
    environment = os.environ | {"PYTHONPATH": str(Path(scjoin.__file__).parents[1])}
    command = [sys.executable, "-c", script, pipe]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as caller, open(pipe, "w"):
        caller.send_signal(signal.SIGINT)
        _, errors = caller.communicate(timeout=60)  # which waits for the engine too, as that has the same standard error
    assert errors.endswith(b"KeyboardInterrupt\n")


def test_a_call_leaves_the_next_its_whole_budget():
    chain = [set(range(n)) for n in range(1, 30)]
    for _ in range(1500):
        assert pairs_among(2) == 2
    assert len(scjoin.join(chain, covers=True)) == 28


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_an_engine_that_is_told_to_end_is_not_used_again(tmp_path):
    os.mkfifo(pipe := tmp_path / "sets.txt")
    with ThreadPoolExecutor() as pool:
        call = pool.submit(scjoin.count, pipe)
        with open(pipe, "w"):  # once the engine reads it
            for process in list(_process._running):
                process._popen.terminate()
            assert isinstance(call.exception(), scjoin.EngineError)
    for process in list(_process._running):
        process._popen.wait()
    assert pairs_among(2) == 2


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() != 0, reason="needs root")
def test_a_call_after_setuid():
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        shutil.copytree(Path(scjoin.__file__).parent, Path(folder, "scjoin"))
        script = "import os, scjoin; scjoin.count([[1]]); os.setuid(65534); assert scjoin.count([[1], [1]]) == 2"
        subprocess.run(
            [sys.executable, "-c", script], cwd=folder, env=os.environ | {"PYTHONPATH": folder}, check=True, timeout=60
        )
