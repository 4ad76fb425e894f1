"""Sweeps on a local Dask cluster that fails, or that others share."""

import logging
import os
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import ROOT

import softground as sg
from softground.constitutive import registry
from softground.studies.sweep.cluster import connected

distributed = pytest.importorskip("distributed")

CASE = ROOT / "tests" / "acceptance" / "terzaghi.toml"
TERZAGHI = sg.load_case(CASE)
LOADS = {"load.0.pressure": np.linspace(10, 100, 128)}
FINAL = pytest.approx(LOADS["load.0.pressure"] / 100, rel=1e-3)  # mv H q
LOCAL = {"threads_per_worker": 1, "host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
LOCAL["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}  # its HTTP server would otherwise take port 8787


def test_a_killed_scheduler_says_to_resume_with_no_traceback(cli, tmp_path):
    start = "import distributed as d; c = d.LocalCluster(n_workers=0, processes=False, **%r); "
    start += "print(c.scheduler_address, flush=True); input()"
    command = ["sweep", CASE, "--vary", "load.0.pressure=50,100", "-o", "a.h5"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", start % LOCAL], **pipes) as scheduler:
        remote = [sys.executable, "-m", "softground", *command, "--scheduler", scheduler.stdout.readline().strip()]
        with subprocess.Popen(remote, stderr=subprocess.PIPE, text=True) as sweep:
            waiting = sweep.stderr.readline()
            scheduler.kill()
            said = sweep.stderr.read().strip()
    assert "no workers" in waiting
    assert sweep.returncode == 2
    assert re.fullmatch(r"error: a\.h5: .*scheduler was lost.*--resume.*", said.splitlines()[-1])
    assert "Traceback" not in said
    assert cli(*command, "--resume").code == 0


def test_a_lost_scheduler_loses_no_finished_chunk(tmp_path):
    def lose(done, total):
        if done == 32:
            cluster.close()

    with (
        distributed.LocalCluster(n_workers=1, processes=False, **LOCAL) as cluster,
        distributed.Client(cluster.scheduler_address, timeout=2) as client,
        pytest.raises(sg.InputError, match=r"a\.h5: .*scheduler was lost.*chunks are kept.*--resume"),
    ):
        sg.sweep(TERZAGHI, LOADS, output=tmp_path / "a.h5", client=client, progress=lose)
    done = []
    runs = sg.sweep(TERZAGHI, LOADS, output=tmp_path / "a.h5", resume=True, progress=lambda *now: done.append(now))
    assert done[0][0] > 32
    assert runs.outcome() == FINAL


def test_a_chunk_that_kills_its_workers_says_to_resume(cli):
    import dask

    class Dying(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing":
                os._exit(1)

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(n_workers=1, processes=True, **LOCAL) as cluster,
        distributed.Client(cluster) as client,
    ):
        client.register_plugin(Dying())
        command = "sweep", CASE, "--vary", "load.0.pressure=50,100", "-o", "a.h5"
        stopped = cli(*command, "--scheduler", cluster.scheduler_address)
    assert stopped.code == 2
    assert "died" in stopped.err
    assert "--resume" in stopped.err
    assert cli(*command, "--resume").code == 0


def test_a_worker_of_another_version_stores_nothing(tmp_path):
    def age():
        from softground.studies.sweep import job

        job.__version__ = "0.0.9"

    with distributed.LocalCluster(n_workers=1, **LOCAL) as cluster, distributed.Client(cluster) as client:
        client.run(age)
        with pytest.raises(sg.InputError, match="the version of softground is not the one"):
            sg.sweep(TERZAGHI, LOADS, output=tmp_path / "a.h5", client=client)
    with pytest.raises(sg.InputError, match="0 of 32 chunks"):
        sg.load_sweep(tmp_path / "a.h5")


def test_with_no_workers_it_says_so_and_goes_on_when_one_comes(caplog):
    with distributed.LocalCluster(n_workers=0, processes=False, **LOCAL) as cluster:
        fallback = threading.Timer(30, cluster.scale, [1])  # so that silence fails the test, and does not hang it

        def start_a_worker(record):
            cluster.scale(1)
            return True

        logger = logging.getLogger("softground")
        logger.addFilter(start_a_worker)
        fallback.start()
        try:
            with distributed.Client(cluster) as client:
                runs = sg.sweep(TERZAGHI, LOADS, client=client)
        finally:
            fallback.cancel()
            logger.removeFilter(start_a_worker)
    assert caplog.text.count("has no workers") == 1
    assert runs.outcome() == FINAL


@pytest.mark.parametrize("another_is_default", [False, True])
def test_the_client_need_not_be_the_default(another_is_default):
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **LOCAL) as cluster,
        distributed.LocalCluster(n_workers=0, processes=False, **LOCAL) as idle,
        distributed.Client(cluster, set_as_default=False) as client,
        distributed.Client(idle, set_as_default=another_is_default),
    ):
        assert sg.sweep(TERZAGHI, LOADS, client=client).outcome() == FINAL


PLUGIN = """
import softground as sg
from numba.extending import register_jitable

@register_jitable  # this works only where the file has been run
def scaled(x):
    return {scale} * x

class Mine(sg.CompressionLaw):
    name = "mine"
    gives = "strain"
    remembers = False
    mv: float

    @staticmethod
    def kernel(stress, initial_stress, c):
        return scaled(c[0]) * (stress - initial_stress), scaled(c[0])
"""


def plugins_in_this_process():
    from softground.constitutive import registry

    return [name for name in (*sys.modules, *registry._registered["compression"]) if name.endswith("mine")]


@pytest.fixture
def plugged(tmp_path, monkeypatch):
    """Write and load a plug-in, whose file and law always have one name. Gives the file and a case with the law."""
    monkeypatch.setitem(registry._registered, "compression", dict(registry._registered["compression"]))
    monkeypatch.setitem(sys.modules, "softground_plugin_mine", None)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def make(folder, scale):
        (file := tmp_path / folder / "mine.py").parent.mkdir(exist_ok=True)
        file.write_text(PLUGIN.format(scale=scale))
        registry.load_plugin(file)
        return file, TERZAGHI.with_values({"layer.clay.compression": {"law": "mine", "mv": 1e-3}})

    return make


def test_sweeps_with_different_plugins_share_a_cluster_and_leave_nothing_on_it(plugged):
    begun, both_running = threading.Event(), threading.Barrier(2, timeout=300)

    def sweep(file, case):
        def meet(done, total):
            begun.set()
            if done in (4, 64):
                both_running.wait()

        with connected(cluster.scheduler_address, [file]) as connection:
            return sg.sweep(case, LOADS, client=connection, progress=meet).outcome()

    with (
        distributed.LocalCluster(n_workers=1, **{**LOCAL, "threads_per_worker": 2}) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        ThreadPoolExecutor(2) as users,
    ):
        installed = set(cluster.scheduler.worker_plugins)
        whole = users.submit(sweep, *plugged("a", 1.0))
        assert begun.wait(300), whole.exception(0)
        half = users.submit(sweep, *plugged("b", 0.5))
        assert whole.result() == FINAL
        assert 2 * half.result() == FINAL
        file, case = plugged("a", 0.25)  # the first file again, edited
        with connected(cluster.scheduler_address, [file]) as connection:
            assert 4 * sg.sweep(case, LOADS, client=connection).outcome() == FINAL
        assert set(cluster.scheduler.worker_plugins) == installed
        assert list(client.run(plugins_in_this_process).values()) == [[]]


def test_a_worker_that_joins_during_a_sweep_gets_the_plugin(plugged):
    def replace_the_worker(done, total):
        if done == 32:
            cluster.scale(2)
            connection.client.wait_for_workers(2)
            connection.client.retire_workers(list(first))

    file, case = plugged("a", 1.0)
    with (
        distributed.LocalCluster(n_workers=1, **LOCAL) as cluster,
        connected(cluster.scheduler_address, [file]) as connection,
    ):
        first = connection.client.run(os.getpid)
        assert sg.sweep(case, LOADS, client=connection, progress=replace_the_worker).outcome() == FINAL
        assert not set(connection.client.run(os.getpid).values()) & set(first.values())


def test_a_plugin_that_a_worker_cannot_read_is_named(plugged):
    file, case = plugged("a", 1.0)
    file.unlink()
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **LOCAL) as cluster,
        connected(cluster.scheduler_address, [file]) as connection,
        pytest.raises(sg.InputError, match=r"mine\.py: the cluster cannot load it.*same path"),
    ):
        sg.sweep(case, LOADS, client=connection)


