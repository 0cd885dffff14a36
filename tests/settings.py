"""The real settings, in a home of their own. DATABASE_URL and REDIS_URL apply as ever."""

import atexit
import os
import shutil
import tempfile

os.environ["CAISSON_HOME"] = tempfile.mkdtemp(prefix="caisson-tests-")
atexit.register(shutil.rmtree, os.environ["CAISSON_HOME"], ignore_errors=True)

from config.settings import *  # noqa: F403
from config.settings import CAISSON_HOME, DATABASES
from config.translations import compile_stale

compile_stale()
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: a database in memory locks differently.
    DATABASES["default"]["TEST"] = {"NAME": CAISSON_HOME / "test.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
