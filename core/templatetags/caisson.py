"""Tags and filters that every template has."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms, template
from django.db.models import Model
from django.template.context import RequestContext
from django.utils.html import format_html
from django.utils.translation import gettext as _

from core import changes, figures, job_control, jobs, linked_filters, log_words
from core import panels as panel_registry
from core.models import Change, Job

register = template.Library()
register.filter(figures.beside)
register.filter(figures.figure)
register.filter(figures.money)
register.filter(figures.percent)
register.filter(figures.share)
register.simple_tag(figures.prices)
register.filter("log_author", log_words.author)
register.filter("log_title", log_words.title)


@register.simple_tag(takes_context=True)
def panels(context: RequestContext, place: str, record: object) -> str:
    return panel_registry.render(place, context.request, record)


@register.simple_tag(takes_context=True, name="linked_filters")
def filters_in_force(context: RequestContext, form: forms.Form) -> list[linked_filters.Tag]:
    return list(linked_filters.in_force(form, context.request)) if form else []


@register.filter
def known(value: Any) -> Any:
    """A value, or the word "unknown": never a blank that could pass for zero."""
    if value is None or value == "":
        return format_html('<span class="muted">{}</span>', _("unknown"))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return figures.figure(value) if isinstance(value, float | Decimal) else value


@register.filter
def log_key(record: Model) -> str:
    return changes.key(record)


@register.simple_tag(takes_context=True)
def log_names(context: RequestContext, lines: Iterable[Change]) -> dict[str, log_words.Name]:
    """For `differences`. In a dictionary, since a template would call the bare function."""
    return {"name": log_words.names_in(list(lines), context.request.user)}


@register.filter
def differences(change: Change, names: dict[str, log_words.Name]) -> list[tuple[str, Any, Any]]:
    return list(changes.differences(change, **names))


@register.filter
def job_kind(job: Job) -> jobs.JobKind:
    return jobs.kinds[job.kind]


@register.filter
def job_title(job: Job) -> str:
    kind = jobs.kinds[job.kind]
    return f"{kind.label} {job.pk}" + (f" · {kind.describe(job)}" if kind.describe else "")


@register.inclusion_tag("core/job_buttons.html", takes_context=True)
def job_buttons(context: RequestContext, job: Job) -> dict[str, Any]:
    allowed = job_control.may_control(context.request.user, job)
    return {"job": job, "allowed": allowed, "csrf_token": context.get("csrf_token")}


@register.inclusion_tag("core/facts.html")
def facts(record: Model, names: str) -> dict[str, Any]:
    """A record's fields, named with spaces between, as a list of labels and values."""
    fields: Any = map(record._meta.get_field, names.split())
    values = ((field, field.value_from_object(record)) for field in fields)
    return {"facts": [(f.verbose_name, dict(f.flatchoices).get(v, v)) for f, v in values]}


@register.filter
def record_kind(change: Change) -> str:
    model = changes.model_of(change.record)
    return str(model._meta.verbose_name) if model else ""
