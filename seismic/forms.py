from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.models import Site
from seismic.earthquakes import FAULTS


def _faults() -> list[tuple[str, Any]]:
    return [*((key, str(each)) for key, each in FAULTS.items()), ("", _("Another earthquake"))]


class ScenarioForm(forms.Form):
    fault = forms.ChoiceField(
        label=_("Earthquake"), choices=_faults, required=False, initial=next(iter(FAULTS))
    )
    magnitude = forms.FloatField(
        label=_("Magnitude"), required=False, help_text=_("Blank takes the fault's own.")
    )
    depth = forms.FloatField(
        label=_("Depth (km)"), required=False, help_text=_("Blank takes the fault's own.")
    )
    at = forms.CharField(
        label=_("Epicentre or trace"),
        required=False,
        widget=forms.TextInput({"placeholder": "120.70,23.85"}),
        help_text=_("For another earthquake: longitude,latitude, or click the map."),
    )
    sites = forms.ModelMultipleChoiceField(
        Site.objects.none(), label=_("Sites"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, sites: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["sites"]
        field.queryset = field.initial = sites
