"""Faults of the queue of files, which stands in for Redis."""

from tests.faults.rig import READING
from tests.servers import wait_for


def test_messages_cut_short_do_not_stop_the_work(rig, undisturbed):
    """As a full disk or a kill leaves them."""
    queue, worker = rig.home / "queue", rig.server.children()["worker"]
    with rig.frozen(worker):
        job = rig.assess()
        (queue / "0_empty.celery.msg").touch()
        for message in queue.glob("*.msg"):
            message.write_bytes(message.read_bytes()[:40])
    assert rig.result_of(job) == undisturbed
    wait_for(lambda: not (queue / "0_empty.celery.msg").exists(), "the queue to be cleared")
    assert rig.server.children()["worker"] == worker  # or the jobs that it had would be cut off


def test_a_busy_worker_leaves_a_message_for_another(rig, undisturbed):
    def waiting():
        return set((rig.home / "queue").glob("*.msg"))

    with (
        rig.holding("worker", READING, rig.assess) as first,
        rig.holding("worker", READING, rig.assess) as second,
    ):
        wait_for(lambda: not (rig.home / "gate").exists(), "both of its threads to be held")
        third, sent = rig.assess(), waiting()
        # Beat's messages mark the time: the worker looks at the queue many times meanwhile.
        wait_for(lambda: len(waiting() - sent) >= 3, "later messages")
        assert any(b"core.run_job" in each.read_bytes() for each in sent & waiting())
    for job in (first.started.result(), second.started.result(), third):
        assert rig.result_of(job) == undisturbed
