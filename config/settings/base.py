"""The installation: its home, apps, language and time."""

import environ

from config.home import prepare_home
from config.translations import APPS, ROOT

env = environ.Env()

PACKAGE_ROOT = ROOT
CAISSON_HOME, _generated_key = prepare_home()
SECRET_KEY = env.str("CAISSON_SECRET_KEY", default="") or _generated_key
DEBUG = env.bool("CAISSON_DEBUG", default=False)

OWN_APPS = APPS[::-1]  # later apps first: they may extend an earlier app's commands
INSTALLED_APPS = [
    *OWN_APPS,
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

# Language and time

LANGUAGES = [("zh-hant", "繁體中文"), ("en", "English")]
LANGUAGE_CODE = "zh-hant"
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
COMMAND_LANGUAGE = env.str("CAISSON_COMMAND_LANGUAGE", default="en")
TIME_ZONE = env.str("CAISSON_TIME_ZONE", default="Asia/Taipei")
USE_TZ = True
