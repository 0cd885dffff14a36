import math
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

_AT_LEAST = _("Must be at least %(limit_value)s.")
_AT_MOST = _("Must be at most %(limit_value)s.")

currency_code = RegexValidator(r"^[A-Z]{3}\Z", _("Use a three-letter code such as TWD."))


def finite(value: float) -> None:
    if not math.isfinite(value):
        raise ValidationError(_("Enter a number."), code="invalid")


def positive(value: float) -> None:
    if value <= 0:
        raise ValidationError(
            _("Must be more than 0. Leave it blank if it is unknown."), code="not_positive"
        )


def between(low: float, high: float, message: Any = None) -> list:
    return [
        finite,
        MinValueValidator(low, message or _AT_LEAST),
        MaxValueValidator(high, message or _AT_MOST),
    ]


def positive_up_to(high: float) -> list:
    return [finite, positive, MaxValueValidator(high, _AT_MOST)]


def not_far_ahead(year: int) -> None:
    """A structure under construction may be registered; one of 2099 is a slip."""
    if year > timezone.localdate().year + 10:
        raise ValidationError(_("This year is too far in the future."), code="future")


def in_the_past(day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError(_("This date is in the future."), code="future")
    if day.year < 1900:
        raise ValidationError(_("This date is before 1900."), code="too_early")
