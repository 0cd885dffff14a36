"""The real settings, for processes that a test can hold just after a statement of its choice."""

import os
import re
import sys
import time

from django.db.backends.signals import connection_created

from config.settings import *  # noqa: F403
from config.settings import CAISSON_HOME, CELERY_BEAT_SCHEDULE

CELERY_BEAT_SCHEDULE["apply-surveys"]["schedule"] = 2
GATE, HELD = CAISSON_HOME / "gate", CAISSON_HOME / "held"


def _through_the_gate(execute, sql, *rest):
    """`gate` has a pattern for "COMMAND SQL". The first thread to match it waits on `held`."""
    result = execute(sql, *rest)
    try:
        if not re.match(GATE.read_text(), f"{sys.argv[1]} {sql}", re.DOTALL):
            return result
        GATE.rename(HELD)
    except FileNotFoundError:
        return result
    HELD.write_text(str(os.getpid()))
    while HELD.exists():
        time.sleep(0.05)
    return result


def _add_the_gate(connection, **kwargs):
    if _through_the_gate not in connection.execute_wrappers:
        connection.execute_wrappers.append(_through_the_gate)


connection_created.connect(_add_the_gate)
