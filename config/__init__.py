import os

# Importing the Celery application binds every shared task to it.
from config.celery import app as celery_app

__all__ = ["celery_app"]

# Our matrices are tiny. On a busy machine, threads that wait for each other made the wharf checks
# ten times slower. NumPy reads this when it is first imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
