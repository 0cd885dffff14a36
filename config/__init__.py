import gc
import os

# Importing the Celery application binds every shared task to it.
from config.celery import app as celery_app

__all__ = ["celery_app"]

# Our matrices are tiny. On a busy machine, threads that wait for each other made the wharf checks
# ten times slower. NumPy reads this when it is first imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# We make much that lasts and little garbage. By default, looking for it takes a fifth of a
# command's start, and doubles the time of one page in twenty.
gc.set_threshold(50_000)
