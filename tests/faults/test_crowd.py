from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

from tests.faults.rig import READING, Tablet


def test_fifty_tablets_sync_at_once_while_an_assessment_and_a_backup_run(rig, undisturbed):
    """Each is answered at the first try. Every fifth sends twice at once, as on a poor link."""
    tablets = [Tablet(rig, inspector=number) for number in range(50)]
    with ThreadPoolExecutor(61) as crowd:
        with rig.holding("worker", READING, rig.assess) as held:
            syncs = [crowd.submit(tablet.sync) for tablet in tablets + tablets[::5]]
            wait(syncs, return_when=FIRST_COMPLETED)
        backup = crowd.submit(rig.installation.run, "backup", "busy.zip")
    for each in syncs:
        each.result()
    for tablet in tablets:
        tablet.check_all_is_there_once()
    assert rig.result_of(held.started.result()) == undisturbed
    assert "Warning" not in backup.result().stderr  # it has every photo that its records name
