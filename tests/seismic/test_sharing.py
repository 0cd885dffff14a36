"""A large run is shared among workers, and gives what one alone would."""

import subprocess
from contextlib import ExitStack

import pytest
from django.test import override_settings

from core.access import OPERATOR
from core.models import Job
from demo import freeway
from demo.loading import load_rows
from seismic import columnar, runs, services, sharing, standing
from seismic.earthquakes import FAULTS
from seismic.models import Part
from tests.servers import wait_for

RUNS = {
    "annual": lambda: services.run_annual(OPERATOR),
    "scenario": lambda: services.run_scenario(OPERATOR, FAULTS["chelungpu"]),
}


def stored(job):
    assert job.status == "done", job.error
    return {name: repr(v.tolist()) for name, v in columnar.unpack(job.assessment.columns).items()}


@pytest.fixture
def as_a_worker(site, monkeypatch):
    """Runs in three parts, with `other` standing for what happens to each offer."""
    load_rows("assets", freeway.bridges(0.03), site="KEL")

    def run(kind, other):
        with monkeypatch.context() as patch:
            patch.setattr(sharing, "current_task", True)
            patch.setattr(sharing, "ASSETS_PER_PART", 10)
            patch.setattr(sharing.current_app, "send_task", lambda _, args, **__: other(*args))
            return RUNS[kind]()

    return run


def helps_twice(part):
    for _delivery in range(2):
        sharing.help_with(part, runs.figures)


def dies(part):
    with pytest.raises(ZeroDivisionError):
        sharing.help_with(part, lambda *given: 1 / 0)


def is_newer(part):
    Part.objects.filter(pk=part).update(method_version=99)
    sharing.help_with(part, runs.figures)


def broker_is_down(part):
    raise ConnectionError


@pytest.mark.parametrize("kind", RUNS)
@override_settings(JOB_LOST_AFTER_S=0.3)
def test_whatever_the_other_workers_do_the_figures_are_the_same(as_a_worker, kind):
    alone = stored(RUNS[kind]())
    for other, parts in {helps_twice: 2, dies: 0, is_newer: 0, broker_is_down: 0}.items():
        job = as_a_worker(kind, other)
        assert (stored(job), job.result["parts_by_other_workers"]) == (alone, parts)
        assert not Part.objects.exists()


def test_the_parts_of_a_dead_run_are_discarded_and_those_of_a_live_one_kept(db):
    for status in ("running", "failed"):
        job = Job.objects.create(kind="annual", inputs={}, status=status)
        Part.objects.create(job=job, method_version=1, parameters={}, given=b"")
    standing.discard_old_refreshes()
    assert Part.objects.get().job.status == "running"


# The worker that has the job would race the other for the parts, so it waits until one is returned.
# There are more parts than it reserves from the queue for itself, which is four.
PATIENT_WORKER = """
from django.core.management import call_command
from seismic import sharing
from seismic.models import Part
from tests.servers import wait_for

compute, sharing.ASSETS_PER_PART = sharing.compute, 10

def patiently(attempt, method, *given):
    def after_the_other(*share):
        wait_for(Part.objects.filter(found__isnull=False).exists, "the other worker")
        return method(*share)
    return compute(attempt, after_the_other, *given)

sharing.compute = patiently
call_command("worker", concurrency=1)
"""


def test_two_real_workers_share_a_run(installation):
    installation.run("export", "assets", "-")
    installation.python(
        "from assets.models import Asset; from core.models import Site\n"
        "site = Site.objects.create(code='F', name='F', price_year=2020)\n"
        "Asset.objects.bulk_create(Asset(site=site, code=f'B{n}', kind='bridge', spans=2 + n % 9,"
        " skew_deg=n % 50, length_m=40 + n % 97, width_m=12) for n in range(100))"
    )
    with ExitStack() as stack:
        logs = [installation.folder / f"worker-{n}.log" for n in range(2)]
        for log in logs:
            worker = subprocess.Popen(
                [*installation.command, "shell", "--no-imports", "-c", PATIENT_WORKER],
                env=installation.env | {"CAISSON_LOG_LEVEL": "INFO"},
                stderr=stack.enter_context(log.open("w")),
            )
            stack.callback(worker.wait)
            stack.callback(worker.kill)
        wait_for(lambda: all("ready" in log.read_text() for log in logs), "the workers")
        outcome = installation.python(
            "import time; from core.access import OPERATOR; from seismic import services\n"
            "job = services.start_annual(OPERATOR)\n"
            "for _ in range(900):\n"
            "    time.sleep(0.2); job.refresh_from_db()\n"
            "    if job.finished_at: break\n"
            "print(job.status, job.result['parts_by_other_workers'] > 0)"
        )
    assert outcome == "done True"
    assert installation.rows("export", "annual", "-") == installation.rows(
        "assess", "annual", "--out", "-"
    )
