from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from core import job_control, jobs
from core.access import Action
from core.errors import Conflict
from core.models import Job, Repetition, Site

TAIPEI = ZoneInfo("Asia/Taipei")


@pytest.fixture
def job(site, manager, monkeypatch):
    def work(attempt):
        if attempt.job.inputs.get("cancelled_meanwhile"):
            job_control.cancel(manager, Job.objects.get(pk=attempt.job.pk))
        with attempt.finishing({}):
            Site.objects.update(name="stored")

    kind = jobs.JobKind("trial", "Trial", work, "seismic:scenario", Action.ASSESS, repeatable=True)
    monkeypatch.setitem(jobs.kinds, "trial", kind)
    return jobs.create(manager, "trial", {"n": 1}, [site])


def test_a_cancelled_job_is_never_run_or_requeued(job, manager, api):
    assert api(manager).post(f"/api/v1/jobs/{job.pk}/cancel/").json()["status"] == "cancelled"
    Job.objects.update(seen_at=timezone.now() - timedelta(hours=1))
    jobs.run(job.pk)
    assert jobs.requeue_lost() == 0
    assert Job.objects.get().attempts == 0


def test_a_job_cancelled_while_it_runs_stores_nothing(job):
    Job.objects.update(inputs={"cancelled_meanwhile": True})
    jobs.run(job.pk)
    assert (Job.objects.get().status, Site.objects.get().name) == ("cancelled", "基隆港")


def test_a_finished_job_cannot_be_cancelled(job, manager):
    jobs.run(job.pk)
    with pytest.raises(Conflict):
        job_control.cancel(manager, job)
    assert Job.objects.get().status == "done"


def test_a_double_click_reruns_once(job, manager, browse):
    jobs.run(job.pk)
    for _click in range(2):
        browse(manager).post(f"/jobs/{job.pk}/rerun/")
    again = Job.objects.exclude(pk=job.pk).get()
    assert (again.inputs, list(again.sites.all())) == ({"n": 1}, list(job.sites.all()))


def test_control_takes_the_role_at_every_site_of_the_job(job, manager):
    job.sites.add(Site.objects.create(code="OTHER"))
    with pytest.raises(PermissionDenied):
        job_control.cancel(manager, job)


def due(job, manager, every):
    jobs.run(job.pk)
    job_control.schedule(manager, job, timezone.now() + timedelta(minutes=1), every)
    assert job_control.start_due() == []
    long_ago = timezone.now() - timedelta(days=10, hours=1)
    Repetition.objects.update(first_at=long_ago, next_at=long_ago)
    return long_ago


def test_missed_runs_make_one_and_the_schedule_keeps_its_hour(job, manager, api):
    first = due(job, manager, "day")
    assert [len(job_control.start_due()) for _tick in range(2)] == [1, 0]
    assert Repetition.objects.get().next_at == first + timedelta(days=11)
    listed = api(manager).get("/api/v1/jobs/?scheduled=true").json()["results"]
    assert [(each["id"], each["schedule"]["every"]) for each in listed] == [(job.pk, "day")]


def test_a_single_run_leaves_no_schedule(job, manager):
    due(job, manager, "once")
    assert job_control.start_due()[0].created_by == manager
    assert not Repetition.objects.exists()


def test_a_schedule_ends_with_its_owners_role(job, manager):
    due(job, manager, "week")
    manager.grants.all().delete()
    assert job_control.start_due() == []
    assert not Repetition.objects.exists()


def test_a_time_that_has_passed_is_refused(job, manager, browse):
    sent = {"first_at": "2020-01-01T02:00", "every": "day"}
    assert "This time has passed." in browse(manager).post(f"/jobs/{job.pk}/schedule/", sent).text


def test_the_31st_falls_on_a_short_months_last_day():
    first = datetime(2027, 1, 31, 2, tzinfo=TAIPEI)
    second = job_control.next_after(first, "month", first)
    assert second == datetime(2027, 2, 28, 2, tzinfo=TAIPEI)
    assert job_control.next_after(first, "month", second) == datetime(2027, 3, 31, 2, tzinfo=TAIPEI)
