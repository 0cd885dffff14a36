"""Settings. Everything an operator may change is an environment variable: docs/operations.md."""

from config.settings.base import *  # noqa: F403
from config.settings.services import *  # noqa: F403
from config.settings.web import *  # noqa: F403
