from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from assets.models import Asset
from core.views.base import visible_or_404


def bridge(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "core/base.html", {"asset": visible_or_404(request, Asset.objects, pk)})
