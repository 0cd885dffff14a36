from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.access import Action, may
from core.filters import SiteFilters
from core.models import Site
from core.views.base import FormPage, ListPage, visible_or_404
from planning import queries
from planning.filters import RepairFilters
from planning.forms import BookForm
from planning.models import Need
from planning.services import prices
from planning.tables import repairs as notes


class RepairList(ListPage):
    model = Need
    filterset_class = RepairFilters
    template_name = "planning/repair_list.html"

    def get_queryset(self) -> Any:
        if not self.filterset.is_valid():
            return queries.repairs([])
        return queries.repairs(Site.objects.visible_to(self.request.user), self.request.GET)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        repairs, backlog = context["object_list"], context["paginator"].object_list.backlog
        orderable = {
            repair.defect.pk
            for repair in repairs
            if may(self.request.user, Action.ORDER_WORK, repair.need.site_id) and not repair.order
        }
        caution = [notes.PLACEHOLDERS] if backlog.total.placeholders else []
        return context | {
            "repairs": repairs,
            "orderable": orderable,
            "backlog": backlog,
            "notes": [notes.RANKING, notes.SCHEMES, notes.TWICE, *caution],
        }


def price_book(request: HttpRequest) -> HttpResponse:
    """Of one site: the one named, or else a real one at which the user plans."""
    filters = SiteFilters(request.GET, Site.objects.visible_to(request.user), request=request)
    sites = list(filters.qs) if filters.is_valid() else []
    site = min(
        sites, key=lambda s: (not may(request.user, Action.PLAN, s.pk), s.synthetic), default=None
    )
    context: dict[str, Any] = {"site": site, "sites": Site.objects.visible_to(request.user)}
    if site:
        context |= {
            "lines": queries.book_lines(site),
            "query": urlencode({"site": site.code}),
            "may_edit": may(request.user, Action.PLAN, site.pk),
            "may_export": may(request.user, Action.EXPORT, site.pk),
        }
    return render(request, "planning/price_book.html", context)


class BookEdit(FormPage):
    form_class = BookForm
    template_name = "planning/book_form.html"
    title = _("Edit the price book")

    @cached_property
    def site(self) -> Site:
        return visible_or_404(self.request, Site.objects, self.kwargs["pk"], Action.PLAN)

    @property
    def book_url(self) -> str:
        return f"{reverse('planning:prices')}?{urlencode({'site': self.site.code})}"

    def get_form_kwargs(self) -> dict[str, Any]:
        seen = prices.stamp(self.site)  # before the prices: an edit in between is then a conflict
        own = {"site": self.site, "lines": queries.book_lines(self.site)}
        return super().get_form_kwargs() | own | {"initial": {"seen": seen}}

    def save(self, form: BookForm) -> str:
        prices.save_book(self.request.user, self.site, form.wanted(), form.cleaned_data["seen"])
        return self.book_url
