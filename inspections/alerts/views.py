import re
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from core.access import Action, may, require_somewhere
from core.views.base import ListPage, allowed_here, visible_or_404
from inspections.alerts import queries, services
from inspections.alerts.filters import AlertFilters
from inspections.alerts.forms import AcknowledgeForm
from inspections.alerts.models import Alert


class AlertList(ListPage):
    queryset = queries.ALERTS
    filterset_class = AlertFilters

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(sends_email=settings.SENDS_EMAIL, **kwargs)
        context["waiting"] = [
            alert
            for alert in context["object_list"]
            if not alert.acknowledged_at and may(self.request.user, Action.APPROVE, alert.site_id)
        ]
        return context


def alert_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _alert_page(request, visible_or_404(request, queries.ALERTS, pk), AcknowledgeForm())


def _alert_page(request: HttpRequest, alert: Alert, form: AcknowledgeForm) -> HttpResponse:
    context = {
        "alert": alert,
        "form": form,
        "recipients": queries.recipients(alert),
        "sends_email": settings.SENDS_EMAIL,
        "here": allowed_here(request, alert.site_id),
    }
    return render(request, "alerts/alert_detail.html", context)


def acknowledge(request: HttpRequest, pk: int) -> HttpResponse:
    alert = visible_or_404(request, queries.ALERTS, pk, Action.APPROVE)
    if request.method != "POST":  # after a new sign-in, or a change of language
        return redirect(alert)
    form = AcknowledgeForm(request.POST)
    if form.is_valid():
        try:
            services.acknowledge(request.user, alert, form.cleaned_data["note"])
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, _("The alert is acknowledged."))
            return redirect(alert)
    return _alert_page(request, queries.ALERTS.get(pk=pk), form)


def acknowledge_shown(request: HttpRequest) -> HttpResponse:
    """Only those that were on the screen: one raised since must not be acknowledged unseen."""
    require_somewhere(request.user, Action.APPROVE)
    if ids := [pk for pk in request.POST.getlist("alert") if re.fullmatch("[0-9]{1,18}", pk)]:
        shown = Alert.objects.visible_to(request.user).filter(pk__in=ids)
        count = services.acknowledge_all(request.user, shown)
        messages.success(request, _("Alerts acknowledged: %(count)s.") % {"count": count})
    return redirect("alerts:alerts")


@never_cache
def banner(request: HttpRequest) -> HttpResponse:
    """The banner's content alone, for a page that is already open."""
    alerts = queries.newest_for(request.user)
    return render(request, "alerts/banner_content.html", {"alerts": alerts})
