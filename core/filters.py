"""Filter sets serve a list page, its API route and its export alike."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any

from django import forms
from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Replace
from django.db.models.lookups import IContains
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from core import changes, jobs, log_words
from core.forms import DateInput
from core.linked_filters import Linked
from core.models import Change, Job, Site
from core.text import SAME_CHARACTERS, fold, plain


class SiteFilter(filters.CharFilter):
    """By a site's code. On a page it offers the sites that the user can see."""

    def __init__(self, site: str) -> None:
        """`site` is the lookup prefix of the site, such as `asset__site__`."""
        super().__init__(f"{site}code", "iexact", label=_("Site"), widget=forms.Select)


def folded(field: str, words: str) -> Any:
    """The field as `fold` would make it, as far as that can bear on these folded words."""
    same = {variant: usual for variant, usual in SAME_CHARACTERS.items() if usual in words}
    text: Any = field
    for variant, usual in {" ": "", **same}.items():
        text = Replace(text, Value(variant), Value(usual), output_field=TextField())
    return text


def holding(typed: str, *fields: str) -> Q:
    """Any of the fields has these words, compared as `fold` compares them."""
    words, found = fold(typed), Q()
    for field in fields:
        found |= Q(IContains(folded(field, words), words))
        if plain(typed) != typed:  # names keep their full-width brackets, and files' their letters
            found |= Q((f"{field}__icontains", typed))
    return found


class DayFilter(filters.DateFilter):
    """The first (`gte`) or last (`lte`) local day of a time."""

    def __init__(self, field: str, lookup: str, label: Any) -> None:
        super().__init__(field, lookup, label=label, widget=DateInput())

    def filter(self, rows: QuerySet, day: date | None) -> QuerySet:
        if day is None:
            return rows
        day = min(max(day, date(2, 1, 1)), date(9998, 1, 1))  # or it may have no time in UTC
        edge = time.min if self.lookup_expr == "gte" else time.max
        return super().filter(rows, datetime.combine(day, edge, timezone.get_current_timezone()))


class Filters(filters.FilterSet):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for each in self.filters.values():
            if isinstance(each, filters.ChoiceFilter):
                each.extra["empty_label"] = _("All")

    def page_form(self, among: Any = Site.objects) -> forms.Form:
        sites = {site.code: str(site) for site in among.visible_to(self.request.user)}
        # However an address spells it, the field must not say "All" while a site is asked for.
        if (asked := self.data.get("site")) and asked not in sites:
            meant = next((code for code in sites if code.lower() == asked.lower()), asked)
            sites[asked] = sites.pop(meant, asked)
        self.form.fields["site"].widget.choices = [("", _("All")), *sites.items()]
        return self.form


class SiteFilters(Filters):
    site = SiteFilter("")


def _kind_of_record(record_key: str) -> Any:
    model = changes.model_of(record_key)
    return model and model._meta.verbose_name


def _kind_of_job(name: str) -> Any:
    return name in jobs.kinds and jobs.kinds[name].label


#: Each gives the lines of the change log that a later app's own search finds for some words.
log_searches: list[Callable[[str], Q]] = []


class ChangeFilters(Filters):
    site = SiteFilter("site__")
    q = filters.CharFilter(
        label=_("Search"),
        method="search",
        widget=forms.TextInput({"type": "search", "placeholder": _("Record, file or user")}),
    )
    username = filters.CharFilter(label=_("User"), method="by_user")
    event = filters.ChoiceFilter(label=_("Event"), choices=Change.Event.choices)
    date_from = DayFilter("at", "gte", _("On or after"))
    date_to = DayFilter("at", "lte", _("On or before"))
    filed_under = filters.CharFilter(
        label=_("History of one record"), widget=Linked(_kind_of_record)
    )

    def search(self, lines: QuerySet, name: str, typed: str) -> QuerySet:
        if not fold(typed):
            return lines
        own = holding(typed, "label", "source", "username") | log_words.titled(fold(typed))
        return lines.filter(Q(own, *(each(typed) for each in log_searches), _connector=Q.OR))

    def by_user(self, lines: QuerySet, name: str, typed: str) -> QuerySet:
        return lines.filter(username__iexact=plain(typed))


class JobFilters(Filters):
    site = SiteFilter("sites__")
    status = filters.ChoiceFilter(label=_("Status"), choices=Job.Status.choices)
    kind = filters.CharFilter(label=_("Kind"), widget=Linked(_kind_of_job))
    scheduled = filters.BooleanFilter(
        "repetition", "isnull", exclude=True, label=_("Scheduled"), widget=forms.HiddenInput
    )
