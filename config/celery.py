import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("caisson")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@signals.setup_logging.connect
def _leave_the_log_to_django(**kwargs: Any) -> None:
    """With a receiver here, Celery adds no handler of its own, which would show secrets."""
