from typing import Any

from celery import current_app
from django.conf import settings

from core.management.base import CaissonCommand
from core.management.supervisor import exit_with_supervisor


class Command(CaissonCommand):
    help = "Run Celery beat, which requeues lost jobs."

    def handle(self, *args: Any, **options: Any) -> None:
        exit_with_supervisor()
        current_app.start(["--quiet", "beat", f"--loglevel={settings.LOG_LEVEL}"])
