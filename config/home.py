"""The folder that holds all of an installation's state."""

import os
import secrets
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

from core.files import kept_secret


def prepare_home() -> tuple[Path, str]:
    """Create CAISSON_HOME if need be. Return it and the installation's secret key."""
    home = Path(os.environ.get("CAISSON_HOME") or user_data_path("caisson")).expanduser().resolve()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        (home / "queue").mkdir(exist_ok=True)
        return home, kept_secret(home / "secret-key", secrets.token_urlsafe(50))
    except OSError as error:
        raise ImproperlyConfigured(f"cannot use {home} as CAISSON_HOME: {error}") from error
