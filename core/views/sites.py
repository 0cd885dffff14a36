from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core import services
from core.access import require_administrator
from core.forms import SiteForm
from core.models import Site
from core.text import tidy
from core.views.base import FormPage, visible_or_404


def site_list(request: HttpRequest) -> HttpResponse:
    words = tidy(request.GET.get("q", ""))
    sites = Site.objects.visible_to(request.user)
    matching = sites.filter(Q(code__icontains=words) | Q(name__icontains=words))
    return render(request, "core/site_list.html", {"sites": matching, "words": words})


def site_detail(request: HttpRequest, pk: int) -> HttpResponse:
    site = visible_or_404(request, Site.objects, pk)
    grants = site.grants.select_related("user").order_by("user__username", "role")
    return render(request, "core/site_detail.html", {"site": site, "grants": grants})


class SiteEdit(FormPage):
    form_class = SiteForm
    title = _("Site")

    def get_form_kwargs(self) -> dict[str, Any]:
        pk = self.kwargs.get("pk")
        site = visible_or_404(self.request, Site.objects, pk) if pk else None
        require_administrator(self.request.user)
        return {**super().get_form_kwargs(), "instance": site}

    def save(self, form: SiteForm) -> Site:
        return services.save_site(self.request.user, form.record())
