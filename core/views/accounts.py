from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core import passwords, services
from core.forms import TokenForm
from core.models import Token, User
from core.security import signing_in


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = TokenForm(request.POST if request.method == "POST" else None)
    secret = None
    if form.is_valid() and user.tokens.filter(name=form.cleaned_data["name"]).exists():
        # As when the page is reloaded. Of two alike, nobody could tell which to revoke.
        form.add_error("name", _("You have a token of this name. Revoke it, or give another name."))
    if form.is_valid():
        secret = services.issue_token(user, user, form.cleaned_data["name"])
        form = TokenForm()
    context = {"form": form, "secret": secret, "grants": user.grants.select_related("site")}
    return render(request, "core/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    services.revoke_token(request.user, get_object_or_404(Token, pk=pk, user=request.user))
    messages.success(request, _("The token is revoked."))
    return redirect("core:account")


class PasswordForm(PasswordChangeForm):
    """The old password counts as a sign-in, or an unattended screen would allow endless guesses."""

    def __init__(self, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.request = request

    def clean_old_password(self) -> str:
        signing_in.count_password(self.request, self.user.get_username())
        password = super().clean_old_password()
        signing_in.accept_password(self.request, self.user)
        return password


class PasswordChange(SuccessMessageMixin, PasswordChangeView):
    form_class = PasswordForm
    template_name = "core/form_page.html"
    title = _("Change password")
    success_url = reverse_lazy("core:account")
    success_message = _("Your password is changed.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request}

    def form_valid(self, form: Any) -> HttpResponse:
        with passwords.watched(self.request.user, User.objects.filter(pk=form.user.pk)):
            return super().form_valid(form)
