import pytest
from django.db import connection

EXPECTED = {
    "sqlite": {"PRAGMA journal_mode": "wal", "PRAGMA synchronous": 2},  # 2 is FULL
    "postgresql": {"SHOW jit": "off"},
}


@pytest.mark.django_db
def test_a_connection_has_our_settings():
    with connection.cursor() as cursor:
        for question, answer in EXPECTED[connection.vendor].items():
            cursor.execute(question)
            assert cursor.fetchone() == (answer,)
