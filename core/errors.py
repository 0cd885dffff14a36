"""Services refuse with Django's ValidationError or PermissionDenied, or with a Conflict."""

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
