from functools import partial

from django import forms
from django.utils.translation import gettext_lazy as _

from core import datafiles, parameters
from core.parameters import Group, Parameter
from ratings.weights import TOPIC

_SHIPPED = datafiles.read("planning.forecast", "forecast")
_COUNT = partial(forms.IntegerField, min_value=1, max_value=1_000_000)

GROUP = parameters.register(
    Group(
        "forecast",
        TOPIC,
        _("Forecast of deterioration"),
        _("A group with too few records takes the rate of a wider one. Fit again after a change."),
        [
            Parameter(key, label, _SHIPPED[key], field)
            for key, label, field in (
                (
                    "default_pct",
                    _("Yearly chance of the next level, with no records (per cent)"),
                    parameters.number(0.01, 100),
                ),
                ("observations", _("Observations that a group needs"), _COUNT),
                ("worsened", _("Of which got worse"), _COUNT),
            )
        ],
    )
)
