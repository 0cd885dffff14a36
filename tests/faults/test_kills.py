"""The server, or a command, killed outright in the middle of a transaction."""

import os
import signal

from tests.faults.rig import (
    ATTACHING,
    LOADED,
    RATING_THE_LOAD,
    SAVING_FINDINGS,
    UNANSWERED,
    UNITS,
    Tablet,
)
from tests.servers import wait_for


def test_the_server_killed_during_a_sync(rig):
    earlier, cut_off = Tablet(rig), Tablet(rig)
    earlier.sync()
    with rig.holding("serve", SAVING_FINDINGS, cut_off.send_survey) as held:
        os.kill(held.pid, signal.SIGKILL)
    assert isinstance(held.started.exception(), UNANSWERED)
    assert rig.findings_of(cut_off.wharf) == 0

    # It was stored before it was read, so it is applied even if the tablet never comes back.
    rig.query("UPDATE field_arrival SET arrived_at = '2020-01-02 00:00:00' WHERE status = 'stored'")
    rig.start()
    wait_for(lambda: rig.findings_of(cut_off.wharf) == UNITS, "the survey to be applied")
    cut_off.sync()
    for tablet in (earlier, cut_off):
        tablet.check_all_is_there_once()


def test_the_server_killed_as_it_attaches_a_photo(rig):
    tablet = Tablet(rig)
    tablet.send_survey()
    with rig.holding("serve", ATTACHING, tablet.send_photo) as held:
        os.kill(held.pid, signal.SIGKILL)
    rig.start()
    if tablet.photo_status() == "missing":
        tablet.send_photo()
    tablet.check_all_is_there_once()


def test_a_load_killed_as_it_saves(rig):
    wharf, logged = rig.unused_wharf(), rig.count("core_change")
    load = rig.loader(wharf)
    with rig.holding("load", RATING_THE_LOAD, load) as held:
        os.kill(held.pid, signal.SIGKILL)
    assert held.started.result().returncode == -signal.SIGKILL
    assert rig.count(f"inspections_inspection WHERE asset_id = {wharf.pk}") == 0
    assert rig.count("core_change") == logged

    for _again in range(2):
        assert (load().returncode, rig.findings_of(wharf)) == (0, LOADED)
