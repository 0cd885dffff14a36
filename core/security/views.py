"""The administrator's page of locks and tokens."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core import services
from core.access import require_administrator
from core.models import Token
from core.security import throttle


@never_cache
def overview(request: HttpRequest) -> HttpResponse:
    context = {
        "locks": throttle.locks(request.user),
        "tokens": Token.objects.visible_to(request.user).select_related("user"),
    }
    return render(request, "security/overview.html", context)


@require_POST
def unlock(request: HttpRequest) -> HttpResponse:
    text = forms.CharField(required=False)
    try:
        username, address = (text.clean(request.POST.get(name)) for name in ("username", "address"))
        throttle.unlock(request.user, username=username, address=address)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, _("Unlocked."))
    return redirect("security:overview")


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    require_administrator(request.user)
    services.revoke_token(request.user, get_object_or_404(Token, pk=pk))
    messages.success(request, _("The token is revoked."))
    return redirect("security:overview")
