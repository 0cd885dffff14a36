from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.filters import SiteFilters
from core.models import Site
from dashboard import queries


def home(request: HttpRequest) -> HttpResponse:
    filters = SiteFilters(request.GET, Site.objects.visible_to(request.user), request=request)
    context = queries.overview(request.user, filters.qs)
    site = filters.form.cleaned_data.get("site")
    context |= {
        "filters": filters.page_form(),
        "sites": filters.qs,
        "query": urlencode({"site": site}) if site else "",
    }
    return render(request, "dashboard/home.html", context)
