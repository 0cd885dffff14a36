from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import DjangoTemplates
from django.utils.translation import gettext_lazy as _

from core import uploads
from core.models import Logged, Site


class Renderer(DjangoTemplates):
    form_template_name = "core/form_fields.html"
    field_template_name = "core/form_field.html"


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Any number of files. Cleaning checks and stores each, and gives a list of `Received`."""

    def __init__(self, *, pictures_only: bool = False, **kwargs: Any) -> None:
        accept = {"accept": "image/*,.heic,.heif"} if pictures_only else {}
        super().__init__(widget=FilesInput(accept), **kwargs)
        self.pictures_only = pictures_only

    def clean(self, data: Any, initial: Any = None) -> list[uploads.Received]:
        if self.required and not data:
            raise ValidationError(self.error_messages["required"], code="required")
        return [uploads.receive(file, picture=self.pictures_only) for file in data or ()]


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


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What the token is for"), max_length=100)


def show_refusal(form: forms.BaseForm, error: ValidationError) -> None:
    """Put a service's objections beside the fields that they concern, or else above the form."""
    for name, causes in getattr(error, "error_dict", {"": error}).items():
        field = form.fields.get(name)
        form.add_error(name if field and not field.widget.is_hidden else None, causes)
