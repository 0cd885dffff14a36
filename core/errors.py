"""Services refuse with Django's ValidationError or PermissionDenied, or with a Conflict."""

import math

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


class Conflict(ValidationError):
    """The record is no longer in the state that the caller saw."""

    def __init__(self, message: str = "") -> None:
        message = message or _(
            "Someone else changed this record after you opened it. Nothing was saved: "
            "open it again to see their change."
        )
        super().__init__(message, code="conflict")


class Locked(ValidationError):
    """There were too many failed attempts to sign in."""

    def __init__(self, seconds: float) -> None:
        self.seconds = max(1, math.ceil(seconds))
        message = _(
            "Too many failed attempts. Try again in %(minutes)d min, or ask an administrator to "
            "unlock you."
        )
        super().__init__(message % {"minutes": math.ceil(self.seconds / 60)}, code="throttled")
