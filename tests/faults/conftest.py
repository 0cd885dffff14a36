"""After each fault, nothing that was acknowledged is lost, and nothing is doubled.

The tests share one installation, and each leaves it working. It is on a PostgreSQL and a Redis of
its own when the tests are on those, and else on the embedded defaults.
"""

import os
from contextlib import ExitStack

import pytest

from tests.faults.rig import Rig
from tests.installation import Installation
from tests.servers import postgres_service, redis_service

IN_PRODUCTION = bool(os.environ.get("DATABASE_URL"))
collect_ignore = ["test_embedded_queue.py" if IN_PRODUCTION else "test_services.py"]


@pytest.fixture(scope="package")
def started_rig(tmp_path_factory, needs):
    needs("ps")
    settings = {"DJANGO_SETTINGS_MODULE": "tests.faults.settings", "CAISSON_JOB_LOST_AFTER_S": "9"}
    with ExitStack() as stack:
        services = []
        if IN_PRODUCTION:
            needs("initdb"), needs("redis-server")
            services = [stack.enter_context(each()) for each in (postgres_service, redis_service)]
            settings |= {"DATABASE_URL": services[0].url, "REDIS_URL": services[1].url}
        installation = Installation(tmp_path_factory.mktemp("faults"), **settings)
        rig = stack.enter_context(Rig(installation, *services))
        rig.start()
        yield rig


@pytest.fixture
def rig(started_rig):
    started_rig.wait_for_health()
    return started_rig


@pytest.fixture(scope="package")
def undisturbed(started_rig):
    """The figures of the scenario, when nothing goes wrong."""
    figures = started_rig.result_of(started_rig.assess())
    assert figures.count(b"\nF,B") == 2_000
    return figures
