"""Keeps the worker and beat alive for `serve`, and takes them down with it."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.conf import settings

logger = logging.getLogger(__name__)

_SUPERVISED = "_CAISSON_SUPERVISED"
CHECK_EVERY_S = 1
GRACE_S = 5  # a job that is cut off is requeued at the next start, so there is no need to wait long


@contextmanager
def supervised(commands: Sequence[str]) -> Iterator[None]:
    """Run `caisson COMMAND` for each command, restarting any that exits, until the block ends."""
    children = {command: _start(command) for command in commands}
    stopping = threading.Event()

    def restart_the_dead() -> None:
        while not stopping.wait(CHECK_EVERY_S):
            for command, child in children.items():
                if child.poll() is not None:
                    logger.warning("The %s exited with %s; restarting", command, child.returncode)
                    children[command] = _start(command)

    watcher = threading.Thread(target=restart_the_dead, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stopping.set()
        watcher.join()
        for child in children.values():
            child.terminate()
        for child in children.values():
            try:
                child.wait(GRACE_S)
            except subprocess.TimeoutExpired:
                child.kill()
                child.wait()


def exit_with_supervisor() -> None:
    """In a supervised process: exit when the supervisor does, even if it is killed outright."""

    def wait_for_the_pipe_to_close() -> None:
        os.read(0, 1)
        os._exit(1)

    if os.environ.get(_SUPERVISED):
        threading.Thread(target=wait_for_the_pipe_to_close, daemon=True).start()


def _start(command: str) -> subprocess.Popen[bytes]:
    # Not the caller's folder: the apps have generic names, which a folder there could shadow.
    return subprocess.Popen(
        [sys.executable, "-m", "config", command],
        cwd=settings.PACKAGE_ROOT,
        env={**os.environ, _SUPERVISED: "1", "CAISSON_HOME": str(settings.CAISSON_HOME)},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C reaches the supervisor alone, which then stops them
    )
