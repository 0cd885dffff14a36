"""What Caisson talks to: the database, file storage, mail, the broker, feeds and the log."""

from urllib.parse import unquote, urlsplit

from config.settings.base import CAISSON_HOME, SECRET_KEY, TIME_ZONE, env

# Database

if env.str("DATABASE_URL", default=""):
    _database = env.db_url("DATABASE_URL")
else:
    _database = {"ENGINE": "django.db.backends.sqlite3", "NAME": CAISSON_HOME / "caisson.sqlite3"}
if _database.get("ENGINE") == "django.db.backends.sqlite3":
    _database["OPTIONS"] = {
        # One writer: take the lock at BEGIN and wait for it, rather than fail in mid-transaction.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        # 32 MB of cache hold a national register, which the long lists join to each of their rows.
        "init_command": "PRAGMA journal_mode=WAL;PRAGMA synchronous=FULL;PRAGMA cache_size=-32000",
    }
else:
    _database["OPTIONS"] = {"connect_timeout": 10, **_database.get("OPTIONS", {})}
# A new connection answers its first queries slowly. One that the server has dropped is replaced.
_database = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True, **_database}
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Files

MEDIA_ROOT = CAISSON_HOME / "files"
STORAGES = {
    "default": {"BACKEND": "core.files.WholeFileStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

# Email: none is sent unless CAISSON_EMAIL_URL names a mail server.

SENDS_EMAIL = bool(env.str("CAISSON_EMAIL_URL", default=""))
if SENDS_EMAIL:
    vars().update(env.email_url("CAISSON_EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("CAISSON_EMAIL_FROM", default="caisson@localhost")

# Jobs

JOB_LOST_AFTER_S = env.float("CAISSON_JOB_LOST_AFTER_S", default=90)
JOB_MAX_ATTEMPTS = 3
REFRESH_EVERY_S = env.float("CAISSON_REFRESH_EVERY_S", default=300)

CELERY_BROKER_URL = env.str("REDIS_URL", default="") or "filesystem://localhost"
if CELERY_BROKER_URL.startswith("filesystem:"):
    CELERY_BROKER_TRANSPORT = "config.file_queue:Transport"
    _queue = str(CAISSON_HOME / "queue")
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": _queue,
        "data_folder_out": _queue,
        "control_folder": _queue,
        "polling_interval": 0.25,
    }
else:
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "socket_connect_timeout": 2,
        "socket_timeout": 5,  # a Redis that hangs must not hang a page
        "socket_keepalive": True,
        "max_retries": 1,
    }
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True  # the job row is the record
CELERY_TASK_PUBLISH_RETRY = False  # a page must not wait for the broker; the sweep sends again
# Together, these make a worker take a message only when it has a thread free. The price is that a
# message may come twice, so every task must be safe to repeat.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # in memory: no file for a crash to corrupt
CELERY_BEAT_SCHEDULE = {
    "start-scheduled-jobs": {
        "task": "core.start_scheduled_jobs",
        "schedule": JOB_LOST_AFTER_S / 3,
        "options": {"expires": JOB_LOST_AFTER_S},
    },
    "apply-surveys": {"task": "field.process_waiting", "schedule": 60, "options": {"expires": 60}},
    "send-alerts": {"task": "alerts.send_due", "schedule": 60, "options": {"expires": 60}},
    "statistics": {"task": "core.refresh_statistics", "schedule": 120, "options": {"expires": 120}},
    "refresh-assessments": {
        "task": "seismic.refresh_stale",
        "schedule": REFRESH_EVERY_S,
        "options": {"expires": REFRESH_EVERY_S},
    },
}

# Earthquake feeds: none is polled unless the operator names it. An address may hold a key, and
# Django's error reports hide a setting with SECRET in its name.

SECRET_EARTHQUAKE_FEEDS = env.str("CAISSON_EARTHQUAKE_FEEDS", default="").split()
EARTHQUAKE_FEED_EVERY_S = env.float("CAISSON_EARTHQUAKE_FEED_EVERY_S", default=60)
if SECRET_EARTHQUAKE_FEEDS:
    CELERY_BEAT_SCHEDULE["poll-earthquake-feeds"] = {
        "task": "events.poll_feeds",
        "schedule": EARTHQUAKE_FEED_EVERY_S,
        "options": {"expires": EARTHQUAKE_FEED_EVERY_S},
    }

# Log

LOG_LEVEL = env.str("CAISSON_LOG_LEVEL", default="WARNING").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "line": {
            "()": "config.logs.DiscreetFormatter",
            "fmt": "{asctime} {levelname} [{process}] {name}: {message}",
            "style": "{",
            "secrets": [
                SECRET_KEY,
                _database.get("PASSWORD"),
                unquote(urlsplit(CELERY_BROKER_URL).password or ""),
                vars().get("EMAIL_HOST_PASSWORD"),
            ],
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "django.security": {"level": "WARNING"},  # why a form or a host name was refused
        "celery": {"level": "WARNING"},  # or each routine task takes three lines
        "celery.apps.worker": {"level": LOG_LEVEL},  # that a worker is ready
        "waitress.queue": {"level": "ERROR"},
    },
}
