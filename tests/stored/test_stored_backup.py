"""An archive that an earlier version wrote must restore in every later one. Never edit it.

It is synthetic: the demo's port and freeway, and a wharf with the survey of `tablet-1.caisson`.
"""

import base64
import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
SECRET = "stored-archive"  # the password and the API token of its user `first`
COUNTS = f"""
from assets.models import Asset
from core.models import User
from inspections.models import Finding
print(Asset.objects.count(), Finding.objects.count())
print(User.objects.get(username="first").check_password("{SECRET}"))
"""


def test_an_archive_of_format_1(installation):
    assert "Warning" not in installation.run("restore", HERE / "backup-1.zip").stderr
    assert installation.python(COUNTS).split() == ["901", "33", "True"]
    [wharf] = installation.rows("export", "conditions", "-", "--site", "KEL")
    # One beam of nine scores 0; beams weigh 3 of 18; the unit is 10 m of 40.
    assert float(wharf["index"]) == pytest.approx(100 - 100 / 9 * 3 / 18 * 10 / 40)

    _head, sent, taken = map(json.loads, (HERE / "tablet-1.caisson").read_bytes().splitlines())
    with installation.serving("--web-only") as server:
        # The tablet sends its survey again, and it is known for a retry.
        receipt = server.api("field/surveys/", SECRET, sent["survey"])
        assert (receipt["arrival_id"], receipt["status"]) == (1, "applied")
        photo = server.get("/api/v1/photos/1/content/", Authorization=f"Bearer {SECRET}")
        assert photo == base64.b64decode(taken["photo"]["content"])
