from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core import first_start, health
from core.access import require_administrator
from core.health import State
from core.models import Change
from core.operations import services
from core.operations.forms import FirstAdministratorForm
from core.views.base import FormPage

_PARTS = {
    "database": (_("Database"), _("Holds every record.")),
    "broker": (_("Job queue"), _("Wakes a worker when there is a job.")),
    "worker": (_("Worker"), _("Runs assessments and plans, and sends email.")),
    "beat": (_("Scheduler"), _("Starts the work that is due at set times.")),
}
_STATES = {  # the words, and the style of their tag
    State.OK: (pgettext_lazy("health", "Working"), "done"),
    State.STARTING: (pgettext_lazy("health", "Starting"), "running"),
    State.DOWN: (pgettext_lazy("health", "Down"), "failed"),
    State.UNKNOWN: (pgettext_lazy("health", "Unknown"), ""),
}


@never_cache
def system(request: HttpRequest) -> HttpResponse:
    require_administrator(request.user)
    states = health.report()
    context = {
        "degraded": states["status"] != State.OK,
        "parts": [(*words, *_STATES[states[part]]) for part, words in _PARTS.items()],
        "downloads": Change.objects.filter(filed_under=services.BACKUP)[:5],
    }
    return render(request, "operations/system.html", context)


@require_POST
def backup(request: HttpRequest) -> StreamingHttpResponse:
    """Made as it is sent, so that it needs no room on the server and leaves no copy there."""
    name = f"caisson-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
    disposition = content_disposition_header(True, name) or ""
    return StreamingHttpResponse(
        services.take_backup(request.user),
        content_type="application/zip",
        headers={"Content-Disposition": disposition, "Cache-Control": "no-store"},
    )


@method_decorator([login_not_required, never_cache], name="dispatch")
class Setup(FormPage):
    form_class = FirstAdministratorForm
    title = _("Create the administrator")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.user.is_authenticated:
            raise PermissionDenied(_("This installation is already set up."))
        if not first_start.is_due():
            return redirect("login")
        first_start.code()  # under another WSGI server, nothing has written its file yet
        return super().dispatch(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {"code": self.request.GET.get("code", "")}

    def save(self, form: FirstAdministratorForm) -> str:
        first_start.create_administrator(form.save(commit=False), form.cleaned_data["code"])
        return reverse("login")

    def done_message(self) -> str:
        return str(_("The administrator is created. Sign in, then add your sites and users."))
