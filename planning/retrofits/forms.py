"""The terms of an appraisal, declared once for the pages, the API, the files and the command."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.figures import figure
from core.tables import loading
from planning.retrofits import parameters
from planning.retrofits.methods.appraisal import Terms


def _term(name: str) -> forms.Field:
    return parameters.FIELDS[name](label=parameters.LABELS[name], required=False)


class TermsForm(forms.Form):
    """What is left blank is as the settings have it."""

    discount = _term("discount")
    inflation = _term("inflation")
    indirect = _term("indirect")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, value in parameters.TERMS.values().items():
            if name in self.fields:
                self.fields[name].widget.attrs["placeholder"] = figure(value)

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        form = cls(given)
        if not form.is_valid():
            raise ValidationError(dict(form.errors.as_data()))
        return form

    def terms(self) -> Terms:
        per_unit = {"discount": 100, "inflation": 100, "indirect": 1}
        given = {name: self.cleaned_data[name] for name in per_unit}
        changed = {name: n / per_unit[name] for name, n in given.items() if n is not None}
        return replace(parameters.terms(), **changed)


class ProgrammeTerms(TermsForm):
    work_years = forms.IntegerField(
        label=_("Years of work"),
        min_value=1,
        max_value=50,
        required=False,
        widget=forms.NumberInput({"placeholder": 1}),
    )
    benefit_years = _term("benefit_years")

    def periods(self) -> tuple[int, int]:
        """The years of work, and the years of benefit."""
        given, usual = self.cleaned_data, parameters.TERMS.values()["benefit_years"]
        return given["work_years"] or 1, given["benefit_years"] or usual


class FileTerms(TermsForm, loading.LoadOptions):
    """With what a file may not tell of itself. Nothing is stored, so a load's other options go."""

    about_the_file = ("encoding", "sheet", "decimal")
    site = skip_bad = dry_run = date_order = None  # type: ignore[assignment]


class CashFlowForm(FileTerms):
    file = forms.FileField(
        label=_("File"),
        required=False,
        allow_empty_file=True,
        widget=forms.FileInput({"accept": ",".join(loading.SUFFIXES)}),
    )
    rows = forms.CharField(
        label=_("Or paste the rows, with their header"),
        required=False,
        widget=forms.Textarea({"rows": 6, "placeholder": "year,cost,direct_benefit"}),
    )

    def clean(self) -> None:
        if not (self.errors or self.cleaned_data["file"] or self.cleaned_data["rows"]):
            raise ValidationError({"file": _("Choose a file, or paste its rows.")})
