"""The settings: anyone can see what the figures rest on, and an administrator can change it."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from core import jobs, parameters
from core.access import is_administrator, require_administrator, user_of
from core.figures import figure
from core.models import Job, Setting
from core.parameters import Group, Parameter
from core.views.base import FormPage


def group_list(request: HttpRequest) -> HttpResponse:
    topics: dict[str, list[tuple[Group, bool]]] = {}
    for group in parameters.groups.values():
        topics.setdefault(str(group.topic), []).append((group, group.values() != group.shipped()))
    shortest_first = sorted(topics.items(), key=lambda topic: len(topic[1]))
    return render(request, "core/settings.html", {"topics": shortest_first})


class GroupForm(forms.Form):
    seen_version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, group: Group, editable: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.group = group
        stored = Setting.objects.filter(group=group.key).first()
        self.initial = group.shipped() | (stored.values if stored else {})
        self.initial["seen_version"] = stored.version if stored else 0
        for each in group.parameters:
            field = self.fields[each.key] = each.field(label=each.label, disabled=not editable)
            field.help_text = _note(each, field, self.initial[each.key])

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        sections: dict[str, list[forms.BoundField]] = {}
        for each in self.group.parameters:
            sections.setdefault(str(each.section), []).append(self[each.key])
        return list(sections.items())


def _note(parameter: Parameter, field: forms.Field, value: Any) -> str:
    if value != parameter.shipped:
        default = dict(getattr(field, "choices", ())).get(parameter.shipped, parameter.shipped)
        words = figure(default) if isinstance(default, int | float) else default
        tag = '<span class="tag running">{}</span> {} {}'
        return format_html(tag, _("changed"), _("Default:"), words or "—")
    if parameter.provisional and value is not None:
        return format_html('<span class="tag provisional">{}</span>', _("provisional"))
    return ""


class GroupEdit(FormPage):
    form_class = GroupForm
    template_name = "core/setting.html"

    @cached_property
    def group(self) -> Group:
        if self.kwargs["key"] not in parameters.groups:
            raise Http404
        return parameters.groups[self.kwargs["key"]]

    def get_form_kwargs(self) -> dict[str, Any]:
        if self.request.method != "GET":
            require_administrator(self.request.user)
        kwargs = super().get_form_kwargs()
        if "restore" in self.request.POST:
            seen = {"seen_version": self.request.POST.get("seen_version")}
            kwargs["data"] = self.group.shipped() | seen
        return kwargs | {"group": self.group, "editable": is_administrator(self.request.user)}

    def save(self, form: GroupForm) -> str:
        values = dict(form.cleaned_data)
        version = values.pop("seen_version")
        before = Job.objects.first()
        parameters.save(self.request.user, self.group, values, version)
        job = Job.objects.filter(created_by=user_of(self.request.user)).first()
        if job and (before is None or job.pk > before.pk):  # the change set work going
            return reverse(jobs.kinds[job.kind].page, args=[job.pk])
        return self.request.path
