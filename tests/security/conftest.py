import traceback

import pytest
from django.core.signals import got_request_exception
from django.utils import translation

from tests.security.routes import make_records, undone


@pytest.fixture(autouse=True)
def _quick_requests(settings, monkeypatch):
    """These tests make thousands."""
    settings.WHITENOISE_AUTOREFRESH = True  # or each new client lists all the static files
    monkeypatch.setattr("django.test.client.store_rendered_templates", lambda *_, **__: None)


@pytest.fixture(scope="module")
def _records(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        with translation.override("en"):
            ids = make_records()
        yield ids


@pytest.fixture
def records(_records, db):
    """The ids of one record of every kind, made once for all of a module's tests."""
    return _records


@pytest.fixture
def faults():
    """The server errors of this test, with their tracebacks."""
    found = []

    def note(request, **signal):
        asked = f"{request.method} {request.get_full_path()}"[:300]
        found.append(f"{asked}\n{where(traceback.format_exc())}")

    got_request_exception.connect(note)
    yield found
    got_request_exception.disconnect(note)


def where(trace):
    """The last of the project's own frames, and the error."""
    lines = trace.splitlines()
    own = [line for line in lines if line.startswith("  File") and "site-packages" not in line]
    return "\n".join([*own[-3:], lines[-1][:300], ""])
