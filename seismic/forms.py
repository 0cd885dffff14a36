from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from core.forms import RecordForm
from core.models import Site
from seismic import earthquakes, queries
from seismic.models import Fault, OwnCurves
from seismic.models.curves import MEDIANS, OF_MANDER, RETROFITTED


def _faults() -> list[tuple[Any, Any]]:
    loaded = [(earthquakes.LOADED + each.name, str(each)) for each in Fault.objects.defer("lines")]
    return [
        *((key, str(each)) for key, each in earthquakes.FAULTS.items()),
        ("", _("A point, a drawn trace or a ShakeMap")),
        *([(_("Loaded faults"), loaded)] if loaded else []),
    ]


class ScenarioForm(forms.Form):
    fault = forms.ChoiceField(
        label=_("Earthquake"),
        choices=_faults,
        required=False,
        initial=next(iter(earthquakes.FAULTS)),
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
        widget=forms.Textarea({"rows": 2, "placeholder": "120.70,23.85"}),
        help_text=_("Click the map once for an epicentre, and again to draw a trace."),
    )
    shakemap = forms.FileField(
        label=_("Or a USGS ShakeMap (grid.xml)"),
        required=False,
        widget=forms.FileInput({"accept": ".xml,.zip"}),
        help_text=_("As a scenario, it sends nobody to inspect."),
    )
    sites = forms.ModelMultipleChoiceField(
        Site.objects.none(), label=_("Sites"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, sites: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["sites"]
        field.queryset = field.initial = sites


class RowFilters(forms.Form):
    """Narrows the rows of a run. Its totals follow."""

    site = forms.CharField(label=_("Site"), required=False, widget=forms.Select)
    kind = forms.ChoiceField(
        label=_("Kind"), required=False, choices=[("", _("All")), *Kind.choices]
    )
    q = forms.CharField(label=_("Code, name or route"), required=False)

    def offer(self, sites: Any) -> "RowFilters":
        choices = [(site.code, str(site)) for site in sites]
        self.fields["site"].widget.choices = [("", _("All")), *choices]
        return self


class RunChoice(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.pk} · {queries.earthquake_of(obj)}"


class ComparisonForm(forms.Form):
    first = RunChoice(None, label=_("Run A"), empty_label=None)
    second = RunChoice(None, label=_("Run B"), empty_label=None)

    def __init__(self, *args: Any, runs: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.queryset = runs  # type: ignore[attr-defined]


class OwnCurvesForm(RecordForm):
    class Meta:
        model = OwnCurves
        fields = ["method", "beta", "source", *OF_MANDER, *MEDIANS, *RETROFITTED]
        widgets = {"method": forms.RadioSelect}

    def sections(self) -> list[tuple[str, Any, list[forms.BoundField]]]:
        """Each with the method that needs it."""
        parts = (
            ("", "", ("method", "beta", "source")),
            (OwnCurves.Method.MANDER, _("The weakest column"), OF_MANDER),
            (OwnCurves.Method.ENTERED, _("Median Sa(1.0)"), MEDIANS),
            (OwnCurves.Method.ENTERED, _("After retrofit, if known"), RETROFITTED),
        )
        return [(method, title, [self[n] for n in names]) for method, title, names in parts]
