"""QR labels to print and fix to a structure. Each opens its place in the field app."""

from urllib.parse import quote

import segno
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from assets.models import Asset
from assets.queries import units_of
from core.views.base import visible_or_404


def labels(request: HttpRequest, asset: int) -> HttpResponse:
    found = visible_or_404(request, Asset.objects.select_related("site"), asset)
    root = settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
    # By the asset's id, so that a label outlasts a change of its code.
    address = f"{root}{reverse('field:app')}#/asset/{found.pk}"
    places = [(found.full_code, address)]
    places += [(u.full_code, f"{address}/{quote(u.code, safe='')}") for u in units_of(found)]
    drawn = [(code, segno.make_qr(url, error="q").svg_data_uri(scale=4)) for code, url in places]
    return render(request, "field/labels.html", {"asset": found, "labels": drawn, "root": root})
