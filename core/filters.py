"""Filter sets serve a list page, its API route and its export alike."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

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
        sites = among.visible_to(self.request.user)
        self.form.fields["site"].widget.choices = [
            ("", _("All")),
            *((site.code, str(site)) for site in sites),
        ]
        return self.form


class SiteFilters(Filters):
    site = SiteFilter("")


class ChangeFilters(Filters):
    site = SiteFilter("site__")
    q = filters.CharFilter("label", "icontains", label=_("Record"))
    username = filters.CharFilter(label=_("User"))
    event = filters.ChoiceFilter(label=_("Event"), choices=Change.Event.choices)
    filed_under = filters.CharFilter(widget=forms.HiddenInput)


class JobFilters(Filters):
    site = SiteFilter("sites__")
    status = filters.ChoiceFilter(label=_("Status"), choices=Job.Status.choices)
    kind = filters.CharFilter(widget=forms.HiddenInput)
    scheduled = filters.BooleanFilter(
        "repetition", "isnull", exclude=True, widget=forms.HiddenInput
    )
