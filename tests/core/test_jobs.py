import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from celery import current_app
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils import timezone

from core import jobs
from core.access import OPERATOR
from core.models import Job, Site
from tests.servers import wait_for

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def job_that(monkeypatch):
    def make(work):
        monkeypatch.setitem(jobs.kinds, "test", jobs.JobKind("test", "Test", work, "core:jobs"))
        return jobs.create(OPERATOR, "test", {}, [])

    return make


@pytest.fixture
def sent(monkeypatch):
    """The ids sent to the broker. Real brokers and workers are in tests/system."""
    ids = []
    monkeypatch.setattr(
        current_app._get_current_object(), "send_task", lambda _, args, **k: ids.extend(args)
    )
    return ids


def store_a_site(attempt):
    with attempt.finishing({"attempt": attempt.job.attempts}):
        Site.objects.create(code=f"S{attempt.job.attempts}")


def go_quiet(job, **fields):
    Job.objects.filter(pk=job.pk).update(seen_at=timezone.now() - timedelta(hours=1), **fields)


def test_a_job_is_sent_only_once_it_is_committed(job_that, sent):
    with transaction.atomic():
        job = job_that(store_a_site)
        jobs.send(job)
        assert sent == []
    assert sent == [job.pk]


def test_eight_deliveries_at_once_do_the_work_once(job_that):
    job, start = job_that(store_a_site), threading.Barrier(8)

    def deliver(_):
        start.wait()
        jobs.run(job.pk)
        connection.close()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(deliver, range(8)))
    job.refresh_from_db()
    assert (job.status, job.progress, job.attempts) == ("done", 100, 1)
    assert Site.objects.count() == 1


def test_only_jobs_that_went_quiet_are_requeued(job_that, sent):
    fresh, lost_message, lost_worker, done = (job_that(store_a_site) for _ in range(4))
    go_quiet(lost_message)
    go_quiet(lost_worker, status="running", attempts=1)
    go_quiet(done, status="done")
    assert jobs.requeue_lost() == 2
    assert sorted(sent) == [lost_message.pk, lost_worker.pk]
    assert Job.objects.get(pk=lost_worker.pk).status == Job.objects.get(pk=fresh.pk).status


def test_a_worker_given_up_for_lost_cannot_store_a_second_result(job_that, sent):
    def stall_then_store(attempt):
        if attempt.job.attempts == 1:
            go_quiet(attempt.job)
            jobs.requeue_lost()
            jobs.run(attempt.job.pk)
        store_a_site(attempt)

    job = job_that(stall_then_store)
    jobs.run(job.pk)
    job.refresh_from_db()
    assert (job.status, job.result) == ("done", {"attempt": 2})
    assert [site.code for site in Site.objects.all()] == ["S2"]


def test_a_job_that_keeps_losing_its_worker_fails_with_the_reason(job_that, sent):
    job = job_that(store_a_site)
    go_quiet(job, status="running", attempts=3)
    jobs.requeue_lost()
    job.refresh_from_db()
    assert (job.status, sent) == ("failed", [])
    assert "lost 3 times" in job.error


def test_a_long_step_keeps_its_job_alive(job_that, settings):
    settings.JOB_LOST_AFTER_S = 0.3

    def one_long_step(attempt):
        go_quiet(attempt.job)
        recent = Job.objects.filter(seen_at__gt=timezone.now() - timedelta(minutes=30))
        wait_for(recent.exists, "a heartbeat")
        store_a_site(attempt)

    jobs.run(job_that(one_long_step).pk)
    assert Job.objects.get().status == "done"


@pytest.mark.parametrize(
    ("error", "shown"), [(ValidationError("No ground."), "No ground."), (KeyError("x"), "KeyError")]
)
def test_a_failure_says_why_and_stores_nothing(job_that, error, shown):
    def fail_while_storing(attempt):
        with attempt.finishing({}):
            Site.objects.create(code="HALF")
            raise error

    jobs.run(job_that(fail_while_storing).pk)
    assert Job.objects.get().status == "failed"
    assert shown in Job.objects.get().error
    assert not Site.objects.exists()
