"""The kernel refuses the server's writes past a size, as it would on a full disk."""

import resource
from contextlib import contextmanager

import pytest

from tests.faults.rig import UNANSWERED, Tablet


@contextmanager
def room_for(rig, size):
    pid, limit = rig.server.process.pid, resource.RLIMIT_FSIZE
    before = resource.prlimit(pid, limit)
    resource.prlimit(pid, limit, (size, before[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, limit, before)


@pytest.mark.parametrize(
    ("pixels", "room", "told"),
    [
        pytest.param(300, 200_000, "disk may be full", id="as it is stored"),
        pytest.param(1_000, 200_000, None, id="as the web server receives it"),
        pytest.param(64, 0, None, id="with no room even for the database or the log"),
    ],
)
def test_a_photo_that_does_not_fit_is_not_acknowledged(rig, pixels, room, told):
    tablet = Tablet(rig, photo_pixels=pixels)
    assert tablet.send_survey() == "applied"
    stored = {path for path in (rig.home / "files").rglob("*") if path.is_file()}
    with room_for(rig, room), pytest.raises(UNANSWERED) as refusal:
        tablet.send_photo()
    assert told is None or told in refusal.value.read().decode()
    assert {path for path in (rig.home / "files").rglob("*") if path.is_file()} == stored
    assert tablet.photo_status() == "missing"

    tablet.sync()  # there is room again, and the server was not restarted
    tablet.check_all_is_there_once()
