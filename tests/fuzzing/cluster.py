"""A real Dask cluster on the loopback interface, whose workers can be made to die."""

import os
import signal
from contextlib import contextmanager

import dask
from distributed import Client, LocalCluster, WorkerPlugin

# Dask always serves HTTP. Here that is on a free loopback port, with no dashboard and no routes.
_QUIET = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
_SETTINGS = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
}


@contextmanager
def local_cluster(workers):
    with (
        dask.config.set(_SETTINGS),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=2,
            host="127.0.0.1",
            protocol="tcp://",
            dashboard_address=None,
            scheduler_kwargs=_QUIET,
        ) as cluster,
    ):
        yield cluster


class _DieOnce(WorkerPlugin):
    """The first worker to finish a task is killed before it can hand the result over."""

    def __init__(self, marker):
        self.marker = marker

    def transition(self, key, start, finish, **details):
        if (start, finish) == ("executing", "memory"):
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


@contextmanager
def losing_a_worker(cluster, marker):
    """The cluster's address. On leaving, one of its workers must have died."""
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(len(cluster.workers), timeout=120)
        before = set(client.nthreads())
        client.register_plugin(_DieOnce(marker), name="die-once")
        yield cluster.scheduler_address
        assert marker.exists()
        assert len(before - set(client.nthreads())) == 1
