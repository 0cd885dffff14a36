import pytest
from django.conf import settings
from django.db import connection

from core import statistics, tasks
from tests.helpers import load


def add_wharves(first, last):
    load("assets", "site,code,kind\n" + "\n".join(f"KEL,W{n},wharf" for n in range(first, last)))


def known(table):
    with connection.cursor() as cursor:
        cursor.execute("SELECT stat FROM sqlite_stat1 WHERE tbl = %s", [table])
        return {int(stat.split()[0]) for (stat,) in cursor.fetchall()}


@pytest.mark.django_db
def test_beat_asks_for_them():
    asked = {each["task"] for each in settings.CELERY_BEAT_SCHEDULE.values()}
    assert tasks.refresh_statistics.name in asked


if connection.vendor == "sqlite":

    def test_long_tables_get_them_each_time_that_they_double(site):
        add_wharves(0, 900)
        assert not statistics.refresh()
        add_wharves(900, 1000)
        tasks.refresh_statistics()
        assert (known("assets_asset"), known("core_site")) == ({1000}, set())
        add_wharves(1000, 1900)
        assert not statistics.refresh()
        add_wharves(1900, 2000)
        assert statistics.refresh()
        assert known("assets_asset") == {2000}

else:

    def test_postgresql_is_left_to_itself(site):
        add_wharves(0, 1000)
        assert not statistics.refresh()
