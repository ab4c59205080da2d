"""Progress, threads, forks and Ctrl-C."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import loftsman

# A fit that would take minutes.
ENDLESS = """
import numpy as np, loftsman
t = np.linspace(0, 30000, 2_000_000)
noise = np.random.default_rng(0).uniform(-0.05, 0.05, (len(t), 3))
points = np.column_stack([np.cos(t), np.sin(t), t]) + noise
def endless(**options):
    loftsman.curve(points, method="interprox", within=0.05, region="ball", **options)
"""


def test_progress_is_heard_on_the_callers_thread_and_can_stop_the_run(helix, tmp_path):
    heard = []
    loftsman.curve(helix, progress=lambda *news: heard.append((*news, threading.get_ident())))
    stages, fractions, threads = zip(*heard, strict=True)
    assert stages == ("reading", "fitting", "shaping", "inspecting", "writing")
    assert list(fractions) == sorted(fractions) and set(threads) == {threading.get_ident()}

    def refuse_to_write(stage, _):
        if stage == "writing":
            raise LookupError

    with pytest.raises(LookupError):
        loftsman.curve(helix, output=tmp_path / "a.igs", progress=refuse_to_write)
    assert os.listdir(tmp_path) == []


def test_a_listener_may_call_the_package_even_on_one_thread():
    program = """
import loftsman
line = [[0, 0], [3, 4]]
loftsman.curve(line, progress=lambda *_: loftsman.curve(line).curves[0].length)
"""
    environment = {**os.environ, "RAYON_NUM_THREADS": "1"}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True, timeout=120)


def test_the_lock_is_released_during_work(tmp_path):
    # The run waits on a pipe that only a Python thread can fill.
    program = """
import os, sys, threading, time, loftsman
os.mkfifo(sys.argv[1])
def fill():
    time.sleep(0.2)
    with open(sys.argv[1], "w") as pipe:
        pipe.write("0 0\\n3 4\\n")
threading.Thread(target=fill).start()
assert abs(loftsman.curve(sys.argv[1]).curves[0].length - 5) < 1e-9
"""
    subprocess.run([sys.executable, "-c", program, tmp_path / "pipe"], check=True, timeout=120)


def test_ctrl_c_stops_the_work_and_leaves_the_package_usable(tmp_path):
    program = """
import signal, sys, time
# A shell has the processes that it starts in the background ignore Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    endless(output=sys.argv[1], progress=lambda stage, _: print(stage, flush=True))
except KeyboardInterrupt:
    # The work must end too, not only the wait for it.
    used = -1
    while time.process_time() - used > 0.02:
        used = time.process_time()
        time.sleep(0.5)
    print(round(loftsman.curve([[0, 0], [3, 4]]).curves[0].length))
"""
    words = [sys.executable, "-c", ENDLESS + program, tmp_path / "a.igs"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert [child.stdout.readline() for _ in range(2)] == ["reading\n", "fitting\n"]
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "5\n"
        finally:
            child.kill()
    assert os.listdir(tmp_path) == []


def long_fit(turns):
    t = np.linspace(0, turns, 300_000)
    return loftsman.curve(np.column_stack([np.cos(t), np.sin(t), t])).curves[0](0.5).tolist()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forks_give_the_same_results():
    expected = [long_fit(turns) for turns in range(1, 5)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(long_fit, range(1, 5))) == expected
    with multiprocessing.get_context("fork").Pool(2) as forks:
        assert forks.map_async(long_fit, range(1, 5)).get(timeout=120) == expected