SCRIPT = """
import distributed, numba, numpy as np, softground as sg
from numba.core import event

SCALE = 1.0

@numba.njit
def scaled(x):
    return SCALE * x

class Mine(sg.CompressionLaw):
    name = "mine"
    gives = "strain"
    remembers = False
    mv: float

    @staticmethod
    def kernel(stress, initial_stress, c):
        return scaled(c[0]) * (stress - initial_stress), scaled(c[0])

def listen():
    event.recorder = event.RecordingListener()
    event.register("numba:compile", event.recorder)

def kernels_compiled():
    starts = [each for _, each in event.recorder.buffer if each.is_start]
    return sum(each.data["dispatcher"].py_func.__qualname__ == "Mine.kernel" for each in starts)

if __name__ == "__main__":
    flow = {"law": "constant_cv", "cv": "1 m2/day"}
    clay = sg.Layer(name="clay", thickness="10 m", compression=Mine(mv=1e-4), flow=flow)
    case = sg.Case(layer=[clay], load=[{"pressure": "100 kPa"}], analysis={"strain": "small", "times": ["1e5 day"]})
    loads = np.linspace(10, 100, 32)
    with distributed.LocalCluster(n_workers=1, **LOCAL) as cluster, distributed.Client(cluster) as client:
        client.run(listen)
        runs = sg.sweep(case, {"load.0.pressure": loads}, client=client)
        np.testing.assert_allclose(runs.outcome(), 1e-3 * loads, rtol=1e-4)
        print(*client.run(kernels_compiled).values())
"""


def test_a_scripts_law_is_compiled_once_on_a_worker(tmp_path):
    (tmp_path / "script.py").write_text(f"LOCAL = {LOCAL!r}\n{SCRIPT}")
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, stdout=subprocess.PIPE, text=True, check=True)
    assert done.stdout.split() == ["1"]
