"""A database that an earlier version wrote must open, whole. Never edit the dump."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.installation import Installation

RESULTS = """
from inspections.models import Defect, Result
print([(str(r.date), r.grade) for r in Result.objects.order_by("date")])
print([(d.pk, d.status, d.findings.count()) for d in Defect.objects.all()])
"""


def test_the_first_schema_is_migrated_and_its_inspections_get_results(tmp_path):
    (tmp_path / "home").mkdir()
    with closing(sqlite3.connect(tmp_path / "home" / "caisson.sqlite3")) as database:
        database.executescript(Path(__file__).with_name("first-schema.sql").read_text("utf-8"))
    installation = Installation(tmp_path)

    [repair] = installation.rows("export", "repairs", "-")
    assert (repair["component_code"], repair["quantity"]) == ("KEL-W1-B01-BM01", "3")
    [wharf] = installation.rows("export", "conditions", "-", "--asset", "W1")
    # One beam of nine scores 0; beams weigh 3 of 18; the unit is 10 m of 40.
    assert float(wharf["index"]) == pytest.approx(100 - 100 / 9 * 3 / 18 * 10 / 40)
    assert installation.python(RESULTS).splitlines() == [
        "[('2015-01-01', '3'), ('2016-01-01', '4')]",
        "[(1, 'open', 2)]",
    ]
