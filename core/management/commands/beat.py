from typing import Any

from celery import current_app

from core.management.base import CaissonCommand
from core.management.supervisor import exit_with_supervisor


class Command(CaissonCommand):
    help = "Run Celery beat, which starts scheduled work and requeues lost jobs."

    def handle(self, *args: Any, **options: Any) -> None:
        exit_with_supervisor()
        current_app.start(["--quiet", "beat"])
