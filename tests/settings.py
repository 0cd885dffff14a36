"""The real settings, in a home of their own. DATABASE_URL and REDIS_URL apply as ever."""

import atexit
import os
import re
import shutil
import tempfile

os.environ["CAISSON_HOME"] = tempfile.mkdtemp(prefix="caisson-tests-")
atexit.register(shutil.rmtree, os.environ["CAISSON_HOME"], ignore_errors=True)
if (worker := os.environ.get("PYTEST_XDIST_WORKER")) and os.environ.get("REDIS_URL"):
    # A Redis database each, or one test's Celery worker would take another's messages.
    server = re.sub(r"/\d*$", "", os.environ["REDIS_URL"])
    os.environ["REDIS_URL"] = f"{server}/{worker.removeprefix('gw')}"

from config.settings import *  # noqa: F403
from config.settings import CAISSON_HOME, DATABASES
from config.translations import compile_stale

compile_stale()
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: a database in memory locks differently.
    DATABASES["default"]["TEST"] = {"NAME": CAISSON_HOME / "test.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each new client would list every static file
