"""The records of the route walk, tests/security/test_routes.py, for other tests."""

import pytest

from tests.security.routes import make_records


@pytest.fixture
def records(db):
    return make_records()
