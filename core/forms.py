from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import DjangoTemplates
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from core import uploads
from core.models import Logged, Repetition, Site

_KEPT = '<label class="kept"><input type="checkbox" name="{}-kept" value="{}" checked> {}</label>'


class Renderer(DjangoTemplates):
    form_template_name = "core/form_fields.html"
    field_template_name = "core/form_field.html"


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class FilesInput(forms.FileInput):
    """A browser forgets the chosen files when a form comes back, so those received are listed."""

    allow_multiple_selected = True
    received: Sequence[uploads.Received] = ()

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[Any]:
        kept = data.getlist(f"{name}-kept") if hasattr(data, "getlist") else []
        return [*kept, *(super().value_from_datadict(data, files, name) or ())]

    def use_required_attribute(self, initial: Any) -> bool:
        return super().use_required_attribute(initial) and not self.received

    def render(self, name: str, *args: Any, **kwargs: Any) -> SafeString:
        kept = ((name, each.receipt(), each.name) for each in self.received)
        return super().render(name, *args, **kwargs) + format_html_join("", _KEPT, kept)


class FilesField(forms.FileField):
    """Any number of files. Cleaning checks and stores each, and gives a list of `Received`."""

    def __init__(self, *, pictures_only: bool = False, **kwargs: Any) -> None:
        accept = {"accept": "image/*,.heic,.heif"} if pictures_only else {}
        super().__init__(widget=FilesInput(accept), **kwargs)
        self.pictures_only = pictures_only

    def clean(self, data: Any, initial: Any = None) -> list[uploads.Received]:
        if self.required and not data:
            raise ValidationError(self.error_messages["required"], code="required")
        received, errors = [], []
        for file in data or ():
            try:
                take: Any = uploads.from_receipt if isinstance(file, str) else uploads.receive
                received.append(take(file, picture=self.pictures_only))
            except ValidationError as error:
                errors.append(error)
        self.widget.received = received
        if errors:
            raise ValidationError(errors)
        return received


class RecordForm(forms.ModelForm):
    """Carries the version that the editor saw, so that a save cannot overwrite a newer one."""

    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["seen_version"] = self.instance.version

    def record(self) -> Any:
        """The record as edited, not yet saved."""
        record: Logged = self.instance
        record.version = self.cleaned_data["seen_version"] or record.version
        return record


class SiteForm(RecordForm):
    class Meta:
        model = Site
        fields = [
            *("code", "name", "kind", "currency", "price_year"),
            *("self_approval", "synthetic", "credit"),
        ]
        widgets = {"credit": forms.Textarea({"rows": 3})}


class RepetitionForm(forms.Form):
    first_at = forms.DateTimeField(
        label=_("First run"),
        widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"),
    )
    every = forms.ChoiceField(label=_("How often"), choices=Repetition.Every.choices)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What the token is for"), max_length=100)


def show_refusal(form: forms.BaseForm, error: ValidationError) -> None:
    """Put a service's objections beside the fields that they concern, or else above the form."""
    for name, causes in getattr(error, "error_dict", {"": error}).items():
        field = form.fields.get(name)
        form.add_error(name if field and not field.widget.is_hidden else None, causes)
