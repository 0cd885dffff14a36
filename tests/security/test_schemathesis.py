"""Schemathesis makes requests from the API's schema, and none may end in a server error."""

import re
from collections import Counter

import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode

from core import services
from core.access import OPERATOR
from tests.security.fuzzing import EXAMPLES, SEED, route_of
from tests.security.routes import arguments_of, undone


@pytest.fixture
def application():
    """The product in this process. Its requests leave the test's transaction open."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def test_fuzzing_finds_no_server_error(records, admin_user, application, faults):
    headers = {"Authorization": f"Bearer {services.issue_token(OPERATOR, admin_user, 'fuzzing')}"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application, headers=headers)
    statuses = Counter()

    def fuzz(cases):
        @seed(SEED)
        @settings(
            max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
        )
        @given(cases)
        def call(case):
            with undone():
                status = case.call(headers=headers).status_code
            statuses[status // 100] += 1
            if status >= 500:
                faults[-1] += f"Sent: {case.body!r}"[:400]

        call()

    for operation in (found.ok() for found in schema.get_all_operations()):
        # The path is of a record that exists: one drawn at random would only ever be a 404.
        arguments = arguments_of(route_of(operation.path, records), records).values()
        path = dict(zip(re.findall(r"\{(\w+)\}", operation.path), arguments, strict=True))
        if operation.body or operation.query:
            for mode in GenerationMode:
                fuzz(operation.as_strategy(mode, path_parameters=path))
        else:
            fuzz(operation.as_strategy(path_parameters=path))
    assert not faults, "\n".join(faults)
    assert statuses[2] > statuses.total() / 5, "too few requests got past the first check"
