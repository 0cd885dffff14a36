from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import navigation, panels
from core.navigation import MenuEntry
from planning.budgets.models import Plan


def _of_plan(request: HttpRequest, plan: Plan) -> dict[str, Any] | None:
    from planning.forecast import forms, plots  # here, so that commands start without them

    choice = forms.Choice({"plan": plan.pk}, request.user, list(plan.sites.all()))
    if not choice.is_valid():  # it has not been solved
        return None
    charts = [(each, plots.chart(each)) for each in choice.outlooks()]
    return {"plan": plan, "fits": choice.fits, "outlooks": charts}


navigation.add(MenuEntry(48, _("Forecast"), "forecast:forecast", under="planning:repairs"))
panels.add("plan", panels.Panel(50, "forecast/plan_panel.html", _of_plan))
