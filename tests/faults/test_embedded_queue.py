"""Faults of the queue of files, which stands in for Redis."""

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
