"""PostgreSQL and Redis going away. Caisson's processes are not restarted."""

import signal

import pytest
import redis

from tests.faults.rig import (
    ARRIVING,
    LOADED,
    RATING_THE_LOAD,
    READING,
    SAVING_FINDINGS,
    STORING,
    UNANSWERED,
    Tablet,
)
from tests.servers import wait_for

CRASH = signal.SIGQUIT  # PostgreSQL stops at once, and recovers from its log at the next start


@pytest.fixture(autouse=True)
def same_processes(rig):
    before = rig.server.children()
    yield
    assert rig.server.children() == before


def test_redis_is_down_when_a_job_is_queued(rig, undisturbed):
    tablet = Tablet(rig)
    with rig.redis.down(signal.SIGKILL):
        job = rig.assess()
        tablet.sync()
        assert rig.api(f"jobs/{job}/")["status"] == "queued"
        assert rig.health() == {
            "status": "degraded",
            "database": "ok",
            "broker": "down",
            "worker": "unknown",
            "beat": "unknown",
        }
    assert rig.result_of(job) == undisturbed
    tablet.check_all_is_there_once()


def test_redis_hangs_when_a_job_is_queued(rig, undisturbed):
    with rig.frozen(rig.redis.process.pid):
        job = rig.assess()
        assert rig.health()["broker"] == "down"
    assert rig.result_of(job) == undisturbed


def test_redis_restarts_empty_with_a_job_in_it(rig, undisturbed):
    with redis.from_url(rig.redis.url) as client, rig.frozen(rig.server.children()["worker"]):
        client.ping()  # after this, Redis has read the last that the worker sent
        wait_for(lambda: not client.info()["blocked_clients"], "the worker to stop asking")
        job = rig.assess()
        assert any(b"core.run_job" in message for message in client.lrange("celery", 0, -1))
        with rig.redis.down(signal.SIGKILL):
            assert rig.api(f"jobs/{job}/")["attempts"] == 0
    assert rig.result_of(job) == undisturbed


@pytest.mark.parametrize("at", [ARRIVING, SAVING_FINDINGS], ids=["storing", "applying"])
def test_postgresql_crashes_during_a_sync(rig, at):
    earlier, cut_off = Tablet(rig), Tablet(rig)
    earlier.sync()
    down = {"status": "down", "database": "down", "http": 503}
    # The worker would apply the stored survey, if PostgreSQL took a minute to recover.
    with rig.frozen(rig.server.children()["worker"]):
        with rig.holding("serve", at, cut_off.send_survey) as held, rig.postgres.down(CRASH):
            assert down.items() <= rig.health().items()
        assert isinstance(held.started.exception(), UNANSWERED)
        assert rig.findings_of(cut_off.wharf) == 0
    cut_off.sync()
    for tablet in (earlier, cut_off):
        tablet.check_all_is_there_once()


def test_postgresql_crashes_during_a_load(rig):
    load = rig.loader(wharf := rig.unused_wharf())
    with rig.holding("load", RATING_THE_LOAD, load) as held, rig.postgres.down(CRASH):
        pass
    failed = held.started.result()
    assert (failed.returncode, "The database failed" in failed.stderr) == (1, True)
    assert rig.findings_of(wharf) == 0
    assert (load().returncode, rig.findings_of(wharf)) == (0, LOADED)


@pytest.mark.parametrize("at", [READING, STORING], ids=["reading", "storing"])
def test_postgresql_crashes_during_a_job(rig, undisturbed, at):
    with rig.holding("worker", at, rig.assess) as held:
        job = held.started.result()
        rig.postgres.stop(CRASH)
        rig.postgres.start()
    assert rig.result_of(job) == undisturbed
