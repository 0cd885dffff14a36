"""The findings and photos of an inspection that is not yet approved."""

from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.forms import show_refusal
from core.views.base import FormPage, visible_or_404
from inspections.forms import (
    FindingForm,
    PhotoForm,
)
from inspections.models import Finding, Inspection, Photo
from inspections.services import findings, photos
from inspections.views.inspections import editable, inspection_page

FINDINGS = Finding.objects.select_related("inspection__asset__site", "component__unit")


def add_finding(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = editable(request, pk)
    if request.method != "POST":  # after a new sign-in, or a change of language
        return redirect(inspection)
    form = FindingForm(request.POST, request.FILES, inspection=inspection)
    if form.is_valid():
        try:
            facts = form.facts() | {"reference": form.reference()}
            with transaction.atomic():
                finding = findings.add_finding(request.user, inspection, facts)
                photos.add(request.user, inspection, form.cleaned_data["photos"], finding)
        except ValidationError as error:
            show_refusal(form, error)
        else:
            messages.success(request, _("Added: %(code)s.") % {"code": finding.component})
            query = urlencode({"unit": facts["unit"]})
            return redirect(f"{inspection.get_absolute_url()}?{query}")
    return inspection_page(request, inspection, form=form)


class FindingEdit(FormPage):
    form_class = FindingForm
    template_name = "inspections/finding_edit.html"

    @cached_property
    def finding(self) -> Finding:
        finding = visible_or_404(self.request, FINDINGS, self.kwargs["pk"])
        editable(self.request, finding.inspection_id)
        return finding

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = FindingForm.initial_of(self.finding) | findings.facts_of(self.finding)
        return super().get_form_kwargs() | {
            "inspection": self.finding.inspection,
            "initial": initial,
        }

    @transaction.atomic
    def save(self, form: FindingForm) -> Inspection:
        self.finding.version = form.cleaned_data["version"] or self.finding.version
        user, inspection = self.request.user, self.finding.inspection
        findings.change_finding(user, self.finding, form.facts())
        photos.add(user, inspection, form.cleaned_data["photos"], self.finding)
        return inspection


@require_POST
def remove_finding(request: HttpRequest, pk: int) -> HttpResponse:
    finding = visible_or_404(request, FINDINGS, pk)
    try:
        findings.remove_finding(request.user, finding)
        messages.success(request, _("The finding is removed."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(finding.inspection)


class PhotoAdd(FormPage):
    """To one finding, or to the inspection as a whole."""

    form_class = PhotoForm
    title = _("Add photos")

    def get_form_kwargs(self) -> dict[str, Any]:
        self.finding = None
        if "finding" in self.kwargs:
            self.finding = visible_or_404(self.request, FINDINGS, self.kwargs["finding"])
        pk = self.finding.inspection_id if self.finding else self.kwargs["pk"]
        self.inspection = editable(self.request, pk)
        self.extra_context = {"parent": self.inspection}
        return super().get_form_kwargs()

    def save(self, form: PhotoForm) -> Inspection:
        files, caption = form.cleaned_data["photos"], form.cleaned_data["caption"]
        photos.add(self.request.user, self.inspection, files, self.finding, caption)
        return self.inspection


@require_POST
def remove_photo(request: HttpRequest, pk: int) -> HttpResponse:
    photo = visible_or_404(request, Photo.objects, pk)
    try:
        photos.remove(request.user, photo)
        messages.success(request, _("The photo is removed."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(photo.inspection)
