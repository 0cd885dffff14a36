from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.forms import DateInput, FilesField, RecordForm
from inspections.instruments import entry
from inspections.instruments.choices import Electrode
from inspections.instruments.models import InstrumentReport, Survey


class SurveyForm(RecordForm):
    electrode = forms.ChoiceField(
        label=_("Electrode"),
        required=False,
        choices=[("", _("unknown")), *Electrode.choices],
        help_text=_("With none given, the strictest limit is assumed."),
    )

    class Meta:
        model = Survey
        fields = ["date", "datum", "electrode", "notes"]
        widgets = {"date": DateInput, "notes": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in {"datum", "electrode"} - self.instance.facts.keys():
            del self.fields[name]
        self.grid = entry.grid_for(
            self.instance, self.data.get("cells", "") if self.is_bound else None
        )

    def clean(self) -> None:
        self.rows = self.grid.read()
        if self.grid.errors:
            raise ValidationError(_("Nothing was saved. See the marked fields."))


class ReportForm(RecordForm):
    class Meta:
        model = InstrumentReport
        fields = ["instrument", "date", "summary"]
        widgets = {"date": DateInput, "summary": forms.Textarea({"rows": 4})}


class NewReportForm(ReportForm):
    field_order = ["instrument", "date", "documents"]

    documents = FilesField(label=_("File"))
