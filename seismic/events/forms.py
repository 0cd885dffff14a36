from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.models import Site
from seismic.events.choices import Outcome, Shown
from seismic.events.models import Threshold
from seismic.totals import BANDS

_ALL = ("", _("All"))


def band_labels() -> dict[int, Any]:
    """Worst first. Band 0 is the assets that were not assessed."""
    ranges = [f"{low:.0%}–{high:.0%}" for low, high in pairwise((*BANDS, 1))]
    return dict(reversed(list(enumerate([_("Not assessed"), *ranges]))))


class RankedFilters(forms.Form):
    """For the ranked list, its map, its API route and its export."""

    site = forms.CharField(label=_("Site"), required=False, widget=forms.Select)
    band = forms.ChoiceField(
        label=_("Extensive or worse"),
        required=False,
        choices=[_ALL, *band_labels().items()],
    )
    show = forms.ChoiceField(
        label=_("Inspections"), required=False, choices=[_ALL, *Shown.choices, *Outcome.choices]
    )

    def __init__(self, data: Any, sites: Iterable[Site] = ()) -> None:
        super().__init__(data)
        self.fields["site"].widget.choices = [_ALL, *((each.code, str(each)) for each in sites)]

    def chosen(self) -> dict[str, Any]:
        if not self.is_valid():
            raise ValidationError(dict(self.errors.as_data()))
        return self.cleaned_data


class ThresholdForm(forms.ModelForm):
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = Threshold
        fields = ["pga_g"]
