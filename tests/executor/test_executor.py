import json
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from contextlib import closing
from functools import partial
from itertools import count, islice

import pytest

from exactstoch import ClaimViolation, InputError, InternalError
from exactstoch.cli.common import exit_code
from exactstoch.cli.main import group
from exactstoch.executor import WorkerLost, open_executor
from exactstoch.testing import fuzz
from proofs_check.command import main as proofs_check
from tests.executor.tasks import (
    company,
    die_once_at_two,
    raise_a_lock,
    square_slowly_at_first,
    violate_at_two,
)
from tests.fuzzing.cluster import local_cluster, losing_a_worker
from tests.fuzzing.solvers import command

pytestmark = pytest.mark.skipif(os.name != "posix", reason="kills workers with POSIX signals")


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(workers=2) as started:
        yield started


@pytest.fixture(params=["one job", "two jobs", "dask"])
def anywhere(request):
    options = {"jobs": 1 + (request.param == "two jobs")}
    if request.param == "dask":
        options = {"scheduler": request.getfixturevalue("cluster").scheduler_address}
    with open_executor(**options) as opened:
        yield opened


def test_results_come_in_order_and_tasks_are_taken_lazily(anywhere):
    with closing(anywhere.map(square_slowly_at_first, count())) as results:
        assert list(islice(results, 9)) == [number * number for number in range(9)]
    assert list(anywhere.map(abs, [])) == []


def test_an_error_keeps_its_type_and_waits_its_turn(anywhere):
    results = anywhere.map(violate_at_two, range(5))
    assert [next(results), next(results)] == [0, 1]
    with pytest.raises(ClaimViolation) as caught:
        next(results)
    assert (caught.value.claim, caught.value.right) == ("lemma-3.2", 2)


def test_a_dask_worker_with_threads_runs_one_task_at_a_time(cluster):
    with open_executor(scheduler=cluster.scheduler_address) as remote:
        assert list(remote.map(company, range(8))) == [[number] for number in range(8)]


def test_a_dead_process_is_replaced_and_its_task_run_again(tmp_path):
    with open_executor(jobs=2) as local:
        assert list(local.map(partial(die_once_at_two, tmp_path / "died"), range(6))) == list(range(6))
    assert (tmp_path / "died").exists()


def test_a_task_that_kills_every_process_is_given_up():
    with open_executor(jobs=2) as local, pytest.raises(WorkerLost, match="3 workers in a row"):
        list(local.map(os._exit, [1]))


def test_closing_stops_the_tasks_that_are_running():
    earlier = set(multiprocessing.active_children())
    with open_executor(jobs=2) as local, closing(local.map(time.sleep, [0, 3600, 3600])) as results:
        next(results)
        started = set(multiprocessing.active_children()) - earlier
    assert [process.is_alive() for process in started] == [False, False]


def test_what_cannot_be_pickled_is_explained():
    with open_executor(jobs=2) as local:
        with pytest.raises(InputError, match="top level of a module"):
            list(local.map(lambda number: number, [1]))
        with pytest.raises(InternalError, match=r"(?s)raise_a_lock.*held"):
            list(local.map(raise_a_lock, [1]))


@pytest.mark.parametrize(
    ("jobs", "scheduler", "message"),
    [(0, None, "1 or more"), (2, "", "exclude each other"), (1, " ", "is empty")],
)
def test_bad_options_are_refused(jobs, scheduler, message):
    with pytest.raises(InputError, match=message), open_executor(jobs, scheduler):
        pass


def test_a_missing_scheduler_and_a_missing_dask_are_explained(monkeypatch):
    monkeypatch.setattr("exactstoch.executor.cluster.CONNECT_SECONDS", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"), open_executor(1, address):
            pass
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match="needs Dask"), open_executor(1, address):
            pass


def test_a_workers_address_and_tls_without_certificates_are_explained(cluster):
    for address, message in (
        (cluster.workers[0].worker_address, "is a Dask worker, not a scheduler"),
        (cluster.scheduler_address.replace("tcp", "tls"), "distributed.comm.tls"),
    ):
        with pytest.raises(InputError, match=message), open_executor(1, address):
            pass


def test_ctrl_c_stops_the_suspect_on_a_cluster(cluster, tmp_path):
    log = tmp_path / "runs"
    # The suspect presses Ctrl-C for us, and then hangs until the worker kills it.
    script = f'echo $$ >> "$0"; kill -INT {os.getpid()}; exec sleep 600'
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        options = {"cases": 1, "timeout": 600, "scheduler": cluster.scheduler_address}
        assert fuzz("prophets", ["sh", "-c", script, log], **options).interrupted
    finally:
        signal.signal(signal.SIGINT, earlier)
    [pid] = map(int, log.read_text().split())
    with pytest.raises(ProcessLookupError):
        for _ in range(600):
            os.kill(pid, 0)
            time.sleep(0.05)


def test_fuzz_finds_the_same_on_a_cluster_that_loses_a_worker(cluster, tmp_path, capsys):
    def run(*options):
        words = [
            "--seed",
            "5",
            "--max-failures",
            "9",
            "--cases",
            "16",
            "--stream",
            "--json",
            "--save",
            str(tmp_path),
        ]
        suspect = command("zoo", "order_by_largest_value")
        code = exit_code(group, "exactstoch", ["fuzz", "prophets", *words, *options, "--", *suspect])
        return code, json.loads(capsys.readouterr().out)

    code, report = run()
    assert (code, report["cases"] > 8) == (1, True)  # The first batch has half of the cases.
    with losing_a_worker(cluster, tmp_path / "died") as address:
        assert run("--scheduler", address) == (code, report)


def test_proofs_check_reports_the_same_on_a_cluster_that_loses_a_worker(cluster, tmp_path, capsys):
    def examine(*options):
        code = proofs_check(["--module", "pandora", "--budget", "1/2", "--json", *options])
        return code, capsys.readouterr().out

    expected = examine()
    assert expected[0] == 0
    with losing_a_worker(cluster, tmp_path / "died") as address:
        assert examine("--scheduler", address) == expected


def test_an_empty_cluster_is_mentioned_and_its_end_is_noticed(caplog, monkeypatch):
    monkeypatch.setattr("exactstoch.executor.cluster.CONNECT_SECONDS", 2)
    with local_cluster(workers=0) as empty, open_executor(1, empty.scheduler_address) as remote:
        assert "no worker yet" in caplog.text

        def tasks():
            yield 1
            closer.start()
            yield 2

        closer = threading.Thread(target=empty.close)
        with pytest.raises(WorkerLost, match="scheduler went away"):
            list(remote.map(abs, tasks()))
        closer.join()
