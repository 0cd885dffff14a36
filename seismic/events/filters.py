from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from core.filters import Filters
from seismic.events.models import Response


class EventFilters(Filters):
    """Each looks at the user's own sites only: what an event meant for others is not theirs."""

    site = filters.CharFilter(label=_("Site"), method="at_site", widget=forms.Select)
    magnitude = filters.NumberFilter(label=_("Magnitude at least"), method="from_magnitude")
    shaken = filters.ChoiceFilter(
        label=_("Shaking"), method="that_shook", choices=[("yes", _("Above the threshold"))]
    )

    def at_site(self, events: QuerySet, name: str, code: str) -> QuerySet:
        return events.filter(pk__in=self._responses().values("event"))

    def from_magnitude(self, events: QuerySet, name: str, least: Any) -> QuerySet:
        strong = self._responses().filter(report__magnitude__gte=float(least))
        return events.filter(pk__in=strong.values("event"))

    def that_shook(self, events: QuerySet, name: str, value: str) -> QuerySet:
        shaken = self._responses().exclude(assigned_at=None, ranking__to_inspect=0)
        return events.filter(pk__in=shaken.exclude(ranking=None).values("event"))

    def _responses(self) -> Any:
        theirs = Response.objects.visible_to(self.request.user)
        code = self.form.cleaned_data.get("site")
        return theirs.filter(site__code__iexact=code) if code else theirs
