# Importing the Celery application binds every shared task to it.
from config.celery import app as celery_app

__all__ = ["celery_app"]
