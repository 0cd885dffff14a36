"""Puts the limits in the way of every password, whichever page it is typed into."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.core.signing import BadSignature
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import salted_hmac

from core.errors import Locked
from core.models import User
from core.security import throttle
from core.security.addresses import client_address
from core.security.models import Failure

KNOWN_FOR_S = 365 * 24 * 3600


class Gate:
    """The first authentication backend. It signs nobody in: it counts, or raises `Locked`, which
    a form shows like any other error."""

    def authenticate(self, request: HttpRequest | None, username: str = "", **other: Any) -> None:
        if request is not None:
            count_password(request, username)


def count_password(request: Any, username: str) -> None:
    """Call this before checking a password, and `accept_password` if it was right."""
    user = User.objects.filter(username=username).first()
    browser = _known_browser(request, user) if user else ""
    attempt = Failure(
        way=Failure.Way.KNOWN_BROWSER if browser else Failure.Way.PASSWORD,
        address=client_address(request),
        username=user.username if user else "",
        digest=salted_hmac(__name__, username, algorithm="sha256").hexdigest(),
        browser=browser,
    )
    try:
        throttle.count(attempt)
    except Locked as lock:
        request.locked_for_s = lock.seconds
        raise
    request.password_attempt = attempt


@receiver(user_logged_in)
def accept_password(request: Any, user: User, **signal: Any) -> None:
    if attempt := getattr(request, "password_attempt", None):
        throttle.forgive(attempt)
        request.proven_user = user


def middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable:
    """Answers a lock with 429, and marks the browser on which a password was right."""

    def answer(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if seconds := getattr(request, "locked_for_s", None):
            response.status_code = HTTPStatus.TOO_MANY_REQUESTS
            response["Retry-After"] = seconds
        elif user := getattr(request, "proven_user", None):
            response.set_signed_cookie(
                value=secrets.token_hex(16),
                max_age=KNOWN_FOR_S,
                secure=settings.SESSION_COOKIE_SECURE,
                httponly=True,
                samesite="Strict",
                **_cookie(user),
            )
        return response

    return answer


def _known_browser(request: HttpRequest, user: User) -> str:
    with suppress(KeyError, BadSignature):
        return request.get_signed_cookie(max_age=KNOWN_FOR_S, **_cookie(user)) or ""
    return ""


def _cookie(user: User) -> dict[str, Any]:
    """One for each user, as crews share tablets. A new password makes the old ones worthless."""
    return {"key": f"known_{user.pk}", "salt": user.get_session_auth_hash()}
