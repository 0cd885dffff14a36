from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from assets.queries import AssetIndex, shared_name
from core.access import Action, Actor
from core.forms import RecordForm
from core.models import Site
from core.validators import between
from seismic.ground import layers
from seismic.ground.methods.liquefaction import MAGNITUDES
from seismic.ground.models import Borehole, Record

_FACTS = ["code", "ground_level_m", "water_depth_m", "lon", "lat", "notes"]
_SPARE_ROWS = 4


class LayerForm(forms.Form):
    """A row of text. `layers.check` reads it, as it does a file's rows."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in layers.FIELDS.items():
            widget: forms.Widget = forms.TextInput({"inputmode": "decimal"})
            if isinstance(field, forms.ChoiceField):
                widget = forms.Select(choices=field.widget.choices)
            widget.attrs["aria-label"] = field.label
            self.fields[name] = forms.CharField(required=False, widget=widget)


LayerRows = forms.formset_factory(
    LayerForm, extra=_SPARE_ROWS, max_num=layers.MOST_LAYERS, absolute_max=layers.MOST_LAYERS + 1
)


class BoreholeForm(forms.Form):
    """No ModelForm: the service checks the borehole once its layers have been read."""

    site = forms.ModelChoiceField(Site.objects.none(), label=_("Site"))
    asset = forms.CharField(
        label=_("Asset"), required=False, help_text=_("Its code or name, if the borehole has one.")
    )
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, actor: Actor, instance: Borehole, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance, self.columns = instance, layers.FIELDS.values()
        self.fields |= forms.fields_for_model(
            Borehole, _FACTS, widgets={"notes": forms.Textarea({"rows": 2})}
        )
        self.order_fields(["site", "code"])
        self.initial.update(forms.model_to_dict(instance, [*_FACTS, "site"]))
        self.initial["asset"] = instance.asset and instance.asset.code
        self.initial["seen_version"] = instance.version
        site: Any = self.fields["site"]
        site.queryset = Site.objects.visible_to(actor, Action.EDIT_REGISTER)
        site.disabled = bool(instance.pk)
        shown = [{name: _text(value) for name, value in each.items()} for each in instance.layers]
        if self.is_bound:  # with no initial rows, as a formset would skip one that equals its own
            self.rows = LayerRows(self.data, prefix="layers")
        else:
            self.rows = LayerRows(initial=shown or [{"top_m": "0"}], prefix="layers")

    def clean_asset(self) -> Asset | None:
        site, text = self.cleaned_data.get("site"), self.cleaned_data["asset"]
        if not (site and text):
            return None
        if exact := site.assets.filter(code=text).first():
            return exact
        found = AssetIndex(site.assets.only("site", "code", "name")).matching(text)
        if len(found) == 1:
            return site.assets.get(pk=found[0].pk)
        missing = _("Site %(site)s has no asset “%(asset)s”.") % {"site": site.code, "asset": text}
        raise ValidationError(shared_name(text, found) if found else missing)

    def clean(self) -> None:
        refusal = ValidationError(_("Nothing was saved. See the marked fields."))
        if not self.rows.is_valid():
            raise refusal
        filled = [row for row in self.rows if any(row.cleaned_data.values())]
        self.layers, problems = layers.check([dict(row.cleaned_data) for row in filled])
        for problem in problems:
            filled[problem.index].add_error(problem.name, problem.cause)
        if problems:
            raise refusal

    def record(self) -> Borehole:
        """The borehole as edited, not yet saved."""
        for name in (*_FACTS, "site", "asset"):
            setattr(self.instance, name, self.cleaned_data[name])
        self.instance.layers = self.layers
        self.instance.version = self.cleaned_data["seen_version"] or self.instance.version
        return self.instance


def _text(value: Any) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else value


class DescriptionForm(RecordForm):
    class Meta:
        model = Record
        fields = ["code", "notes"]
        widgets = {"notes": forms.Textarea({"rows": 3})}


def _number(label: Any, low: float, high: float, **options: Any) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, validators=between(low, high), **options)


class ShakingForm(forms.Form):
    pga = _number(_("PGA (g)"), 0.01, 2)
    magnitude = _number(_("Magnitude"), *MAGNITUDES)


class SlidingForm(forms.Form):
    kt = _number(_("Critical coefficient kt"), 0.001, 3)
    scale = _number(_("Scale factor"), 0.01, 20)
    ss = _number(_("Target: SS (g)"), 0.01, 5)
    sd1 = _number(_("Target: SD1 (g)"), 0.01, 5)
    period_s = _number(_("Period of the structure (s)"), 0.05, 6)

    def clean(self) -> None:
        given = {name: self.cleaned_data.get(name) for name in ("ss", "sd1", "period_s")}
        if any(given.values()) and not self.errors:
            for name in (name for name, value in given.items() if not value):
                self.add_error(name, _("A check against a target needs SS, SD1 and the period."))
