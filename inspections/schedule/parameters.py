"""The intervals that hold where a site has set none of its own."""

from functools import partial

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from core import datafiles, parameters
from core.parameters import Group, Parameter
from inspections.schedule.choices import LONGEST_INTERVAL_MONTHS, Activity

_SHIPPED = datafiles.read("inspections.schedule", "intervals")
_SECTIONS = {
    "harbour": _("Harbour structures: interval in months"),
    "breakwater": _("Breakwaters: interval in months"),
    "bridge": _("Bridges: interval in months"),
    "notice": _("Days of notice for “due soon”"),
}


def _section(name: str, shipped: dict[str, int], most: int) -> list[Parameter]:
    field = partial(forms.IntegerField, min_value=0, max_value=most)
    return [
        Parameter(f"{name}_{activity}", Activity(activity).label, value, field, _SECTIONS[name])
        for activity, value in shipped.items()
    ]


GROUP = parameters.register(
    Group(
        "intervals",
        _("Inspections"),
        _("Default intervals"),
        _("These hold where a site's managers have set no interval. 0 switches one off."),
        [
            *(
                parameter
                for name, shipped in _SHIPPED["months"].items()
                for parameter in _section(name, shipped, LONGEST_INTERVAL_MONTHS)
            ),
            *_section("notice", _SHIPPED["notice_days"], 730),
        ],
    )
)


def default_months(asset_kind: str, activity: str) -> int:
    """0: it is not scheduled."""
    values = GROUP.values()
    general = 0 if asset_kind == Kind.BRIDGE else values.get(f"harbour_{activity}", 0)
    return values.get(f"{asset_kind}_{activity}", general)


def notice_days(activity: str) -> int:
    return GROUP.values()[f"notice_{activity}"]
