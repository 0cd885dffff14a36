"""Settings. Everything an operator may change is an environment variable: docs/operations.md."""

from urllib.parse import urlsplit

import environ

from config.home import prepare_home
from config.translations import APPS, ROOT

env = environ.Env()

PACKAGE_ROOT = ROOT
CAISSON_HOME, _generated_key = prepare_home()
SECRET_KEY = env.str("CAISSON_SECRET_KEY", default="") or _generated_key
DEBUG = env.bool("CAISSON_DEBUG", default=False)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("CAISSON_ALLOWED_HOSTS", default=[])]

# The address that people use: for emails and QR labels, and behind an HTTPS proxy.
PUBLIC_URL = env.str("CAISSON_PUBLIC_URL", default="").rstrip("/")
if _public_host := urlsplit(PUBLIC_URL).hostname:
    ALLOWED_HOSTS.append(_public_host)
BEHIND_HTTPS = PUBLIC_URL.startswith("https://")
if BEHIND_HTTPS:
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True

INSTALLED_APPS = [
    *reversed(APPS),  # later apps first: they may extend an earlier app's commands
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "js_lib_leaflet",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "core.parameters.middleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "core.templatetags.caisson"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.navigation.menu",
            ],
        },
    }
]
FORM_RENDERER = "core.forms.Renderer"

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
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Accounts

AUTH_USER_MODEL = "core.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "dashboard:home"
LOGOUT_REDIRECT_URL = "login"

# Language and time

LANGUAGES = [("zh-hant", "繁體中文"), ("en", "English")]
LANGUAGE_CODE = "zh-hant"
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
COMMAND_LANGUAGE = env.str("CAISSON_COMMAND_LANGUAGE", default="en")
TIME_ZONE = env.str("CAISSON_TIME_ZONE", default="Asia/Taipei")
USE_TZ = True

# Files

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # served from the installed packages: no collectstatic step
MEDIA_ROOT = CAISSON_HOME / "files"
STORAGES = {
    "default": {"BACKEND": "core.files.WholeFileStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MAX_TABLE_BYTES = 200 * 1024 * 1024
MAX_UPLOAD_BYTES = 100 * 1024 * 1024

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
    _queue = str(CAISSON_HOME / "queue")
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": _queue,
        "data_folder_out": _queue,
        "control_folder": _queue,
        "polling_interval": 0.25,
    }
else:
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "max_retries": 1}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True  # the job row is the record
CELERY_TASK_PUBLISH_RETRY = False  # a page must not wait for the broker; the sweep sends again
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # in memory: no file for a crash to corrupt
CELERY_BEAT_SCHEDULE = {
    "requeue-lost-jobs": {
        "task": "core.requeue_lost_jobs",
        "schedule": JOB_LOST_AFTER_S / 3,
        "options": {"expires": JOB_LOST_AFTER_S},
    },
    "start-scheduled-jobs": {
        "task": "core.start_scheduled_jobs",
        "schedule": JOB_LOST_AFTER_S / 3,
        "options": {"expires": JOB_LOST_AFTER_S},
    },
    "apply-surveys": {"task": "field.process_waiting", "schedule": 60, "options": {"expires": 60}},
    "send-alerts": {"task": "alerts.send_due", "schedule": 60, "options": {"expires": 60}},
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

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "core.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "core.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "core.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Caisson API",
    "VERSION": "1",
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOG_LEVEL = env.str("CAISSON_LOG_LEVEL", default="WARNING")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
