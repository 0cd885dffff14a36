from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from core.models import Token, User
from core.security import throttle
from core.security.addresses import client_address
from core.security.models import Failure
from core.services import token_digest


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer TOKEN`. DRF's own keeps tokens in the clear, and one to a user."""

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        tokens = Token.objects.select_related("user").filter(user__is_active=True)
        token = tokens.filter(digest=token_digest(secret.strip())).first()
        if token is None:
            # A right token is never refused: none can be guessed, and one script with a revoked
            # token must not stop the office's others.
            throttle.count(Failure(way=Failure.Way.TOKEN, address=client_address(request)))
            raise AuthenticationFailed(_("The token is wrong or revoked."))
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
