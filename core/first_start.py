"""The first administrator. Making one from a page takes a code that only the server's owner has."""

import secrets
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from core import changes
from core.access import OPERATOR
from core.files import kept_secret
from core.models import User


def is_due() -> bool:
    return not User.objects.exists()


def code_file() -> Path:
    return settings.CAISSON_HOME / "setup-code"


def code() -> str:
    return kept_secret(code_file(), secrets.token_hex(16))


def check_code(given: str) -> None:
    if not (given and is_due() and constant_time_compare(given, code())):
        raise ValidationError(_("This is not the set-up code."))


def create_administrator(user: User, given_code: str) -> None:
    with transaction.atomic():
        check_code(given_code)
        user.is_staff = user.is_superuser = True
        user.save()
        changes.line(OPERATOR, user).save()
    code_file().unlink(missing_ok=True)
