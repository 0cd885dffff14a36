"""`caisson serve` on loopback, and what a tablet sends to it."""

import json
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def running() -> Iterator[tuple[str, subprocess.Popen]]:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [sys.executable, "-m", "config", "serve", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        process.stdout.readline()
        time.sleep(8)  # until its worker and beat have started, and left the processors
        try:
            yield f"http://127.0.0.1:{port}", process
        finally:
            process.terminate()


def sync(address: str, token: str, survey: dict[str, Any]) -> float:
    """The milliseconds until its receipt."""
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    url = f"{address}/api/v1/field/surveys/"
    request = urllib.request.Request(url, json.dumps(survey).encode(), headers)
    start = time.perf_counter()
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        receipt = json.load(answer)
    if receipt["status"] != "applied":
        sys.exit(str(receipt["problems"]))
    return 1000 * (time.perf_counter() - start)
