"""Against a real PostgreSQL server and a real Dask cluster."""

import shutil
import signal
import time

import pytest

from adversary import Progress, prove, search
from solvers import SQRT2
from tests.support.processes import ROOT, check_whole, finished, kill_and_check, searching
from tests.support.servers import PASSWORD, dask, free_port, postgres

pytestmark = pytest.mark.cluster

FOREVER = ("--time", 3000, "--max-requests", 5)


@pytest.fixture(scope="module")
def server():
    with postgres() as started:
        yield started


@pytest.fixture
def url(server):
    return server.new_database()


def interrupt(running):
    running.process.send_signal(signal.SIGINT)
    status, result, err = running.end()
    assert status == 130, err
    assert PASSWORD not in err
    assert "Traceback" not in err, err
    return result, err


def test_two_searches_share_a_study_and_one_outlives_the_other(url):
    with searching(url, *FOREVER, "--jobs", 1, "--seed", 1) as first:
        with searching(url, *FOREVER, "--jobs", 1, "--seed", 1) as second:
            second.await_trials(8)
            kill_and_check(second, signal.SIGKILL)
        first.await_trials(2)
        interrupt(first)
    assert search(study="s", storage=url, trials=1, jobs=1, simplify=False).trials >= 11
    check_whole(url)


def test_a_crash_and_restart_of_the_database_is_ridden_out(server, url):
    with searching(url, *FOREVER, "--jobs", 2) as running:
        running.await_trials(2)
        before = finished(url)
        server.stop()
        time.sleep(2)
        server.start()
        running.await_trials(4)
        result, _ = interrupt(running)
    assert set(before) < set(finished(url))
    assert result["new_trials"] == len(finished(url))
    check_whole(url)


def test_the_password_is_in_no_output_and_no_file(cli, tmp_path, url):
    outcomes = [
        cli("search", "--storage", url, "--trials", 1, "--jobs", 1),
        cli("studies", "--storage", url, "--json"),
        cli("export", "--storage", url, "--output", "worst.json"),
        cli("report", "--storage", url, "--output", "report.html"),
        cli("export", "--storage", url, "--study", "typo"),
        cli("studies", "--storage", url.replace("tester", "nobody")),
    ]
    assert [outcome.status for outcome in outcomes] == [0, 0, 0, 0, 2, 2]
    texts = [outcome.out + outcome.err for outcome in outcomes]
    assert url.replace(f":{PASSWORD}", "") in texts[0]
    assert not any(PASSWORD in text for text in texts + [path.read_text() for path in tmp_path.iterdir()])


def test_an_unreachable_server_or_scheduler_gets_one_line(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("adversary.engine.running.pool.CONNECT_SECONDS", 1)
    place = f"127.0.0.1:{free_port()}"
    for option in (
        ("--storage", f"postgresql://me:{PASSWORD}@{place}/db"),
        ("--scheduler", f"tcp://{place}"),
    ):
        outcome = cli("search", "--jobs", 1, *option)
        assert (outcome.status, outcome.err.count("\n")) == (2, 1)
        assert place in outcome.err
        assert PASSWORD not in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_dask_runs_a_users_file_while_workers_come_and_go(url, tmp_path):
    shutil.copy(ROOT / "examples" / "doubling.py", tmp_path / "mine.py")
    with dask(workers=2) as cluster:
        options = (*FOREVER, "--scheduler", cluster.address, "--algorithm", "mine.py:doubling")
        with searching(url, *options, folder=tmp_path) as running:
            running.await_trials(4)
            assert running.workers() == []
            for lost in cluster.workers:
                running.await_trials(5)
                lost.kill()
            cluster.add_worker()
            running.await_trials(5)
            result, _ = interrupt(running)
    assert result["algorithm"] == "mine.py:doubling"
    assert result["certified"]
    check_whole(url)


def test_the_loss_of_the_scheduler_ends_the_search_with_its_trials_saved(url):
    with dask(workers=1) as cluster, searching(url, *FOREVER, "--scheduler", cluster.address) as running:
        running.await_trials(2)
        cluster.scheduler.kill()
        status, _, err = running.end()
    assert status == 2
    assert "lost the Dask scheduler" in err.splitlines()[-1]
    assert "Traceback" not in err, err
    check_whole(url)


def test_a_proof_on_dask_outlives_its_worker_and_is_kept_in_postgresql(url, monkeypatch):
    monkeypatch.setattr("adversary.engine.proving._FIRST_SLICE_SECONDS", 0)
    monkeypatch.setattr("adversary.engine.proving._SLICE_SECONDS", 0.02)
    with dask(workers=1) as cluster:

        def replace_worker(event):
            if isinstance(event, Progress) and event.cases > 20 and len(cluster.workers) == 1:
                cluster.workers[0].kill()
                cluster.add_worker()

        result = prove(decisions=4, scheduler=cluster.address, storage=url, progress=replace_worker)
        assert len(cluster.workers) == 2
    assert result.finished and result.upper_bound == 3 + SQRT2
    assert PASSWORD not in result.storage
    assert prove(decisions=4, storage=url, jobs=1).by_size == result.by_size
