from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from core.models import Job, Site
from core.paging import page_of
from core.views.base import visible_or_404
from planning.forecast import plots, services, tables
from planning.forecast.choices import FORECAST
from planning.forecast.forms import Choice


def forecast(request: HttpRequest) -> HttpResponse:
    choice = Choice(request.GET, request.user, list(Site.objects.visible_to(request.user)))
    context = {"filters": choice, "notes": tables.NOTES}
    if choice.is_valid():
        context |= {
            "fits": choice.fits,
            "outlooks": [(each, plots.chart(each)) for each in choice.outlooks()],
            "page_obj": page_of(request, choice.rates()),
        }
    return render(request, "forecast/forecast.html", context)


@require_POST
def fit(request: HttpRequest) -> HttpResponse:
    try:
        return redirect("forecast:job", services.start(request.user).pk)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("forecast:forecast")


def job(request: HttpRequest, pk: int) -> HttpResponse:
    found = visible_or_404(request, Job.objects.filter(kind=FORECAST), pk)
    return render(request, "forecast/job.html", {"job": found})
