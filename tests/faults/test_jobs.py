import os
import signal

from tests.faults.rig import READING, STORING
from tests.servers import wait_for

DELIVER = """
from celery import current_app
for _ in range(3):
    current_app.send_task("core.run_job", args=[{job}])
"""


def test_a_worker_killed_as_it_stores_a_result(rig, undisturbed):
    with rig.holding("worker", STORING, rig.assess) as held:
        os.kill(held.pid, signal.SIGKILL)
    job = held.started.result()
    assert rig.result_of(job) == undisturbed
    assert rig.finished(job)["attempts"] == 2


def test_a_task_delivered_again_while_it_runs_and_after_it_is_done(rig, undisturbed):
    def deliver_again():
        rig.installation.python(DELIVER.format(job=job))
        rig.finished(rig.assess())  # it was behind them in the queue

    with rig.holding("worker", READING, rig.assess) as held:
        job = held.started.result()
        deliver_again()
        assert rig.api(f"jobs/{job}/")["status"] == "running"
    done = rig.finished(job)
    deliver_again()
    assert rig.result_of(job) == undisturbed
    assert (rig.finished(job), done["attempts"]) == (done, 1)


def test_a_job_does_not_stay_running_when_the_only_worker_hangs(rig, undisturbed):
    with rig.holding("worker", READING, rig.assess) as held, rig.frozen(held.pid):
        job = held.started.result()
        wait_for(lambda: rig.api(f"jobs/{job}/")["status"] == "queued", "the job to be requeued")
        rig.wait_for_health(status="degraded", worker="down", beat="ok")
        assert rig.health("?strict")["http"] == 503
    # The worker wakes with its first attempt half done, and is given the second as well.
    wait_for(lambda: f"Job {job} was cancelled or handed on" in rig.server.log.read_text(), "it")
    assert rig.result_of(job) == undisturbed
