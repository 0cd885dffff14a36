from datetime import timedelta
from functools import partial

from django import forms
from django.utils.translation import gettext_lazy as _

from core import datafiles, parameters
from core.parameters import Group, Parameter

_SHIPPED = datafiles.read("inspections.alerts", "reminders")
_REMINDER = "remind_after_minutes"

GROUP = parameters.register(
    Group(
        "alerts",
        _("Inspections"),
        _("Alerts"),
        _("Where email is set up, managers are reminded of an alert until one acknowledges it."),
        [
            Parameter(
                _REMINDER,
                _("Minutes between reminders"),
                _SHIPPED[_REMINDER],
                partial(forms.IntegerField, min_value=5, max_value=7 * 24 * 60),
            )
        ],
    )
)


def reminder_interval() -> timedelta:
    return timedelta(minutes=GROUP.values()[_REMINDER])
