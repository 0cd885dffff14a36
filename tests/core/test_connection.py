from contextlib import closing

import pytest
from django.db import connection

EXPECTED = {
    "sqlite": {
        "PRAGMA journal_mode": "wal",
        "PRAGMA synchronous": 2,  # FULL
        "PRAGMA cache_size": -32_000,  # in kB
    },
    "postgresql": {
        "SHOW jit": "off",
        "SHOW random_page_cost": "1.1",
        "SHOW default_toast_compression": "lz4",
    },
}


@pytest.mark.django_db
def test_a_connection_has_our_settings():
    with connection.cursor() as cursor:
        for question, answer in EXPECTED[connection.vendor].items():
            cursor.execute(question)
            assert cursor.fetchone() == (answer,)


if connection.vendor == "postgresql":

    @pytest.mark.django_db
    def test_a_setting_of_the_operators_stays():
        other = connection.copy()
        other.settings_dict["OPTIONS"] |= {"options": "-c random_page_cost=2.5"}
        with closing(other), other.cursor() as cursor:
            cursor.execute("SELECT current_setting('random_page_cost'), current_setting('jit')")
            assert cursor.fetchone() == ("2.5", "off")
