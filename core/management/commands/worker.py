from typing import Any

from celery import current_app
from django.core.management import CommandParser

from core.management.base import CaissonCommand
from core.management.supervisor import exit_with_supervisor


class Command(CaissonCommand):
    help = "Run a Celery worker."

    def add_arguments(self, parser: CommandParser) -> None:
        # Two at least, so that a long job does not hold up alerts and tablets' surveys.
        parser.add_argument("--concurrency", type=int, default=2, help="jobs at a time")

    def handle(self, *args: Any, concurrency: int, **options: Any) -> None:
        exit_with_supervisor()
        current_app.start(
            [
                *("--quiet", "worker", "--pool=threads", f"--concurrency={concurrency}"),
                *("--without-gossip", "--without-mingle", "--without-heartbeat"),
            ]
        )
