"""Each measurement prints one row of a Markdown table."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled once
HEADER = "| What | Time | Peak memory |\n|---|---|---|"


def set_up_django() -> None:
    """Only once CAISSON_HOME is set."""
    import django

    import config.settings  # noqa: F401

    django.setup()


def command(line: str, *, shown: bool = True, times: int = 1, label: str = "") -> None:
    # A child's peak memory starts from its parent's, so a small process is put between.
    measure = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", measure, sys.executable, "-m", "config", *line.split()]
    runs = []
    for _ in range(times):
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        runs.append([float(each) for each in done.stdout.split()])
    seconds, kilobytes = zip(*runs, strict=True)
    taken = f"{statistics.median(seconds):.1f} s"
    if times > 1:
        taken += f"; from {min(seconds):.1f} to {max(seconds):.1f} s"
    if shown:
        label = label or f"`{' '.join(line.split()[:2])}`"
        print(f"| {label} | {taken} | {max(kilobytes) / 1024:.0f} MB |", flush=True)


def pages(paths: Sequence[str], times: int = 5) -> None:
    from django.test import Client

    from core.models import User

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get_or_create(username="benchmark", is_superuser=True)[0])
    for page in paths:
        seconds = []
        for _ in range(times):
            start = time.perf_counter()
            status = client.get(page).status_code
            seconds.append(time.perf_counter() - start)
            if status != 200:
                sys.exit(f"{page} answered {status}")
        print(f"| `GET {page}` | {statistics.median(seconds):.2f} s | |")
