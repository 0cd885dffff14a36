"""Filter sets serve a list page, its API route and its export alike."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from core import changes, jobs
from core.linked_filters import Linked
from core.models import Change, Job, Site


class SiteFilter(filters.CharFilter):
    """By a site's code. On a page it offers the sites that the user can see."""

    def __init__(self, site: str) -> None:
        """`site` is the lookup prefix of the site, such as `asset__site__`."""
        super().__init__(f"{site}code", "iexact", label=_("Site"), widget=forms.Select)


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


class ChangeFilters(Filters):
    site = SiteFilter("site__")
    q = filters.CharFilter("label", "icontains", label=_("Record"))
    username = filters.CharFilter(label=_("User"))
    event = filters.ChoiceFilter(label=_("Event"), choices=Change.Event.choices)
    filed_under = filters.CharFilter(
        label=_("History of one record"), widget=Linked(_kind_of_record)
    )


class JobFilters(Filters):
    site = SiteFilter("sites__")
    status = filters.ChoiceFilter(label=_("Status"), choices=Job.Status.choices)
    kind = filters.CharFilter(label=_("Kind"), widget=Linked(_kind_of_job))
    scheduled = filters.BooleanFilter(
        "repetition", "isnull", exclude=True, label=_("Scheduled"), widget=forms.HiddenInput
    )
